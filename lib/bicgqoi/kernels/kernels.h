/* The loops that an iteration spends its time in, once in plain C and once for each instruction set. */
#ifndef BICGQOI_KERNELS_KERNELS_H
#define BICGQOI_KERNELS_KERNELS_H

#include "bicgqoi/kernels/blocks.h"
#include "common/simd.h"

/*
 * Rows are visited one after another, so with a strictly triangular B and in = out, `gather` solves with I +
 * B and `scatter` with its transpose. A sign is 1 or -1.
 */
typedef struct {
    /* out_i = base_i + sign * sum_j B_ij in_j. A NULL base is zero. */
    void (*gather)(const block_rows *blocks, row_range range, double sign, const double *base,
                   const double *in, double *out);

    /* out_j += sign * B_ij' in_i. */
    void (*scatter)(const block_rows *blocks, row_range range, double sign, const double *in, double *out);

    /* For a block diagonal: out_i = base_i + B_i in_i, or B_i' in_i. Here `out` overlaps neither input. */
    void (*diagonal)(const block_rows *blocks, row_range range, bool transposed, const double *base,
                     const double *in, double *out);

    /*
     * c = base + sign * a b, for dense matrices stored by columns: a is m x k, b is k x n. A NULL base is
     * zero.
     */
    void (*multiply)(int32_t m, int32_t k, int32_t n, double sign, const double *a, const double *b,
                     const double *base, double *c);

    /* |left|'|B||right|, which sets the scale of rounding errors. */
    double (*absolute_form)(const block_rows *blocks, const double *left, const double *right);

    /* For scalar rows: out[k] = B in[k], for two vectors in one pass. */
    void (*gather_two)(const block_rows *blocks, row_range range, const double *const in[2],
                       double *const out[2]);
} block_kernels;

typedef struct {
    /* sums[0] = u'v and sums[1] = |u|'|v|. */
    void (*dot)(int64_t n, const double *u, const double *v, double sums[2]);

    /* The sum of (weights_i v_i)^2. NULL weights are ones. */
    double (*square)(int64_t n, const double *weights, const double *v);

    /* y = a x + b y. With b = 0, y is not read. */
    void (*combine)(int64_t n, double a, const double *x, double b, double *y);

    /* x += step p and r -= step w; returns the new r'r. */
    double (*advance)(int64_t n, double step, const double *p, const double *w, double *x, double *r);
} vector_kernels;

SIMD_DECLARE(const block_kernels, block_kernels);
SIMD_DECLARE(const block_kernels, wide_kernels); /* The first three, on vectors of LANES lanes. */
SIMD_DECLARE(const vector_kernels, vector_kernels);

/* The definitions that the tuned kernels are tested against. */
extern const block_kernels block_kernels_reference;
extern const vector_kernels vector_kernels_reference;

static inline const block_kernels *best_block_kernels(void)
{
    const simd_level level = simd_best_level();
    return SIMD_SELECT(block_kernels, level);
}

/* For vectors of `width` lanes: 1 or LANES. */
static inline const block_kernels *kernels_of_width(int width)
{
    const simd_level level = simd_best_level();
    return width == 1 ? best_block_kernels() : SIMD_SELECT(wide_kernels, level);
}

static inline const vector_kernels *best_vector_kernels(void)
{
    const simd_level level = simd_best_level();
    return SIMD_SELECT(vector_kernels, level);
}

#endif
