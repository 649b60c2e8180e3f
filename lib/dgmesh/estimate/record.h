/* What is kept of every level. */
#ifndef LIB_DGMESH_ESTIMATE_RECORD_H
#define LIB_DGMESH_ESTIMATE_RECORD_H

#include <dgmesh/adapt.h>

#include <stdbool.h>

enum {
    FIGURE_COUNT = DGMESH_FIGURE_NEWTON_ERROR + 1
};

/* See floating.h. */
typedef struct {
    double error;
    int32_t cell; /* in the body that has most of it */
} floating_error;

typedef struct {
    double figures[FIGURE_COUNT];
    double accuracy; /* asked of the linear solver */
    double energy;   /* the norm of the solution, if the estimate is in that norm */
    double
        isotropy; /* there, the root of the least over the largest eigenvalue of K, where the residual is */
    double solver_share; /* of the indicators, that its residuals make up */

    double residual_error;   /* how far the signed estimate may be from the error */
    double defect_error;     /* from quadrature, or from a scheme that is not adjoint consistent */
    double rounding_error;   /* no refinement removes it */
    floating_error floating; /* a part of that */

    double hidden_error; /* the part of the first that no residual shows */

    /* Refinement has checked the estimate, or there is no error but that of rounding. Only then may it end
     * the loop. */
    bool is_confirmed;

    /* Of a nonlinear problem. A level on which Newton's method has failed has no goal and no indicators. */
    bool is_unsolved;
    double adjoint_size;

    const char
        *worst_shape; /* the one with most of the geometry error, or NULL; borrowed from the deviation */
} level_record;

/* The part of the error estimate that refinement can reduce. */
static inline double discretization_error(const level_record *record)
{
    return record->residual_error + record->defect_error;
}

/* The levels before the present one, the oldest first. */
typedef struct {
    const level_record *records;
    int count;
} level_history;

#endif
