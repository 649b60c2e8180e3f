/* Meshes of boxes that have their own vertices. */
#ifndef TESTS_SUPPORT_BODIES_H
#define TESTS_SUPPORT_BODIES_H

#include <dgmesh.h>

typedef struct {
    double low[3], high[3];
    int32_t divisions; /* along each axis */
} body;

/*
 * Body k is the region k + 1, and its sides xmin, xmax, ymin, ... are the boundaries 10 (k + 1) + 1, + 2, +
 * 3, ... `map` is NULL, or takes each point x to A x + b: three rows of A, then b.
 */
dgmesh_mesh *mesh_of_bodies(int dimension, int count, const body *bodies, const double *map);

/* A copy of a mesh without groups, in which the cells with x > 0 have their own vertices on x = 0, y > 0. */
dgmesh_mesh *mesh_with_slit(const dgmesh_mesh *whole);

#endif
