/* The solver handle: its settings. */
#include "bicgqoi/solver/solver.h"

#include "bicgqoi/stop/stop.h"

#include <inttypes.h>

enum {
    MAX_RESTART = 100000,
    MAX_THREADS = 1024
};

static const double default_relative_tolerance = 1e-8;

static int create(bicgqoi_solver **solver, int32_t n)
{
    bicgqoi_solver *made = NULL;
    TRY(ALLOCATE(made, 1));
    made->n = n;
    made->max_lu_bytes = INT64_C(4) << 30;
    made->settings.max_iterations = 100000;
    made->settings.restart = 45;
    const int status = bicgqoi_solver_set_stop(made, NULL);
    if (status != STATUS_OK) {
        free(made);
        return status;
    }
    *solver = made;
    return STATUS_OK;
}

bicgqoi_status bicgqoi_solver_create(bicgqoi_solver **solver, bicgqoi_matrix *matrix)
{
    REQUIRE_POINTER(solver);
    REQUIRE_POINTER(matrix);
    REQUIRE(matrix->rows == matrix->columns, "a solver needs a square matrix, and this one is %d x %d",
            matrix->rows, matrix->columns);
    TRY(create(solver, matrix->rows));
    (*solver)->matrix = matrix_retain(matrix);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_from_operator(bicgqoi_solver **solver, bicgqoi_operator *op)
{
    REQUIRE_POINTER(solver);
    REQUIRE_POINTER(op);
    TRY(create(solver, op->n));
    (*solver)->op = operator_retain(op);
    return BICGQOI_OK;
}

void bicgqoi_solver_destroy(bicgqoi_solver *solver)
{
    if (!solver)
        return;
    result_release(&solver->result);
    free(solver->workspace);
    bicgqoi_precond_destroy(solver->memory.precond);
    bicgqoi_precond_destroy(solver->precond);
    bicgqoi_coarsening_destroy(solver->coarsening);
    solver_forget_matrix(&solver->memory);
    free(solver->kernel.basis[PRIMAL]);
    bicgqoi_stop_destroy(solver->settings.stop);
    bicgqoi_operator_destroy(solver->op);
    bicgqoi_matrix_destroy(solver->matrix);
    free(solver);
}

bicgqoi_status bicgqoi_solver_set_method(bicgqoi_solver *solver, bicgqoi_method method)
{
    REQUIRE_IDLE(solver);
    REQUIRE(bicgqoi_method_name(method), "%d is not a method", (int)method);
    solver->method = method;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_precond(bicgqoi_solver *solver, bicgqoi_precond *precond)
{
    REQUIRE_IDLE(solver);
    REQUIRE(!precond || precond->n == solver->n, "the preconditioner has %d rows and the system has %d",
            precond->n, solver->n);
    if (precond)
        precond_retain(precond);
    bicgqoi_precond_destroy(solver->precond);
    solver->precond = precond;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_coarsening(bicgqoi_solver *solver, const bicgqoi_coarsening *coarsening)
{
    REQUIRE_IDLE(solver);
    bicgqoi_coarsening *copy = NULL;
    if (coarsening) {
        REQUIRE(solver->matrix, "a coarsening needs a matrix, and this solver has an operator");
        TRY(coarsening_check(coarsening, solver->n));
        TRY(coarsening_copy(&copy, coarsening));
    }
    bicgqoi_coarsening_destroy(solver->coarsening);
    solver->coarsening = copy;
    bicgqoi_precond_destroy(solver->memory.precond);
    solver->memory.precond = NULL;
    return BICGQOI_OK;
}

/* Takes over the caller's hold on `stop`. */
static void replace_stop(bicgqoi_solver *solver, bicgqoi_stop *stop)
{
    bicgqoi_stop_destroy(solver->settings.stop);
    solver->settings.stop = stop;
}

bicgqoi_status bicgqoi_solver_set_stop(bicgqoi_solver *solver, bicgqoi_stop *stop)
{
    REQUIRE_IDLE(solver);
    if (!stop)
        return bicgqoi_solver_set_tolerance(solver, 0, default_relative_tolerance);
    replace_stop(solver, stop_retain(stop));
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_tolerance(bicgqoi_solver *solver, double absolute, double relative)
{
    REQUIRE_IDLE(solver);
    bicgqoi_stop *stop = NULL;
    TRY(bicgqoi_stop_safe(&stop, absolute));
    const bicgqoi_status status = bicgqoi_stop_set_tolerance(stop, absolute, relative);
    if (status == BICGQOI_OK)
        replace_stop(solver, stop);
    else
        bicgqoi_stop_destroy(stop);
    return status;
}

bicgqoi_status bicgqoi_solver_set_max_iterations(bicgqoi_solver *solver, int64_t iterations)
{
    REQUIRE_IDLE(solver);
    REQUIRE(iterations >= 0, "the iteration limit is %" PRId64 "; it must not be negative", iterations);
    solver->settings.max_iterations = iterations;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_max_lu_bytes(bicgqoi_solver *solver, int64_t bytes)
{
    REQUIRE_IDLE(solver);
    REQUIRE(bytes >= 0, "the memory limit is %" PRId64 "; it must not be negative", bytes);
    if (bytes != solver->max_lu_bytes)
        solver_forget_precond(&solver->memory);
    solver->max_lu_bytes = bytes;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_restart(bicgqoi_solver *solver, int32_t steps)
{
    REQUIRE_IDLE(solver);
    REQUIRE(steps >= 1 && steps <= MAX_RESTART, "the restart length %d is outside 1..%d", steps, MAX_RESTART);
    solver->settings.restart = steps;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_threads(bicgqoi_solver *solver, int threads)
{
    REQUIRE_IDLE(solver);
    REQUIRE(threads >= 0 && threads <= MAX_THREADS, "the number of threads, %d, is outside 0..%d", threads,
            MAX_THREADS);
    if (threads != solver->threads)
        solver_forget_precond(&solver->memory);
    solver->threads = threads;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_monitor(bicgqoi_solver *solver, bicgqoi_monitor_callback monitor,
                                          void *context)
{
    REQUIRE_IDLE(solver);
    solver->settings.monitor = monitor;
    solver->settings.monitor_context = context;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_sum(bicgqoi_solver *solver, bicgqoi_sum_callback sum, void *context)
{
    REQUIRE_IDLE(solver);
    REQUIRE(!sum || solver->op, "only a solver for an operator can be distributed");
    solver->sum = sum;
    solver->sum_context = context;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_solver_set_seed(bicgqoi_solver *solver, uint64_t seed)
{
    REQUIRE_IDLE(solver);
    if (seed != solver->settings.seed)
        solver_forget_matrix(&solver->memory);
    solver->settings.seed = seed;
    return BICGQOI_OK;
}

void bicgqoi_solver_cancel(bicgqoi_solver *solver)
{
    if (solver)
        atomic_store(&solver->settings.cancelled, true);
}
