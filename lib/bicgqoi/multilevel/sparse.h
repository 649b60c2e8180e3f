/* Sparse products. Each result is in scalar rows, and is to be released whether or not the call fails. */
#ifndef BICGQOI_MULTILEVEL_SPARSE_H
#define BICGQOI_MULTILEVEL_SPARSE_H

#include "bicgqoi/matrix/storage.h"
#include "common/memory.h"

/* Scalar rows that are written one after another, by adding to their entries in any order. */
typedef struct {
    block_storage *rows;
    int32_t row;    /* The one being written. */
    int64_t count;  /* Of all entries so far. */
    int64_t *place; /* Of each column, plus 1, when it was last written. */
    int64_t column_capacity, value_capacity;
} row_writer;

/* Follow it with writer_finish() whether or not it fails. */
int writer_start(row_writer *writer, block_storage *rows, int32_t row_count, int32_t column_count,
                 int64_t expected);

/* Make room for this many more entries. */
static inline int writer_reserve(row_writer *writer, int64_t entries)
{
    TRY(RESERVE(writer->rows->columns, writer->column_capacity, writer->count + entries));
    return RESERVE(writer->rows->values, writer->value_capacity, writer->count + entries);
}

static inline void writer_add(row_writer *writer, int32_t column, double value)
{
    block_storage *rows = writer->rows;
    if (writer->place[column] > rows->offsets[writer->row]) {
        rows->values[writer->place[column] - 1] += value;
        return;
    }
    rows->columns[writer->count] = column;
    rows->values[writer->count] = value;
    writer->place[column] = ++writer->count;
}

static inline void writer_end_row(row_writer *writer)
{
    writer->rows->offsets[++writer->row] = writer->count;
}

/* Returns `status`. */
int writer_finish(row_writer *writer, int status);

/* A row far longer than any mesh makes one. */
static inline bool is_hub(const block_rows *matrix, int32_t i)
{
    return (double)(matrix->offsets[i + 1] - matrix->offsets[i]) * matrix->rows >
           16 * (double)matrix->offsets[matrix->rows];
}

/* left * right, in scalar rows, where `right` has `columns` columns. The rows are not sorted. */
int sparse_multiply(block_storage *product, const block_rows *left, const block_rows *right, int32_t columns);

/* Of scalar rows with `columns` columns. The rows come out sorted. */
int sparse_transpose(block_storage *transposed, const block_rows *rows, int32_t columns);

void sparse_sort_rows(block_storage *rows);

#endif
