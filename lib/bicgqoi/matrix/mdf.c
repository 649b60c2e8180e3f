/*
 * Minimum discarded fill, after Persson and Peraire. With C_ij = |A_ij| / |A_ii|, eliminating k would discard
 * fill of the squared size  sum over i != j of (C_ik C_kj)^2,  among its neighbours that are left. The vertex
 * with the least goes next. Under pure advection that is always one with nothing left upwind, or downwind.
 */
#include "bicgqoi/matrix/graph.h"

#include "bicgqoi/matrix/storage.h"
#include "common/memory.h"

#include <math.h>

/* Stands for the coupling of a row without a diagonal, which should come late. */
static const double strongest = 1e60;

typedef struct {
    double outward, inward; /* C_kj^2 and C_jk^2 for the edge from k to j. */
} coupling;

typedef struct {
    double fill;
    int32_t vertex;
} candidate;

typedef struct {
    const graph *pattern;
    coupling *edges;
    double *diagonal;
    candidate *heap;
    int32_t *place; /* Each vertex's index in the heap, and -1 once it is eliminated. */
    int32_t size;
} elimination;

static double block_magnitude(const block_rows *blocks, int32_t i, int32_t j)
{
    const double *block = blocks_find(blocks, i, j);
    double sum = 0;
    for (int64_t e = 0; block && e < (int64_t)block_extent(blocks, i) * block_extent(blocks, j); e++)
        sum += fabs(block[e]);
    return sum;
}

static double squared_ratio(double entry, double diagonal)
{
    const double ratio = entry == 0 ? 0 : fmin(entry / diagonal, strongest);
    return ratio * ratio;
}

static void measure_couplings(elimination *state, const block_rows *blocks)
{
    const graph *pattern = state->pattern;
    double *diagonal = state->diagonal;
    for (int32_t k = 0; k < pattern->vertices; k++)
        diagonal[k] = block_magnitude(blocks, k, k);
    for (int32_t k = 0; k < pattern->vertices; k++) {
        for (int64_t e = pattern->offsets[k]; e < pattern->offsets[k + 1]; e++) {
            const int32_t j = pattern->neighbours[e];
            state->edges[e].outward = squared_ratio(block_magnitude(blocks, k, j), diagonal[k]);
            state->edges[e].inward = squared_ratio(block_magnitude(blocks, j, k), diagonal[j]);
        }
    }
}

static double discarded_fill(const elimination *state, int32_t k)
{
    double inward = 0, outward = 0, fill = 0;
    for (int64_t e = state->pattern->offsets[k]; e < state->pattern->offsets[k + 1]; e++) {
        if (state->place[state->pattern->neighbours[e]] < 0)
            continue;
        fill += inward * state->edges[e].outward + outward * state->edges[e].inward;
        inward += state->edges[e].inward;
        outward += state->edges[e].outward;
    }
    return fill;
}

static bool precedes(candidate first, candidate second)
{
    return first.fill < second.fill || (first.fill == second.fill && first.vertex < second.vertex);
}

static void put(elimination *state, candidate entry, int64_t index)
{
    state->heap[index] = entry;
    state->place[entry.vertex] = (int32_t)index;
}

/* Move an entry from the hole at `index` to where its fill belongs. */
static void settle(elimination *state, candidate entry, int64_t index)
{
    for (; index > 0 && precedes(entry, state->heap[(index - 1) / 2]); index = (index - 1) / 2)
        put(state, state->heap[(index - 1) / 2], index);
    for (int64_t child = 2 * index + 1; child < state->size; index = child, child = 2 * index + 1) {
        child += child + 1 < state->size && precedes(state->heap[child + 1], state->heap[child]);
        if (!precedes(state->heap[child], entry))
            break;
        put(state, state->heap[child], index);
    }
    put(state, entry, index);
}

static void eliminate_all(elimination *state, int32_t *order)
{
    const graph *pattern = state->pattern;
    for (int32_t v = 0; v < pattern->vertices; v++)
        settle(state, (candidate){discarded_fill(state, v), v}, state->size++);
    for (int32_t step = 0; step < pattern->vertices; step++) {
        const int32_t k = order[step] = state->heap[0].vertex;
        settle(state, state->heap[--state->size], 0);
        state->place[k] = -1;
        for (int64_t e = pattern->offsets[k]; e < pattern->offsets[k + 1]; e++) {
            const int32_t j = pattern->neighbours[e];
            /* A long row is brought up to date only now and then, which keeps the cost linear. */
            if (state->place[j] < 0 || step % (1 + graph_degree(pattern, j) / 64) != 0)
                continue;
            settle(state, (candidate){discarded_fill(state, j), j}, state->place[j]);
        }
    }
}

static int order_with(elimination *state, const block_rows *blocks, int32_t *order)
{
    const int32_t n = state->pattern->vertices;
    TRY(ALLOCATE(state->edges, state->pattern->offsets[n]));
    TRY(ALLOCATE(state->diagonal, n));
    TRY(ALLOCATE(state->heap, n));
    TRY(ALLOCATE(state->place, n));
    measure_couplings(state, blocks);
    eliminate_all(state, order);
    return STATUS_OK;
}

int order_minimum_discarded_fill(const graph *pattern, const block_rows *blocks, int32_t *order)
{
    elimination state = {.pattern = pattern};
    const int status = order_with(&state, blocks, order);
    free(state.edges);
    free(state.diagonal);
    free(state.heap);
    free(state.place);
    return status;
}
