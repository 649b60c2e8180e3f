/*
 * The hierarchical shape functions of continuous elements on one simplex.
 *
 * Each belongs to a part of the cell (a vertex, an edge, a triangle, the tetrahedron) and vanishes on every
 * face that does not contain that part. It depends only on the order of the part's vertices, so neighbours
 * agree on it. The barycentric coordinates come first, then the functions of the edges, and so on.
 */
#ifndef LIB_DGMESH_CONFORMING_SHAPES_H
#define LIB_DGMESH_CONFORMING_SHAPES_H

#include "dgmesh/element/tables.h"

enum {
    MAX_PARTS = 15
};

typedef struct {
    int dimension;
    int corners[4];   /* dimension + 1 of the cell's, ascending */
    unsigned mask;    /* bit i stands for corner i */
    int first, count; /* its functions */
} cell_part;

typedef struct {
    int dimension, degree, size, stride;
    int part_count; /* of those that have functions */
    cell_part parts[MAX_PARTS];

    /* Matrices of dense.h. Line j of the first is shape function j in the orthonormal basis of basis.h. */
    double *embedding, *inverse;

    const dense_kernels *kernels;
} shape_set;

/* `shapes` starts zeroed. Release it even after a failure. */
int shapes_build(shape_set *shapes, element_tables *tables, int dimension, int degree);
void shapes_release(shape_set *shapes);

/* Whether the part lies in the face opposite corner `face`. */
static inline bool part_is_on_face(const cell_part *part, int face)
{
    return !(part->mask >> face & 1);
}

/* From coefficients of the shape functions to a line of orthonormal ones, and back. */
void shapes_embed(const shape_set *shapes, const double *local, double *line);
void shapes_extract(const shape_set *shapes, const double *orthonormal, double *line);

/* From the line of a functional's values on the orthonormal basis to its values on the shape functions. */
void shapes_restrict(const shape_set *shapes, const double *line, double *local);

/* The same on both sides of a matrix of dense.h, in place. `scratch` has room for another. */
void shapes_restrict_matrix(const shape_set *shapes, double *matrix, double *scratch);

#endif
