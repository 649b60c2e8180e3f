/* Block rows together with the arrays that they own. */
#ifndef BICGQOI_MATRIX_STORAGE_H
#define BICGQOI_MATRIX_STORAGE_H

#include "bicgqoi/kernels/blocks.h"

/* An array of `view` is borrowed where its namesake here is NULL. A zeroed struct is empty. */
typedef struct {
    block_rows view;
    int32_t *starts, *columns, *places;
    int64_t *offsets, *value_offsets;
    double *values;
    float *single_values;
} block_storage;

/* Cut the rows at `starts`, which is copied unless the blocks have one size. NULL makes them scalars. */
int storage_set_partition(block_storage *storage, int32_t rows, const int32_t *starts);

/* Borrow the partition of another. */
void storage_share_partition(block_storage *storage, const block_rows *other);

/* Allocate zeroed offsets, and room for `count` columns. */
int storage_allocate_pattern(block_storage *storage, int64_t count);

/* Once the pattern is complete, or absent for a block diagonal: find where the values of each row begin. */
int storage_index_values(block_storage *storage);

/* storage_index_values(), and room for the values, which are not initialised. */
int storage_allocate_values(block_storage *storage);

/* Scalar rows with zeroed offsets, and room for `count` entries. */
int storage_allocate_scalars(block_storage *storage, int32_t rows, int64_t count);

/* Close up scalar rows over their zeros. Other storages are left alone. */
void storage_drop_zeros(block_storage *storage);

void storage_release(block_storage *storage);

/* The bytes of every array in the view but the partition, which is often shared. */
int64_t blocks_bytes(const block_rows *blocks);

/* The block row, or block column, that holds a scalar index. */
int32_t blocks_locate(const block_rows *blocks, int32_t index);

/* The first of list[low .. high - 1] that is at least `key`, or high. A short list is quicker to walk along.
 */
static inline int64_t lower_bound(const int32_t *list, int64_t low, int64_t high, int32_t key)
{
    while (high - low > 8) {
        const int64_t middle = low + (high - low) / 2;
        if (list[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    while (low < high && list[low] < key)
        low++;
    return low;
}

/* The index of block (i, j) in `columns`, or -1 if it is not stored. Columns must be sorted. */
static inline int64_t blocks_search(const block_rows *blocks, int32_t i, int32_t j)
{
    const int64_t found = lower_bound(blocks->columns, blocks->offsets[i], blocks->offsets[i + 1], j);
    return found < blocks->offsets[i + 1] && blocks->columns[found] == j ? found : -1;
}

/* The values of block (i, j), or NULL if it is not stored. Columns must be sorted. */
static inline const double *blocks_find(const block_rows *blocks, int32_t i, int32_t j)
{
    const int64_t k = blocks_search(blocks, i, j);
    return k < 0 ? NULL
                 : blocks->values + block_value_offset(blocks, i) +
                       block_place(blocks, i, k) * block_extent(blocks, i);
}

/* For qsort(). */
int compare_indices(const void *first, const void *second);

#endif
