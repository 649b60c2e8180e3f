/* The geometry and the terms of one cell, with bounds on every error in them. */
#ifndef LIB_DGMESH_BOUNDS_DATA_H
#define LIB_DGMESH_BOUNDS_DATA_H

#include "dgmesh/bounds/bounds.h"
#include "dgmesh/bounds/reference.h"
#include "dgmesh/bounds/taylor.h"

typedef struct {
    const dgmesh_formula *formula;
    dgmesh_formula *gradient;
} formula_gradient;

struct bounds_cache {
    reference_operators reference;
    formula_gradient *gradients; /* of the formulas for velocities, Dirichlet values and weights of fluxes */
    int64_t gradient_count, gradient_capacity;
};

/* Component c * d + k is the derivative of component c by coordinate k. The term is one of those above. */
const dgmesh_formula *gradient_of(const bounds_cache *cache, const coefficient *term);

static inline unsigned mask_of_cell(int dimension)
{
    return dimension == 3 ? 15 : dimension == 2 ? 7 : 3;
}

static inline unsigned mask_of_face(int dimension, int face)
{
    return mask_of_cell(dimension) & ~(1u << face);
}

/* The part of a cell that has the corners in `mask`. */
simplex simplex_of(const dgmesh_mesh *mesh, int32_t cell, unsigned mask);

/* Put its centre in front of the message, and return the status. */
int fail_on_simplex(int status, const simplex *where);

/* Never NULL: a part that is not given has the constant zero. */
const coefficient *term_of(const term_set *terms, term_part part);

/* The first `count` components, which are all. Both fail unless the term is proved to be bounded there. */
int term_enclose(const coefficient *term, const simplex *where, int count, enclosure *components);
int term_expand(const coefficient *term, const simplex *where, int degree, int count, poly *components);

typedef struct {
    int dimension;
    const term_set *terms;
    simplex whole;
    ball edges[MAX_DIMENSION][MAX_DIMENSION]; /* from corner 0 */
    ball gradients[MAX_CORNERS][MAX_DIMENSION], volume;

    /* With this matrix L, the inverse of K is at most L^T L / least_diffusion. */
    double whitening[MAX_DIMENSION][MAX_DIMENSION], least_diffusion;
    double diameter;       /* at least that in the metric of this bound */
    double least_reaction; /* of gamma - div b / 2 */
} proved_cell;

/* Fails, and says where, unless K is proved to be positive definite and that reaction not to be negative. */
int prove_cell(const bounds_cache *cache, const dgmesh_problem *problem, const dgmesh_mesh *mesh,
               int32_t index, proved_cell *cell);

ball face_area(const proved_cell *cell, int face);

/* The least of alpha + b.n / 2 on a face without a Dirichlet value. Fails if that may be negative. */
int prove_face(const proved_cell *cell, int face, const simplex *where, const term_set *terms, double *least);

#endif
