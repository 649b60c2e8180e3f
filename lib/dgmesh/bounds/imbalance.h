/*
 * The cells' imbalances, which come from the linear solver, from quadrature and from rounding.
 *
 * They are led along a tree to a Dirichlet face, or to where mu or beta takes them up. The energy of that
 * flow bounds the sum of each imbalance times the mean of v, over the energy norm of v.
 */
#ifndef LIB_DGMESH_BOUNDS_IMBALANCE_H
#define LIB_DGMESH_BOUNDS_IMBALANCE_H

#include "dgmesh/bounds/residual.h"

/*
 * Set that bound for the PRIMAL and the DUAL residual. It is infinite if a cell has no way to the ground.
 * Each cell's imbalance causes shares[2 * cell + side] of it, and those sum to 1 or 0.
 */
int imbalances_bound(const dg_space *space, const cell_residuals *cells, double norms[2], double *shares);

#endif
