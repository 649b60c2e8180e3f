/*
 * A continuous function that has the Dirichlet values exactly, and is near a broken field.
 *
 * It is a polynomial on each cell plus a lifting of what that misses of the values. Each part of the skeleton
 * stores its interior coefficients once, so the polynomials are continuous by construction. The lifting is
 * never computed; only its size is.
 */
#ifndef LIB_DGMESH_BOUNDS_POTENTIAL_H
#define LIB_DGMESH_BOUNDS_POTENTIAL_H

#include "dgmesh/bounds/skeleton.h"

typedef struct {
    const bounds_cache *cache;
    const skeleton *skeleton;
    double *coefficients;
    const coefficient **values; /* for each part: the Dirichlet value, or NULL */
    double *misfits; /* for each part: at a vertex that of the value, elsewhere that of its slopes */
} potential;

/* Near the solution, or with a goal near its adjoint over its scale. It starts zeroed; release it in any
 * case. */
int potential_build(potential *self, const bounds_cache *cache, const skeleton *parts,
                    const goal_functional *goal, const dgmesh_field *field);
void potential_release(potential *self);

void potential_on_cell(const potential *self, int32_t index, const proved_cell *cell, poly *value,
                       poly *gradient);

#endif
