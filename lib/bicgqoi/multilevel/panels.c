/* The products are Gustavson's, row by row, with a small dense product in place of each scalar one. */
#include "bicgqoi/multilevel/panels.h"

#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/multilevel/sparse.h"
#include "common/memory.h"

#include <string.h>

/* Panels that are written one after another. */
typedef struct {
    row_writer pattern; /* Its values are not used. */
    block_storage lists;
    panel_rows *panels;
    int64_t capacity;
    double *values;
} panel_writer;

typedef int (*panel_source)(panel_writer *writer, const void *source, int32_t i);

static int list_columns(panel_writer *writer, const block_rows *rows, int32_t begin, int32_t end)
{
    TRY(writer_reserve(&writer->pattern, rows->offsets[end] - rows->offsets[begin]));
    for (int64_t e = rows->offsets[begin]; e < rows->offsets[end]; e++)
        writer_add(&writer->pattern, rows->columns[e], 0);
    return STATUS_OK;
}

/* Once its columns are listed: make room for panel i, and clear it. */
static int open_panel(panel_writer *writer, int32_t i)
{
    int64_t *offsets = writer->panels->value_offsets;
    const int64_t size = (writer->pattern.count - writer->lists.offsets[i]) * panel_height(writer->panels, i);
    offsets[i + 1] = offsets[i] + size;
    TRY(RESERVE(writer->values, writer->capacity, offsets[i + 1]));
    memset(writer->values + offsets[i], 0, size * sizeof *writer->values);
    return STATUS_OK;
}

static double *panel_column(const panel_writer *writer, int32_t i, int64_t height, int32_t column)
{
    return writer->values + writer->panels->value_offsets[i] +
           height * (writer->pattern.place[column] - 1 - writer->lists.offsets[i]);
}

static int copy_panel(panel_writer *writer, const void *source, int32_t i)
{
    const block_rows *rows = source;
    const int32_t first = block_start(writer->panels->partition, i), height = panel_height(writer->panels, i);
    TRY(list_columns(writer, rows, first, first + height));
    TRY(open_panel(writer, i));
    for (int32_t r = 0; r < height; r++)
        for (int64_t e = rows->offsets[first + r]; e < rows->offsets[first + r + 1]; e++)
            panel_column(writer, i, height, rows->columns[e])[r] = rows->values[e];
    return STATUS_OK;
}

/* Only the first columns of each block are read if the right factor's panels are low. */
static int multiply_panel(panel_writer *writer, const void *source, int32_t i)
{
    const panel_rows *right = source;
    const block_rows *matrix = right->partition, *lists = &right->lists.view;
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
        TRY(list_columns(writer, lists, matrix->columns[k], matrix->columns[k] + 1));
    TRY(open_panel(writer, i));
    const block_kernels *kernels = best_block_kernels();
    const int32_t m = block_extent(matrix, i);
    const double *block = matrix->values + block_value_offset(matrix, i);
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
        const int32_t j = matrix->columns[k], inner = panel_height(right, j);
        const double *factor = lists->values + right->value_offsets[j];
        for (int64_t e = lists->offsets[j]; e < lists->offsets[j + 1]; e++, factor += inner) {
            double *sums = panel_column(writer, i, m, lists->columns[e]);
            kernels->multiply(m, inner, 1, 1, block, factor, sums, sums);
        }
        block += (int64_t)m * block_extent(matrix, j);
    }
    return STATUS_OK;
}

static int write_all(panel_writer *writer, panel_source write, const void *source)
{
    panel_rows *panels = writer->panels;
    const int32_t rows = panels->partition->rows;
    const int64_t usual_width = 8;
    TRY(writer_start(&writer->pattern, &writer->lists, rows, panels->columns, usual_width * rows));
    TRY(ALLOCATE(panels->value_offsets, rows + INT64_C(1)));
    for (int32_t i = 0; i < rows; i++)
        writer->capacity += usual_width * panel_height(panels, i);
    TRY(ALLOCATE_ALIGNED(writer->values, writer->capacity));
    for (int32_t i = 0; i < rows; i++) {
        TRY(write(writer, source, i));
        writer_end_row(&writer->pattern);
    }
    return STATUS_OK;
}

static int write_panels(panel_rows *panels, panel_source write, const void *source)
{
    panel_writer writer = {.panels = panels};
    const int status = writer_finish(&writer.pattern, write_all(&writer, write, source));
    panels->lists = writer.lists;
    free(panels->lists.values);
    panels->lists.view.values = panels->lists.values = writer.values;
    return status;
}

int panels_from_rows(panel_rows *panels, const block_rows *partition, const block_rows *rows, int32_t columns)
{
    *panels = (panel_rows){.partition = partition, .columns = columns, .height = 1};
    if (partition->size == 1) {
        panels->lists.view = *rows;
        return STATUS_OK;
    }
    for (int32_t i = 0; i < partition->rows; i++) {
        const int64_t *offsets = rows->offsets + block_start(partition, i);
        const int32_t m = block_extent(partition, i);
        while (panels->height < m && offsets[panels->height] < offsets[m])
            panels->height++;
    }
    return write_panels(panels, copy_panel, rows);
}

int panels_multiply(panel_rows *product, const panel_rows *right)
{
    *product = (panel_rows){.partition = right->partition, .columns = right->columns, .height = INT32_MAX};
    return right->value_offsets
               ? write_panels(product, multiply_panel, right)
               : sparse_multiply(&product->lists, right->partition, &right->lists.view, right->columns);
}

/* Adds the product of one column of panel i of `left` with panel i of `right`. */
static int add_panel(row_writer *writer, const panel_rows *left, const panel_rows *right, int32_t i)
{
    const block_rows *own = &left->lists.view, *lists = &right->lists.view;
    const int32_t height = panel_height(left, i), stride = panel_height(right, i);
    const double *weights = own->values + left->value_offsets[i],
                 *column = lists->values + right->value_offsets[i];
    for (int64_t e = own->offsets[i]; own->columns[e] != writer->row; e++)
        weights += height;
    TRY(writer_reserve(writer, lists->offsets[i + 1] - lists->offsets[i]));
    for (int64_t e = lists->offsets[i]; e < lists->offsets[i + 1]; e++, column += stride) {
        double sum = 0;
        for (int32_t r = 0; r < height; r++)
            sum += weights[r] * column[r];
        writer_add(writer, lists->columns[e], sum);
    }
    return STATUS_OK;
}

static int add_panels(row_writer *writer, const block_rows *owners, const panel_rows *left,
                      const panel_rows *right)
{
    for (int32_t row = 0; row < owners->rows; row++) {
        for (int64_t k = owners->offsets[row]; k < owners->offsets[row + 1]; k++)
            TRY(add_panel(writer, left, right, owners->columns[k]));
        writer_end_row(writer);
    }
    return STATUS_OK;
}

int panels_multiply_transposed(block_storage *product, const panel_rows *left, const panel_rows *right)
{
    /* Of panels, only the pattern of this transpose has a meaning. */
    block_storage owners = {0};
    int status = sparse_transpose(&owners, &left->lists.view, left->columns);
    if (status == STATUS_OK && !left->value_offsets) {
        status = sparse_multiply(product, &owners.view, &right->lists.view, right->columns);
    } else if (status == STATUS_OK) {
        row_writer writer;
        status = writer_start(&writer, product, left->columns, right->columns, INT64_C(16) * left->columns);
        status = writer_finish(&writer,
                               status == STATUS_OK ? add_panels(&writer, &owners.view, left, right) : status);
    }
    storage_release(&owners);
    return status;
}

void panels_release(panel_rows *panels)
{
    storage_release(&panels->lists);
    free(panels->value_offsets);
    *panels = (panel_rows){0};
}

int64_t panels_bytes(const panel_rows *panels)
{
    const block_rows *lists = &panels->lists.view;
    if (!panels->lists.offsets)
        return 0;
    return (panels->value_offsets ? 16 : 8) * (int64_t)lists->rows + 4 * lists->offsets[lists->rows] +
           8 * panel_value_offset(panels, lists->rows);
}

void panels_apply(const panel_rows *panels, int width, bool transposed, double sign,
                  const double *const in[2], double *const out[2])
{
    const simd_level level = simd_best_level();
    const panel_kernels *tall =
        width == 1 ? SIMD_SELECT(panel_kernels, level) : SIMD_SELECT(wide_panel_kernels, level);
    const block_kernels *scalar = kernels_of_width(width);
    const block_rows *lists = &panels->lists.view;
    const int32_t length = panels->value_offsets ? 32 : 256;
    for (int32_t piece = 0; piece < piece_count(lists, length); piece++) {
        const row_range range = piece_of_rows(lists, length, piece, false);
        for (int side = 0; side < 2; side++) {
            if (in[side] && panels->value_offsets)
                (transposed ? tall->scatter : tall->gather)(panels, range, sign, in[side], out[side]);
            else if (in[side] && transposed)
                scalar->scatter(lists, range, sign, in[side], out[side]);
            else if (in[side])
                scalar->gather(lists, range, sign, out[side], in[side], out[side]);
        }
    }
}
