/*
 * The best shape for the cells that replace one triangle.
 *
 * Everything is in the cell's own frame, where it is equilateral with unit sides. There the solution and the
 * adjoint have homogeneous parts U and Z of degree p + 1, which a cell of degree p misses. A cell that is
 * stretched by S, with det S = 1, leaves an error in the goal in proportion to
 *
 *     |U o S| |Z o S| (c tr(S^-1 K S^-1) + c' |S^-1 b| + gamma),
 *
 * where |.| is the distance to the polynomials of lower degree. Each residual is the operator on one error,
 * and the other error weighs it.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_SHAPE_H
#define LIB_DGMESH_ANISOTROPIC_SHAPE_H

#include "dgmesh/element/basis.h"
#include "dgmesh/refine/remesh/tensor.h"

/* What depends on the degree n = p + 1 alone. The directions are j pi / (n + 1), for j up to n. */
typedef struct {
    int degree;
    double cosines[2 * MAX_BASIS_DEGREE + 2], sines[2 * MAX_BASIS_DEGREE + 2];
    double leading[MAX_BASIS_DEGREE + 1][MAX_BASIS_DEGREE + 1]; /* in direction j, of mode i of degree n */
    double weights[MAX_BASIS_DEGREE / 2 + 1];
} shape_table;

void shape_table_fill(shape_table *table, int degree);

typedef struct {
    tensor stretch; /* S squared */
    double gain;    /* the error with it, over that with the cell's present shape */
    double order;   /* the error falls like the cells' area to this power */
} cell_shape;

/*
 * `couplings` are those of a constant form on the cell. modes[0] and modes[1] are the n + 1 coefficients of
 * degree n of the solution and of the adjoint.
 */
cell_shape best_shape(const shape_table *table, const double *couplings, const double *const modes[2]);

/* The metric in which the triangle with these corners, stretched in its own frame, has unit sides. */
tensor metric_of_triangle(const double *const corners[3], tensor stretch);

#endif
