/* A null space that the caller declares. */
#include "bicgqoi/evidence/scaling.h"
#include "bicgqoi/evidence/singular.h"
#include "bicgqoi/solver/solver.h"

#include <float.h>

/* Of its length: what a projection leaves of a vector that lay in the span. */
static const double projection_noise = 64 * DBL_EPSILON;

static int check_finite(const char *name, int32_t n, int32_t count, const double *vectors)
{
    for (int64_t k = 0; vectors && k < (int64_t)count * n; k++)
        REQUIRE(isfinite(vectors[k]), "entry %d of %s null vector %d (counting from 0) is not finite",
                (int)(k % n), name, (int)(k / n));
    return STATUS_OK;
}

bicgqoi_status bicgqoi_solver_set_null_space(bicgqoi_solver *solver, int32_t count, const double *right,
                                             const double *left)
{
    REQUIRE_IDLE(solver);
    REQUIRE(count >= 0, "the number of null vectors is %d; it must not be negative", count);
    REQUIRE(right || count <= 1 || solver->n == 0, "NULL stands for one constant null vector, not for %d",
            count);
    TRY(check_finite("right", solver->n, count, right));
    TRY(check_finite("left", solver->n, count, left));
    const int64_t n = solver->n, size = count * n;
    double *memory = NULL;
    if (count > 0)
        TRY(ALLOCATE(memory, 2 * size + 2 * n));
    free(solver->kernel.basis[PRIMAL]);
    solver_forget_matrix(&solver->memory);
    solver->kernel = (null_space){0};
    solver->kernel_is_ready = false;
    if (count == 0)
        return BICGQOI_OK;
    for (int64_t k = 0; k < size; k++) {
        memory[k] = right ? right[k] : 1;
        memory[size + k] = left ? left[k] : memory[k];
    }
    solver->kernel = (null_space){count, {memory, memory + size}};
    solver->projected[PRIMAL] = memory + 2 * size;
    solver->projected[DUAL] = memory + 2 * size + n;
    return BICGQOI_OK;
}

static double *const no_scaling[2] = {NULL, NULL};

/*
 * Project each v[side] twice, which is enough, against `count` vectors of bases[side]. One that lay in their
 * span becomes zero.
 */
static int project_pair(working_system *system, double *const bases[2], int32_t count, double *const v[2],
                        double norms[2])
{
    double before[2];
    TRY(scaled_norms(system, no_scaling, v, before));
    for (int pass = 0; pass < 4; pass++)
        system_project(system, bases[pass % 2], count, v[pass % 2]);
    TRY(scaled_norms(system, no_scaling, v, norms));
    for (int side = 0; side < 2; side++) {
        if (norms[side] > projection_noise * before[side])
            continue;
        norms[side] = 0;
        vector_clear(system->space, v[side]);
    }
    return STATUS_OK;
}

static int check_is_null(recurrence *state, double *const v[2], int32_t index)
{
    working_system *system = &state->system;
    double products[2], terms[2];
    TRY(uncancelled_norms(system, no_scaling, v, state->trial.residual, terms));
    system_multiply_original(system, (const double *const[2]){v[PRIMAL], v[DUAL]}, state->trial.residual);
    TRY(scaled_norms(system, no_scaling, state->trial.residual, products));
    for (int side = 0; side < 2; side++)
        REQUIRE(!is_unbalanced(products[side], 10 * terms[side]),
                "vector %d (counting from 0) is no null vector of %s: its product is %.1g times the size of "
                "its terms",
                index, side == PRIMAL ? "the matrix" : "the transpose", products[side] / terms[side]);
    return STATUS_OK;
}

/* It works on copies, so that a failure changes nothing that matters to the next try. */
static int prepare_bases(const null_space *kernel, recurrence *state)
{
    working_system *system = &state->system;
    double *const *copies = state->trial.solution;
    for (int32_t k = 0; k < kernel->count; k++) {
        const int64_t at = (int64_t)k * system->space.n;
        double norms[2];
        for (int side = 0; side < 2; side++)
            vector_copy(system->space, kernel->basis[side] + at, copies[side]);
        TRY(check_is_null(state, copies, k));
        TRY(project_pair(system, kernel->basis, k, copies, norms));
        REQUIRE(norms[PRIMAL] > 0 && norms[DUAL] > 0,
                "null vector %d (counting from 0) is zero or a combination of those before it", k);
        for (int side = 0; side < 2; side++)
            vector_combine(system->space, 1 / norms[side], copies[side], 0, kernel->basis[side] + at);
    }
    return STATUS_OK;
}

static int check_balance(const null_space *kernel, recurrence *state, solve_result *result,
                         bool *is_consistent)
{
    working_system *system = &state->system;
    for (int32_t k = 0; k < kernel->count && *is_consistent; k++) {
        double sums[2 + RANK_SLOTS];
        vector_dot_accurately(system->space, kernel->basis[DUAL] + (int64_t)k * system->space.n,
                              state->rhs.vector[PRIMAL], sums);
        TRY(ranks_sum(&system->ranks, 2, sums));
        *is_consistent =
            !is_unbalanced(sums[0], sums[1]) || fabs(sums[0]) <= projection_noise * state->rhs.norm[PRIMAL];
        if (!*is_consistent)
            result_log(result,
                       "b is not orthogonal to null vector %d (counting from 0): the cosine is %.2g\n", k,
                       sums[0] / state->rhs.norm[PRIMAL]);
    }
    return STATUS_OK;
}

int apply_null_space(bicgqoi_solver *solver, recurrence *state, solve_result *result, bool *is_consistent)
{
    const null_space *kernel = &solver->kernel;
    if (kernel->count == 0)
        return STATUS_OK;
    if (!solver->kernel_is_ready)
        TRY(prepare_bases(kernel, state));
    solver->kernel_is_ready = true;
    TRY(check_balance(kernel, state, result, is_consistent));
    for (int side = 0; side < 2; side++) {
        vector_copy(state->system.space, state->rhs.vector[side], solver->projected[side]);
        state->rhs.vector[side] = solver->projected[side];
    }
    state->system.kernel = kernel;
    return project_pair(&state->system, (double *const[2]){kernel->basis[DUAL], kernel->basis[PRIMAL]},
                        kernel->count, solver->projected, state->rhs.norm);
}
