/*
 * Continuous piecewise polynomials of one degree, as a subspace of the broken ones.
 *
 * The free unknowns come first, and among them those of the vertices, whose functions are the hats of degree
 * 1. Fixed unknowns, those on Dirichlet faces and the zeros that keep a conductor flat, come last. Each group
 * is in the order in which the cells meet it, so it is as local as the cells are.
 */
#ifndef LIB_DGMESH_CONFORMING_CONFORMING_H
#define LIB_DGMESH_CONFORMING_CONFORMING_H

#include "dgmesh/assemble/matrix.h"
#include "dgmesh/conforming/shapes.h"
#include "dgmesh/problem/problem.h"
#include "dgmesh/space/field.h"

typedef struct {
    dgmesh_mesh *mesh; /* retained */
    shape_set shapes;
    int32_t free_vertex_count, free_count, size;
    int32_t *unknowns;        /* shapes.size for each cell */
    int32_t *vertex_unknowns; /* one for each vertex of the mesh */
    int32_t *conductor_unknowns;
} conforming_space;

/*
 * The continuous functions of `broken`, which has one degree. They are continuous across its ties too, and
 * constant on each of its conductors. The unknowns on the Dirichlet faces of `fixing` are fixed; with NULL
 * all are free. `space` starts zeroed. Release it even after a failure.
 */
int conforming_build(conforming_space *space, const dg_space *broken, element_tables *tables,
                     const dgmesh_problem *fixing);
void conforming_release(conforming_space *space);

static inline const int32_t *conforming_cell_unknowns(const conforming_space *space, int32_t cell)
{
    return space->unknowns + (int64_t)cell * space->shapes.size;
}

/*
 * ---- convert.c. A vector has all the unknowns, and a field has at least the space's degree on every cell.
 */

/* The function on one cell, as a line of orthonormal coefficients. */
void conforming_load_line(const conforming_space *space, const double *vector, int32_t cell, double *line);

void conforming_to_field(const conforming_space *space, const double *vector, dgmesh_field *field);

/* Exact for a field that lies in the space. Otherwise each unknown is the mean of its cells' opinions. */
int conforming_from_field(const conforming_space *space, const dgmesh_field *field, double *vector);

/* The transpose of conforming_to_field: add a functional, given on the basis of `broken`, to `vector`. */
void conforming_add_functional(const conforming_space *space, const dg_space *broken,
                               const double *functional, double *vector);

/* ---- pattern.c */

/* Scalar CSR over the free unknowns, with ascending columns and zero values. Release it in any case. */
int conforming_matrix(const conforming_space *space, dgmesh_matrix *matrix);

/* Add the free rows and columns of a cell's matrix of dense.h, which is given on the shape functions. */
void conforming_add_matrix(const conforming_space *space, int32_t cell, const double *lines,
                           dgmesh_matrix *matrix);

/* The free functions of degree 1 in terms of all the free ones. It stays empty if there are no others. */
int conforming_embed_linears(const conforming_space *space, dgmesh_matrix *linears);

#endif
