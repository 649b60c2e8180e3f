/* The matrix of a coarse level. */
#ifndef BICGQOI_MULTILEVEL_GALERKIN_H
#define BICGQOI_MULTILEVEL_GALERKIN_H

#include "bicgqoi/matrix/matrix.h"
#include "bicgqoi/multilevel/panels.h"

/*
 * P' (A P) from `image` = A P. With `symmetric` it is so bit for bit, and otherwise it is upwinded where
 * advection dominates.
 */
int galerkin_matrix(bicgqoi_matrix **coarse, const panel_rows *prolongation, const panel_rows *image,
                    bool symmetric);

#endif
