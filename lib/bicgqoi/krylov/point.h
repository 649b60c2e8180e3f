/* A pair of iterates x and y, with residuals recomputed from them. */
#ifndef BICGQOI_KRYLOV_POINT_H
#define BICGQOI_KRYLOV_POINT_H

#include "bicgqoi/krylov/system.h"

typedef struct {
    double *solution[2], *residual[2];
    double p1[2];         /* c'x and y'b. */
    double correction[2]; /* y'r and s'x. */
    double defect;        /* |y|'|r| + |s|'|x|. */
    double norm[2];       /* Of r and s. */
    double energy[2];     /* Under CG: b'x + r'x and c'y + s'y. */
    double magnitude;     /* |c|'|x| + |y|'|b|, and then + |y|'|A||x|. */
    bool magnitude_is_complete;
} point;

/* The right-hand sides b and c. */
typedef struct {
    const double *vector[2];
    double defect; /* |y|'|r| + |s|'|x|. */
    double norm[2];
} right_sides;

/* Compute everything from the solutions. `at_zero` says that both are zero, which saves the products. */
int point_evaluate(point *at, working_system *system, const right_sides *rhs, bool at_zero);

/* P2 = c'x + y'r, whose error is s' inv(A) r. */
static inline double point_goal(const point *at)
{
    return at->p1[PRIMAL] + at->correction[PRIMAL];
}

bool point_is_finite(const point *at);

/* The norm of a residual with the bad scaling of A undone, if there is one. For a serial solve. */
double point_scaled_norm(const point *at, const working_system *system, int side);

/* How far rounding can have moved the goal. The first call reads the matrix. */
double point_rounding(point *at, const working_system *system);

/* Whether rounding alone explains the residual of that side. Without a matrix to ask, `otherwise`. */
bool point_is_backward_stable(const point *at, const working_system *system, int side, bool otherwise);

#endif
