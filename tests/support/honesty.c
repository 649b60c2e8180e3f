#include "support/honesty.h"

#include "support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TOLERANCES = 5,
    DELAY = 10
};

static bicgqoi_status sigma(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_sigma(stop, tolerance, 1, DELAY);
}

static bicgqoi_status zeta(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_zeta(stop, tolerance, 1, DELAY);
}

static bicgqoi_status eta(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_eta(stop, tolerance, 1);
}

static bicgqoi_status fixed_delay(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_hestenes_stiefel(stop, tolerance, 5);
}

static bicgqoi_status adaptive_delay(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_hestenes_stiefel(stop, tolerance, 0);
}

static bicgqoi_status lanczos_lambda(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_golub_meurant_estimate(stop, tolerance, 0);
}

const named_criterion honesty_criteria[] = {
    {"safe", false, bicgqoi_stop_safe},
    {"residual", false, bicgqoi_stop_residual},
    {"preconditioned residual", false, bicgqoi_stop_preconditioned_residual},
    {"sigma, delay 10", false, sigma},
    {"zeta, delay 10", false, zeta},
    {"eta", false, eta},
    {"Hestenes-Stiefel, delay 5", true, fixed_delay},
    {"Hestenes-Stiefel, adaptive", true, adaptive_delay},
    {"Golub-Meurant, Lanczos", true, lanczos_lambda},
    {"anti-Gauss", true, bicgqoi_stop_anti_gauss},
    {NULL, false, NULL},
};

static double tolerance_at(int index)
{
    return pow(10, -2 * (index + 1));
}

typedef struct {
    double goal;
    int64_t needed[TOLERANCES]; /* The first iteration from which P2 stays within each tolerance. */
} hindsight;

static bicgqoi_status watch_error(void *context, bicgqoi_iteration *iteration)
{
    hindsight *known = context;
    const double error =
        fabs(bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_P2, BICGQOI_PRIMAL) / known->goal - 1);
    for (int k = 0; k < TOLERANCES; k++)
        if (!(error <= tolerance_at(k)))
            known->needed[k] = bicgqoi_iteration_number(iteration) + 1;
    return BICGQOI_OK;
}

static bool took_one_attempt_with_ilu(const bicgqoi_solver *solver)
{
    const char *attempts = bicgqoi_solver_attempts(solver);
    return strcmp(bicgqoi_precond_name(bicgqoi_solver_precond(solver)), "ilu0") == 0 &&
           strchr(attempts, '\n') == strrchr(attempts, '\n');
}

static void tally_run(honesty_tally *tally, const named_criterion *criterion, const test_system *system,
                      double tolerance, int64_t needed)
{
    bicgqoi_solver *solver = NULL;
    bicgqoi_stop *stop = NULL;
    CHECK_OK(bicgqoi_solver_create(&solver, system->matrix));
    CHECK_OK(criterion->create(&stop, 0));
    CHECK_OK(bicgqoi_stop_set_tolerance(stop, 0, tolerance));
    CHECK_OK(bicgqoi_solver_set_stop(solver, stop));
    CHECK_OK(bicgqoi_solve(solver, system->b, system->c, NULL, NULL));
    const bool converged = bicgqoi_solver_converged(solver);
    const double miss = fabs(bicgqoi_solver_goal(solver) / system->goal - 1) / tolerance;
    const int64_t iterations = bicgqoi_solver_iterations(solver);
    tally->runs++;
    tally->unconverged += !converged;
    tally->false_stops += converged && !(miss <= 1);
    tally->worst_miss = converged ? fmax(tally->worst_miss, miss) : tally->worst_miss;
    if (!(converged && miss <= 1) && !tally->first_failure[0])
        snprintf(tally->first_failure, sizeof tally->first_failure,
                 "%s at %g: %s with %.2g times the error allowed", system->name, tolerance,
                 bicgqoi_reason_name(bicgqoi_solver_reason(solver)), miss);
    const bool comparable = criterion->needs_cg || bicgqoi_solver_method(solver) == BICGQOI_METHOD_BICG;
    if (converged && comparable && iterations >= 20 && took_one_attempt_with_ilu(solver) &&
        tally->ratio_count < HONESTY_MAX_RATIOS)
        tally->ratios[tally->ratio_count++] = (double)iterations / fmax((double)needed, 1);
    bicgqoi_stop_destroy(stop);
    bicgqoi_solver_destroy(solver);
}

void honesty_add(honesty_tally *tallies, int count, const test_system *system)
{
    hindsight known = {.goal = system->goal};
    bicgqoi_solver *solver = NULL;
    CHECK_OK(bicgqoi_solver_create(&solver, system->matrix));
    CHECK_OK(bicgqoi_solver_set_tolerance(solver, 0, 1e-12));
    CHECK_OK(bicgqoi_solver_set_monitor(solver, watch_error, &known));
    CHECK_OK(bicgqoi_solve(solver, system->b, system->c, NULL, NULL));
    const bool definite = bicgqoi_solver_method(solver) == BICGQOI_METHOD_CG;
    bicgqoi_solver_destroy(solver);
    for (int which = 0; which < count; which++)
        for (int k = 0; k < TOLERANCES && tolerance_at(k) >= 3e-15 * system->condition; k++)
            if (definite || !honesty_criteria[which].needs_cg)
                tally_run(&tallies[which], &honesty_criteria[which], system, tolerance_at(k),
                          known.needed[k]);
}

static int compare_reals(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double honesty_median_ratio(honesty_tally *tally)
{
    const int count = tally->ratio_count;
    qsort(tally->ratios, count, sizeof *tally->ratios, compare_reals);
    return count > 0 ? (tally->ratios[(count - 1) / 2] + tally->ratios[count / 2]) / 2 : (double)NAN;
}
