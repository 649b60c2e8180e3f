#include "bicgqoi/matrix/constraints.h"

#include "bicgqoi/matrix/storage.h"
#include "common/memory.h"

enum {
    NONE = -1
};

bool is_constraint(const graph *pattern, const block_rows *blocks, int32_t row)
{
    if (blocks_find(blocks, row, row))
        return false;
    for (int64_t k = pattern->offsets[row]; k < pattern->offsets[row + 1]; k++)
        if (!blocks_find(blocks, pattern->neighbours[k], pattern->neighbours[k]))
            return false;
    return true;
}

/* The neighbour that is eliminated last, if `row` is a constraint and comes before it. */
static int32_t row_to_wait_for(const graph *pattern, const block_rows *blocks, const int32_t *places,
                               int32_t row)
{
    if (!is_constraint(pattern, blocks, row))
        return NONE;
    int32_t last = row;
    for (int64_t k = pattern->offsets[row]; k < pattern->offsets[row + 1]; k++)
        last = places[pattern->neighbours[k]] > places[last] ? pattern->neighbours[k] : last;
    return last == row ? NONE : last;
}

int order_postpone_constraints(const graph *pattern, const block_rows *blocks, int32_t *order)
{
    const int32_t n = blocks->rows;
    int32_t *places = NULL;
    TRY(ALLOCATE(places, 3 * (int64_t)n));
    int32_t *follower = places + n, *kept = follower + n, count = 0;
    for (int32_t k = 0; k < n; k++) {
        places[order[k]] = k;
        follower[k] = NONE;
    }
    for (int32_t k = 0; k < n; k++) {
        const int32_t row = order[k], awaited = row_to_wait_for(pattern, blocks, places, row);
        if (awaited == NONE) {
            kept[count++] = row;
        } else {
            follower[row] = follower[awaited];
            follower[awaited] = row;
        }
    }
    for (int32_t k = 0; k < count; k++)
        for (int32_t row = kept[k]; row != NONE; row = follower[row])
            *order++ = row;
    free(places);
    return STATUS_OK;
}
