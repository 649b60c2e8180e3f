/*
 * Sums in twice the working precision, by error-free transformations (Ogita, Rump and Oishi). A sum of m
 * terms is within (m eps)^2 of the sum of their sizes.
 *
 * A compiler must not fuse across these statements, so they are not for the *.simd.c files.
 */
#ifndef BICGQOI_SYSTEM_TWOFOLD_H
#define BICGQOI_SYSTEM_TWOFOLD_H

#include <math.h>

/* *high + *low += term, where only the addition to *low is rounded. */
static inline void twofold_add(double *high, double *low, double term)
{
    const double sum = *high + term, taken = sum - *high;
    *low += (*high - (sum - taken)) + (term - taken);
    *high = sum;
}

static inline void twofold_add_product(double *high, double *low, double a, double b)
{
    const double product = a * b;
    *low += fma(a, b, -product);
    twofold_add(high, low, product);
}

#endif
