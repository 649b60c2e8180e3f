/* A term that depends on the solution: its values and derivatives at given states. */
#ifndef LIB_DGMESH_PROBLEM_NONLINEAR_TERM_H
#define LIB_DGMESH_PROBLEM_NONLINEAR_TERM_H

#include "common/refcount.h"
#include "dgmesh/problem/coefficient.h"

enum {
    JET_SIZE = 1 + STATE_SIZE, /* a value, and its derivatives by the state */
    JET_BATCH = 64             /* the most points in one call */
};

/* It does not change once it is made. */
struct nonlinear_term {
    refcount references;
    unsigned uses; /* see dgmesh_dependence */
    dgmesh_formula *formula, *jets;
    dgmesh_nonlinear_callback function; /* if there is no formula */
    void *context;
    int dimension, components;

    /* Set by nonlinear_refer */
    const coefficient_kind *kind;
    double reference[STATE_SIZE];
};

typedef struct {
    int dimension, count;
    const double *points, *states;
    bool checks_derivatives; /* those of a callback, against differences */
} state_batch;

static inline state_batch batch_from(state_batch whole, int first)
{
    whole.count = whole.count - first < JET_BATCH ? whole.count - first : JET_BATCH;
    whole.points += first * whole.dimension;
    whole.states += first * STATE_SIZE;
    return whole;
}

/* The change of a jet's value with this change of the state. */
static inline double jet_slope(const double *jet, const double *change)
{
    return jet[1] * change[0] + dot3(jet + 2, change + 1);
}

/* The caller releases the term. It retains the formula. */
int nonlinear_from_formula(nonlinear_term **term, int dimension, dgmesh_formula *formula);
int nonlinear_from_function(nonlinear_term **term, int dimension, int components,
                            dgmesh_nonlinear_callback function, void *context, unsigned uses);
void nonlinear_release(nonlinear_term *term); /* NULL is ignored */

/*
 * A jet for each component at each point. A derivative that is not finite becomes zero. Fails with
 * STATUS_SINGULAR where a value is not valid, since another state may do.
 */
int nonlinear_jets(const coefficient *c, const state_batch *at, double *jets);

/*
 * For those who look at a term as a function of the point alone: a copy of `c` that has the values at this
 * uniform state. Release it with coefficient_release, also after a failure.
 */
int nonlinear_refer(coefficient *copy, const coefficient *c, const double *state);

#endif
