/* The corners of a chain of points, and the smooth curve between them. */
#ifndef LIB_DGMESH_RECOGNISE_POLYLINE_H
#define LIB_DGMESH_RECOGNISE_POLYLINE_H

#include "dgmesh/recognise/outline.h"

/* The points along a chain. A closed one does not repeat its first. */
typedef struct {
    const fit_node *nodes;
    int64_t count;
    bool is_closed;
} polyline;

static inline bool polyline_has(polyline path, int64_t i)
{
    return path.is_closed || (i >= 0 && i < path.count);
}

static inline vec polyline_point(polyline path, int64_t i)
{
    return path.nodes[(i % path.count + path.count) % path.count].point;
}

/* From 0 to pi; 0 at the ends. */
double polyline_turn(polyline path, int64_t i);

/* Whether to split at a point. Unless the curve is known to be smooth, straight stretches are split off too.
 */
bool polyline_breaks_at(const outline *lines, polyline path, bool is_smooth, int64_t i);

/* The free-form curve from point `first` to point `last`. `graph` is where it keeps its polynomial. */
shape reconstruct_curve(polyline path, int64_t first, int64_t last, shape_graph *graph);

#endif
