/*
 * Getting away from a breakdown. A plain restart would repeat it, but the identity behind a cycle holds at
 * any base point, so the point is moved. A step of minimal residual finishes what an exact preconditioner has
 * begun. A random move of a share of the residual's size makes every exact orthogonality improbable, whatever
 * the matrix.
 */
#include "bicgqoi/krylov/recurrence.h"

#include "bicgqoi/system/random.h"

static const double random_share = 0.3;

static void choose_directions(recurrence *state, int seed)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    for (int side = 0; side < system->space.sides; side++) {
        const double *weights = system_weights(system, side);
        for (int32_t i = 0; i < system->space.n; i++)
            now->spare[side][i] =
                seed == 0 ? now->residual[side][i]
                          : random_uniform((uint64_t)2 * seed + side, i) / (weights ? weights[i] : 1);
    }
    system_precondition(system, now->spare, now->direction);
    system_multiply(system, now->direction, now->product);
}

int nudge_base(recurrence *state, int seed)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    choose_directions(state, seed);
    double sums[4 + RANK_SLOTS] = {0};
    for (int side = 0; side < 2; side++) {
        const double *weights = system_weights(system, side);
        for (int32_t i = 0; i < system->space.n; i++) {
            const double weight = weights ? weights[i] : 1, product = weight * now->product[side][i];
            sums[side] += product * product;
            sums[2 + side] += product * (weight * now->residual[side][i]);
        }
    }
    TRY(ranks_sum(&system->ranks, 4, sums));
    for (int side = 0; side < 2; side++) {
        const double step =
            seed == 0 ? sums[2 + side] / sums[side] : random_share * now->norm[side] / sqrt(sums[side]);
        if (isfinite(step))
            vector_combine(system->space, step, now->direction[side], 0, now->correction[side]);
    }
    TRY(cycle_evaluate_trial(state));
    if (pair_is_finite(&state->trial))
        cycle_adopt_trial(state);
    return STATUS_OK;
}
