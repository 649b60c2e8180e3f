/*
 * The passes of a cycle over one region, on several vectors at once.
 *
 * With A = a - L - U, the smoother is M = (D - L) inv(D) (D - U), whose pivots D give it the diagonal of A.
 * It is ILU(0) where the graph has no triangles, and needs no storage for factors.
 */
#ifndef BICGQOI_PAIRWISE_SWEEPS_H
#define BICGQOI_PAIRWISE_SWEEPS_H

#include "bicgqoi/pairwise/network.h"
#include "common/simd.h"

/* The parts of a forward and a backward sweep, as a set. Between them, values cross the seams. */
enum {
    FORWARD_BODY = 1,
    TAIL = 2,
    BACKWARD_BODY = 4,
    WHOLE = 7
};

/* Twins take a lane from each of `in` and `out`, and bundles all lanes from the first. */
typedef struct {
    const double *in[2];
    double *out[2];
    int64_t stride; /* Of those four. All other vectors have the kernels' width. */
    double *x;
    double *sum; /* Zero between the halves of a cycle, and between cycles. */
    int parts;
    double damping, enlargement;
    double factor;   /* The result is multiplied by it. */
    bool adds;       /* The result is added to `out`. */
    bool bridged;    /* The level has bridges, so `sum` is needed for every node. */
    bool transposed; /* For bundles: they are on the side of A'. */
} cycle_vectors;

typedef struct {
    int width;

    /* x = damping inv(M) in, and coarse = P'(in - A x) without the bridges, unless it is NULL. */
    void (*descend)(const region *own, const cycle_vectors *vectors, double *coarse);

    /*
     * x += enlargement P coarse, unless that is NULL. Then out = x + damping inv(M) (in - A x), where the
     * bridges' part of -A x is in `sum`. The forward sweep leaves its result in `sum` for the region's head.
     */
    void (*ascend)(const region *own, const cycle_vectors *vectors, const double *coarse);

    /* sum -= A x, without the bridges. */
    void (*subtract_product)(const region *own, const cycle_vectors *vectors);
} sweep_kernels;

SIMD_DECLARE(const sweep_kernels, twin_sweeps);
SIMD_DECLARE(const sweep_kernels, bundle_sweeps);

#endif
