/*
 * An order of the graph of A + A' gives the least fill, but only if the pivots stay on the diagonal. Where
 * the diagonal is too weak for that, the order is one for A A', whose Cholesky factor holds the fill of any
 * pivots (George and Ng).
 */
#include "bicgqoi/precond/lu_plan.h"

#include "bicgqoi/matrix/constraints.h"
#include "bicgqoi/matrix/matching.h"
#include "common/memory.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    MAX_ENTRIES = INT_MAX / 32, /* SuperLU multiplies this count by its first guess of the fill, in an int. */
    MAX_FILL = INT_MAX / 2
};

/* Elimination makes entries grow by the inverse of this share, and the next pivots fail SuperLU's test. */
static const double weak_diagonal = 0.1;

/* Nested dissection takes as long as factoring this many entries for each edge, and may save half of them. */
static const double fill_worth_dissecting = 20;

int lu_check_fill(const bicgqoi_matrix *matrix, double entries, int64_t max_bytes)
{
    if (entries > MAX_FILL || bicgqoi_matrix_entry_count(matrix) + matrix->rows > MAX_ENTRIES)
        return FAIL(STATUS_LIMIT, "the matrix or its exact factors have more entries than SuperLU can index");
    if (max_bytes > 0 &&
        LU_BYTES_PER_ENTRY * entries + LU_BYTES_PER_ROW * (double)matrix->rows > (double)max_bytes)
        return FAIL(STATUS_LIMIT, "exact LU would need more than the %" PRId64 " bytes allowed", max_bytes);
    return STATUS_OK;
}

static double allowed_fill(int64_t max_bytes)
{
    return max_bytes > 0 ? fmin((double)max_bytes / LU_BYTES_PER_ENTRY, MAX_FILL) : MAX_FILL;
}

/* Every diagonal entry is stored, if only as a zero: SuperLU needs a pivot candidate in each column. */
static int copy_rows(block_storage *rows, const bicgqoi_matrix *matrix)
{
    const int64_t capacity = bicgqoi_matrix_entry_count(matrix) + matrix->rows;
    TRY(storage_allocate_scalars(rows, matrix->rows, capacity));
    for (int32_t row = 0; row < matrix->rows; row++) {
        int32_t *columns = rows->columns + rows->offsets[row], count = 0, k = 0;
        double *values = rows->values + rows->offsets[row];
        TRY(bicgqoi_matrix_get_row(matrix, row, &count, columns, values));
        values[count] = 0;
        while (k < count && columns[k] != row)
            k++;
        columns[k] = row;
        rows->offsets[row + 1] = rows->offsets[row] + count + (k == count);
    }
    return STATUS_OK;
}

/* Multiply each scale by about the inverse square root of its line's largest entry. */
static int rescale(int n, const char *line, double *largest, double *scale)
{
    for (int i = 0; i < n; i++) {
        if (largest[i] == 0)
            return FAIL(STATUS_SINGULAR, "the matrix is singular: %s %d (counting from 0) is zero", line, i);
        largest[i] = ldexp(1, -ilogb(largest[i]) / 2);
        scale[i] *= largest[i];
    }
    return STATUS_OK;
}

static void scale_entries(block_storage *rows, const double *by_row, const double *by_column)
{
    for (int32_t i = 0; i < rows->view.rows; i++)
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            rows->values[k] = rows->values[k] * by_row[i] * by_column[rows->columns[k]];
}

/* Ruiz's iteration, which keeps a symmetric matrix symmetric. `largest` has room for 2 n numbers. */
static int equilibrate(scaled_matrix *scaled, double *largest)
{
    block_storage *rows = &scaled->rows;
    const int32_t n = rows->view.rows;
    double *in_row = largest, *in_column = largest + n;
    for (int32_t i = 0; i < n; i++)
        scaled->row_scale[i] = scaled->column_scale[i] = 1;
    for (int pass = 0; pass < 6; pass++) {
        memset(largest, 0, 2 * (size_t)n * sizeof *largest);
        for (int32_t i = 0; i < n; i++) {
            for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
                const double size = fabs(rows->values[k]);
                const int32_t j = rows->columns[k];
                in_row[i] = size > in_row[i] ? size : in_row[i];
                in_column[j] = size > in_column[j] ? size : in_column[j];
            }
        }
        TRY(rescale(n, "row", in_row, scaled->row_scale));
        TRY(rescale(n, "column", in_column, scaled->column_scale));
        int64_t settled = 0;
        while (settled < 2 * (int64_t)n && largest[settled] == 1)
            settled++;
        if (settled == 2 * (int64_t)n)
            break;
        scale_entries(rows, in_row, in_column);
    }
    return STATUS_OK;
}

/* A dense column that gave an early pivot would fill the factors, so it is made small. `room` has 2 n
 * numbers. */
static void shrink_dense_columns(scaled_matrix *scaled, double *room)
{
    const block_rows *rows = &scaled->rows.view;
    double *ones = room, *factor = room + rows->rows;
    memset(factor, 0, rows->rows * sizeof *factor);
    for (int64_t k = 0; k < rows->offsets[rows->rows]; k++)
        factor[rows->columns[k]]++;
    for (int32_t j = 0; j < rows->rows; j++) {
        ones[j] = 1;
        factor[j] = factor[j] > dense_length(rows->rows) ? ldexp(1, -ilogb(factor[j])) : 1;
        scaled->column_scale[j] *= factor[j];
    }
    scale_entries(&scaled->rows, ones, factor);
}

/* Pivots within a diagonal block cause no fill. */
static bool has_weak_diagonal(const block_rows *rows, int32_t row, int32_t first, int32_t end)
{
    double largest = 0, inside = 0;
    for (int64_t k = rows->offsets[row]; k < rows->offsets[row + 1]; k++) {
        const double size = fabs(rows->values[k]);
        largest = size > largest ? size : largest;
        inside = rows->columns[k] >= first && rows->columns[k] < end && size > inside ? size : inside;
    }
    return inside < weak_diagonal * largest;
}

/* Each exchange of rows adds about one row of the separators to the factors, so a few do no harm. */
static bool suits_diagonal_pivots(const graph *pattern, const block_rows *blocks, const block_rows *scaled)
{
    int64_t weak = 0;
    for (int32_t i = 0; i < blocks->rows; i++) {
        const int32_t first = block_start(blocks, i), end = block_start(blocks, i + 1);
        for (int32_t row = is_constraint(pattern, blocks, i) ? end : first; row < end; row++)
            weak += has_weak_diagonal(scaled, row, first, end);
    }
    return weak * weak <= scaled->rows;
}

static int order_and_count(const graph *pattern, const block_rows *blocks, graph_ordering method,
                           double enough, int32_t *order, int64_t *below)
{
    TRY(order_with_hubs_last(pattern, method, order));
    TRY(order_postpone_constraints(pattern, blocks, order));
    return graph_count_fill(pattern, order, (int64_t)enough, below);
}

int lu_order_blocks(const graph *pattern, const bicgqoi_matrix *matrix, int64_t max_bytes,
                    int32_t *block_order)
{
    const block_rows *blocks = &matrix->storage.view;
    const double mean_size = (double)matrix->rows / blocks->rows, per_block = mean_size * mean_size,
                 allowed = allowed_fill(max_bytes) / per_block / 2;
    const double cheap =
        fmin(allowed, fill_worth_dissecting * (double)pattern->offsets[pattern->vertices] / 2 / per_block);
    int64_t below = 0;
    TRY(order_and_count(pattern, blocks, order_minimum_degree, cheap, block_order, &below));
    if ((double)below > cheap)
        TRY(order_and_count(pattern, blocks, order_nested_dissection, allowed, block_order, &below));
    return lu_check_fill(matrix, per_block * (2 * (double)below + blocks->rows), max_bytes);
}

static int choose_pivots(exact_order *order, const bicgqoi_matrix *matrix, const block_rows *scaled,
                         int64_t max_bytes)
{
    const block_rows *blocks = &matrix->storage.view;
    graph pattern = {0};
    int32_t *block_order = NULL;
    int status = graph_from_blocks(&pattern, blocks);
    if (status == STATUS_OK)
        status = ALLOCATE(block_order, blocks->rows);
    order->diagonal = status == STATUS_OK && suits_diagonal_pivots(&pattern, blocks, scaled);
    if (order->diagonal)
        status = lu_order_blocks(&pattern, matrix, max_bytes, block_order);
    if (order->diagonal && status == STATUS_OK)
        expand_block_order(blocks, block_order, order->rows);
    free(block_order);
    graph_release(&pattern);
    return status;
}

/*
 * Eliminating the rows that share a column makes them all neighbours. The fill is the same if only the first
 * of them is joined to the others. Dense columns are left out, as they give the last pivots.
 */
static int count_fill_of_any_pivots(const block_storage *rows, const int32_t *order, int64_t enough,
                                    int64_t *count)
{
    const int32_t n = rows->view.rows;
    int32_t *first = NULL;
    TRY(ALLOCATE(first, 2 * (int64_t)n + rows->offsets[n]));
    int32_t *length = first + n, *links = length + n;
    for (int32_t k = n - 1; k >= 0; k--) {
        for (int64_t e = rows->offsets[order[k]]; e < rows->offsets[order[k] + 1]; e++) {
            first[rows->columns[e]] = order[k];
            length[rows->columns[e]]++;
        }
    }
    for (int64_t e = 0; e < rows->offsets[n]; e++)
        links[e] = length[rows->columns[e]] > dense_length(n) ? order[n - 1] : first[rows->columns[e]];
    const int status = graph_count_fill(&(graph){n, rows->offsets, links}, order, enough, count);
    free(first);
    return status;
}

int lu_plan(scaled_matrix *scaled, exact_order *order, const bicgqoi_matrix *matrix, int64_t max_bytes)
{
    const int64_t n = matrix->rows;
    const block_rows *rows = &scaled->rows.view;
    const bool is_new = !order->rows;
    TRY(lu_check_fill(matrix, (double)bicgqoi_matrix_entry_count(matrix), max_bytes));
    TRY(copy_rows(&scaled->rows, matrix));
    TRY(ALLOCATE(scaled->row_scale, 4 * n));
    scaled->column_scale = scaled->row_scale + n;
    TRY(equilibrate(scaled, scaled->column_scale + n));
    if (is_new) {
        TRY(ALLOCATE(order->rows, n));
        TRY(choose_pivots(order, matrix, rows, max_bytes));
    }
    if (order->diagonal)
        return STATUS_OK;
    /* Zeros on the diagonal would be entries far from all the others. */
    storage_drop_zeros(&scaled->rows);
    shrink_dense_columns(scaled, scaled->column_scale + n);
    int32_t row = 0;
    TRY(find_unmatched_row(rows, &row));
    if (row >= 0)
        return FAIL(STATUS_SINGULAR, "the matrix is singular: row %d (counting from 0) depends on other rows",
                    row);
    if (!is_new)
        return STATUS_OK;
    /* L and U each lie within the Cholesky factor, and seldom fill less than half of it. */
    int64_t below = 0;
    TRY(order_for_any_pivots(rows, order->rows));
    TRY(count_fill_of_any_pivots(&scaled->rows, order->rows, (int64_t)allowed_fill(max_bytes), &below));
    return lu_check_fill(matrix, (double)(below + n), max_bytes);
}

void scaled_matrix_release(scaled_matrix *scaled)
{
    storage_release(&scaled->rows);
    free(scaled->row_scale);
}
