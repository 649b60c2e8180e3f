/*
 * C = P'A P. A Galerkin matrix of smooth functions has lost the upwinding of A, and is unstable where
 * advection dominates. The skew part k_ij = |c_ij - c_ji| / 2 gives each row a Péclet number,
 *
 *     Pe_i = sum_j k_ij / |c_ii|,
 *
 * and where that is above 1, the edge ij gets the artificial diffusion (1 - 1 / Pe) k_ij. This is Kuzmin's
 * discrete upwinding, faded in. It keeps the sums of rows and columns, and treats C and C' alike.
 */
#include "bicgqoi/multilevel/galerkin.h"

#include "bicgqoi/multilevel/sparse.h"
#include "common/memory.h"

#include <math.h>

typedef struct {
    block_storage product, mirror, coarse;
    double *fade; /* 1 - 1 / Pe for each row, and at least 0. */
    double sign;  /* Of the trace. */
} galerkin_work;

/* Walks along a row of C and the same row of C', over the union of their patterns. */
typedef struct {
    const block_rows *rows[2];
    int64_t at[2], end[2];
    int32_t column;
    double value, mirror;
} row_pair;

static row_pair pair_rows(const galerkin_work *work, int32_t i)
{
    const block_rows *first = &work->product.view, *second = &work->mirror.view;
    return (row_pair){.rows = {first, second},
                      .at = {first->offsets[i], second->offsets[i]},
                      .end = {first->offsets[i + 1], second->offsets[i + 1]}};
}

static inline bool next_entry(row_pair *pair)
{
    int32_t columns[2];
    for (int k = 0; k < 2; k++)
        columns[k] = pair->at[k] < pair->end[k] ? pair->rows[k]->columns[pair->at[k]] : INT32_MAX;
    pair->column = columns[0] < columns[1] ? columns[0] : columns[1];
    if (pair->column == INT32_MAX)
        return false;
    pair->value = columns[0] == pair->column ? pair->rows[0]->values[pair->at[0]++] : 0;
    pair->mirror = columns[1] == pair->column ? pair->rows[1]->values[pair->at[1]++] : 0;
    return true;
}

static int measure_advection(galerkin_work *work)
{
    const int32_t n = work->product.view.rows;
    TRY(ALLOCATE(work->fade, n));
    double trace = 0;
    for (int32_t i = 0; i < n; i++) {
        double skew = 0, diagonal = 0;
        for (row_pair pair = pair_rows(work, i); next_entry(&pair);) {
            skew += fabs(pair.value - pair.mirror) / 2;
            diagonal += pair.column == i ? pair.value : 0;
        }
        trace += diagonal;
        work->fade[i] = skew > fabs(diagonal) ? 1 - fabs(diagonal) / skew : 0;
    }
    work->sign = trace < 0 ? -1 : 1;
    return STATUS_OK;
}

static int write_row(const galerkin_work *work, row_writer *writer, int32_t i)
{
    row_pair pair = pair_rows(work, i);
    TRY(writer_reserve(writer, pair.end[0] - pair.at[0] + pair.end[1] - pair.at[1] + 1));
    double added = 0, size = 0;
    while (next_entry(&pair)) {
        double value = (pair.value + pair.mirror) / 2;
        if (work->fade) {
            const double fade = work->fade[i] > work->fade[pair.column] ? work->fade[i]
                                                                        : work->fade[pair.column],
                         diffusion = work->sign * fade * fabs(pair.value - pair.mirror) / 2;
            value = pair.value - diffusion;
            added += diffusion;
        }
        size += fabs(value);
        if (value != 0 || pair.mirror != 0)
            writer_add(writer, pair.column, value);
    }
    if (!isfinite(size))
        return FAIL(STATUS_SINGULAR, "row %d (counting from 0) of the coarse matrix overflows", i);
    /* An empty column of P leaves an unknown that nothing depends on. */
    writer_add(writer, i, size == 0 ? 1 : added);
    writer_end_row(writer);
    return STATUS_OK;
}

static int form_matrix(galerkin_work *work, const panel_rows *prolongation, const panel_rows *image,
                       bool symmetric)
{
    const int32_t n = prolongation->columns;
    TRY(panels_multiply_transposed(&work->product, prolongation, image));
    sparse_sort_rows(&work->product);
    TRY(sparse_transpose(&work->mirror, &work->product.view, n));
    if (!symmetric)
        TRY(measure_advection(work));
    row_writer writer;
    int status = writer_start(&writer, &work->coarse, n, n, work->product.offsets[n] + n);
    for (int32_t i = 0; status == STATUS_OK && i < n; i++)
        status = write_row(work, &writer, i);
    TRY(writer_finish(&writer, status));
    sparse_sort_rows(&work->coarse);
    return STATUS_OK;
}

int galerkin_matrix(bicgqoi_matrix **coarse, const panel_rows *prolongation, const panel_rows *image,
                    bool symmetric)
{
    const int32_t n = prolongation->columns;
    galerkin_work work = {0};
    int status = form_matrix(&work, prolongation, image, symmetric);
    if (status == STATUS_OK)
        status = matrix_adopt(coarse, n, n, &work.coarse, false);
    if (status == STATUS_OK && symmetric)
        (*coarse)->symmetry = NEARLY_SYMMETRIC;
    storage_release(&work.product);
    storage_release(&work.mirror);
    storage_release(&work.coarse);
    free(work.fade);
    return status;
}
