/* The life of a matrix handle, and what can be read from it. */
#include "bicgqoi/matrix/matrix.h"

#include "common/memory.h"

#include <string.h>

static int use_blocks_if_any(block_storage *storage)
{
    block_storage blocked = {0};
    const int status = blocks_detect(&blocked, &storage->view);
    if (status != STATUS_OK || !blocked.values) {
        storage_release(&blocked);
        return status;
    }
    storage_release(storage);
    *storage = blocked;
    return STATUS_OK;
}

int matrix_adopt(bicgqoi_matrix **matrix, int32_t rows, int32_t columns, block_storage *storage, bool detect)
{
    bicgqoi_matrix *made = NULL;
    int status =
        detect && rows == columns && storage->view.size == 1 ? use_blocks_if_any(storage) : STATUS_OK;
    if (status == STATUS_OK)
        status = ALLOCATE(made, 1);
    if (status != STATUS_OK) {
        storage_release(storage);
        return status;
    }
    made->rows = rows;
    made->columns = columns;
    made->storage = *storage;
    *storage = (block_storage){0};
    *matrix = made;
    return STATUS_OK;
}

void bicgqoi_matrix_destroy(bicgqoi_matrix *matrix)
{
    if (!matrix || !refcount_release(&matrix->references))
        return;
    storage_release(&matrix->storage);
    free(matrix);
}

int32_t bicgqoi_matrix_row_count(const bicgqoi_matrix *matrix)
{
    return matrix ? matrix->rows : 0;
}

int32_t bicgqoi_matrix_column_count(const bicgqoi_matrix *matrix)
{
    return matrix ? matrix->columns : 0;
}

int64_t bicgqoi_matrix_entry_count(const bicgqoi_matrix *matrix)
{
    return matrix ? block_value_count(&matrix->storage.view) : 0;
}

int32_t bicgqoi_matrix_block_size(const bicgqoi_matrix *matrix)
{
    return matrix ? matrix->storage.view.size : 0;
}

int64_t bicgqoi_matrix_bytes(const bicgqoi_matrix *matrix)
{
    if (!matrix)
        return 0;
    const block_rows *blocks = &matrix->storage.view;
    return blocks_bytes(blocks) + (blocks->starts ? 4 * (blocks->rows + INT64_C(1)) : 0);
}

bicgqoi_status bicgqoi_matrix_get_row(const bicgqoi_matrix *matrix, int32_t row, int32_t *count,
                                      int32_t *columns, double *values)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(count);
    REQUIRE(row >= 0 && row < matrix->rows, "row %d is outside 0..%d", row, matrix->rows - 1);
    const block_rows *blocks = &matrix->storage.view;
    const int32_t i = blocks_locate(blocks, row);
    const int64_t m = block_extent(blocks, i),
                  first = block_value_offset(blocks, i) + row - block_start(blocks, i);
    int32_t found = 0;
    for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
        for (int32_t c = 0; c < block_extent(blocks, blocks->columns[k]); c++, found++) {
            if (columns)
                columns[found] = block_start(blocks, blocks->columns[k]) + c;
            if (values)
                values[found] = blocks->values[first + found * m];
        }
    }
    *count = found;
    return BICGQOI_OK;
}

int matrix_to_scalars(const bicgqoi_matrix *matrix, block_storage *scalars)
{
    const block_rows *blocks = &matrix->storage.view;
    const int64_t entries = block_value_count(blocks);
    TRY(storage_allocate_scalars(scalars, matrix->rows, entries));
    if (blocks->size == 1 && entries > 0) {
        memcpy(scalars->offsets, blocks->offsets, (matrix->rows + (size_t)1) * sizeof *scalars->offsets);
        memcpy(scalars->columns, blocks->columns, entries * sizeof *scalars->columns);
        memcpy(scalars->values, blocks->values, entries * sizeof *scalars->values);
        return STATUS_OK;
    }
    for (int32_t row = 0; row < matrix->rows; row++) {
        const int64_t at = scalars->offsets[row];
        int32_t count = 0;
        TRY(bicgqoi_matrix_get_row(matrix, row, &count, scalars->columns + at, scalars->values + at));
        scalars->offsets[row + 1] = at + count;
    }
    return STATUS_OK;
}

void matrix_diagonal(const bicgqoi_matrix *matrix, double *diagonal)
{
    const block_rows *blocks = &matrix->storage.view;
    for (int32_t i = 0; blocks->size == 1 && i < blocks->rows; i++) {
        const int64_t k = blocks_search(blocks, i, i);
        diagonal[i] = k < 0 ? 0 : blocks->values[k];
    }
    for (int32_t i = 0; blocks->size != 1 && i < blocks->rows; i++) {
        const double *block = blocks_find(blocks, i, i);
        const int64_t m = block_extent(blocks, i);
        for (int64_t r = 0; r < m; r++)
            *diagonal++ = block ? block[r * (m + 1)] : 0;
    }
}

bool matrix_has_positive_diagonal(const bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    for (int32_t i = 0; i < blocks->rows; i++) {
        const double *block = blocks_find(blocks, i, i);
        for (int64_t r = 0, m = block_extent(blocks, i); r < m; r++)
            if (!block || block[r * (m + 1)] <= 0)
                return false;
    }
    return true;
}
