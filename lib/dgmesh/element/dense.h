/*
 * Kernels for the small dense arrays of one cell. They are safe inside parallel regions, where BLAS is not.
 *
 * An array is a sequence of lines, each `stride` doubles long and aligned to 64 bytes. A line holds one
 * number for each basis function and zeros after them. A matrix has one line for each column.
 */
#ifndef LIB_DGMESH_ELEMENT_DENSE_H
#define LIB_DGMESH_ELEMENT_DENSE_H

#include "common/simd.h"

#include <stdbool.h>

static inline int dense_stride(int size)
{
    return (size + 7) / 8 * 8;
}

static inline void dense_load_line(int size, const double *source, double *line)
{
    for (int i = 0; i < size; i++)
        line[i] = source[i];
    for (int i = size; i < dense_stride(size); i++)
        line[i] = 0;
}

/* The two triangles of a symmetric matrix differ by rounding, which would hide the symmetry from a solver. */
static inline void dense_symmetrize(int size, int stride, double *matrix)
{
    for (int j = 0; j < size; j++)
        for (int i = 0; i < j; i++)
            matrix[j * stride + i] = matrix[i * stride + j];
}

typedef struct {
    /* out[j] += sum over k < depth of factors[k * factor_stride + j] * lines[k], for j < count */
    void (*accumulate)(int stride, int count, int depth, const double *lines, const double *factors,
                       int factor_stride, double *out);

    /* out[q] = sum over c < terms of factors[c * count + q] * lines[c * count + q], for q < count */
    void (*blend)(int stride, int count, int terms, const double *lines, const double *factors, double *out);

    /* The inner product of each line with `vector`, of which `length` entries count; a multiple of 8. */
    void (*dots)(int stride, int count, int length, const double *lines, const double *vector, double *out);

    /* LU with row exchanges, in place. False if a pivot is zero or not finite. */
    bool (*factor)(int stride, int size, double *matrix, int *pivots);

    /* Overwrite the line `vector` with the solution, for the factored matrix or for its transpose. */
    void (*solve)(int stride, int size, const double *factors, const int *pivots, double *vector);
    void (*solve_transposed)(int stride, int size, const double *factors, const int *pivots, double *vector);
} dense_kernels;

SIMD_DECLARE(const dense_kernels, cell_kernels);

#endif
