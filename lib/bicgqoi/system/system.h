/*
 * The system as a Krylov method sees it: a working matrix B and a working preconditioner M.
 *
 * In the plain form B = A and M = P. In the split form B is the split matrix of the factors, and M = I; the
 * scalars of BiCG and every product of a residual with a correction come out the same. CG needs both
 * residuals to be of one kind, so there the split form takes the dual kind for both, with B the transposed
 * split matrix and inv(M) = S.
 *
 * Failures of the caller's callbacks are noted with the ranks and surface at the next sum.
 */
#ifndef BICGQOI_SYSTEM_SYSTEM_H
#define BICGQOI_SYSTEM_SYSTEM_H

#include "bicgqoi/core/operator.h"
#include "bicgqoi/core/sides.h"
#include "bicgqoi/precond/precond.h"
#include "bicgqoi/system/ranks.h"
#include "bicgqoi/system/vectors.h"

/*
 * Orthonormal bases, vector after vector: of the null space of A on the primal side, and of A' on the dual
 * one. Solutions are kept orthogonal to their own side's and residuals to the other's, so inv(A) stands for
 * the pseudo-inverse.
 */
typedef struct {
    int32_t count;
    double *basis[2];
} null_space;

typedef struct {
    vector_space space;
    rank_group ranks;
    bicgqoi_matrix *matrix; /* One of these two is A. */
    bicgqoi_operator *op;
    bicgqoi_precond *precond;
    const factors *split;     /* NULL in the plain form. */
    const null_space *kernel; /* Or NULL. */
    bool extended;            /* Iterates and their residuals are evaluated in twice the working precision. */
    int32_t widest;           /* Then the most entries in a row or a column. */
    bool for_cg;
    bool identity; /* M = I. */
    bool weighted; /* Norms of working residuals use the weights, which undo a bad scaling of A. */
    double typical_diagonal;
    double *weights[2], *scratch[2];
} working_system;

/* Choose the form. `allow_split` false keeps it plain. */
void system_present(working_system *system, bicgqoi_precond *precond, bool for_cg, bool allow_split);

/* out = A in and A' in, on both sides. */
void system_multiply_original(working_system *system, const double *const in[2], double *const out[2]);

/* out = B in, and out = inv(M) in, transposed on the dual side. If M = I, `in` may be `out`.
 * The second projects `in` as a residual. */
void system_multiply(working_system *system, double *const in[2], double *const out[2]);
void system_precondition(working_system *system, double *const in[2], double *const out[2]);

/* Remove from v its parts along the first `count` vectors of `basis`. */
void system_project(working_system *system, const double *basis, int32_t count, double *v);

/* Keep a pair clear of the null space, if there is one. */
void system_project_solutions(working_system *system, double *const solutions[2]);
void system_project_residuals(working_system *system, double *const residuals[2]);

/* From residuals of A to working residuals, and from working corrections to those of x and y. */
void system_enter(working_system *system, const double *const in[2], double *const out[2]);
void system_leave(working_system *system, double *const in[2], double *const out[2]);

static inline const double *system_weights(const working_system *system, int side)
{
    return system->weighted ? system->weights[side] : NULL;
}

#endif
