/*
 * The block kernels on LANES vectors at once. Each entry of the matrix multiplies whole registers, so a
 * transposed product needs no sums across one. A block row is worked on in strips of a few rows.
 */
#include "bicgqoi/kernels/wide.h"

#include "bicgqoi/kernels/kernels.h"

enum {
    STRIP = SIMD_WIDTH == 8 ? 6 : SIMD_WIDTH == 4 ? 5 : 3, /* As many entries as leave some registers free. */
    LOOKAHEAD = 256                                        /* Values. */
};

/* The flags are constants. */
typedef struct {
    bool transposed, single, scalar;
    block_rows blocks;
    double sign;
    const double *base, *in;
    double *out;
} sweep;

SPECIALISED double entry(const sweep *job, int64_t at)
{
    return job->single ? (double)job->blocks.single_values[at] : job->blocks.values[at];
}

/* Rows top .. top + height - 1 of block row i, which has m. `height` is a constant. */
SPECIALISED void visit_strip(const sweep *job, int32_t i, int64_t m, int32_t top, int height)
{
    const block_rows *blocks = &job->blocks;
    const int64_t first = job->scalar ? i : block_start(blocks, i) + top, end = block_offset(blocks, i + 1);
    int64_t at = job->scalar ? block_offset(blocks, i) : block_value_offset(blocks, i) + top;
    wide own[STRIP];
    for (int r = 0; r < height; r++)
        own[r] = job->transposed ? wide_load(job->in, first + r, job->sign) : (wide){{{0}}};
    for (int64_t k = block_offset(blocks, i); k < end; k++) {
        const int32_t j = block_column(blocks, k);
        const int64_t left = job->scalar ? j : block_start(blocks, j),
                      n = job->scalar ? 1 : block_extent(blocks, j);
        for (int64_t c = left; c < left + n; c++, at += m) {
            if (!job->scalar)
                __builtin_prefetch(job->single ? (const void *)(blocks->single_values + at + LOOKAHEAD)
                                               : (const void *)(blocks->values + at + LOOKAHEAD));
            wide other = wide_load(job->transposed ? job->out : job->in, c, 1);
            for (int r = 0; r < height; r++) {
                if (job->transposed)
                    other = wide_add(other, entry(job, at + r), own[r]);
                else
                    own[r] = wide_add(own[r], entry(job, at + r), other);
            }
            if (job->transposed)
                wide_store(job->out, c, other);
        }
    }
    for (int r = 0; !job->transposed && r < height; r++)
        wide_store(
            job->out, first + r,
            wide_add(job->base ? wide_load(job->base, first + r, 1) : (wide){{{0}}}, job->sign, own[r]));
}

SPECIALISED void visit_rows(sweep job, row_range range)
{
    const int32_t step = range.backward ? -1 : 1;
    int32_t i = range.backward ? range.end - 1 : range.begin;
    for (int32_t left = range.end - range.begin; left > 0; left--, i += step) {
        const int32_t m = job.scalar ? 1 : block_extent(&job.blocks, i);
        for (int32_t top = 0; top < m; top += STRIP) {
#pragma GCC unroll 6
            for (int height = STRIP; height > 0; height--)
                if ((m - top < STRIP ? m - top : STRIP) == height)
                    visit_strip(&job, i, m, top, height);
        }
    }
}

SPECIALISED void visit_any(bool transposed, const block_rows *blocks, row_range range, double sign,
                           const double *base, const double *in, double *out)
{
    if (!blocks->values)
        visit_rows((sweep){transposed, true, false, *blocks, sign, base, in, out}, range);
    else if (blocks->size == 1)
        visit_rows((sweep){transposed, false, true, *blocks, sign, base, in, out}, range);
    else
        visit_rows((sweep){transposed, false, false, *blocks, sign, base, in, out}, range);
}

static void gather(const block_rows *blocks, row_range range, double sign, const double *base,
                   const double *in, double *out)
{
    visit_any(false, blocks, range, sign, base, in, out);
}

static void scatter(const block_rows *blocks, row_range range, double sign, const double *in, double *out)
{
    visit_any(true, blocks, range, sign, NULL, in, out);
}

static void diagonal(const block_rows *blocks, row_range range, bool transposed, const double *base,
                     const double *in, double *out)
{
    for (int32_t i = block_start(blocks, range.begin); transposed && i < block_start(blocks, range.end); i++)
        wide_store(out, i, base ? wide_load(base, i, 1) : (wide){{{0}}});
    if (transposed)
        scatter(blocks, range, 1, in, out);
    else
        gather(blocks, range, 1, base, in, out);
}

const block_kernels SIMD_NAME(wide_kernels) = {.gather = gather, .scatter = scatter, .diagonal = diagonal};
