/* The matrix of a coarse level. */
#ifndef BICGQOI_MULTILEVEL_GALERKIN_H
#define BICGQOI_MULTILEVEL_GALERKIN_H

#include "bicgqoi/matrix/matrix.h"

/*
 * P' (A P) from `image` = A P. With `symmetric` it is so bit for bit, and otherwise it is upwinded where
 * advection dominates; `upwinded` gets the share of such rows.
 */
int galerkin_matrix(bicgqoi_matrix **coarse, const bicgqoi_matrix *prolongation, const block_rows *image,
                    bool symmetric, double *upwinded);

#endif
