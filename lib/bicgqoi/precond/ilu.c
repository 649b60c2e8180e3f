/*
 * Block ILU(0), one block row at a time. The row is laid out as a dense panel F = [lower | pivot | upper].
 * For each k in its lower part, F_j -= F_k U_kj wherever j is in the row. Then S = inv(pivot), and L and U
 * are S times the other two parts.
 *
 * Any S gives valid factors and an exact split form, as long as L, U, K and R are all made from it. So for
 * well-conditioned dense blocks S is rounded to single precision first, which halves its memory.
 */
#include "bicgqoi/precond/factors.h"

#include "bicgqoi/kernels/invert.h"
#include "bicgqoi/kernels/kernels.h"
#include "common/memory.h"
#include "common/parallel.h"

#include <math.h>
#include <string.h>

enum {
    ABSENT = -1,
    MIN_SINGLE_BLOCK = 4,
    SEARCH_COST = 16, /* A binary search takes as long as passing so many blocks. */
    NEEDS_DOUBLE = -1 /* A status that stays in this file. */
};

typedef struct {
    factors *parts;
    const block_rows *matrix;
    const incomplete_options *options;
    const block_kernels *kernels;
    bool single, rounded; /* S is in single precision; so are L and U. */
    int32_t *position;    /* Of each block row of the matrix. */
    int32_t *place;       /* The first panel column of each block column, or ABSENT. */
    bool *changed;        /* For each block column: the elimination has altered its block in this row. */
    double *given, *panel, *inverse, *widened;
    invert_workspace invert;
    int64_t column_capacity, value_capacity, remainder_values;
} factorisation;

static int32_t original_row(const factorisation *work, int32_t i)
{
    return work->options->order ? work->options->order[i] : i;
}

/*
 * c = S b, where b has m rows and n columns. For scalars a kernel call would cost more than the arithmetic.
 */
static void scale_by_pivot(const factorisation *work, int32_t m, int32_t n, const double *b, double *c)
{
    if (m > 1)
        work->kernels->multiply(m, m, n, 1, work->inverse, b, NULL, c);
    for (int32_t j = 0; m == 1 && j < n; j++)
        c[j] = *work->inverse * b[j];
}

static int permute_partition(factorisation *work)
{
    const block_rows *matrix = work->matrix;
    factors *parts = work->parts;
    int32_t *starts = work->place;
    starts[0] = 0;
    for (int32_t i = 0; i < matrix->rows; i++) {
        work->position[original_row(work, i)] = i;
        starts[i + 1] = starts[i] + block_extent(matrix, original_row(work, i));
    }
    TRY(storage_set_partition(&parts->pivots, matrix->rows, starts));
    for (int32_t i = 0; i < matrix->rows; i++)
        work->place[i] = ABSENT;
    if (!work->options->order)
        return STATUS_OK;
    TRY(ALLOCATE(parts->order[0], parts->n));
    expand_block_order(matrix, work->options->order, parts->order[0]);
    parts->order[1] = parts->order[0];
    return STATUS_OK;
}

static int allocate_values(block_storage *storage, bool single)
{
    if (!single)
        return storage_allocate_values(storage);
    TRY(storage_index_values(storage));
    TRY(ALLOCATE_ALIGNED(storage->single_values, block_value_count(&storage->view)));
    storage->view.single_values = storage->single_values;
    return STATUS_OK;
}

/* The blocks that the factors have room for. A row may list its diagonal or not. */
static block_rows pattern_of(const factorisation *work)
{
    block_rows pattern = *work->matrix;
    if (work->options->filled) {
        pattern.offsets = work->options->filled->offsets;
        pattern.columns = work->options->filled->neighbours;
    }
    return pattern;
}

/* The blocks below the diagonal, with direction -1, or above it, with 1. */
static int lay_out_triangle(const factorisation *work, int direction, block_storage *triangle)
{
    const block_rows pattern = pattern_of(work), *matrix = &pattern;
    int64_t count = 0;
    for (int32_t row = 0; row < matrix->rows; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            count += (work->position[matrix->columns[k]] - work->position[row]) * direction > 0;
    storage_share_partition(triangle, &work->parts->pivots.view);
    TRY(storage_allocate_pattern(triangle, count));
    count = 0;
    for (int32_t i = 0; i < matrix->rows; i++) {
        const int32_t row = original_row(work, i);
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            if ((work->position[matrix->columns[k]] - i) * direction > 0)
                triangle->columns[count++] = work->position[matrix->columns[k]];
        triangle->offsets[i + 1] = count;
        if (work->options->order)
            qsort(triangle->columns + triangle->offsets[i], count - triangle->offsets[i],
                  sizeof *triangle->columns, compare_indices);
    }
    return allocate_values(triangle, work->rounded);
}

static int allocate_factors(factorisation *work)
{
    factors *parts = work->parts;
    TRY(permute_partition(work));
    work->rounded = work->single && work->options->rounded;
    TRY(allocate_values(&parts->pivots, work->single));
    if (work->options->diagonal_only)
        return STATUS_OK;
    TRY(lay_out_triangle(work, -1, &parts->lower));
    TRY(lay_out_triangle(work, 1, &parts->upper));
    if (!work->options->split)
        return STATUS_OK;
    storage_share_partition(&parts->excess, &parts->pivots.view);
    storage_share_partition(&parts->remainder, &parts->pivots.view);
    TRY(storage_allocate_values(&parts->excess));
    return storage_allocate_pattern(&parts->remainder, 0);
}

static int allocate_workspace(factorisation *work)
{
    const block_rows pattern = pattern_of(work), *matrix = &pattern;
    int64_t largest = 0, panel = 0;
    for (int32_t i = 0; i < matrix->rows; i++) {
        const int64_t m = block_extent(matrix, i);
        int64_t size = m * m;
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
            size += m * block_extent(matrix, matrix->columns[k]);
        largest = m > largest ? m : largest;
        panel = size > panel ? size : panel;
    }
    TRY(ALLOCATE(work->position, matrix->rows));
    TRY(ALLOCATE(work->place, matrix->rows + INT64_C(1)));
    TRY(ALLOCATE(work->changed, matrix->rows));
    TRY(ALLOCATE(work->given, panel));
    TRY(ALLOCATE(work->panel, panel));
    TRY(ALLOCATE(work->widened, panel));
    TRY(ALLOCATE(work->inverse, largest * largest));
    TRY(ALLOCATE(work->invert.numbers, 4 * largest));
    return ALLOCATE(work->invert.swaps, largest);
}

static void release_workspace(factorisation *work)
{
    free(work->position);
    free(work->place);
    free(work->changed);
    free(work->given);
    free(work->panel);
    free(work->widened);
    free(work->inverse);
    free(work->invert.numbers);
    free(work->invert.swaps);
}

/* Give the blocks of row i of a triangle their places, from column `width` on; returns the new width. */
static int32_t place_blocks(factorisation *work, const block_rows *triangle, int32_t i, int32_t width)
{
    if (!triangle->offsets)
        return width;
    for (int64_t k = triangle->offsets[i]; k < triangle->offsets[i + 1]; k++) {
        work->place[triangle->columns[k]] = width;
        width += block_extent(triangle, triangle->columns[k]);
    }
    return width;
}

/*
 * Copy the row of the matrix to its places in `given`. False if it has no diagonal block, which is then zero.
 */
static bool load_row(factorisation *work, int32_t i)
{
    const block_rows *matrix = work->matrix;
    const int32_t row = original_row(work, i);
    const int64_t m = block_extent(matrix, row);
    const double *block = matrix->values + block_value_offset(matrix, row);
    bool has_diagonal = false;
    for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
        const int32_t place = work->place[work->position[matrix->columns[k]]];
        const int64_t count = m * block_extent(matrix, matrix->columns[k]);
        if (place != ABSENT && count == 1)
            work->given[place] = *block;
        else if (place != ABSENT)
            memcpy(work->given + m * place, block, count * sizeof *block);
        has_diagonal |= matrix->columns[k] == row;
        block += count;
    }
    if (!has_diagonal)
        memset(work->given + m * work->place[i], 0, m * m * sizeof *block);
    return has_diagonal;
}

static void shift_pivot(factorisation *work, int64_t m, int32_t width, double *pivot)
{
    for (int64_t r = 0; r < m; r++) {
        double *entry = pivot + r * (m + 1), size = *entry;
        for (int64_t c = 0; *entry == 0 && c < width; c++)
            size = fmax(size, fabs(work->given[r + c * m]));
        *entry += work->options->shift * size;
    }
}

/* `count` values of U from `first` on, in double precision. */
static const double *upper_values(factorisation *work, int64_t first, int64_t count)
{
    const block_rows *upper = &work->parts->upper.view;
    if (!work->rounded)
        return upper->values + first;
    OMP(simd)
    for (int64_t e = 0; e < count; e++)
        work->widened[e] = (double)upper->single_values[first + e];
    return work->widened;
}

static int round_row(const double *values, int64_t count, float *rounded)
{
    double size = 0;
    OMP(simd reduction(+ : size))
    for (int64_t e = 0; e < count; e++) {
        size += fabs(values[e]);
        rounded[e] = (float)values[e];
    }
    return size < 1e30 ? STATUS_OK : NEEDS_DOUBLE;
}

/* F_j -= F_k U_kj, where U_kj is block f of U. */
static inline void update_block(factorisation *work, int32_t m, int32_t k, int64_t f)
{
    const block_rows *upper = &work->parts->upper.view;
    const int32_t j = upper->columns[f], inner = block_extent(upper, k), n = block_extent(upper, j);
    const double *left = work->panel + (int64_t)m * work->place[k],
                 *right = upper_values(work, block_value_offset(upper, k) + inner * block_place(upper, k, f),
                                       (int64_t)inner * n);
    double *target = work->panel + (int64_t)m * work->place[j];
    if (m == 1 && inner == 1 && n == 1)
        *target -= *left * *right;
    else
        work->kernels->multiply(m, inner, n, -1, left, right, target, target);
    work->changed[j] = true;
}

static void update_if_stored(factorisation *work, int32_t m, int32_t k, int32_t j)
{
    const int64_t f = blocks_search(&work->parts->upper.view, k, j);
    if (f >= 0)
        update_block(work, m, k, f);
}

/* Each of the many short rows below a hub searches the hub's row: to walk along it would cost n² in all. */
static void eliminate(factorisation *work, int32_t i)
{
    const block_rows *lower = &work->parts->lower.view, *upper = &work->parts->upper.view;
    const int32_t m = block_extent(lower, i);
    const int64_t end = lower->offsets[i + 1], above = upper->offsets[i + 1] - upper->offsets[i];
    for (int64_t e = lower->offsets[i]; e < end; e++) {
        const int32_t k = lower->columns[e];
        if (upper->offsets[k + 1] - upper->offsets[k] <= SEARCH_COST * (end - e + above)) {
            for (int64_t f = upper->offsets[k]; f < upper->offsets[k + 1]; f++)
                if (work->place[upper->columns[f]] != ABSENT)
                    update_block(work, m, k, f);
            continue;
        }
        for (int64_t later = e + 1; later < end; later++)
            update_if_stored(work, m, k, lower->columns[later]);
        update_if_stored(work, m, k, i);
        for (int64_t later = upper->offsets[i]; later < upper->offsets[i + 1]; later++)
            update_if_stored(work, m, k, upper->columns[later]);
    }
}

/*
 * Rounding S changes S times the pivot by at most 6e-8 |S||pivot|, if no row of S leaves the range of a
 * float.
 */
static bool survives_rounding(int64_t m, const double *pivot, const double *inverse, double *row_sums)
{
    memset(row_sums, 0, m * sizeof *row_sums);
    for (int64_t c = 0; c < m; c++)
        for (int64_t r = 0; r < m; r++)
            row_sums[r] += fabs(pivot[r + c * m]);
    for (int64_t r = 0; r < m; r++) {
        double condition = 0;
        for (int64_t c = 0; c < m; c++)
            condition += fabs(inverse[r + c * m]) * row_sums[c];
        if (condition > 1e4 || row_sums[r] > 1e25 || row_sums[r] < 1e-25)
            return false;
    }
    return true;
}

/* Leaves S in work->inverse, and stores it. */
static int invert_pivot(factorisation *work, int32_t i, bool has_diagonal)
{
    factors *parts = work->parts;
    const int32_t m = block_extent(&parts->pivots.view, i);
    const double *pivot = work->panel + (int64_t)m * work->place[i],
                 *origin = work->given + (int64_t)m * work->place[i];
    double *inverse = work->inverse;
    parts->definite = parts->definite && block_invert(m, pivot, origin, true, work->invert, inverse);
    if (!has_diagonal ||
        (!parts->definite && !block_invert(m, pivot, origin, false, work->invert, inverse))) {
        const int32_t row = block_start(work->matrix, original_row(work, i));
        const char *cause = !has_diagonal ? "the diagonal is missing"
                            : m == 1      ? "the pivot is zero"
                                          : "the pivot block is singular";
        return m == 1 ? FAIL(STATUS_SINGULAR, "row %d (counting from 0): %s", row, cause)
                      : FAIL(STATUS_SINGULAR, "rows %d..%d (counting from 0): %s", row, row + m - 1, cause);
    }
    for (int64_t c = 1; parts->symmetric && c < m; c++)
        for (int64_t r = 0; r < c; r++)
            inverse[r + c * m] = inverse[c + r * m] = (inverse[r + c * m] + inverse[c + r * m]) / 2;
    if (work->single && !survives_rounding(m, pivot, inverse, work->invert.numbers))
        return NEEDS_DOUBLE;
    const int64_t first = block_value_offset(&parts->pivots.view, i);
    for (int64_t e = 0; e < (int64_t)m * m; e++) {
        if (work->single)
            inverse[e] = (double)(parts->pivots.single_values[first + e] = (float)inverse[e]);
        else
            parts->pivots.values[first + e] = inverse[e];
    }
    return STATUS_OK;
}

/*
 * R_ij = S (A_ij - F_ij). A large R is given up: the plain form then does as well, since dense blocks of A
 * serve both sides in one read. Scalar rows gain less from that.
 */
static int append_remainder(factorisation *work, int32_t i, int32_t j)
{
    block_storage *remainder = &work->parts->remainder;
    const int32_t m = block_extent(&remainder->view, i), n = block_extent(&remainder->view, j);
    const int64_t count = (int64_t)m * n, first = (int64_t)m * work->place[j];
    const double worthwhile = work->matrix->size == 1 ? 0.75 : 0.5;
    if ((double)(work->remainder_values + count) > worthwhile * (double)block_value_count(work->matrix)) {
        storage_release(remainder);
        storage_release(&work->parts->excess);
        return STATUS_OK;
    }
    TRY(RESERVE(remainder->columns, work->column_capacity, remainder->offsets[i + 1] + 1));
    TRY(RESERVE(remainder->values, work->value_capacity, work->remainder_values + count));
    for (int64_t e = first; e < first + count; e++)
        work->given[e] -= work->panel[e];
    scale_by_pivot(work, m, n, work->given + first, remainder->values + work->remainder_values);
    remainder->columns[remainder->offsets[i + 1]++] = j;
    work->remainder_values += count;
    return STATUS_OK;
}

/*
 * Store row i of a triangle, whose part of the panel is `width` columns from column `first`, and clear its
 * places.
 */
static int store_triangle(factorisation *work, block_storage *triangle, int32_t i, int64_t first,
                          int32_t width)
{
    const int32_t m = block_extent(&triangle->view, i);
    const int64_t at = block_value_offset(&triangle->view, i);
    scale_by_pivot(work, m, width, work->panel + m * first,
                   work->rounded ? work->widened : triangle->values + at);
    if (work->rounded)
        TRY(round_row(work->widened, (int64_t)m * width, triangle->single_values + at));
    for (int64_t k = triangle->offsets[i]; k < triangle->offsets[i + 1]; k++) {
        const int32_t j = triangle->columns[k];
        if (work->changed[j] && work->parts->excess.values)
            TRY(append_remainder(work, i, j));
        work->changed[j] = false;
        work->place[j] = ABSENT;
    }
    return STATUS_OK;
}

static int factor_row(factorisation *work, int32_t i)
{
    factors *parts = work->parts;
    const int32_t m = block_extent(&parts->pivots.view, i),
                  middle = place_blocks(work, &parts->lower.view, i, 0);
    const int32_t width = place_blocks(work, &parts->upper.view, i, middle + m);
    work->place[i] = middle;
    if (work->options->filled)
        memset(work->given, 0, (size_t)m * width * sizeof *work->given);
    const bool has_diagonal = load_row(work, i);
    memcpy(work->panel, work->given, (size_t)m * width * sizeof *work->panel);
    if (work->options->shift > 0)
        shift_pivot(work, m, width, work->panel + (int64_t)m * middle);
    if (parts->lower.offsets)
        eliminate(work, i);
    TRY(invert_pivot(work, i, has_diagonal || work->options->shift > 0));
    work->place[i] = ABSENT;
    work->changed[i] = false;
    if (parts->excess.values) {
        double *excess = parts->excess.values + block_value_offset(&parts->excess.view, i);
        scale_by_pivot(work, m, m, work->given + (int64_t)m * middle, excess);
        for (int64_t r = 0; r < m; r++)
            excess[r * (m + 1)] -= 2;
        parts->remainder.offsets[i + 1] = parts->remainder.offsets[i];
    }
    if (!parts->lower.offsets)
        return STATUS_OK;
    TRY(store_triangle(work, &parts->lower, i, 0, middle));
    return store_triangle(work, &parts->upper, i, middle + m, width - middle - m);
}

static int factor_rows(factorisation *work)
{
    TRY(allocate_workspace(work));
    TRY(allocate_factors(work));
    for (int32_t i = 0; i < work->matrix->rows; i++)
        TRY(factor_row(work, i));
    block_storage *remainder = &work->parts->remainder;
    /* Stored zeros of A make room for fill, and those that stay zero need not be read again. */
    storage_drop_zeros(&work->parts->lower);
    storage_drop_zeros(&work->parts->upper);
    storage_drop_zeros(remainder);
    if (!remainder->values) {
        storage_release(remainder);
        return STATUS_OK;
    }
    remainder->view.columns = remainder->columns;
    remainder->view.values = remainder->values;
    return storage_index_values(remainder);
}

static int factor_in_precision(factors *parts, const bicgqoi_matrix *matrix,
                               const incomplete_options *options, bool single)
{
    *parts = (factors){.n = matrix->rows, .symmetric = options->symmetric, .definite = options->symmetric};
    factorisation work = {.parts = parts,
                          .matrix = &matrix->storage.view,
                          .options = options,
                          .kernels = best_block_kernels(),
                          .single = single};
    const int status = factor_rows(&work);
    release_workspace(&work);
    return status;
}

int factor_incomplete(factors *parts, const bicgqoi_matrix *matrix, const incomplete_options *options)
{
    const bool single = !options->diagonal_only && !options->filled &&
                        matrix->rows / matrix->storage.view.rows >= MIN_SINGLE_BLOCK;
    const int status = factor_in_precision(parts, matrix, options, single);
    if (status != NEEDS_DOUBLE)
        return status;
    factors_release(parts);
    return factor_in_precision(parts, matrix, options, false);
}
