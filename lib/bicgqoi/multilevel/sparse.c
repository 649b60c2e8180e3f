/* Gustavson's product, row by row. The rows of one block share their pattern, and are formed together. */
#include "bicgqoi/multilevel/sparse.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <string.h>

int writer_start(row_writer *writer, block_storage *rows, int32_t row_count, int32_t column_count,
                 int64_t expected)
{
    *writer = (row_writer){.rows = rows, .column_capacity = expected, .value_capacity = expected};
    TRY(storage_set_partition(rows, row_count, NULL));
    TRY(storage_allocate_pattern(rows, expected));
    TRY(ALLOCATE_ALIGNED(rows->values, expected));
    return ALLOCATE(writer->place, column_count);
}

int writer_reserve(row_writer *writer, int64_t entries)
{
    TRY(RESERVE(writer->rows->columns, writer->column_capacity, writer->count + entries));
    return RESERVE(writer->rows->values, writer->value_capacity, writer->count + entries);
}

int writer_finish(row_writer *writer, int status)
{
    free(writer->place);
    writer->rows->view.columns = writer->rows->columns;
    writer->rows->view.values = writer->rows->values;
    return status;
}

/* The terms in block row i of the product, which are at least as many as its columns. */
static int64_t count_terms(const block_rows *left, const block_rows *right, int32_t i)
{
    int64_t count = 0;
    for (int64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++)
        count += right->offsets[block_start(left, left->columns[k] + 1)] -
                 right->offsets[block_start(left, left->columns[k])];
    return count;
}

static void multiply_row(row_writer *writer, const block_rows *left, const block_rows *right, int32_t i)
{
    row_writer local = *writer;
    for (int64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++) {
        const double factor = left->values[k];
        const int64_t end = right->offsets[left->columns[k] + 1];
        for (int64_t e = right->offsets[left->columns[k]]; e < end; e++)
            writer_add(&local, right->columns[e], factor * right->values[e]);
    }
    writer_end_row(&local);
    *writer = local;
}

/* Writes the pattern of the first row of block row i, and returns its length. */
static int64_t write_pattern(row_writer *writer, const block_rows *left, const block_rows *right, int32_t i)
{
    const int64_t first = writer->count;
    for (int64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++) {
        const int64_t end = right->offsets[block_start(left, left->columns[k] + 1)];
        for (int64_t e = right->offsets[block_start(left, left->columns[k])]; e < end; e++)
            writer_add(writer, right->columns[e], 0);
    }
    return writer->count - first;
}

static int multiply_block_row(row_writer *writer, const block_rows *left, const block_rows *right, int32_t i)
{
    const int64_t first = writer->count, m = block_extent(left, i),
                  width = write_pattern(writer, left, right, i);
    /* The product is summed by columns in the room behind its final place. */
    TRY(writer_reserve(writer, 2 * m * width));
    double *values = writer->rows->values + first, *restrict panel = values + m * width;
    int32_t *columns = writer->rows->columns + first;
    memset(panel, 0, m * width * sizeof *panel);
    const double *restrict column = left->values + block_value_offset(left, i);
    for (int64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++) {
        const int32_t begin = block_start(left, left->columns[k]),
                      end = block_start(left, left->columns[k] + 1);
        for (int32_t c = begin; c < end; c++, column += m) {
            for (int64_t e = right->offsets[c]; e < right->offsets[c + 1]; e++) {
                double *sums = panel + m * (writer->place[right->columns[e]] - 1 - first);
                const double factor = right->values[e];
                OMP(simd)
                for (int64_t r = 0; r < m; r++)
                    sums[r] += factor * column[r];
            }
        }
    }
    for (int64_t r = 0; r < m; r++) {
        for (int64_t c = 0; c < width; c++) {
            columns[r * width + c] = columns[c];
            values[r * width + c] = panel[r + c * m];
        }
        writer->count = first + (r + 1) * width;
        writer_end_row(writer);
    }
    return STATUS_OK;
}

static int multiply_rows(row_writer *writer, const block_rows *left, const block_rows *right)
{
    for (int32_t i = 0; i < left->rows; i++) {
        TRY(writer_reserve(writer, count_terms(left, right, i)));
        if (left->size == 1)
            multiply_row(writer, left, right, i);
        else
            TRY(multiply_block_row(writer, left, right, i));
    }
    return STATUS_OK;
}

int sparse_multiply(block_storage *product, const block_rows *left, const block_rows *right, int32_t columns)
{
    const int32_t rows = block_start(left, left->rows);
    row_writer writer;
    const int status = writer_start(&writer, product, rows, columns, INT64_C(10) * rows);
    return writer_finish(&writer, status == STATUS_OK ? multiply_rows(&writer, left, right) : status);
}

int sparse_transpose(block_storage *transposed, const block_rows *rows, int32_t columns)
{
    const int64_t count = rows->offsets[rows->rows];
    TRY(storage_set_partition(transposed, columns, NULL));
    TRY(storage_allocate_pattern(transposed, count));
    int64_t *next = transposed->offsets + 1;
    for (int64_t k = 0; k < count; k++)
        next[rows->columns[k]]++;
    for (int64_t j = 0, start = 0; j < columns; j++) {
        const int64_t length = next[j];
        next[j] = start;
        start += length;
    }
    TRY(ALLOCATE_ALIGNED(transposed->values, count));
    transposed->view.values = transposed->values;
    for (int32_t i = 0; i < rows->rows; i++) {
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            const int64_t at = next[rows->columns[k]]++;
            transposed->columns[at] = i;
            transposed->values[at] = rows->values[k];
        }
    }
    return STATUS_OK;
}

/* Shell's sort, which for the usual short row is one pass of insertion. */
static void sort_row(int64_t length, int32_t *columns, double *values)
{
    int64_t gap = 1;
    while (9 * gap < length)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
        for (int64_t k = gap; k < length; k++) {
            const int32_t column = columns[k];
            const double value = values[k];
            int64_t at = k;
            for (; at >= gap && columns[at - gap] > column; at -= gap) {
                columns[at] = columns[at - gap];
                values[at] = values[at - gap];
            }
            columns[at] = column;
            values[at] = value;
        }
    }
}

void sparse_sort_rows(block_storage *rows)
{
    for (int32_t i = 0; i < rows->view.rows; i++)
        sort_row(rows->offsets[i + 1] - rows->offsets[i], rows->columns + rows->offsets[i],
                 rows->values + rows->offsets[i]);
}
