/* Coarse straight meshes whose vertices lie on circles, spheres or a cylinder. */
#ifndef TESTS_GALLERY_ROUND_MESHES_H
#define TESTS_GALLERY_ROUND_MESHES_H

#include <dgmesh.h>

/*
 * Polygons or icosahedra of two radii, with cells between them and, unless it is hollow, inside the first.
 * The faces at the radii are the boundaries "inner" and "outer", and the cells inside the region "core".
 */
typedef struct {
    int dimension;
    int sides;           /* of the polygons, at most 64 */
    double inner, outer; /* with an inner radius of 0 there is only the outer one */
    int is_hollow;
    double centres[2];             /* x of the inner one and of the outer one */
    double opening;                /* the angle of a sector, or 0 for the full turn */
    void (*deform)(double *point); /* applied to each vertex, or NULL */
} round_body;

int round_mesh(dgmesh_mesh **mesh, const round_body *body);

/* The prism 0 < z < 1 over a polygon of radius 1. Its sides are the boundary "outer". */
int rod_mesh(dgmesh_mesh **mesh, int sides);

#endif
