/*
 * The passes of a cycle over one region. Both sides go through them together, in the two lanes of a register.
 *
 * With A = a - L - U, the smoother is M = (D - L) inv(D) (D - U), whose pivots D give it the diagonal of A.
 * It is ILU(0) where the graph has no triangles, and needs no storage for factors.
 */
#ifndef BICGQOI_PAIRWISE_SWEEPS_H
#define BICGQOI_PAIRWISE_SWEEPS_H

#include "bicgqoi/pairwise/network.h"
#include "common/simd.h"

/* The value for A, and that for A'. */
typedef double twin __attribute__((vector_size(16)));

/* The vectors of a level. `sum` is zero between the halves of a cycle, and between cycles. */
typedef struct {
    const double *in[2];
    double *out[2];
    int64_t stride; /* Of those four. */
    twin *x, *sum;
    double damping, enlargement;
    double factor; /* The result is multiplied by it. */
    bool bridged;  /* The level has bridges, so `sum` is needed for every node. */
    bool adds;     /* The result is added to `out`. */
} cycle_vectors;

typedef struct {
    /* x = damping inv(M) in, and coarse = P'(in - A x) without the bridges, unless it is NULL. */
    void (*descend)(const region *own, const cycle_vectors *vectors, twin *coarse);

    /* x += enlargement P coarse, unless NULL; out = x + damping inv(M) (in - A x), with the bridges' part in
     * `sum`. */
    void (*ascend)(const region *own, const cycle_vectors *vectors, const twin *coarse);

    /* rhs -= A x, without the bridges. */
    void (*subtract_product)(const region *own, twin *x, twin *rhs);
} sweep_kernels;

SIMD_DECLARE(const sweep_kernels, sweep_kernels);

#endif
