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

/* The matrix's own solver serves if the matrix is its own comparison matrix. */
static int solve_comparison(bicgqoi_solver *solver, solve_state *solve, bicgqoi_matrix *comparison,
                            solve_result *result, bicgqoi_reason *reason)
{
    comparison_proof *proof = &solver->memory.known.comparison;
    bicgqoi_solver *other = NULL;
    if (comparison != solver->matrix) {
        TRY(bicgqoi_solver_create(&other, comparison));
        other->threads = solver->threads;
        other->max_lu_bytes = solver->max_lu_bytes;
    }
    for (int side = 0; side < 2; side++)
        vector_clear(solve->iteration.krylov.system.space, proof->solution[side]);
    const auxiliary_task task = {
        .matrix = comparison,
        .vectors = {{proof->diagonal, proof->diagonal}, {proof->solution[PRIMAL], proof->solution[DUAL]}},
        .max_iterations = solve->settings->max_iterations,
        .is_rigorous = true,
        .measure = measure_comparison,
        .measure_context = proof,
        .drive = climb,
        .driver_context = &(ladder_call){other ? other : solver, result}};
    const int status = auxiliary_solve(solve, &task, reason);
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
