/* Read the system, solve it, and give the results. */
#include "cli/files.h"
#include "cli/interrupt.h"
#include "cli/report.h"
#include "cli/warnings.h"
#include "common/clock.h"
#include "common/memory.h"
#include "common/output.h"
#include "history.h"
#include "request.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double progress_period = 2;

typedef struct {
    const request *asked;
    bicgqoi_matrix *entries; /* As read, without blocks. */
    bicgqoi_matrix *matrix;
    bicgqoi_coarsening *coarsening;
    int32_t n;
    double *b, *c, *x, *y;
    bicgqoi_stop *stop;
    bicgqoi_solver *solver;
    history past;
    double setup_seconds; /* Outside the solver. */
    double last_progress;
    int64_t last_shown; /* The iteration of that line. */
} job;

/* Find out now, and not after a long solve, that a result cannot be saved. */
static int check_outputs(const request *asked)
{
    const char *const paths[] = {asked->primal, asked->dual, asked->history, asked->matrix,
                                 asked->rhs,    asked->goal, asked->coarse,  asked->null_space};
    const int output_count = 3, count = (int)(sizeof paths / sizeof *paths);
    for (int i = 0; i < output_count; i++) {
        for (int j = i + 1; j < count; j++)
            TRY(refuse_same_file(paths[i], paths[j]));
        if (paths[i])
            TRY(output_check(paths[i]));
    }
    return STATUS_OK;
}

static int load_vector(double **values, int32_t n, const char *path, double fill, const char *note)
{
    TRY(ALLOCATE(*values, n));
    if (path)
        return from_library(bicgqoi_vector_read(*values, n, path));
    fprintf(stderr, "bicgqoi: %s\n", note);
    for (int32_t i = 0; i < n; i++)
        (*values)[i] = fill;
    return STATUS_OK;
}

static int load(job *work)
{
    const request *asked = work->asked;
    TRY(from_library(bicgqoi_matrix_read(&work->entries, asked->matrix, BICGQOI_NO_BLOCKS)));
    const int32_t n = work->n = bicgqoi_matrix_row_count(work->entries);
    REQUIRE(bicgqoi_matrix_column_count(work->entries) == n,
            "%s: the matrix is %d x %d, but it must be square", asked->matrix, n,
            bicgqoi_matrix_column_count(work->entries));
    TRY(read_coarsening(&work->coarsening, n, asked));
    TRY(load_vector(&work->b, n, asked->rhs, 1, "no --rhs: every entry of b is 1"));
    return load_vector(&work->c, n, asked->goal, 1.0 / n,
                       "no --goal: every entry of c is 1/n, so the goal is the mean of x");
}

static double residual_share(bicgqoi_iteration *iteration, bicgqoi_side side)
{
    const double rhs = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RHS, side);
    return rhs > 0 ? bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RESIDUAL, side) / rhs : 0;
}

/* Until there is an estimate, the change of the goal and the residuals show whether anything is moving. */
static void show_progress(job *work, bicgqoi_iteration *iteration)
{
    const int64_t number = bicgqoi_iteration_number(iteration), steps = number - work->last_shown;
    const double error = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL);
    fprintf(stderr,
            "iteration %" PRId64 ": goal %.15g, moved by %.1e in %" PRId64
            " steps; residuals %.1e and %.1e of b and c",
            number, bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL),
            fabs(bicgqoi_iteration_change(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL, steps)), steps,
            residual_share(iteration, BICGQOI_PRIMAL), residual_share(iteration, BICGQOI_DUAL));
    if (isfinite(error))
        fprintf(stderr, "; error about %.1e", error);
    fputc('\n', stderr);
    work->last_shown = number;
    work->last_progress = clock_seconds();
}

static void cancel(void *solver)
{
    bicgqoi_solver_cancel(solver);
}

static bicgqoi_status watch(void *context, bicgqoi_iteration *iteration)
{
    job *work = context;
    /* A solve forgets a cancellation that came before it began. */
    if (interrupt_requested())
        cancel(work->solver);
    if (clock_seconds() > work->last_progress + progress_period && bicgqoi_iteration_number(iteration) > 0)
        show_progress(work, iteration);
    if (work->asked->history && history_record(&work->past, iteration) != STATUS_OK)
        return bicgqoi_fail(BICGQOI_ERROR_MEMORY, message_get());
    return BICGQOI_OK;
}

static int solve(job *work)
{
    const double start = clock_seconds();
    TRY(from_library(bicgqoi_matrix_with_block_size(&work->matrix, work->entries, work->asked->block_size)));
    bicgqoi_matrix_destroy(work->entries);
    work->entries = NULL;
    TRY(ALLOCATE(work->x, work->n));
    TRY(ALLOCATE(work->y, work->n));
    TRY(from_library(bicgqoi_solver_create(&work->solver, work->matrix)));
    TRY(configure_solver(work->solver, work->matrix, work->coarsening, work->asked));
    TRY(from_library(bicgqoi_solver_set_stop(work->solver, work->stop)));
    TRY(from_library(bicgqoi_solver_set_monitor(work->solver, watch, work)));
    interrupt_catch("\nbicgqoi: stopping; interrupt again to quit at once\n");
    work->last_progress = clock_seconds();
    work->setup_seconds = work->last_progress - start;
    interrupt_forward(cancel, work->solver);
    const bicgqoi_status status = bicgqoi_solve(work->solver, work->b, work->c, work->x, work->y);
    interrupt_forward(NULL, NULL);
    return from_library(status);
}

static void explain(const bicgqoi_solver *solver)
{
    const char *attempts = bicgqoi_solver_attempts(solver), *first_end = strchr(attempts, '\n');
    if (first_end && first_end[1])
        fprintf(stderr, "bicgqoi: the solve went as follows:\n%s%s", attempts,
                attempts[strlen(attempts) - 1] == '\n' ? "" : "\n");
    if (!bicgqoi_solver_converged(solver))
        fprintf(stderr, "bicgqoi: not converged: %s\n", bicgqoi_reason_text(bicgqoi_solver_reason(solver)));
}

/* The goal converges long before x and y do, and with a right-hand side of zero it needs neither. */
static int warn_if_inaccurate(const job *work, bicgqoi_side side, const char *path)
{
    const double residual = bicgqoi_solver_get(work->solver, BICGQOI_QUANTITY_RESIDUAL, side),
                 rhs = bicgqoi_solver_get(work->solver, BICGQOI_QUANTITY_RHS, side);
    if (!path || residual <= fmax(work->asked->absolute, relative_tolerance(work->asked) * rhs))
        return STATUS_OK;
    return warn("%s: %s is less accurate than the tolerance: its residual is %.1e of %s%s", path,
                side == BICGQOI_PRIMAL ? "x" : "y", residual / rhs, side == BICGQOI_PRIMAL ? "b" : "c",
                bicgqoi_solver_converged(work->solver) ? "; --stop safe,residual makes it accurate too" : "");
}

static void print_result(const job *work)
{
    const bicgqoi_solver *solver = work->solver;
    const bicgqoi_precond *precond = bicgqoi_solver_precond(solver);
    report out = report_begin(work->asked->json);
    report_real(&out, "goal", bicgqoi_solver_goal(solver), 15);
    report_real(&out, "error_estimate", bicgqoi_solver_goal_error(solver), 3);
    report_truth(&out, "guaranteed", bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_GOAL));
    const double doubt = bicgqoi_solver_get(solver, BICGQOI_QUANTITY_FAILURE_PROBABILITY, BICGQOI_PRIMAL);
    if (out.is_json || !isnan(doubt))
        report_real(&out, "failure_probability", doubt, 3);
    if (out.is_json || !isnan(bicgqoi_solver_energy_error(solver)))
        report_real(&out, "energy_error", bicgqoi_solver_energy_error(solver), 3);
    report_truth(&out, "converged", bicgqoi_solver_converged(solver));
    report_text(&out, "reason", bicgqoi_reason_name(bicgqoi_solver_reason(solver)));
    report_text(&out, "method", bicgqoi_method_name(bicgqoi_solver_method(solver)));
    report_text(&out, "preconditioner", bicgqoi_precond_name(precond));
    if (out.is_json || bicgqoi_precond_ordering(precond) != BICGQOI_ORDERING_NATURAL)
        report_text(&out, "ordering", bicgqoi_ordering_name(bicgqoi_precond_ordering(precond)));
    if (out.is_json || bicgqoi_precond_shift(precond) != 0)
        report_real(&out, "shift", bicgqoi_precond_shift(precond), 3);
    if (out.is_json || bicgqoi_precond_level_count(precond) > 1)
        report_integer(&out, "levels", bicgqoi_precond_level_count(precond));
    report_integer(&out, "block_size", bicgqoi_matrix_block_size(work->matrix));
    report_integer(&out, "iterations", bicgqoi_solver_iterations(solver));
    if (out.is_json || bicgqoi_solver_check_iterations(solver) > 0)
        report_integer(&out, "check_iterations", bicgqoi_solver_check_iterations(solver));
    report_real(&out, "setup_seconds", work->setup_seconds + bicgqoi_solver_setup_seconds(solver), 3);
    report_real(&out, "solve_seconds", bicgqoi_solver_solve_seconds(solver), 3);
    report_warnings(&out);
    report_end(&out);
}

static int save(const job *work)
{
    const request *asked = work->asked;
    if (asked->primal)
        TRY(from_library(bicgqoi_vector_write(work->x, work->n, asked->primal)));
    if (asked->dual)
        TRY(from_library(bicgqoi_vector_write(work->y, work->n, asked->dual)));
    return asked->history ? history_write(&work->past, asked->history) : STATUS_OK;
}

static int run(job *work)
{
    TRY(create_stop(&work->stop, work->asked));
    TRY(check_outputs(work->asked));
    TRY(load(work));
    const int status = solve(work);
    if (status != STATUS_OK)
        return FAIL_AT(status, "%s", work->asked->matrix);
    explain(work->solver);
    TRY(warn_if_inaccurate(work, BICGQOI_PRIMAL, work->asked->primal));
    TRY(warn_if_inaccurate(work, BICGQOI_DUAL, work->asked->dual));
    print_result(work);
    return save(work);
}

int run_solve(const request *asked, bool *converged)
{
    job work = {.asked = asked};
    const int status = run(&work);
    *converged = bicgqoi_solver_converged(work.solver);
    bicgqoi_solver_destroy(work.solver);
    bicgqoi_stop_destroy(work.stop);
    bicgqoi_matrix_destroy(work.entries);
    bicgqoi_matrix_destroy(work.matrix);
    bicgqoi_coarsening_destroy(work.coarsening);
    free(work.b);
    free(work.c);
    free(work.x);
    free(work.y);
    free(work.past.figures);
    return status;
}
