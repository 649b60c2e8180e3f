/*
 * Collapsed Gauss-Jacobi rules on a simplex. A rule of order n has n^d points and is exact to degree 2n - 1.
 */
#ifndef LIB_DGMESH_ELEMENT_QUADRATURE_H
#define LIB_DGMESH_ELEMENT_QUADRATURE_H

enum {
    MAX_ORDER_2D = 48,
    MAX_ORDER_3D = 14,
    MAX_CELL_POINTS = MAX_ORDER_3D * MAX_ORDER_3D * MAX_ORDER_3D,
    MAX_FACE_POINTS = MAX_ORDER_3D * MAX_ORDER_3D
};

static inline int quadrature_max_order(int dimension)
{
    return dimension == 3 ? MAX_ORDER_3D : MAX_ORDER_2D;
}

static inline int quadrature_size(int dimension, int order)
{
    return dimension == 1 ? order : dimension == 2 ? order * order : order * order * order;
}

/* dimension + 1 barycentric coordinates for each point, and positive weights that sum to 1. */
void quadrature_rule(int dimension, int order, double *barycentric, double *weights);

#endif
