/* Read the system, solve it, and give the results. */
#include "cli/files.h"
#include "cli/interrupt.h"
#include "common/clock.h"
#include "common/memory.h"
#include "common/output.h"
#include "history.h"
#include "result.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static const double progress_period = 2;

/* The columns of b and x, or of c and y. */
typedef struct {
    int32_t count;
    double *read, *filled;
    const double *rhs; /* One of those two. */
    double *solution;  /* NULL unless it is to be written. */
} side_vectors;

typedef struct {
    const request *asked;
    bicgqoi_matrix *entries; /* As read, without blocks. */
    bicgqoi_matrix *matrix;
    bicgqoi_coarsening *coarsening;
    int32_t n;
    side_vectors sides[2];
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

static int load_vectors(job *work, bicgqoi_side side, const char *path, double fill, const char *note)
{
    side_vectors *own = &work->sides[side];
    if (path) {
        TRY(from_library(bicgqoi_vectors_read(&own->read, &own->count, work->n, path)));
    } else {
        fprintf(stderr, "bicgqoi: %s\n", note);
        own->count = 1;
        TRY(ALLOCATE(own->filled, work->n));
        for (int32_t i = 0; i < work->n; i++)
            own->filled[i] = fill;
    }
    own->rhs = path ? own->read : own->filled;
    const bool is_saved = side == BICGQOI_PRIMAL ? work->asked->primal : work->asked->dual;
    return is_saved ? ALLOCATE(own->solution, (int64_t)own->count * work->n) : STATUS_OK;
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
    TRY(load_vectors(work, BICGQOI_PRIMAL, asked->rhs, 1, "no --rhs: every entry of b is 1"));
    return load_vectors(work, BICGQOI_DUAL, asked->goal, 1.0 / n,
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
    if (bicgqoi_iteration_number(iteration) == 0)
        work->last_shown = 0;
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
    TRY(from_library(bicgqoi_solver_create(&work->solver, work->matrix)));
    TRY(configure_solver(work->solver, work->matrix, work->coarsening, work->asked));
    TRY(from_library(bicgqoi_solver_set_stop(work->solver, work->stop)));
    TRY(from_library(bicgqoi_solver_set_monitor(work->solver, watch, work)));
    interrupt_catch("\nbicgqoi: stopping; interrupt again to quit at once\n");
    work->last_progress = clock_seconds();
    work->setup_seconds = work->last_progress - start;
    interrupt_forward(cancel, work->solver);
    const side_vectors *sources = &work->sides[BICGQOI_PRIMAL], *goals = &work->sides[BICGQOI_DUAL];
    const bicgqoi_status status = bicgqoi_solve_many(work->solver, sources->count, sources->rhs, goals->count,
                                                     goals->rhs, sources->solution, goals->solution);
    interrupt_forward(NULL, NULL);
    return from_library(status);
}

static int save(const job *work)
{
    const request *asked = work->asked;
    for (int side = 0; side < 2; side++) {
        const side_vectors *own = &work->sides[side];
        if (own->solution)
            TRY(from_library(bicgqoi_vectors_write(own->solution, own->count, work->n,
                                                   side == BICGQOI_PRIMAL ? asked->primal : asked->dual)));
    }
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
    const solve_facts facts = {work->solver,
                               {work->sides[BICGQOI_PRIMAL].count, work->sides[BICGQOI_DUAL].count},
                               bicgqoi_matrix_block_size(work->matrix),
                               work->setup_seconds};
    TRY(print_result(work->asked, &facts));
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
    for (int side = 0; side < 2; side++) {
        bicgqoi_vectors_free(work.sides[side].read);
        free(work.sides[side].filled);
        free(work.sides[side].solution);
    }
    free(work.past.figures);
    return status;
}
