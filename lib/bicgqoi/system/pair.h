/* A pair of iterates x and y, with residuals recomputed from them. */
#ifndef BICGQOI_SYSTEM_PAIR_H
#define BICGQOI_SYSTEM_PAIR_H

#include "bicgqoi/system/system.h"

typedef struct {
    double *solution[2], *residual[2];
    double *tail[2];        /* In extended precision the iterates are solution + tail. */
    double *uncertainty[2]; /* Of each entry of a residual: in extended precision, and for an operator. */
    double p1[2];           /* c'x and y'b. */
    double correction[2];   /* y'r and s'x. */
    double defect;          /* |y|'|r| + |s|'|x|. */
    double magnitude;       /* |c|'|x| + |y|'|b|. */
    double norm[2];         /* Of r and s. */
    double stored_norm[2];  /* The same without the tails, which the caller does not get. */
    double energy[2];       /* Under CG: b'x + r'x and c'y + s'y. */
    double rounding;        /* See pair_rounding(). */
    bool rounding_is_complete;
} iterate_pair;

/* The right-hand sides b and c. */
typedef struct {
    const double *vector[2];
    double norm[2];
} right_sides;

typedef struct {
    double residual, rhs;
} system_norms;

/* Set the solutions to `solutions`, with NULL for zero. */
void pair_assign(iterate_pair *at, const working_system *system, const double *const solutions[2]);

/* If the system has one side, make the dual iterate the primal one. */
void pair_share_sides(iterate_pair *at, const working_system *system);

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

/*
 * How far rounding can have moved the goal: a bound in extended precision, and otherwise a generous estimate,
 * for which the first call reads the matrix.
 */
double pair_rounding(iterate_pair *at, const working_system *system);

/* Whether changing the entries of the matrix in their last digits would explain the residual of that side. */
bool pair_is_backward_stable(const iterate_pair *at, const working_system *system, int side);

/* Whether that residual is as small as the present precision can show. Without a matrix to ask, `otherwise`.
 */
bool pair_is_at_floor(const iterate_pair *at, const working_system *system, int side, bool otherwise);

/* The goal of an evaluated x with another y and c: c'x, y'r, and how far rounding can have moved their sum.
 */
typedef struct {
    double p1, correction, rounding;
} crossed_goal;

/* How far rounding can have moved each entry of r. */
void pair_doubt(const iterate_pair *at, const working_system *system, const right_sides *rhs, double *doubt);

/* The pair's tails must be zero. */
int pair_cross(const iterate_pair *at, working_system *system, const double *doubt, const double *c,
               const double *y, crossed_goal *goal);

#endif
