/*
 * Interpolation in the angles and lengths that parametrise a built-in shape. A mesher's triangles are valid
 * in those, so their edges do not cross, even in a narrow band. And the paths are entire functions, which
 * polynomials of low degree follow.
 */
#ifndef LIB_DGMESH_SHAPE_BLEND_H
#define LIB_DGMESH_SHAPE_BLEND_H

#include "dgmesh/shape/shape.h"

/* Whether a shape can blend 2 or 3 of its points. */
bool shape_can_blend(const shape *form, int count);

/* The weights sum to 1. Angles go the short way round. */
vec shape_blend(const shape *form, int count, const vec *points, const double *weights);

#endif
