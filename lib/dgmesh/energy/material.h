/* The range of the coefficients on a cell. */
#ifndef LIB_DGMESH_ENERGY_MATERIAL_H
#define LIB_DGMESH_ENERGY_MATERIAL_H

#include "dgmesh/assemble/form.h"

/* Bounds at the points of the rule. That is all that the matrix knows of the coefficients. */
typedef struct {
    double least_diffusion, most_diffusion; /* of the eigenvalues of K */
    double least_reaction;
} material;

/* cell_form_sample, which here fails unless the form is an inner product. */
int material_sample(const dg_form *form, form_work *work, material *range);

/*
 * Turn lower bounds of K and gamma into those of det F F^-1 K F^-T and det F gamma, which are the
 * coefficients of the same form on the straight mesh.
 */
int material_straighten(const dg_form *form, double *least_diffusion, double *least_reaction);

#endif
