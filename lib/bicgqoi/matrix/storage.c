#include "bicgqoi/matrix/storage.h"

#include "common/memory.h"

int storage_set_partition(block_storage *storage, int32_t rows, const int32_t *starts)
{
    int32_t size = starts && rows > 0 ? starts[1] : 1;
    for (int32_t i = 0; starts && size && i < rows; i++)
        if (starts[i + 1] - starts[i] != size)
            size = 0;
    if (!size)
        TRY(DUPLICATE(storage->starts, starts, rows + INT64_C(1)));
    storage->view.rows = rows;
    storage->view.size = size;
    storage->view.starts = storage->starts;
    return STATUS_OK;
}

void storage_share_partition(block_storage *storage, const block_rows *other)
{
    storage->view.rows = other->rows;
    storage->view.size = other->size;
    storage->view.starts = other->starts;
}

int storage_allocate_pattern(block_storage *storage, int64_t count)
{
    TRY(ALLOCATE(storage->offsets, storage->view.rows + INT64_C(1)));
    TRY(ALLOCATE_ALIGNED(storage->columns, count));
    storage->view.offsets = storage->offsets;
    storage->view.columns = storage->columns;
    return STATUS_OK;
}

int storage_index_values(block_storage *storage)
{
    const block_rows *view = &storage->view;
    if (view->size)
        return STATUS_OK;
    TRY(ALLOCATE(storage->value_offsets, view->rows + INT64_C(1)));
    TRY(ALLOCATE_ALIGNED(storage->places, block_offset(view, view->rows)));
    storage->view.places = storage->places;
    for (int32_t i = 0; i < view->rows; i++) {
        int64_t width = 0;
        for (int64_t k = block_offset(view, i); k < block_offset(view, i + 1); k++) {
            storage->places[k] = (int32_t)width;
            width += block_extent(view, block_column(view, k));
        }
        storage->value_offsets[i + 1] = storage->value_offsets[i] + width * block_extent(view, i);
    }
    storage->view.value_offsets = storage->value_offsets;
    return STATUS_OK;
}

int storage_allocate_values(block_storage *storage)
{
    TRY(storage_index_values(storage));
    TRY(ALLOCATE_ALIGNED(storage->values, block_value_count(&storage->view)));
    storage->view.values = storage->values;
    return STATUS_OK;
}

int storage_allocate_scalars(block_storage *storage, int32_t rows, int64_t count)
{
    TRY(storage_set_partition(storage, rows, NULL));
    TRY(storage_allocate_pattern(storage, count));
    TRY(ALLOCATE_ALIGNED(storage->values, count));
    storage->view.values = storage->values;
    return STATUS_OK;
}

void storage_drop_zeros(block_storage *storage)
{
    if (!storage->values || storage->view.size != 1)
        return;
    int64_t kept = 0, k = 0;
    for (int32_t i = 0; i < storage->view.rows; i++) {
        for (; k < storage->offsets[i + 1]; k++) {
            storage->columns[kept] = storage->columns[k];
            storage->values[kept] = storage->values[k];
            kept += storage->values[k] != 0;
        }
        storage->offsets[i + 1] = kept;
    }
}

void storage_release(block_storage *storage)
{
    free(storage->starts);
    free(storage->columns);
    free(storage->places);
    free(storage->offsets);
    free(storage->value_offsets);
    free(storage->values);
    free(storage->single_values);
    *storage = (block_storage){0};
}

int64_t blocks_bytes(const block_rows *blocks)
{
    if (!blocks->values && !blocks->single_values)
        return 0;
    const int64_t row_bytes = (blocks->offsets ? 8 : 0) + (blocks->size ? 0 : 8);
    const int64_t column_bytes =
        ((blocks->offsets ? 4 : 0) + (blocks->size ? 0 : 4)) * block_offset(blocks, blocks->rows);
    return row_bytes * (blocks->rows + INT64_C(1)) + column_bytes +
           block_value_count(blocks) * (blocks->values ? 8 : 4);
}

int32_t blocks_locate(const block_rows *blocks, int32_t index)
{
    return blocks->size ? index / blocks->size
                        : (int32_t)lower_bound(blocks->starts, 0, blocks->rows, index + 1) - 1;
}

int compare_indices(const void *first, const void *second)
{
    const int32_t a = *(const int32_t *)first, b = *(const int32_t *)second;
    return (a > b) - (a < b);
}
