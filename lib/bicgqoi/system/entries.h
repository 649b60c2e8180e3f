/* A walk over the entries of a matrix, whatever its blocks. */
#ifndef BICGQOI_SYSTEM_ENTRIES_H
#define BICGQOI_SYSTEM_ENTRIES_H

#include "bicgqoi/matrix/matrix.h"

typedef void (*entry_visitor)(void *context, int32_t row, int32_t column, double value);

/* Each row's entries come with rising columns. It is inlined, so that the visitor is too. */
static inline __attribute__((always_inline)) void visit_entries(const bicgqoi_matrix *matrix,
                                                                entry_visitor visit, void *context)
{
    const block_rows *blocks = &matrix->storage.view;
    const double *value = blocks->values;
    if (blocks->size == 1) {
        for (int32_t i = 0; i < blocks->rows; i++)
            for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
                visit(context, i, blocks->columns[k], value[k]);
        return;
    }
    for (int32_t i = 0; i < blocks->rows; i++) {
        const int32_t top = block_start(blocks, i), bottom = top + block_extent(blocks, i);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
            const int32_t left = block_start(blocks, blocks->columns[k]),
                          right = left + block_extent(blocks, blocks->columns[k]);
            for (int32_t column = left; column < right; column++)
                for (int32_t row = top; row < bottom; row++)
                    visit(context, row, column, *value++);
        }
    }
}

#endif
