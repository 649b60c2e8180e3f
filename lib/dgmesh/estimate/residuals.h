/*
 * The residuals of u and of the adjoints on the basis of one more degree, in the symmetric form. The form is
 * sampled once for all goals, and what the other terms of the estimate need of it is taken on the way.
 */
#ifndef LIB_DGMESH_ESTIMATE_RESIDUALS_H
#define LIB_DGMESH_ESTIMATE_RESIDUALS_H

#include "dgmesh/estimate/algebraic.h"
#include "dgmesh/estimate/hidden_layer.h"
#include "dgmesh/space/field.h"

enum {
    GOALS_IN_PASS = 8
};

/* Of a cell or a conductor. */
typedef struct {
    algebraic_share algebraic;
    double defect, inconsistency; /* the second is the part that is not from quadrature */
    double exposure; /* the size of the goal's terms, if they cancel against those of other cells */
    int order;       /* of the rule for data */
} cell_share;

typedef struct {
    const discrete_goal *goal;
    const double *y;
    cell_share *shares;
    hidden_share *hidden; /* each cell's share of the errors that no residual shows */
} goal_residuals;

/* Set the first five fields, and `goal` and `y` of each goal. Release it also after a failure. */
typedef struct {
    dg_form form;    /* enriched and symmetric */
    double symmetry; /* of the scheme */
    const dg_system *system;
    const double *x;
    int count;
    goal_residuals goals[GOALS_IN_PASS];

    dg_space *enriched;
    dgmesh_field *residuals[1 + GOALS_IN_PASS]; /* that of u, and then those of the adjoints */
    local_operator *operators;
} residual_pass;

int residuals_compute(residual_pass *pass);
void residuals_release(residual_pass *pass);

static inline double inner_product(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

#endif
