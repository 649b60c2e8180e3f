/* Whether a pattern admits a regular matrix: it does if each row can be matched with a column of its own. */
#ifndef BICGQOI_MATRIX_MATCHING_H
#define BICGQOI_MATRIX_MATCHING_H

#include "bicgqoi/kernels/blocks.h"

/* For square scalar rows. `row` is one that a largest matching leaves out, or -1. */
int find_unmatched_row(const block_rows *rows, int32_t *row);

#endif
