/* The four passes of the remesher. Each looks only at what has changed since it last ran. */
#ifndef LIB_DGMESH_REFINE_REMESH_PASSES_H
#define LIB_DGMESH_REFINE_REMESH_PASSES_H

#include "dgmesh/refine/remesh/field.h"
#include "dgmesh/refine/remesh/triangulation.h"

typedef struct {
    int32_t edge;
    float length;
} long_edge;

typedef struct {
    triangulation *net;
    const metric_field *field;
    int32_t max_triangles;
    const bool
        *is_tied; /* for each label of faces, or NULL: whether the passes must leave such edges whole */

    /* The clock when each pass last began. */
    int32_t last_split, last_collapse, last_swap, last_smooth;

    /* What the splits and the collapses did: their number, and those of edges far from unit length. */
    int64_t edits, drastic_edits;

    long_edge *long_edges;
    int64_t long_edge_capacity;
} remeshing;

/* Advance the clock, and return the time from which changes are new to a pass. */
static inline int32_t begin_pass(triangulation *net, int32_t *last)
{
    const int32_t since = *last;
    *last = ++net->clock;
    return since;
}

/* The length of the edge to each tip. Returns their mean. */
static inline double spoke_lengths(const triangulation *net, const fan *around, double *lengths)
{
    double sum = 0;
    for (int i = 0; i < around->tip_count; i++)
        sum += lengths[i] = length_between(&net->nodes[around->center], &net->nodes[around->tips[i]]);
    return sum / around->tip_count;
}

/* Split the edges that are longer than `longest`, but each triangle only once. */
int split_long_edges(remeshing *work, double longest);

/*
 * Remove the nodes that have an edge below 1 / sqrt(2), unless that makes one above sqrt(2). Alone, that rule
 * jams with too many nodes; a loose pass removes more, and leaves the rest to swaps and smoothing.
 */
void collapse_short_edges(remeshing *work, bool loose);

/* Swap edges as long as that improves the worse of their two triangles, and lengthens none past `longest`. */
void swap_edges(remeshing *work, double longest);

/* Move each node once, to where its triangles are better. */
int smooth_nodes(remeshing *work);

/* Halve two tied edges, given by their nodes, for as long as either is too long. All their nodes become
 * corners. */
int split_tied_edges(remeshing *work, const int32_t first[2], const int32_t second[2]);

/* The whole cycle, from a triangulation that has its metrics. Set the first four fields. The result is
 * compact. */
int fit_to_metric(remeshing work);

#endif
