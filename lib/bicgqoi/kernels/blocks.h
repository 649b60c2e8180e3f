/* Compressed rows of dense blocks: the one form in which the kernels see matrices and factors. */
#ifndef BICGQOI_KERNELS_BLOCKS_H
#define BICGQOI_KERNELS_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Many systems are solved this many at a time. Entry i of lane l is at i * LANES + l. */
enum {
    LANES = 8
};

/* A view that owns nothing. Blocks follow one another in `values`, each stored by columns. */
typedef struct {
    int32_t rows;                 /* Block rows. */
    int32_t size;                 /* Of every block, or 0 if it varies. */
    const int32_t *starts;        /* If it varies: the first index of each block row and block column. */
    const int64_t *value_offsets; /* If it varies: where each block row begins in `values`. */
    const int32_t *places;        /* If it varies: the columns that the row has before each block. */
    const int64_t *offsets;       /* NULL for a block diagonal, which has no `columns` either. */
    const int32_t *columns;
    const double *values;
    const float *single_values; /* Factors in blocks may have these in place of `values`. */
} block_rows;

/* The block rows begin .. end - 1, and the direction in which to visit them. */
typedef struct {
    int32_t begin, end;
    bool backward;
} row_range;

static inline int32_t block_start(const block_rows *blocks, int32_t i)
{
    return blocks->size ? i * blocks->size : blocks->starts[i];
}

static inline int32_t block_extent(const block_rows *blocks, int32_t i)
{
    return blocks->size ? blocks->size : blocks->starts[i + 1] - blocks->starts[i];
}

/* The number of blocks before row i. */
static inline int64_t block_offset(const block_rows *blocks, int32_t i)
{
    return blocks->offsets ? blocks->offsets[i] : i;
}

/* The number of values before row i. */
static inline int64_t block_value_offset(const block_rows *blocks, int32_t i)
{
    return blocks->size ? block_offset(blocks, i) * blocks->size * blocks->size : blocks->value_offsets[i];
}

/* The scalar columns that row i has before block k, which is one of its own. */
static inline int64_t block_place(const block_rows *blocks, int32_t i, int64_t k)
{
    return blocks->size ? (k - blocks->offsets[i]) * blocks->size : blocks->places[k];
}

static inline int32_t block_column(const block_rows *blocks, int64_t k)
{
    return blocks->offsets ? blocks->columns[k] : (int32_t)k;
}

static inline int64_t block_value_count(const block_rows *blocks)
{
    return block_value_offset(blocks, blocks->rows);
}

static inline row_range all_rows(const block_rows *blocks, bool backward)
{
    return (row_range){0, blocks->rows, backward};
}

/*
 * Piece `index`, counted in the direction of the visit, when a range is cut into pieces of `length`. Two
 * kernels that take turns piece by piece share one read from memory.
 */
static inline row_range piece_of_range(row_range whole, int32_t length, int32_t index)
{
    const int32_t near = index * length, rows = whole.end - whole.begin;
    const int32_t far = rows - near > length ? near + length : rows;
    return whole.backward ? (row_range){whole.end - far, whole.end - near, true}
                          : (row_range){whole.begin + near, whole.begin + far, false};
}

static inline row_range piece_of_rows(const block_rows *blocks, int32_t length, int32_t index, bool backward)
{
    return piece_of_range(all_rows(blocks, backward), length, index);
}

static inline int32_t piece_count(const block_rows *blocks, int32_t length)
{
    return blocks->rows / length + (blocks->rows % length != 0);
}

/* The number of rows that hold, on average, as many values as stay in the first-level cache. */
static inline int32_t cached_piece_length(const block_rows *blocks)
{
    return (int32_t)(1 + INT64_C(1024) * blocks->rows / (block_value_count(blocks) + blocks->rows + 1));
}

#endif
