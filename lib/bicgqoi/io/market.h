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

bool market_has_banner(const input *in);

/* Release `entries` whether or not this succeeds. */
int market_read(input *in, entry_list *entries);
void entry_list_release(entry_list *entries);

/* Pass blank lines, and comment lines that start with % or #. */
void market_skip_comments(input *in);

#endif
