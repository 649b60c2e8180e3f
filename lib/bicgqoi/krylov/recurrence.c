/* The memory of a solve. It is one block, of which the pages that a solve does not use are never touched. */
#include "bicgqoi/krylov/recurrence.h"

#include "common/memory.h"

enum {
    OWN_SUMS = 64 + RANK_SLOTS,
    /* Keeps the vectors out of each other's cache sets when n is a power of two. */
    PADDING = 72
};

int recurrence_allocate(recurrence *state)
{
    double **const pairs[] = {state->base.solution,  state->base.residual,  state->trial.solution,
                              state->trial.residual, state->system.scratch, state->saved[0],
                              state->system.weights, state->saved[1]};
    const int pair_count = (int)(sizeof pairs / sizeof *pairs);
    const int64_t stride = ((int64_t)state->system.space.n + 7) / 8 * 8 + PADDING;
    TRY(ALLOCATE(state->sums, OWN_SUMS + 2 * (state->restart + INT64_C(2))));
    TRY(ALLOCATE_ALIGNED(state->memory, stride * 2 * (pair_count + ROOM_COUNT)));
    double *next = state->memory;
    for (int k = 0; k < ROOM_COUNT; k++)
        for (int side = 0; side < 2; side++, next += stride)
            state->room[side][k] = next;
    for (int k = 0; k < pair_count; k++)
        for (int side = 0; side < 2; side++, next += stride)
            pairs[k][side] = next;
    return STATUS_OK;
}

void recurrence_release(recurrence *state)
{
    gmres_release(state->basis);
    free(state->sums);
    free(state->memory);
}
