/* The orderings that come from METIS. */
#include "bicgqoi/matrix/graph.h"

#include "common/memory.h"
#include "common/metis_guard.h"

#include <metis.h>

/* A graph in METIS's integers, with two result arrays of one entry for each vertex. Free `offsets` alone. */
typedef struct {
    idx_t vertices, *offsets, *neighbours, *first, *second;
} metis_graph;

static int convert(metis_graph *made, const graph *pattern)
{
    const int64_t n = pattern->vertices, edges = pattern->offsets[n];
    if (edges > IDX_MAX)
        return FAIL(STATUS_LIMIT, "the matrix has more entries than METIS can order");
    TRY(ALLOCATE(made->offsets, 3 * n + 1 + edges));
    made->vertices = pattern->vertices;
    made->neighbours = made->offsets + n + 1;
    made->first = made->neighbours + edges;
    made->second = made->first + n;
    for (int64_t v = 0; v <= n; v++)
        made->offsets[v] = (idx_t)pattern->offsets[v];
    for (int64_t k = 0; k < edges; k++)
        made->neighbours[k] = pattern->neighbours[k];
    return STATUS_OK;
}

static int status_of(int code)
{
    return code == METIS_OK ? STATUS_OK
                            : FAIL(STATUS_MEMORY, "METIS could not order the matrix (code %d)", code);
}

static int dissect(metis_graph *given)
{
    metis_guard guard;
    TRY(metis_enter(&guard, given->vertices, given->offsets[given->vertices]));
    const int code = METIS_NodeND(&given->vertices, given->offsets, given->neighbours, NULL, NULL,
                                  given->first, given->second);
    metis_leave(&guard);
    return status_of(code);
}

/* The part of each vertex goes to `first`. */
static int partition(metis_graph *given, idx_t parts)
{
    idx_t constraints = 1, cut = 0;
    metis_guard guard;
    TRY(metis_enter(&guard, given->vertices, given->offsets[given->vertices]));
    const int code = METIS_PartGraphKway(&given->vertices, &constraints, given->offsets, given->neighbours,
                                         NULL, NULL, NULL, &parts, NULL, NULL, NULL, &cut, given->first);
    metis_leave(&guard);
    return status_of(code);
}

int order_nested_dissection(const graph *pattern, int32_t *order)
{
    metis_graph given = {0};
    TRY(convert(&given, pattern));
    const bool has_edges = pattern->offsets[pattern->vertices] > 0;
    const int status = has_edges ? dissect(&given) : STATUS_OK;
    for (int32_t v = 0; v < pattern->vertices; v++)
        order[v] = has_edges ? (int32_t)given.first[v] : v;
    free(given.offsets);
    return status;
}

/* A counting sort by `group`, where group `count` is the interface. `room` is workspace. */
static void regroup(int32_t n, int32_t count, const idx_t *group, idx_t *room, int32_t *order,
                    int32_t *bounds)
{
    for (int32_t k = 0; k <= count; k++)
        bounds[k] = 0;
    for (int32_t v = 0; v < n; v++) {
        bounds[group[v]]++;
        room[v] = order[v];
    }
    for (int32_t k = 0; k < count; k++)
        bounds[k + 1] += bounds[k];
    for (int32_t k = n - 1; k >= 0; k--)
        order[--bounds[group[room[k]]]] = (int32_t)room[k];
}

int order_by_subdomains(const graph *pattern, int32_t count, int32_t *order, int32_t *bounds)
{
    metis_graph given = {0};
    TRY(convert(&given, pattern));
    idx_t *part = given.first, *group = given.second;
    const int status = partition(&given, count);
    for (int32_t v = 0; v < pattern->vertices; v++) {
        group[v] = part[v];
        for (int64_t e = pattern->offsets[v]; e < pattern->offsets[v + 1]; e++)
            if (part[pattern->neighbours[e]] != part[v])
                group[v] = count;
    }
    if (status == STATUS_OK)
        regroup(pattern->vertices, count, group, part, order, bounds);
    free(given.offsets);
    return status;
}
