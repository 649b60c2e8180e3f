/*
 * Newton's method round the solver slot. Each step solves the problem that is linearised at the last iterate,
 * with the adjoints of the goals. With L = J(u) + y'(b - A u), the next step would change a goal by
 *
 *     L at the new linearisation, less L at the old one,
 *
 * both at the new iterate. The goal that is reported has that change in it, and its size is Newton's error.
 */
#ifndef LIB_DGMESH_ADAPT_NEWTON_H
#define LIB_DGMESH_ADAPT_NEWTON_H

#include "dgmesh/adapt/adapt.h"

/* From the batch's solution. It is left linearised at the result, or else marked as unsolved. */
int newton_solve(dgmesh_adapt *adapt, const level_batch *batch);

/* newton_review.c: after the estimate, which ended with `status`. */
int newton_review(dgmesh_adapt *adapt, const level_batch *batch, int status);

#endif
