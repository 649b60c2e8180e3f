/*
 * Errors that diffuse against the flow.
 *
 * The goal lacks r*(G r), where r and r* are the residuals of u and of the adjoint, and G is the true
 * solution operator. The reconstruction has G within a cell and downstream. But G also has a tail upstream,
 * exp(-b x / K) / b, which a cell with a Peclet number near 2 p may cut off altogether. Behind a few such
 * cells u and the adjoint each look exact where the other is wrong, and no cell's own product shows the
 * error.
 *
 * So the residuals, applied to that exponential, are carried upstream at its true rate of decay.
 */
#ifndef LIB_DGMESH_ESTIMATE_UPSTREAM_H
#define LIB_DGMESH_ESTIMATE_UPSTREAM_H

#include "dgmesh/estimate/hidden_layer.h"
#include "dgmesh/space/field.h"

/* Adds to each cell's error what arrives there, as far as it exceeds the reconstructed error of u. */
int upstream_tails_add(const local_operator *operators, dgmesh_field *const residuals[2],
                       const dgmesh_field *error, hidden_share *shares);

#endif
