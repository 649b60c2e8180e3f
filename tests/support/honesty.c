#include "support/honesty.h"

#include "support/test.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const char *honesty_setup_name(honesty_setup setup)
{
    static const char *const names[SETUP_COUNT] = {"auto", "ilu0", "jacobi", "multilevel", "operator"};
    return names[setup];
}

static bicgqoi_status multiply(void *matrix, const double *in, double *out)
{
    return bicgqoi_matrix_apply(matrix, in, out);
}

static bicgqoi_status multiply_transpose(void *matrix, const double *in, double *out)
{
    return bicgqoi_matrix_apply_transpose(matrix, in, out);
}

static bicgqoi_status precondition(void *precond, const double *in, double *out)
{
    return bicgqoi_precond_apply(precond, in, out);
}

static bicgqoi_status precondition_transpose(void *precond, const double *in, double *out)
{
    return bicgqoi_precond_apply_transpose(precond, in, out);
}

static void release_precond(void *precond)
{
    bicgqoi_precond_destroy(precond);
}

/* The preconditioner is replaced by one that owns it, and through it the matrix. */
static bicgqoi_solver *solver_behind_callbacks(const test_system *system, bicgqoi_precond **precond)
{
    bicgqoi_operator *product = NULL, *inverse = NULL;
    bicgqoi_solver *solver = NULL;
    CHECK_OK(bicgqoi_operator_create(&product, system->n, multiply, multiply_transpose, system->matrix));
    CHECK_OK(bicgqoi_operator_create(&inverse, system->n, precondition, precondition_transpose, *precond));
    CHECK_OK(bicgqoi_operator_set_release(inverse, release_precond));
    CHECK_OK(bicgqoi_operator_set_symmetric(product, bicgqoi_matrix_is_symmetric(system->matrix, 0)));
    CHECK_OK(bicgqoi_operator_set_symmetric(inverse, bicgqoi_matrix_is_symmetric(system->matrix, 0)));
    CHECK_OK(bicgqoi_solver_from_operator(&solver, product));
    CHECK_OK(bicgqoi_precond_from_operator(precond, inverse));
    bicgqoi_operator_destroy(product);
    bicgqoi_operator_destroy(inverse);
    return solver;
}

static bicgqoi_status build_precond(bicgqoi_precond **precond, bicgqoi_matrix *matrix, honesty_setup setup)
{
    switch (setup) {
    case SETUP_AUTO:
        return BICGQOI_OK;
    case SETUP_JACOBI:
        return bicgqoi_precond_block_jacobi(precond, matrix);
    case SETUP_MULTILEVEL:
        return bicgqoi_precond_multilevel(precond, matrix, NULL);
    default:
        return bicgqoi_precond_block_ilu0(precond, matrix);
    }
}

bicgqoi_solver *honesty_solver(const test_system *system, honesty_setup setup, const char *criterion,
                               double tolerance)
{
    bicgqoi_precond *precond = NULL;
    bicgqoi_solver *solver = NULL;
    bicgqoi_stop *stop = NULL;
    if (build_precond(&precond, system->matrix, setup) != BICGQOI_OK)
        return NULL;
    if (setup == SETUP_OPERATOR)
        solver = solver_behind_callbacks(system, &precond);
    else
        CHECK_OK(bicgqoi_solver_create(&solver, system->matrix));
    CHECK_OK(bicgqoi_solver_set_precond(solver, precond));
    /* With many islands, a weak preconditioner would take an hour to say that it cannot converge. */
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, system->n > 50000 ? 600 : 4000));
    CHECK_OK(bicgqoi_stop_from_names(&stop, criterion, 0));
    CHECK_OK(bicgqoi_stop_set_tolerance(stop, 0, tolerance));
    CHECK_OK(bicgqoi_solver_set_stop(solver, stop));
    bicgqoi_stop_destroy(stop);
    bicgqoi_precond_destroy(precond);
    return solver;
}

typedef struct {
    double goal;
    honesty_run run;
} hindsight;

static bicgqoi_status watch_error(void *context, bicgqoi_iteration *iteration)
{
    hindsight *known = context;
    const double goal = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
    if (!(fabs(goal / known->goal - 1) <= known->run.tolerance))
        known->run.needed = bicgqoi_iteration_number(iteration) + 1;
    return BICGQOI_OK;
}

honesty_run honesty_solve(bicgqoi_solver *solver, const test_system *system, double tolerance)
{
    hindsight known = {system->goal, {.tolerance = tolerance, .needed = 1}};
    CHECK_OK(bicgqoi_solver_set_monitor(solver, watch_error, &known));
    const clock_t start = clock();
    const bicgqoi_status status = bicgqoi_solve(solver, system->b, system->c, NULL, NULL);
    honesty_run run = known.run;
    run.seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    run.was_refused = status == BICGQOI_ERROR_UNSUPPORTED;
    if (!run.was_refused && status != BICGQOI_OK)
        test_fail(__FILE__, __LINE__, "%s at %g: %s", system->name, tolerance, bicgqoi_error_message());
    CHECK_OK(bicgqoi_solver_set_monitor(solver, NULL, NULL));
    run.reason = bicgqoi_solver_reason(solver);
    run.error = fabs((bicgqoi_solver_goal(solver) - system->goal) / system->goal);
    run.figure = bicgqoi_solver_goal_error(solver) / fabs(system->goal);
    run.failure_probability =
        bicgqoi_solver_get(solver, BICGQOI_QUANTITY_FAILURE_PROBABILITY, BICGQOI_PRIMAL);
    run.used_lu = !run.was_refused && strcmp(bicgqoi_precond_name(bicgqoi_solver_precond(solver)), "lu") == 0;
    /* A goal that only the last recomputation put right was needed to the end. */
    run.needed = (int64_t)fmax(1, fmin((double)run.needed, (double)bicgqoi_solver_iterations(solver)));
    run.iterations = bicgqoi_solver_iterations(solver) + bicgqoi_solver_check_iterations(solver);
    return run;
}

void ratios_add(ratio_list *list, double ratio)
{
    CHECK(list->count < COUNT_OF(list->values));
    list->values[list->count++] = ratio;
}

static int compare_reals(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double ratios_quantile(ratio_list *list, double share)
{
    qsort(list->values, list->count, sizeof *list->values, compare_reals);
    return list->count > 0 ? list->values[(int)ceil(share * (list->count - 1))] : (double)NAN;
}

void honesty_count(honesty_tally *tally, const test_system *system, honesty_run run)
{
    const bool converged = run.reason == BICGQOI_REASON_CONVERGED, is_right = run.error <= run.tolerance;
    tally->runs++;
    tally->unconverged += !converged;
    tally->false_stops += converged && !is_right;
    /* The reference is rounded too. */
    tally->understated += !(run.error <= run.figure + DBL_EPSILON / 2);
    tally->rescued += converged && run.used_lu;
    tally->needless += run.reason == BICGQOI_REASON_ROUNDING && is_right;
    char *complaint = converged ? tally->first_false_stop : tally->first_unconverged;
    if (!(converged && is_right) && !complaint[0])
        snprintf(complaint, sizeof tally->first_false_stop, "%s at %g: %s with %.2g times the error allowed",
                 system->name, run.tolerance, bicgqoi_reason_name(run.reason), run.error / run.tolerance);
    if (!converged)
        return;
    tally->worst_miss = fmax(tally->worst_miss, run.error / run.tolerance);
    ratios_add(&tally->lateness, (double)run.iterations / (double)run.needed);
}

honesty_run honesty_try(honesty_tally *tally, const test_system *system, honesty_setup setup,
                        const char *criterion, double tolerance)
{
    bicgqoi_solver *solver = honesty_solver(system, setup, criterion, tolerance);
    const honesty_run run =
        solver ? honesty_solve(solver, system, tolerance) : (honesty_run){.was_refused = true};
    bicgqoi_solver_destroy(solver);
    if (!run.was_refused)
        honesty_count(tally, system, run);
    return run;
}
