/* What a solver finds out about its matrix before it iterates, and keeps until the values change. */
#include "bicgqoi/evidence/singular.h"
#include "bicgqoi/solver/solver.h"

/* The spread of the diagonal beyond which a few rows would decide every plain norm. */
static const double bad_scaling = 1e4;

void solver_forget_matrix(solver_memory *memory)
{
    certificates_forget(&memory->known);
    memory->solves = 0;
    memory->probes_failed = memory->pieces_are_known = memory->has_floating_piece = false;
}

static void examine_values(bicgqoi_solver *solver, double *diagonal)
{
    solver_memory *memory = &solver->memory;
    solver_forget_matrix(memory);
    solver->kernel_is_ready = false;
    matrix_diagonal(solver->matrix, diagonal);
    memory->version = solver->matrix->version + 1;
    memory->symmetric = memory->maybe_definite = matrix_is_nearly_symmetric(solver->matrix);
    memory->least_diagonal = memory->largest_diagonal = fabs(diagonal[0]);
    memory->has_mixed_signs = memory->was_indefinite = false;
    for (int32_t i = 0; i < solver->n; i++) {
        memory->has_mixed_signs |= (diagonal[i] > 0) != (diagonal[0] > 0);
        memory->maybe_definite &= diagonal[i] > 0;
        const double size = fabs(diagonal[i]);
        memory->least_diagonal = size < memory->least_diagonal ? size : memory->least_diagonal;
        memory->largest_diagonal = size > memory->largest_diagonal ? size : memory->largest_diagonal;
    }
    if (memory->precond && bicgqoi_precond_update(memory->precond) != BICGQOI_OK)
        solver_forget_precond(memory);
}

void examine_matrix(bicgqoi_solver *solver, working_system *system)
{
    solver_memory *memory = &solver->memory;
    if (!solver->matrix) {
        memory->symmetric = memory->maybe_definite = solver->op->symmetric;
        return;
    }
    if (memory->version != solver->matrix->version + 1)
        examine_values(solver, system->scratch[PRIMAL]);
    system->weighted =
        memory->least_diagonal > 0 && memory->largest_diagonal > bad_scaling * memory->least_diagonal;
    system->typical_diagonal = sqrt(memory->least_diagonal) * sqrt(memory->largest_diagonal);
}

typedef struct {
    bicgqoi_solver *solver;
    recurrence *state;
    floating_pieces found;
} examination;

/*
 * Neither task can be shared among threads, so they run side by side. The forest is not needed before the
 * first review, but this early its workspace is freed in time to serve the preconditioner.
 */
static int examine_part(void *context, int thread, int64_t part, int64_t end)
{
    (void)thread, (void)end;
    examination *job = context;
    recurrence *state = job->state;
    return part == 0 ? find_floating_pieces(&state->system, &state->rhs, state->trial.residual, &job->found)
                     : certificates_examine(&job->solver->memory.known, job->solver->matrix);
}

int examine_balance(bicgqoi_solver *solver, recurrence *state, solve_result *result, bool *is_consistent)
{
    if (!solver->matrix || (solver->memory.pieces_are_known && !solver->memory.has_floating_piece))
        return STATUS_OK;
    examination job = {solver, state, {0}};
    TRY(parallel_for(state->system.space.threads > 1 ? 2 : 1, 2, 1, examine_part, &job));
    const floating_pieces found = job.found;
    solver->memory.pieces_are_known = true;
    solver->memory.has_floating_piece = found.any;
    if (found.side < 0)
        return STATUS_OK;
    *is_consistent = false;
    result_log(
        result,
        "on the connected piece with row %d (counting from 0) every %s sums to zero, but %s does not\n",
        found.row, found.side == PRIMAL ? "column" : "row", found.side == PRIMAL ? "b" : "c");
    return STATUS_OK;
}
