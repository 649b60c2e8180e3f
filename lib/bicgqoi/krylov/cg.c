/*
 * Preconditioned CG, one recurrence for each side. They run in lock step and share each read of the matrix.
 *
 *     p = z + beta p        beta = rho / previous rho,  rho = r'z
 *     x += gamma p          gamma = rho / p'B p
 *     r -= gamma B p,  z = inv(M) r
 *
 * The split matrix acts on M p, which follows the same recurrence as p with r in place of z.
 */
#include "bicgqoi/krylov/recurrence.h"

#include <math.h>

static void multiply_directions(recurrence *state, double *const product[2])
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    double beta[2];
    for (int side = 0; side < 2; side++)
        beta[side] = now->age == 0 ? 0 : now->rho[side] / now->previous_rho[side];
    sides_redirect(system->space, now->preconditioned, beta, now->direction);
    if (system->split)
        sides_redirect(system->space, now->residual, beta, now->spare);
    system_multiply(system, system->split ? now->spare : now->direction, product);
}

static step_outcome judge_sign(double first, double second)
{
    if (!isfinite(first) || !isfinite(second))
        return STEP_BROKE_DOWN;
    return first > 0 && second > 0 ? STEP_TAKEN : STEP_INDEFINITE;
}

static int step(recurrence *state, step_outcome *outcome)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    double *const *product = cycle_step_product(state);
    const int sides = system->space.sides;
    *outcome = judge_sign(now->rho[PRIMAL], now->rho[DUAL]);
    if (*outcome != STEP_TAKEN)
        return STATUS_OK;

    multiply_directions(state, product);
    for (int side = 0; side < sides; side++)
        vector_dot(system->space, now->direction[side], product[side], state->sums + 2 * side);
    TRY(ranks_sum(&system->ranks, 2 * sides, state->sums));
    const double curvature[2] = {state->sums[0], state->sums[2 * (sides - 1)]};
    *outcome = judge_sign(curvature[PRIMAL], curvature[DUAL]);
    if (*outcome != STEP_TAKEN)
        return STATUS_OK;

    for (int side = 0; side < 2; side++) {
        now->step[side] = now->rho[side] / curvature[side];
        now->energy[side] += now->step[side] * now->rho[side];
    }
    const double gain = now->step[PRIMAL] * now->rho[PRIMAL];
    double squares[2];
    sides_advance(system->space, now->step, now->direction, product, now->correction, now->residual, squares);
    system_precondition(system, now->residual, now->preconditioned);
    TRY(cycle_measure(state, squares, 0));
    cycle_count_step(state, sides == 1 ? gain : cycle_increment(state));
    return STATUS_OK;
}

const krylov_method method_cg = {.name = BICGQOI_METHOD_CG, .step = step};
