/* Gauss-Jordan elimination. Pivots are chosen and judged as if the rows and columns had been equilibrated. */
#include "bicgqoi/kernels/invert.h"

#include "bicgqoi/kernels/kernels.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double negligible = 4 * DBL_EPSILON;

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/*
 * Scaling by row_weights brings each row's largest entry to 1; column_sizes are the largest entries after
 * that.
 */
static void equilibrate(int64_t m, const double *block, const double *origin, double *row_weights,
                        double *column_sizes)
{
    memset(row_weights, 0, m * sizeof *row_weights);
    for (int64_t j = 0; j < m; j++)
        for (int64_t i = 0; i < m; i++)
            row_weights[i] = larger(row_weights[i], larger(fabs(block[i + j * m]), fabs(origin[i + j * m])));
    for (int64_t i = 0; i < m; i++)
        row_weights[i] = 1 / row_weights[i];
    for (int64_t j = 0; j < m; j++) {
        double size = 0;
        for (int64_t i = 0; i < m; i++)
            size = larger(size, larger(fabs(block[i + j * m]), fabs(origin[i + j * m])) * row_weights[i]);
        column_sizes[j] = size;
    }
}

static void swap(int64_t count, int64_t stride, double *first, double *second)
{
    for (int64_t k = 0; first != second && k < count * stride; k += stride) {
        const double kept = first[k];
        first[k] = second[k];
        second[k] = kept;
    }
}

static void eliminate(int32_t m, int64_t k, double *a, double *column, double *row)
{
    const double reciprocal = 1 / a[k + k * m];
    for (int64_t i = 0; i < m; i++) {
        column[i] = a[i + k * m];
        a[i + k * m] = 0;
        row[i] = a[k + i * m] * reciprocal;
    }
    row[k] = reciprocal;
    best_block_kernels()->multiply(m, 1, m, -1, column, row, a, a);
    for (int64_t j = 0; j < m; j++)
        a[k + j * m] = row[j];
}

bool block_invert(int32_t m, const double *block, const double *origin, bool definite, invert_workspace work,
                  double *inverse)
{
    if (m == 1) {
        *inverse = 1 / *block;
        return (definite ? *block : fabs(*block)) > negligible * fabs(*origin) && isnormal(*inverse);
    }
    double *row_weights = work.numbers, *column_sizes = row_weights + m, *column = column_sizes + m,
           *row = column + m;
    equilibrate(m, block, origin, row_weights, column_sizes);
    memcpy(inverse, block, (size_t)m * m * sizeof *inverse);
    for (int64_t k = 0; k < m; k++) {
        const double *candidates = inverse + k * m;
        int64_t best = k;
        for (int64_t i = k + 1; !definite && i < m; i++)
            if (fabs(candidates[i]) * row_weights[i] > fabs(candidates[best]) * row_weights[best])
                best = i;
        const double size = (definite ? candidates[best] : fabs(candidates[best])) * row_weights[best];
        if (!(size > negligible * column_sizes[k]) || !isfinite(size))
            return false;
        work.swaps[k] = (int32_t)best;
        swap(m, m, inverse + k, inverse + best);
        swap(1, 1, row_weights + k, row_weights + best);
        eliminate(m, k, inverse, column, row);
    }
    for (int64_t k = m - 1; k >= 0; k--)
        swap(m, 1, inverse + k * m, inverse + (int64_t)work.swaps[k] * m);
    double sums[2];
    best_vector_kernels()->dot((int64_t)m * m, inverse, block, sums);
    return isfinite(sums[1]);
}
