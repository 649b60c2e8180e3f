/* Whether the map of a patch turns part of it over. */
#ifndef LIB_DGMESH_CURVED_QUALITY_H
#define LIB_DGMESH_CURVED_QUALITY_H

#include "dgmesh/mesh/patch.h"

/* At a cusp the determinant is zero but for this error in the slopes of the polynomials. */
#define SLOPE_ERROR 1e-6

enum {
    MAX_PROBES = 56
};

/* An even lattice of barycentric points over a cell, its faces included. Returns how many. */
int quality_probes(int dimension, double *barycentric);

/* The least determinant of F on that lattice, or on a much finer one if it is small. */
double patch_least_determinant(const map_patch *patch);

/* Fail, with the place, unless the determinant is positive. It may be zero on the rim, as in a cusp. */
int patch_require_sound(const map_patch *patch, const char *advice);

#endif
