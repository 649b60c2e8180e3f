/*
 * Dubiner's polynomials on a simplex of dimension 1, 2 or 3.
 *
 * They are orthonormal in the mean over the simplex, so the first is the constant 1, and they are sorted by
 * degree, so the basis of a lower degree is a prefix.
 */
#ifndef LIB_DGMESH_ELEMENT_BASIS_H
#define LIB_DGMESH_ELEMENT_BASIS_H

#include "dgmesh/element/jacobi.h"

/* Estimates work one degree above the solution's. */
enum {
    MAX_DEGREE_2D = 12,
    MAX_DEGREE_3D = 7,
    MAX_BASIS_DEGREE = MAX_DEGREE_2D + 1,
    MAX_BASIS_SIZE = 168 /* degree 8 in 3D, padded */
};

static inline int basis_max_degree(int dimension)
{
    return dimension == 2 ? MAX_DEGREE_2D : MAX_DEGREE_3D;
}

/* 0 for degree -1. */
static inline int basis_size(int dimension, int degree)
{
    int size = 1;
    for (int m = 1; m <= dimension; m++)
        size = size * (degree + m) / m;
    return size;
}

/* The numbers in the recurrences. They cost more than a point does, so prepare them once for many points. */
typedef struct {
    int dimension;
    struct {
        jacobi_step step;
        double scale;
    } of[3][MAX_BASIS_DEGREE + 1][MAX_BASIS_DEGREE + 1];
} basis_recurrence;

/* It then serves this degree and the lower ones. */
void basis_prepare(basis_recurrence *recurrence, int dimension, int degree);

enum {
    BASIS_BATCH = 8
};

/* At BASIS_BATCH points. Coordinate or function i at point q is entry i * BASIS_BATCH + q. */
void basis_evaluate_batch(const basis_recurrence *recurrence, int degree, const double *barycentric,
                          double *values);

void basis_evaluate(int dimension, int degree, const double *barycentric, double *values);

/* derivatives[m - 1][i] is that of function i along the edge from vertex 0 to vertex m. */
void basis_differentiate(int dimension, int degree, const double *barycentric, double *const *derivatives);

/* The sum of coefficients[i] times function i. */
double basis_combine(int dimension, int degree, const double *barycentric, const double *coefficients);

#endif
