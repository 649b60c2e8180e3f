/* Lines, circles, ellipses and free-form curves, from chains of edges in a plane or in space. */
#ifndef LIB_DGMESH_RECOGNISE_CURVES_H
#define LIB_DGMESH_RECOGNISE_CURVES_H

#include "dgmesh/recognise/outline.h"

typedef enum {
    CURVE_CERTAIN,  /* the edges sample a curve of the model */
    CURVE_POSSIBLE, /* or else they are the sides of a polygon */
    CURVE_UNLIKELY  /* the same, and only a circle or an ellipse raises a doubt */
} curve_evidence;

typedef struct {
    int32_t entity; /* chains join edges of one entity; AS_IT_IS leaves an edge out */
    curve_evidence evidence;
} edge_source;

/* Set where.curve of those edges that are not straight. Chains also end at vertices that are `points`. */
int recognise_curves(outline *lines, const edge_source *sources, const bool *points);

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
bool polyline_breaks_at(const outline *lines, polyline path, int64_t i);

/* The free-form curve from point `first` to point `last`. `graph` is where it keeps its polynomial. */
shape reconstruct_curve(polyline path, int64_t first, int64_t last, shape_graph *graph);

#endif
