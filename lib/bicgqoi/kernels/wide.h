/* An entry of LANES vectors, in as many registers as that takes. For the *.simd.c files. */
#ifndef BICGQOI_KERNELS_WIDE_H
#define BICGQOI_KERNELS_WIDE_H

#include "bicgqoi/kernels/blocks.h"
#include "bicgqoi/kernels/lanes.h"

enum {
    WIDE_PARTS = LANES / SIMD_WIDTH
};

typedef struct {
    lanes parts[WIDE_PARTS];
} wide;

/* Entry i, times `factor`. */
SPECIALISED wide wide_load(const double *vectors, int64_t i, double factor)
{
    wide value;
    for (int k = 0; k < WIDE_PARTS; k++)
        value.parts[k] = factor * lanes_load(vectors + i * LANES + k * SIMD_WIDTH);
    return value;
}

SPECIALISED void wide_store(double *vectors, int64_t i, wide value)
{
    for (int k = 0; k < WIDE_PARTS; k++)
        lanes_store(vectors + i * LANES + k * SIMD_WIDTH, value.parts[k]);
}

/* sum + factor value */
SPECIALISED wide wide_add(wide sum, double factor, wide value)
{
    for (int k = 0; k < WIDE_PARTS; k++)
        sum.parts[k] += factor * value.parts[k];
    return sum;
}

#endif
