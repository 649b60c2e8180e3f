/*
 * The residuals estimate the error of the problem that is linearised at the solution. The true one differs
 * from that by terms of second order in the error e of u. Where a term depends on the gradient they have the
 * order of the rest, and they are all of the error where the adjoint is exact. So each cell has a share of
 *
 *     L(u + e) - L(u) - L'(u) e,
 *
 * for its part L of the Lagrangian, with the reconstructed e.
 */
#ifndef LIB_DGMESH_ESTIMATE_CURVATURE_H
#define LIB_DGMESH_ESTIMATE_CURVATURE_H

#include "dgmesh/estimate/hidden_layer.h"
#include "dgmesh/space/field.h"

/* The form is the enriched one, and y is in its space. */
int curvature_add(const dg_form *form, const goal_functional *goal, const double *y,
                  const dgmesh_field *error, hidden_share *shares);

#endif
