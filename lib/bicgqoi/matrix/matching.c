/*
 * The method of Pothen and Fan. In each phase every unmatched row searches depth first for a path that ends
 * in a free column, and no column is visited twice. The phases scan the rows in alternate directions.
 */
#include "bicgqoi/matrix/matching.h"

#include "common/memory.h"

enum {
    FREE = -1
};

typedef struct {
    const block_rows *rows;
    int32_t *owner, *seen_in; /* Of each column: its row, and the last phase that visited it. */
    int32_t *checked;         /* Of each row: so many of its first columns are known not to be free. */
    int32_t *path, *tried;    /* At each depth: the row, and how many of its columns it has tried. */
    int32_t *via;             /* And the last of those. */
    int32_t *waiting;
} search;

static int32_t free_column(const search *state, int32_t row)
{
    const block_rows *rows = state->rows;
    for (int64_t k = rows->offsets[row] + state->checked[row]; k < rows->offsets[row + 1]; k++) {
        state->checked[row]++;
        if (state->owner[rows->columns[k]] == FREE)
            return rows->columns[k];
    }
    return FREE;
}

static int32_t unseen_column(const search *state, int32_t depth, int32_t phase)
{
    const int64_t *offsets = state->rows->offsets + state->path[depth];
    while (state->tried[depth] < offsets[1] - offsets[0]) {
        const int32_t k = state->tried[depth]++,
                      column = state->rows->columns[phase % 2 ? offsets[0] + k : offsets[1] - 1 - k];
        if (state->seen_in[column] != phase) {
            state->seen_in[column] = phase;
            return column;
        }
    }
    return FREE;
}

static bool augment(const search *state, int32_t row, int32_t phase)
{
    state->path[0] = row;
    state->tried[0] = 0;
    for (int32_t depth = 0; depth >= 0;) {
        if ((state->via[depth] = free_column(state, state->path[depth])) != FREE) {
            for (; depth >= 0; depth--)
                state->owner[state->via[depth]] = state->path[depth];
            return true;
        }
        if ((state->via[depth] = unseen_column(state, depth, phase)) == FREE) {
            depth--;
            continue;
        }
        state->path[depth + 1] = state->owner[state->via[depth]];
        state->tried[++depth] = 0;
    }
    return false;
}

int find_unmatched_row(const block_rows *rows, int32_t *row)
{
    const int64_t n = rows->rows;
    int32_t *room = NULL;
    TRY(ALLOCATE(room, 7 * n));
    const search state = {rows,         room,         room + n,     room + 2 * n,
                          room + 3 * n, room + 4 * n, room + 5 * n, room + 6 * n};
    for (int32_t i = 0; i < n; i++) {
        state.owner[i] = FREE;
        state.waiting[i] = i;
    }
    int32_t left = rows->rows;
    for (int32_t phase = 1, before = 0; left != before; phase++) {
        before = left;
        left = 0;
        for (int32_t k = 0; k < before; k++)
            if (!augment(&state, state.waiting[k], phase))
                state.waiting[left++] = state.waiting[k];
    }
    *row = left > 0 ? state.waiting[0] : -1;
    free(room);
    return STATUS_OK;
}
