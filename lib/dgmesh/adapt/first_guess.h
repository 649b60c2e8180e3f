/* Where Newton's method starts. */
#ifndef LIB_DGMESH_ADAPT_FIRST_GUESS_H
#define LIB_DGMESH_ADAPT_FIRST_GUESS_H

#include "dgmesh/adapt/adapt.h"

/*
 * Set adapt->first_guess to the first of these at which the linearised problem is defined and well posed: the
 * user's guess, the mean of the Dirichlet values, and a few other constants; each also with a slope added.
 */
int first_guess_choose(dgmesh_adapt *adapt, dg_space *space);

/* Make the mean of a function, and the size of its gradient, the reference state of the problem. */
int refer_to_field(dgmesh_adapt *adapt, const dgmesh_field *field);

#endif
