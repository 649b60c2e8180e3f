/*
 * Good conductors that touch only at a hinge, which is a vertex in 2D and an edge in 3D, as in a
 * checkerboard.
 *
 * With the diffusions K and k of the good and the poor material, u goes like r^lambda there, with lambda
 * about sqrt(k / K). Each halving of r carries a current of the order of k, and that is all that a mesh or
 * one more degree can see. But it takes 1 / lambda halvings to use up the difference in u, so the hinge
 * conducts sqrt(K k). It is worth that times the differences of u and of the adjoint between the two
 * conductors. A Dirichlet boundary counts as one.
 */
#ifndef LIB_DGMESH_ESTIMATE_PINCH_H
#define LIB_DGMESH_ESTIMATE_PINCH_H

#include "dgmesh/estimate/hidden_layer.h"

/* Adds to the cells' errors. x and y are the coefficients of u and of the adjoint. */
int pinches_add(const dg_form *form, const goal_functional *goal, const local_operator *operators,
                const double *x, const double *y, hidden_share *shares);

#endif
