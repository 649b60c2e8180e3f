/* Compressed arrays as the caller gave them. Messages count and name things as the caller does. */
#ifndef BICGQOI_MATRIX_GIVEN_H
#define BICGQOI_MATRIX_GIVEN_H

#include "bicgqoi/matrix/storage.h"

#include <math.h>

/* Of the offsets and of the columns, one kind is set. */
typedef struct {
    block_rows shape; /* Its partition alone is set. */
    int32_t column_count, base;
    const int64_t *offsets, *long_columns;
    const int32_t *short_offsets, *columns;
    const double *values;
    bool by_columns; /* The rows here are the columns of the caller's matrix. */
    bool triangle;   /* Each entry off the diagonal stands for its mirror image too. */
} given_rows;

static inline int64_t given_offset(const given_rows *given, int32_t i)
{
    return (given->offsets ? given->offsets[i] : given->short_offsets[i]) - given->base;
}

static inline const char *row_word(const given_rows *given)
{
    return given->by_columns ? "column" : given->shape.size == 1 ? "row" : "block row";
}

static inline bool all_finite(const double *values, int64_t count)
{
    bool finite = true;
    for (int64_t k = 0; k < count; k++)
        finite &= isfinite(values[k]) != 0;
    return finite;
}

/* Scalar rows without offsets yet, in the form that the flags say. */
given_rows given_scalars(int32_t row_count, int32_t column_count, const int32_t *columns,
                         const double *values, unsigned flags);

/* `canonical` says whether every row is sorted and free of duplicates. */
int given_check(const given_rows *given, bool *canonical);

/*
 * Make `given` whole rows with 32-bit columns. If it was not, it then points into `room`, which starts empty
 * and is to be released whether or not this fails.
 */
int given_to_rows(given_rows *given, block_storage *room);

#endif
