#include "bicgqoi/matrix/graph.h"

#include "bicgqoi/matrix/storage.h"
#include "common/memory.h"

/*
 * Counts each vertex's edges into `offsets`, or, with `neighbours`, places them and moves the offsets back.
 */
static void visit_edges(const block_rows *blocks, int64_t *offsets, int32_t *neighbours)
{
    for (int32_t i = blocks->rows - 1; i >= 0; i--) {
        for (int64_t k = blocks->offsets[i + 1] - 1; k >= blocks->offsets[i]; k--) {
            const int32_t j = blocks->columns[k];
            if (j == i)
                continue;
            const bool one_way = blocks_search(blocks, j, i) < 0;
            if (!neighbours) {
                offsets[i]++;
                offsets[j] += one_way;
                continue;
            }
            neighbours[--offsets[i]] = j;
            if (one_way)
                neighbours[--offsets[j]] = i;
        }
    }
}

int graph_from_blocks(graph *made, const block_rows *blocks)
{
    made->vertices = blocks->rows;
    TRY(ALLOCATE(made->offsets, blocks->rows + INT64_C(1)));
    visit_edges(blocks, made->offsets, NULL);
    for (int32_t i = 0; i < blocks->rows; i++)
        made->offsets[i + 1] += made->offsets[i];
    TRY(ALLOCATE(made->neighbours, made->offsets[blocks->rows]));
    visit_edges(blocks, made->offsets, made->neighbours);
    return STATUS_OK;
}

void graph_release(graph *pattern)
{
    free(pattern->offsets);
    free(pattern->neighbours);
    *pattern = (graph){0};
}

/* The edges that touch no hub. */
static int copy_without_hubs(graph *made, const graph *pattern, double most)
{
    made->vertices = pattern->vertices;
    TRY(ALLOCATE(made->offsets, pattern->vertices + INT64_C(1)));
    TRY(ALLOCATE_ALIGNED(made->neighbours, pattern->offsets[pattern->vertices]));
    int64_t count = 0;
    for (int32_t v = 0; v < pattern->vertices; made->offsets[++v] = count)
        for (int64_t e = pattern->offsets[v]; graph_degree(pattern, v) <= most && e < pattern->offsets[v + 1];
             e++)
            if (graph_degree(pattern, pattern->neighbours[e]) <= most)
                made->neighbours[count++] = pattern->neighbours[e];
    return STATUS_OK;
}

int order_with_hubs_last(const graph *pattern, graph_ordering method, int32_t *order)
{
    const int32_t n = pattern->vertices;
    const double most = dense_length(n);
    graph rest = {0};
    int status = copy_without_hubs(&rest, pattern, most);
    if (status == STATUS_OK)
        status = method(&rest, order);
    graph_release(&rest);
    TRY(status);
    int32_t count = 0;
    for (int32_t k = 0; k < n; k++)
        if (graph_degree(pattern, order[k]) <= most)
            order[count++] = order[k];
    for (int32_t v = 0; v < n; v++)
        if (graph_degree(pattern, v) > most)
            order[count++] = v;
    return STATUS_OK;
}

/* Without neighbours yet it counts them. With them, offsets[v + 1] moves from the start of v's to their end.
 */
static void add_edge(graph *filled, int32_t from, int32_t to)
{
    if (filled->neighbours)
        filled->neighbours[filled->offsets[from + 1]++] = to;
    else
        filled->offsets[from + 2]++;
}

/* Row k of the factor holds the vertices on the paths from its neighbours up the elimination tree. */
static int trace_fill(const graph *pattern, const int32_t *order, int64_t enough, int64_t *count,
                      graph *filled)
{
    const int64_t n = pattern->vertices;
    int32_t *position = NULL;
    TRY(ALLOCATE(position, 3 * n));
    int32_t *parent = position + n, *seen_in = parent + n;
    for (int32_t k = 0; k < n; k++)
        position[order[k]] = k;
    *count = 0;
    for (int32_t k = 0; k < n && *count <= enough; k++) {
        parent[k] = seen_in[k] = k;
        for (int64_t e = pattern->offsets[order[k]]; e < pattern->offsets[order[k] + 1]; e++) {
            for (int32_t j = position[pattern->neighbours[e]]; j < k && seen_in[j] != k; j = parent[j]) {
                if (parent[j] == j)
                    parent[j] = k;
                seen_in[j] = k;
                ++*count;
                if (!filled)
                    continue;
                add_edge(filled, order[k], order[j]);
                add_edge(filled, order[j], order[k]);
            }
        }
    }
    free(position);
    return STATUS_OK;
}

int graph_count_fill(const graph *pattern, const int32_t *order, int64_t enough, int64_t *count)
{
    return trace_fill(pattern, order, enough, count, NULL);
}

int graph_add_fill(graph *filled, const graph *pattern, const int32_t *order)
{
    int64_t count = 0;
    *filled = (graph){.vertices = pattern->vertices};
    TRY(ALLOCATE(filled->offsets, pattern->vertices + INT64_C(2)));
    TRY(trace_fill(pattern, order, INT64_MAX, &count, filled));
    for (int64_t v = 0; v < pattern->vertices; v++)
        filled->offsets[v + 2] += filled->offsets[v + 1];
    TRY(ALLOCATE_ALIGNED(filled->neighbours, 2 * count));
    return trace_fill(pattern, order, INT64_MAX, &count, filled);
}
