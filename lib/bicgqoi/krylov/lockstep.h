/*
 * CG or BiCG on LANES systems of each side at once, which share every read of the matrix and of the
 * preconditioner. It only improves the solutions: a lane in trouble drops out, and nothing here is a verdict.
 */
#ifndef BICGQOI_KRYLOV_LOCKSTEP_H
#define BICGQOI_KRYLOV_LOCKSTEP_H

#include "bicgqoi/core/sides.h"
#include "bicgqoi/precond/precond.h"
#include "common/simd.h"

/* A lane without a right-hand side is idle, or under BiCG the shadow of the other side's. */
typedef struct {
    const double *rhs;
    double *solution;
    double enough; /* The norm of the residual to reach. */
} lane_system;

/* Set all but the memory, which the first run allocates and the caller frees. */
typedef struct {
    bicgqoi_matrix *matrix;
    bicgqoi_precond *precond;
    int threads;
    bool is_cg;
    int64_t max_steps;
    bool (*must_end)(const void *context);
    const void *context;
    double *memory;
} lockstep;

/* Adds the steps that it takes to *steps. */
int lockstep_run(lockstep *runner, lane_system systems[2][LANES], int64_t *steps);

/* On n entries of each lane. */
typedef struct {
    void (*dot)(int64_t n, const double *u, const double *v, double sums[LANES]);

    /* p = z + beta p. */
    void (*redirect)(int64_t n, const double *z, const double beta[LANES], double *p);

    /* x += step p, r -= step w and squares = r'r. */
    void (*advance)(int64_t n, const double step[LANES], const double *p, const double *w, double *x,
                    double *r, double squares[LANES]);
} lockstep_kernels;

SIMD_DECLARE(const lockstep_kernels, lockstep_kernels);

#endif
