/* The Matrix Market format of Boisvert, Pozo and Remington, read into a list of entries. */
#ifndef BICGQOI_IO_MARKET_H
#define BICGQOI_IO_MARKET_H

#include "common/input.h"

/* Entries in the order of the file, from 0, with duplicates. The mirror images of a triangle come last. */
typedef struct {
    int32_t row_count, column_count;
    int64_t count;
    int32_t *rows, *columns;
    double *values;
} entry_list;

/* The caller has made room. */
static inline void entry_list_append(entry_list *entries, int64_t row, int64_t column, double value)
{
    entries->rows[entries->count] = (int32_t)row;
    entries->columns[entries->count] = (int32_t)column;
    entries->values[entries->count++] = value;
}

/* Zeros take memory but no room in a file, so a few bytes could otherwise claim gigabytes. */
static inline bool entry_list_justifies(const entry_list *entries, int64_t size, int64_t size_for_an_entry)
{
    return size <= 1 << 24 || size / size_for_an_entry <= entries->count;
}

bool market_has_banner(const input *in);

/* For a file without a banner: fail, naming its format, if that is a known one. */
int market_refuse_other_formats(const input *in);

/* Release `entries` whether or not this succeeds. */
int market_read(input *in, entry_list *entries);
void entry_list_release(entry_list *entries);

/* Pass blank lines, and comment lines that start with % or #. */
void market_skip_comments(input *in);

#endif
