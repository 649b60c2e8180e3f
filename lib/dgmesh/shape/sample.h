/* The steps of a fit. They work on some of the nodes, moved to the origin and scaled to unit size. */
#ifndef LIB_DGMESH_SHAPE_SAMPLE_H
#define LIB_DGMESH_SHAPE_SAMPLE_H

#include "dgmesh/shape/fit.h"

enum {
    SAMPLE_CAPACITY = 128,
    MAX_AXES = 10 + 2 * MAX_HINTS
};

typedef struct {
    vec origin;
    double scale;
    int count;
    fit_node nodes[SAMPLE_CAPACITY];
    vec principal[3]; /* the directions in which they spread, from the least to the most */
} node_sample;

typedef struct {
    vec direction, point;
    bool has_point;
} axis_guess;

/* Directions that may be the axis of a surface of revolution. Returns how many. */
int guess_axes(const node_sample *sample, const node_cloud *cloud, axis_guess *axes);

/* By linear least squares, which is exact if the axis is. Spheres and quadrics need none. */
bool guess_shape(shape *form, dgmesh_shape_kind kind, const node_sample *sample, axis_guess axis);

/*
 * Gauss-Newton steps on the distances, for any kind but ellipses and quadrics. With a positive `rounding`,
 * nodes count less the further they are beyond it, so that a few stray ones do not move the shape.
 */
void improve_shape(shape *form, const node_sample *sample, double rounding);

#endif
