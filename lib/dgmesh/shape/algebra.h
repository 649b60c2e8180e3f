/*
 * Small least-squares problems and eigenvectors. Their matrices are often rank deficient, which LAPACK's
 * simple drivers refuse and its others need workspace for.
 */
#ifndef LIB_DGMESH_SHAPE_ALGEBRA_H
#define LIB_DGMESH_SHAPE_ALGEBRA_H

#include "dgmesh/shape/vector.h"

/* Column after column, with rows >= columns. The arrays are borrowed. */
typedef struct {
    int rows, columns;
    double *entries;
    double *diagonal; /* of R, one for each column; 0 for one that is left out */
} qr_matrix;

static inline double *qr_column(const qr_matrix *matrix, int column)
{
    return matrix->entries + (int64_t)matrix->rows * column;
}

/* Householder's QR, in place. Columns with a pivot of at most `smallest` are left out. Returns the rank. */
int qr_factor(const qr_matrix *matrix, double smallest);

/* The best combination of the first `count` columns. It replaces the start of `values`. */
void qr_solve(const qr_matrix *matrix, int count, double *values);

/* Of a symmetric matrix, by ascending eigenvalue. The matrix is overwritten. */
void eigenvectors(double matrix[3][3], vec *vectors);

/* matrix += a a' */
static inline void add_outer_product(double matrix[3][3], vec a)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            matrix[i][j] += a.x[i] * a.x[j];
}

/* (A + damping trace(A) I)^-1 b for a positive semidefinite A; zero if A is. */
vec solve_damped(double matrix[3][3], double damping, vec b);

#endif
