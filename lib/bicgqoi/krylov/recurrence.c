/* The memory of a solve. It is one block, of which the pages that a solve does not use are never touched. */
#include "bicgqoi/krylov/recurrence.h"

#include "bicgqoi/system/residual.h"
#include "common/memory.h"

enum {
    OWN_SUMS = 64 + RANK_SLOTS,
    /* Keeps the vectors out of each other's cache sets when n is a power of two. */
    PADDING = 72
};

static int64_t stride_of(const recurrence *state)
{
    return ((int64_t)state->system.space.n + 7) / 8 * 8 + PADDING;
}

static double *hand_out(const recurrence *state, double *next, double **const *pairs, int count)
{
    for (int k = 0; k < count; k++)
        for (int side = 0; side < 2; side++, next += stride_of(state))
            pairs[k][side] = next;
    return next;
}

static int allocate_extras(recurrence *state)
{
    double **const pairs[] = {state->base.uncertainty, state->trial.uncertainty, state->base.tail,
                              state->trial.tail};
    const int count = state->system.matrix ? 4 : 2;
    TRY(ALLOCATE(state->extra_memory, stride_of(state) * 2 * count));
    hand_out(state, state->extra_memory, pairs, count);
    return STATUS_OK;
}

int recurrence_allocate(recurrence *state)
{
    double **const pairs[] = {state->base.solution,  state->base.residual,  state->trial.solution,
                              state->trial.residual, state->system.scratch, state->saved[0],
                              state->system.weights, state->saved[1]};
    const int pair_count = (int)(sizeof pairs / sizeof *pairs);
    TRY(ALLOCATE(state->sums, OWN_SUMS + 2 * (state->restart + INT64_C(2))));
    if (!state->memory)
        TRY(ALLOCATE_ALIGNED(state->memory, stride_of(state) * 2 * (pair_count + ROOM_COUNT)));
    double *next = state->memory;
    for (int k = 0; k < ROOM_COUNT; k++)
        for (int side = 0; side < 2; side++, next += stride_of(state))
            state->room[side][k] = next;
    hand_out(state, next, pairs, pair_count);
    return state->system.matrix ? STATUS_OK : allocate_extras(state);
}

int recurrence_extend(recurrence *state)
{
    TRY(allocate_extras(state));
    state->system.widest = widest_line(&state->system);
    state->system.extended = true;
    state->trial_is_formed = state->trial_is_evaluated = false;
    state->frozen[PRIMAL] = state->frozen[DUAL] = false;
    return STATUS_OK;
}

void recurrence_release(recurrence *state)
{
    gmres_release(state->basis);
    free(state->sums);
    free(state->memory);
    free(state->extra_memory);
}
