/* The graph of the block pattern of A + A', and orderings of it. */
#ifndef BICGQOI_MATRIX_GRAPH_H
#define BICGQOI_MATRIX_GRAPH_H

#include "bicgqoi/kernels/blocks.h"

#include <math.h>

/* No vertex is its own neighbour. */
typedef struct {
    int32_t vertices;
    int64_t *offsets;
    int32_t *neighbours;
} graph;

/* Release the graph whether or not this fails. */
int graph_from_blocks(graph *made, const block_rows *blocks);
void graph_release(graph *pattern);

static inline int32_t graph_degree(const graph *pattern, int32_t v)
{
    return (int32_t)(pattern->offsets[v + 1] - pattern->offsets[v]);
}

/* A row or column of an n x n matrix is dense if it has more entries than this, as it is for COLAMD. */
static inline double dense_length(int32_t n)
{
    return 10 * sqrt(n);
}

/* Each fills order[k] with the vertex that comes k-th. */
int order_reverse_cuthill_mckee(const graph *pattern, int32_t *order);
int order_minimum_discarded_fill(const graph *pattern, const block_rows *blocks, int32_t *order);
int order_nested_dissection(const graph *pattern, int32_t *order);
int order_minimum_degree(const graph *pattern, int32_t *order);

/* Hubs, the vertices of dense rows, slow an ordering down and belong at its end anyway. */
typedef int (*graph_ordering)(const graph *pattern, int32_t *order);
int order_with_hubs_last(const graph *pattern, graph_ordering method, int32_t *order);

/* Of square scalar rows, for a factorisation that takes any column of each row as its pivot. */
int order_for_any_pivots(const block_rows *rows, int32_t *order);

/*
 * Regroup `order` into `count` subdomains and an interface, keeping the order within each. Subdomain k is at
 * bounds[k] .. bounds[k + 1] - 1. The interface has every vertex with a neighbour in another subdomain, and
 * comes last.
 */
int order_by_subdomains(const graph *pattern, int32_t count, int32_t *order, int32_t *bounds);

/*
 * The entries below the diagonal of a Cholesky factor in this order. Counting ends once it passes `enough`.
 */
int graph_count_fill(const graph *pattern, const int32_t *order, int64_t enough, int64_t *count);

/* The graph of that factor and its transpose, with the same vertices. Release it whether or not this fails.
 */
int graph_add_fill(graph *filled, const graph *pattern, const int32_t *order);

#endif
