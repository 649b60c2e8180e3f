/* Where an edge or a face belongs: on a surface, where two meet, or on a curve of its own. */
#ifndef LIB_DGMESH_SHAPE_LOCUS_H
#define LIB_DGMESH_SHAPE_LOCUS_H

#include "dgmesh/shape/shape.h"

/* The shapes are borrowed, and any may be NULL. With none, the edge or face is straight. */
typedef struct {
    const shape *curve; /* with a surface, the curve is projected onto that */
    const shape *surfaces[2];
    bool are_tangent; /* the two surfaces touch along the edge and do not cross */
} locus;

static inline bool locus_is_curved(const locus *where)
{
    return where->curve || where->surfaces[0];
}

/* A nearby point of the locus. `chord` is that of the edge. */
vec locus_project(const locus *where, vec point, vec chord);

/* The largest distance from its shapes. */
double locus_distance(const locus *where, vec point);

double locus_rounding(const locus *where, vec point);
double locus_uncertainty(const locus *where);

/* A nearby common point of surfaces. One that is nearly tangent to those before it is left out. */
vec project_on_all(int count, const shape *const *surfaces, double least_sine, vec point);

#endif
