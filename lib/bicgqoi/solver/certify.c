/* Obtaining a certificate: the cheapest proof that the matrix allows, and otherwise probes. */
#include "bicgqoi/solver/auxiliary.h"
#include "bicgqoi/solver/solver.h"

typedef struct {
    bicgqoi_solver *solver;
    solve_result *result; /* Of the solve that wants the certificate. */
} ladder_call;

static int climb(void *context, solve_state *solve, bicgqoi_reason *reason)
{
    const ladder_call *call = context;
    solve_result own = {0};
    examine_matrix(call->solver, &solve->iteration.krylov.system);
    const int status = climb_ladder(call->solver, solve, BICGQOI_REASON_NONE, &own);
    result_release(&own);
    call->result->setup_seconds += own.setup_seconds;
    *reason = own.reason;
    return status;
}

static int measure_comparison(void *proof, recurrence *state, double shortfall[2])
{
    comparison_measure(proof, state->recomputed, state->system.space.n, shortfall);
    return STATUS_OK;
}

static int solve_comparison_by(bicgqoi_solver *solver, comparison_proof *proof, solve_state *solve,
                               int64_t max_iterations, solve_result *result, bicgqoi_reason *reason)
{
    for (int side = 0; side < 2; side++)
        vector_clear(solve->iteration.krylov.system.space, proof->solution[side]);
    const auxiliary_task task = {
        .matrix = solver->matrix,
        .vectors = {{proof->diagonal, proof->diagonal}, {proof->solution[PRIMAL], proof->solution[DUAL]}},
        .max_iterations = max_iterations,
        .is_rigorous = true,
        .measure = measure_comparison,
        .measure_context = proof,
        .drive = climb,
        .driver_context = &(ladder_call){solver, result}};
    return auxiliary_solve(solve, &task, reason);
}

/*
 * The matrix's own solver serves if the matrix is its own comparison matrix. But that system excites every
 * eigenvalue near zero, so a preconditioner that suits the caller's data may never solve it. It gets as many
 * steps as a plateau may last, and then a solver with automatic choices takes over.
 */
static int solve_comparison(bicgqoi_solver *solver, solve_state *solve, bicgqoi_matrix *comparison,
                            solve_result *result, bicgqoi_reason *reason)
{
    comparison_proof *proof = &solver->memory.known.comparison;
    int64_t limit = solve->settings->max_iterations;
    if (comparison == solver->matrix) {
        const int64_t steps =
            solver->precond ? (int64_t)fmin(usual_patience(solver->n), (double)limit / 2) : limit;
        limit -= steps;
        TRY(solve_comparison_by(solver, proof, solve, steps, result, reason));
        if (!solver->precond ||
            !(*reason == BICGQOI_REASON_ITERATION_LIMIT || reason_is_lack_of_progress(*reason)))
            return STATUS_OK;
    }
    bicgqoi_solver *other = NULL;
    TRY(bicgqoi_solver_create(&other, comparison));
    other->threads = solver->threads;
    other->max_lu_bytes = solver->max_lu_bytes;
    const int status = solve_comparison_by(other, proof, solve, limit, result, reason);
    bicgqoi_solver_destroy(other);
    return status;
}

static bool was_cut_short(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_ITERATION_LIMIT || reason == BICGQOI_REASON_TIME_LIMIT ||
           reason == BICGQOI_REASON_CANCELLED;
}

static int try_comparison(bicgqoi_solver *solver, solve_state *solve, solve_result *result)
{
    certificates *known = &solver->memory.known;
    bicgqoi_matrix *comparison = NULL;
    bicgqoi_reason reason = BICGQOI_REASON_NONE;
    int status = comparison_prepare(&known->comparison, solver->matrix, &comparison);
    if (status == STATUS_OK && comparison)
        status = solve_comparison(solver, solve, comparison, result, &reason);
    bicgqoi_matrix_destroy(comparison);
    known->comparison_was_tried = status == STATUS_OK && !was_cut_short(reason);
    if (status != STATUS_OK || reason != BICGQOI_REASON_CONVERGED || !known->comparison.is_proof) {
        free(known->comparison.diagonal);
        known->comparison = (comparison_proof){0};
    }
    return status;
}

int solve_probes(bicgqoi_solver *solver, solve_state *solve, probe_accuracy wanted, solve_result *result,
                 bicgqoi_reason *reason)
{
    const auxiliary_task task = {.max_iterations = solve->settings->max_iterations,
                                 .drive = climb,
                                 .driver_context = &(ladder_call){solver, result}};
    return auxiliary_solve_probes(solve, wanted, task, reason);
}

int certify(bicgqoi_solver *solver, solve_state *solve, solve_result *result)
{
    certificates *known = &solver->memory.known;
    if (solver->matrix)
        TRY(certificates_examine(known, solver->matrix));
    if (solver->matrix && !known->tree.is_proof && !known->comparison_was_tried && solver->kernel.count == 0)
        TRY(try_comparison(solver, solve, result));
    if (!isnan(certificates_failure_probability(known)))
        return STATUS_OK;
    bicgqoi_reason reason = BICGQOI_REASON_NONE;
    TRY(solve_probes(solver, solve, PROBES_FOR_BOUND, result, &reason));
    if (reason == BICGQOI_REASON_CONVERGED)
        return STATUS_OK;
    /* Random data have no solution only if the matrix is singular. The caller's may still have one. */
    solve->uncertified = reason == BICGQOI_REASON_INCONSISTENT ? BICGQOI_REASON_SINGULAR : reason;
    result_log(result, "no certificate: the solve with random data ended with %s\n",
               bicgqoi_reason_name(solve->uncertified));
    return STATUS_OK;
}
