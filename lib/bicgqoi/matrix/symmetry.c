/* Whether |a_ij - a_ji| <= tolerance * sqrt(|a_ii a_jj|) throughout. */
#include "bicgqoi/matrix/matrix.h"

#include <math.h>

/* Assembly rounds a_ij and a_ji differently. */
static const double assembly_tolerance = 2e-14;

/* A block with m rows and n columns, and its mirror image across the diagonal, which may be NULL. */
typedef struct {
    int64_t m, n;
    const double *block, *mirror;
} block_pair;

static double gap_at(block_pair pair, int64_t r, int64_t c)
{
    return fabs(pair.block[r + c * pair.m] - (pair.mirror ? pair.mirror[c + r * pair.n] : 0));
}

static double largest_gap(block_pair pair)
{
    double largest = 0;
    for (int64_t c = 0; c < pair.n; c++) {
        double in_column = 0;
        for (int64_t r = 0; r < pair.m; r++)
            in_column = gap_at(pair, r, c) > in_column ? gap_at(pair, r, c) : in_column;
        largest = in_column > largest ? in_column : largest;
    }
    return largest;
}

static double least_diagonal_root(const double *block, int64_t m)
{
    double least = fabs(*block);
    for (int64_t r = 1; r < m; r++)
        least = fabs(block[r * (m + 1)]) < least ? fabs(block[r * (m + 1)]) : least;
    return sqrt(least);
}

static bool agrees(const block_rows *blocks, int32_t i, int32_t j, block_pair pair, double tolerance)
{
    const double largest = largest_gap(pair);
    if (largest == 0)
        return true;
    const double *row_diagonal = blocks_find(blocks, i, i), *column_diagonal = blocks_find(blocks, j, j);
    if (!row_diagonal || !column_diagonal)
        return false;
    if (largest <=
        tolerance * least_diagonal_root(row_diagonal, pair.m) * least_diagonal_root(column_diagonal, pair.n))
        return true;
    for (int64_t c = 0; c < pair.n; c++) {
        const double allowed = tolerance * sqrt(fabs(column_diagonal[c * (pair.n + 1)]));
        for (int64_t r = 0; r < pair.m; r++)
            if (!(gap_at(pair, r, c) <= allowed * sqrt(fabs(row_diagonal[r * (pair.m + 1)]))))
                return false;
    }
    return true;
}

/*
 * Checks the blocks on one side of the diagonal, and counts those on the other side that no mirror has
 * covered.
 */
static bool triangle_agrees(const block_rows *blocks, bool lower, double tolerance, int64_t *uncovered)
{
    const double *block = blocks->values;
    for (int32_t i = 0; i < blocks->rows; i++) {
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
            const int32_t j = blocks->columns[k];
            block_pair pair = {block_extent(blocks, i), block_extent(blocks, j), block, NULL};
            block += pair.m * pair.n;
            if (lower ? j > i : j < i) {
                ++*uncovered;
                continue;
            }
            pair.mirror = blocks_find(blocks, j, i);
            *uncovered -= pair.mirror && j != i;
            if (!agrees(blocks, i, j, pair, tolerance))
                return false;
        }
    }
    return true;
}

int bicgqoi_matrix_is_symmetric(const bicgqoi_matrix *matrix, double tolerance)
{
    int64_t uncovered = 0;
    if (matrix && matrix->symmetry == SYMMETRIC_SCALARS)
        return 1;
    return matrix && matrix->rows == matrix->columns &&
           triangle_agrees(&matrix->storage.view, true, tolerance, &uncovered) &&
           (uncovered == 0 || triangle_agrees(&matrix->storage.view, false, tolerance, &uncovered));
}

/* The usual case, in a fraction of the time. */
static bool equals_its_transpose(const block_rows *rows)
{
    int64_t unmatched = 0;
    for (int32_t i = 0; i < rows->rows; i++) {
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            const int32_t j = rows->columns[k];
            unmatched += (j < i) - (j > i);
            if (j <= i)
                continue;
            const int64_t mirror = blocks_search(rows, j, i);
            if (mirror < 0 || rows->values[mirror] != rows->values[k])
                return false;
        }
    }
    return unmatched == 0;
}

bool matrix_is_nearly_symmetric(bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    if (matrix->symmetry == SYMMETRY_UNKNOWN)
        matrix->symmetry =
            blocks->size == 1 && matrix->rows == matrix->columns && equals_its_transpose(blocks)
                ? SYMMETRIC_SCALARS
            : bicgqoi_matrix_is_symmetric(matrix, assembly_tolerance) ? NEARLY_SYMMETRIC
                                                                      : NOT_SYMMETRIC;
    return matrix->symmetry != NOT_SYMMETRIC;
}
