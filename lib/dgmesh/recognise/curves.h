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

#endif
