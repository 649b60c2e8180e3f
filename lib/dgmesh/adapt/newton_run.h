/* The ways to iterate on one level. Each begins with the problem linearised at its solution. */
#ifndef LIB_DGMESH_ADAPT_NEWTON_RUN_H
#define LIB_DGMESH_ADAPT_NEWTON_RUN_H

#include "dgmesh/adapt/newton_step.h"

#include <math.h>

enum {
    MAX_RETREATS = 24,
    SHOWN_RESIDUALS = 8
};

typedef struct {
    newton_work n;
    double *start, *kept_origin, *kept_step;
    double residuals[SHOWN_RESIDUALS];
    int residual_count;
    char obstacle[MESSAGE_CAPACITY]; /* the last state that a term or the linear solver refused */
    bool is_warm, is_solved;
} newton_run;

static inline void newton_copy(const newton_run *run, double *to, const double *from)
{
    memcpy(to, from, sizeof *to * run->n.size);
}

static inline double newton_length(const newton_work *n, const double *function)
{
    return sqrt(newton_function_product(n, function, function));
}

/* ---- newton_damped.c */

/* A state that does not do is no failure yet: note why, and return STATUS_OK. */
int unless_refused(newton_run *run, int status, bool *is_refused);

bool newton_step_is_small(const newton_run *run);

/* The share of the step to take, after that share of the kept one, which had that length. */
double share_against_swing(const newton_run *run, double last_share, double last_length);

/* Only this sets run->is_solved. */
int newton_damped(newton_run *run, bool takes_notes);

/* ---- newton_fallbacks.c: each takes at most so many steps, and says whether it came near a solution. */

/*
 * Picard's iteration. It needs no derivative to be right, and climbs to a solution that lies beyond a fold.
 * Afterwards the problem is linearised for Newton's method, unless *is_refused.
 */
int newton_hold(newton_run *run, int steps, bool *has_settled, bool *is_refused);

/*
 * Implicit Euler steps, each as long as the linear model holds, until the mass matrix no longer counts. They
 * follow the transient to a stable solution, where Newton's method may jump past it.
 */
int newton_march(newton_run *run, int steps, bool *has_settled);

#endif
