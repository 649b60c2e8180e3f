/* Gustavson's product, row by row. */
#include "bicgqoi/multilevel/sparse.h"

int writer_start(row_writer *writer, block_storage *rows, int32_t row_count, int32_t column_count,
                 int64_t expected)
{
    *writer = (row_writer){.rows = rows, .column_capacity = expected, .value_capacity = expected};
    TRY(storage_allocate_scalars(rows, row_count, expected));
    return ALLOCATE(writer->place, column_count);
}

int writer_finish(row_writer *writer, int status)
{
    free(writer->place);
    writer->rows->view.columns = writer->rows->columns;
    writer->rows->view.values = writer->rows->values;
    return status;
}

static int multiply_rows(row_writer *writer, const block_rows *left, const block_rows *right)
{
    for (int32_t i = 0; i < left->rows; i++) {
        for (int64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++) {
            const int64_t begin = right->offsets[left->columns[k]],
                          end = right->offsets[left->columns[k] + 1];
            const double factor = left->values[k];
            TRY(writer_reserve(writer, end - begin));
            for (int64_t e = begin; e < end; e++)
                writer_add(writer, right->columns[e], factor * right->values[e]);
        }
        writer_end_row(writer);
    }
    return STATUS_OK;
}

int sparse_multiply(block_storage *product, const block_rows *left, const block_rows *right, int32_t columns)
{
    row_writer writer;
    const int status = writer_start(&writer, product, left->rows, columns, left->offsets[left->rows]);
    return writer_finish(&writer, status == STATUS_OK ? multiply_rows(&writer, left, right) : status);
}

int sparse_transpose(block_storage *transposed, const block_rows *rows, int32_t columns)
{
    const int64_t count = rows->offsets[rows->rows];
    TRY(storage_allocate_scalars(transposed, columns, count));
    int64_t *next = transposed->offsets + 1;
    for (int64_t k = 0; k < count; k++)
        next[rows->columns[k]]++;
    for (int64_t j = 0, start = 0; j < columns; j++) {
        const int64_t length = next[j];
        next[j] = start;
        start += length;
    }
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
