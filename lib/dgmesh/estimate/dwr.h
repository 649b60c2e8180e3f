/*
 * Dual weighted residuals. For iterates u and z, the residual r of the symmetric form and the exact adjoint
 * z*,
 *
 *     J(u*) - [c^T x + y^T (b - A x)] = r(u)(z* - z) + [r(u)(z) - y^T (b - A x)] + [J(u) - c^T x].
 *
 * The first term is estimated by eta_S = r(u)(z+ - z), and by its twin eta_S* = r*(z)(u+ - u), where the
 * reconstructions u+ and z+ are one degree higher. The two brackets are the defect: what the
 * system has lost to quadrature, to rounding, or to a scheme that is not adjoint consistent.
 */
#ifndef LIB_DGMESH_ESTIMATE_DWR_H
#define LIB_DGMESH_ESTIMATE_DWR_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/estimate/estimator.h"
#include "dgmesh/estimate/reconstruct.h"
#include "dgmesh/estimate/residuals.h"

typedef struct {
    double goal;      /* c^T x + y^T (b - A x), with the goal's constant */
    double goal_size; /* the cells' shares of it, summed without their signs */
    double eta_s[2];  /* signed, PRIMAL and DUAL */
    double eta_a[2];  /* y^T (b - A x) and x^T (c - A^T y) */
    double defect;    /* signed */

    /*
     * How far eta_S may be from the error. Each cell's share may be off by half with the same sign
     * throughout, and by its whole indicator at random, which matters where a few cells decide. The errors
     * that no residual shows count in full.
     */
    double uncertainty, hidden; /* the second is their part */
    double unsigned_defect;     /* the cells' shares, summed without their signs */
    double rounding;            /* how far rounding has moved the goal */
    floating_error floating;    /* a part of that */

    double solver_share; /* of the indicators, that the residuals of the linear system make up */

    cell_estimates cells;
} dwr_estimates;

/* Of the level it reads the form, the system and the goal. The caller releases the cells in any case. */
int dwr_estimate(const solved_level *level, const double *x, const double *y, dwr_estimates *estimates);

/* The same for up to GOALS_IN_PASS goals in place of the level's. Of those only `goal` and `y` are set. */
int dwr_estimate_goals(const solved_level *level, const double *x, int count, const goal_residuals *goals,
                       dwr_estimates *estimates);

/* dwr_estimator.c: the estimator that is made of these. */
int dwr_estimator(int count, const estimate_task *tasks);

#endif
