/* The memory of a solve. It is one block, of which the pages that a solve does not use are never touched. */
#include "bicgqoi/krylov/state.h"

enum {
    OWN_SUMS = 64 + RANK_SLOTS,
    /* Keeps the vectors out of each other's cache sets when n is a power of two. */
    PADDING = 72
};

int state_allocate(bicgqoi_iteration *state)
{
    double **const pairs[] = {
        state->base.solution,  state->base.residual, state->trial.solution, state->trial.residual,
        state->system.scratch, state->snapshot,      state->system.weights, state->best};
    const int pair_count = (int)(sizeof pairs / sizeof *pairs);
    const int64_t stride = ((int64_t)state->system.space.n + 7) / 8 * 8 + PADDING;
    TRY(ALLOCATE(state->sums, OWN_SUMS + 2 * (state->settings->restart + INT64_C(2))));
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

void state_release(bicgqoi_iteration *state)
{
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        for (int side = 0; side < 2; side++)
            free(state->past[quantity][side].values);
    gmres_release(state->basis);
    free(state->evidence.samples);
    free(state->sums);
    free(state->memory);
}
