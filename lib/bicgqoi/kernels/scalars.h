/* The block kernels for blocks of one entry, in the instruction set being compiled. */
#ifndef BICGQOI_KERNELS_SCALARS_H
#define BICGQOI_KERNELS_SCALARS_H

#include "bicgqoi/kernels/blocks.h"
#include "common/simd.h"

void SIMD_NAME(gather_scalars)(const block_rows *blocks, row_range range, double sign, const double *base,
                               const double *in, double *out);
void SIMD_NAME(scatter_scalars)(const block_rows *blocks, row_range range, double sign, const double *in,
                                double *out);
void SIMD_NAME(gather_two_scalars)(const block_rows *blocks, row_range range, const double *const in[2],
                                   double *const out[2]);
double SIMD_NAME(absolute_form_of_scalars)(const block_rows *blocks, const double *left, const double *right);

#endif
