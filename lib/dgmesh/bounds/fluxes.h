/*
 * Fluxes near the scheme's own through the faces, of the solution and of an adjoint. They balance each cell
 * as well as the linear system is solved. The bounds hold for any fluxes, provided that both cells read the
 * same.
 */
#ifndef LIB_DGMESH_BOUNDS_FLUXES_H
#define LIB_DGMESH_BOUNDS_FLUXES_H

#include "dgmesh/bounds/data.h"
#include "dgmesh/estimate/reconstruct.h"

typedef struct {
    const solved_level *level;
    const reference_operators *reference;
    basis_recurrence on_faces;
    int64_t *starts; /* for each slot that owns its face */
    double *coefficients;
} face_fluxes;

/* It starts zeroed. Release it also after a failure. */
int fluxes_build(face_fluxes *self, const reference_operators *reference, const solved_level *level);
void fluxes_release(face_fluxes *self);

/* The outward flux, PRIMAL or DUAL, times the measure of the face. */
void fluxes_on_face(const face_fluxes *self, int side, int32_t cell, int face, poly *flux);

#endif
