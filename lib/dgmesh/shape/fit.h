/* Whether nodes lie on a shape of some kind, and on which. */
#ifndef LIB_DGMESH_SHAPE_FIT_H
#define LIB_DGMESH_SHAPE_FIT_H

#include "dgmesh/shape/shape.h"

enum {
    MAX_HINTS = 6
};

typedef struct {
    vec point;
    vec normal;     /* a rough one, or zero */
    bool is_border; /* on the rim of a surface, where a modeller may have approximated an intersection */
} fit_node;

typedef struct {
    const fit_node *nodes;
    int64_t count;
    double noise; /* of a coordinate that was written with few digits */
    int hint_count;
    const shape *hints[MAX_HINTS]; /* whose axes are worth trying */
} node_cloud;

/* For the kinds from DGMESH_SHAPE_NONE, a plane, to DGMESH_SHAPE_QUADRIC. Sets the uncertainty too. */
bool shape_fit(shape *form, dgmesh_shape_kind kind, const node_cloud *cloud);

/* The same for few nodes, which several shapes of a kind may fit: each call gives the next. Start at 0. */
bool shape_fit_next(shape *form, dgmesh_shape_kind kind, const node_cloud *cloud, int *attempt);

/* Whether the nodes lie on the shape as closely as its uncertainty says. */
bool shape_holds(const shape *form, const node_cloud *cloud);

/* How far nodes may be from a shape that they sample. */
double cloud_tolerance(const node_cloud *cloud);

/*
 * Whether so many nodes lie on the shape that no other smooth one is likely. Symmetry is allowed for: any
 * four nodes of a symmetric arc lie on a circle, and an extrusion repeats its section.
 */
bool shape_is_proven(const shape *form, const node_cloud *cloud);

#endif
