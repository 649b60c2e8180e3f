/*
 * The linear problem whose solution is Newton's next iterate, at the state w of a site. With the flux
 * F = K grad u and the rest s = b.grad u + gamma u - f of the equation, its parts are
 *
 *     K = the symmetric part of dF/d(grad u),     b = ds/d(grad u),     gamma = ds/du,
 *     f = b.grad w + gamma w - s,
 *
 * and a flux_rest. A condition has s = alpha u - g in the same way, but keeps its derivative by the gradient
 * apart, as PART_OBLIQUE. A state that is held gives Picard's problem, with Patankar's rule for s. The weight
 * of a goal is only evaluated.
 */
#ifndef LIB_DGMESH_PROBLEM_LINEARISE_H
#define LIB_DGMESH_PROBLEM_LINEARISE_H

#include "dgmesh/problem/nonlinear_term.h"
#include "dgmesh/problem/terms.h"

/* PART_FLUX_REST at a point: the linearised flux is  K grad u + twist x grad u + drift u + offset. */
typedef struct {
    double twist[MAX_DIMENSION], drift[MAX_DIMENSION], offset[MAX_DIMENSION];
    double secant; /* the user's K, if that is a scalar */
} flux_rest;

/* From the nonlinear terms of a set: the parts that they make vary. */
unsigned linearised_parts(const term_set *set);

/* terms_sample for one of those. */
int linearised_sample(const term_set *set, term_part part, sample_site *site, double *storage,
                      samples *result);

/* The points of a site with its state. */
int site_batch(sample_site *site, state_batch *batch);

#endif
