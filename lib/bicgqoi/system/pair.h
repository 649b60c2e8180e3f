/* A pair of iterates x and y, with residuals recomputed from them. */
#ifndef BICGQOI_SYSTEM_PAIR_H
#define BICGQOI_SYSTEM_PAIR_H

#include "bicgqoi/system/system.h"

typedef struct {
    double *solution[2], *residual[2];
    double p1[2];         /* c'x and y'b. */
    double correction[2]; /* y'r and s'x. */
    double defect;        /* |y|'|r| + |s|'|x|. */
    double norm[2];       /* Of r and s. */
    double energy[2];     /* Under CG: b'x + r'x and c'y + s'y. */
    double magnitude;     /* |c|'|x| + |y|'|b|, and then + |y|'|A||x|. */
    bool magnitude_is_complete;
} iterate_pair;

/* The right-hand sides b and c. */
typedef struct {
    const double *vector[2];
    double norm[2];
} right_sides;

/* Compute everything from the solutions. `at_zero` says that both are zero, which saves the products. */
int pair_evaluate(iterate_pair *at, working_system *system, const right_sides *rhs, bool at_zero);

/* P2 = c'x + y'r, whose error is s' inv(A) r. */
static inline double pair_goal(const iterate_pair *at)
{
    return at->p1[PRIMAL] + at->correction[PRIMAL];
}

bool pair_is_finite(const iterate_pair *at);

/* The norm of a residual with the bad scaling of A undone, if there is one. For a serial solve. */
double pair_scaled_norm(const iterate_pair *at, const working_system *system, int side);

/* How far rounding can have moved the goal. The first call reads the matrix. */
double pair_rounding(iterate_pair *at, const working_system *system);

/* Whether rounding alone explains the residual of that side. Without a matrix to ask, `otherwise`. */
bool pair_is_backward_stable(const iterate_pair *at, const working_system *system, int side, bool otherwise);

#endif
