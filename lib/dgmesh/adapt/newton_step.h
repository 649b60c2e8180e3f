/* One step of Newton's method: linearise, solve, move, and measure what the linear model has missed. */
#ifndef LIB_DGMESH_ADAPT_NEWTON_STEP_H
#define LIB_DGMESH_ADAPT_NEWTON_STEP_H

#include "dgmesh/adapt/adapt.h"

typedef struct {
    double value, slope; /* of the Lagrangian of a goal at the end of the step, and along it */
} goal_model;

typedef struct {
    const dgmesh_adapt *adapt;
    const level_batch *batch;
    int32_t size;
    bool is_held;
    int solves;

    double *u;                          /* the batch's solution */
    double *state, *residual, *product; /* where it is linearised, and b - A u there */
    double *volumes;                    /* the mass matrix, which is diagonal */

    /* Of the last solve: where it began, its step, and the residuals of its model at the two ends */
    double *origin, *step, *before, *after;
    double *scales; /* of the norm of residuals */
    goal_model *models;
} newton_work;

/* Release it also after a failure. */
int newton_open(newton_work *n, const dgmesh_adapt *adapt, const level_batch *batch);
void newton_close(newton_work *n);

/* At n->u. Fails with STATUS_SINGULAR where a term is undefined. */
int newton_linearise(newton_work *n);

/*
 * Find the step. `shift` is one over the step in pseudo-time. Far from the solution the goals are no guide,
 * and may even have no derivative; the solver is then asked for all of the step instead, and the adjoints are
 * left.
 */
int newton_find_step(newton_work *n, double shift, bool is_for_goals);

/* Go this share of the step from its origin, and linearise there. */
int newton_move(newton_work *n, double share);

double newton_residual_norm(const newton_work *n, const double *residual);
double newton_function_product(const newton_work *n, const double *a, const double *b);

/* After a move: the part of the residual that the model did not foresee. */
double newton_surprise(const newton_work *n, double share);

/* After a whole step without a shift: Newton's error of a goal, beyond rounding. */
double newton_goal_error(newton_work *n, int goal);

/* A shift at which the mass matrix is as large as the diagonal of A. */
double newton_natural_shift(const newton_work *n);

#endif
