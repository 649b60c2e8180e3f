/* The inverse of a small dense block, stored by columns. */
#ifndef BICGQOI_KERNELS_INVERT_H
#define BICGQOI_KERNELS_INVERT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double *numbers; /* 4 m */
    int32_t *swaps;  /* m */
} invert_workspace;

/*
 * inverse = inv(block), or false if the block is singular to working precision. `origin` is what the block
 * was before terms were subtracted from it, so that a pivot that is all cancellation counts as zero. With
 * `definite` there is no pivoting, and the result is false unless every pivot is positive.
 */
bool block_invert(int32_t m, const double *block, const double *origin, bool definite, invert_workspace work,
                  double *inverse);

#endif
