/*
 * Tall matrices, such as P and A P, whose rows are cut like those of A. Each block row is a dense panel,
 * stored by columns, on a short list of scalar columns. With scalar rows that is the compressed row format.
 */
#ifndef BICGQOI_MULTILEVEL_PANELS_H
#define BICGQOI_MULTILEVEL_PANELS_H

#include "bicgqoi/matrix/storage.h"
#include "common/simd.h"

/* A zeroed struct is empty. */
typedef struct {
    const block_rows *partition; /* Borrowed. */
    int32_t columns;
    int32_t height;         /* Below this many rows every panel is zero, and is not stored. */
    block_storage lists;    /* A scalar row for each panel. Its values are the panels. */
    int64_t *value_offsets; /* NULL for scalar rows. */
} panel_rows;

static inline int32_t panel_height(const panel_rows *panels, int32_t i)
{
    const int32_t m = block_extent(panels->partition, i);
    return m < panels->height ? m : panels->height;
}

static inline int64_t panel_value_offset(const panel_rows *panels, int32_t i)
{
    return panels->value_offsets ? panels->value_offsets[i] : panels->lists.view.offsets[i];
}

/* Each result is to be released whether or not the call fails. */

/* `rows`, in scalar rows, is borrowed if the partition is scalar too. */
int panels_from_rows(panel_rows *panels, const block_rows *partition, const block_rows *rows,
                     int32_t columns);

/* The product of the right factor's partition, as a matrix, with that factor. */
int panels_multiply(panel_rows *product, const panel_rows *right);

/* left' right, in scalar rows that are not sorted. */
int panels_multiply_transposed(block_storage *product, const panel_rows *left, const panel_rows *right);

void panels_release(panel_rows *panels);
int64_t panels_bytes(const panel_rows *panels);

/* As the block kernels of the same names, for panels that are not scalar rows. */
typedef struct {
    void (*gather)(const panel_rows *panels, row_range range, double sign, const double *in, double *out);
    void (*scatter)(const panel_rows *panels, row_range range, double sign, const double *in, double *out);
} panel_kernels;

SIMD_DECLARE(const panel_kernels, panel_kernels);
SIMD_DECLARE(const panel_kernels, wide_panel_kernels); /* On vectors of LANES lanes. */

/* out += sign B in, or B' in, on each side whose input is not NULL. The sides share one read of B. */
void panels_apply(const panel_rows *panels, int width, bool transposed, double sign,
                  const double *const in[2], double *const out[2]);

#endif
