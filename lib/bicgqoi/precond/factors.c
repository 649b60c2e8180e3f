/* Solves with triangular factors, and the product with the split matrix. */
#include "bicgqoi/precond/factors.h"

#include "bicgqoi/core/sides.h"
#include "bicgqoi/kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROWS,
    COLUMNS
};

void factors_release(factors *parts)
{
    storage_release(&parts->pivots);
    storage_release(&parts->lower);
    storage_release(&parts->upper);
    storage_release(&parts->excess);
    storage_release(&parts->remainder);
    if (parts->order[COLUMNS] != parts->order[ROWS])
        free(parts->order[COLUMNS]);
    free(parts->order[ROWS]);
    *parts = (factors){0};
}

int64_t factors_bytes(const factors *parts)
{
    const int64_t orders = (parts->order[ROWS] != NULL) + (parts->order[COLUMNS] != parts->order[ROWS]);
    const int64_t starts = parts->pivots.starts ? parts->pivots.view.rows + 1 : 0;
    return blocks_bytes(&parts->pivots.view) + blocks_bytes(&parts->lower.view) +
           blocks_bytes(&parts->upper.view) + blocks_bytes(&parts->excess.view) +
           blocks_bytes(&parts->remainder.view) + 4 * (orders * parts->n + starts);
}

void expand_block_order(const block_rows *blocks, const int32_t *order, int32_t *scalar_order)
{
    for (int32_t k = 0; k < blocks->rows; k++)
        for (int32_t r = 0; r < block_extent(blocks, order[k]); r++)
            *scalar_order++ = block_start(blocks, order[k]) + r;
}

static const double *permuted(const factors *parts, int which, const double *in, double *room)
{
    const int32_t *order = parts->order[which];
    for (int32_t i = 0; order && i < parts->n; i++)
        room[i] = in[order[i]];
    return order ? room : in;
}

static void unpermute(const factors *parts, int which, const double *in, double *out)
{
    const int32_t *order = parts->order[which];
    for (int32_t i = 0; i < parts->n; i++)
        out[order[i]] = in[i];
}

static void copy(const factors *parts, const double *in, double *out)
{
    if (in != out)
        memcpy(out, in, parts->n * sizeof *out);
}

/* out = inv(I + L) S in, for each of `count` vectors. */
static void sweep_down(const factors *parts, int count, const double *const *in, double *const *out)
{
    const block_kernels *kernels = best_block_kernels();
    const block_rows *pivots = &parts->pivots.view;
    const int32_t length = cached_piece_length(pivots);
    for (int32_t piece = 0; piece < piece_count(pivots, length); piece++) {
        const row_range range = piece_of_rows(pivots, length, piece, false);
        for (int v = 0; v < count; v++) {
            kernels->diagonal(pivots, range, false, NULL, in[v], out[v]);
            if (parts->lower.values)
                kernels->gather(&parts->lower.view, range, -1, out[v], out[v], out[v]);
        }
    }
}

/* work = inv(I + U) work, for each of `count` vectors. */
static void sweep_up(const factors *parts, int count, double *const *work)
{
    const block_kernels *kernels = best_block_kernels();
    const block_rows *pivots = &parts->pivots.view;
    const int32_t length = cached_piece_length(pivots);
    for (int32_t piece = 0; parts->upper.values && piece < piece_count(pivots, length); piece++)
        for (int v = 0; v < count; v++)
            kernels->gather(&parts->upper.view, piece_of_rows(pivots, length, piece, true), -1, work[v],
                            work[v], work[v]);
}

/* out = S' inv(I + L') work, in the original order. */
static void leave_dual(const factors *parts, double *work, double *out)
{
    const block_kernels *kernels = best_block_kernels();
    const block_rows *pivots = &parts->pivots.view;
    if (parts->lower.values)
        kernels->scatter(&parts->lower.view, all_rows(pivots, true), -1, work, work);
    kernels->diagonal(pivots, all_rows(pivots, false), true, NULL, work, out);
    if (parts->order[ROWS]) {
        copy(parts, out, work);
        unpermute(parts, ROWS, work, out);
    }
}

void factors_enter(const factors *parts, int side, const double *in, double *out, double *scratch)
{
    if (side == PRIMAL) {
        const double *source = permuted(parts, ROWS, in, scratch);
        sweep_down(parts, 1, &source, &out);
        return;
    }
    copy(parts, permuted(parts, COLUMNS, in, out), out);
    if (parts->upper.values)
        best_block_kernels()->scatter(&parts->upper.view, all_rows(&parts->upper.view, false), -1, out, out);
}

void factors_leave(const factors *parts, int side, const double *in, double *out, double *scratch)
{
    double *work = side == DUAL || parts->order[COLUMNS] ? scratch : out;
    copy(parts, in, work);
    if (side == DUAL) {
        leave_dual(parts, work, out);
        return;
    }
    sweep_up(parts, 1, &work);
    if (parts->order[COLUMNS])
        unpermute(parts, COLUMNS, work, out);
}

void factors_solve(const factors *parts, const double *const in[2], double *const out[2],
                   double *const scratch[2])
{
    /* With symmetric factors the dual side is a second plain solve, which shares the read with the first. */
    const double *sources[2];
    double *work[2], *targets[2];
    int count = 0;
    for (int side = 0; side < 2; side++) {
        if (in[side] && side == DUAL && !parts->symmetric) {
            factors_enter(parts, DUAL, in[DUAL], scratch[DUAL], NULL);
            leave_dual(parts, scratch[DUAL], out[DUAL]);
        } else if (in[side]) {
            sources[count] = permuted(parts, ROWS, in[side], out[side]);
            work[count] = parts->order[ROWS] ? scratch[side] : out[side];
            targets[count++] = out[side];
        }
    }
    if (count == 0)
        return;
    sweep_down(parts, count, sources, work);
    sweep_up(parts, count, work);
    for (int v = 0; parts->order[COLUMNS] && v < count; v++)
        unpermute(parts, COLUMNS, work[v], targets[v]);
}

/*
 * plain:       t = inv(I + U) v,    product = t + inv(I + L) (v + K t + R t)
 * transposed:  t = inv(I + L') v,   product = t + inv(I + U') (v + K't + R't)
 */
typedef struct {
    bool transposed;
    const double *v;
    double *t, *w;
} split_product;

static void split_backward(const factors *parts, const block_kernels *kernels, const split_product *job,
                           row_range range)
{
    if (job->transposed)
        kernels->scatter(&parts->lower.view, range, -1, job->t, job->t);
    else
        kernels->gather(&parts->upper.view, range, -1, job->v, job->t, job->t);
    kernels->diagonal(&parts->excess.view, range, job->transposed, job->v, job->t, job->w);
}

static void split_forward(const factors *parts, const block_kernels *kernels, const split_product *job,
                          row_range range)
{
    if (job->transposed)
        kernels->scatter(&parts->upper.view, range, -1, job->w, job->w);
    else
        kernels->gather(&parts->lower.view, range, -1, job->w, job->w, job->w);
    const int32_t first = block_start(&parts->excess.view, range.begin);
    best_vector_kernels()->combine(block_start(&parts->excess.view, range.end) - first, 1, job->w + first, 1,
                                   job->t + first);
}

static void split_remainder(const factors *parts, const block_kernels *kernels, const split_product *job,
                            row_range range)
{
    if (job->transposed)
        kernels->scatter(&parts->remainder.view, range, 1, job->t, job->w);
    else
        kernels->gather(&parts->remainder.view, range, 1, job->w, job->t, job->w);
}

void factors_split_product(const factors *parts, bool both_transposed, const double *const in[2],
                           double *const out[2], double *const scratch[2])
{
    const block_kernels *kernels = best_block_kernels();
    split_product jobs[2];
    int count = 0;
    for (int side = 0; side < 2; side++) {
        if (!in[side])
            continue;
        jobs[count] = (split_product){side == DUAL || both_transposed, in[side], out[side], scratch[side]};
        if (jobs[count++].transposed)
            copy(parts, in[side], out[side]);
    }
    const block_rows *excess = &parts->excess.view;
    const int32_t length = cached_piece_length(excess), pieces = piece_count(excess, length);
    for (int32_t piece = 0; piece < pieces; piece++)
        for (int k = 0; k < count; k++)
            split_backward(parts, kernels, &jobs[k], piece_of_rows(excess, length, piece, true));
    for (int32_t piece = 0; parts->remainder.values && piece < pieces; piece++)
        for (int k = 0; k < count; k++)
            split_remainder(parts, kernels, &jobs[k], piece_of_rows(excess, length, piece, false));
    for (int32_t piece = 0; piece < pieces; piece++)
        for (int k = 0; k < count; k++)
            split_forward(parts, kernels, &jobs[k], piece_of_rows(excess, length, piece, false));
}
