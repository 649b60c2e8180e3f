/* What the parts of the Lagrangian add to the sum of each parameter. They are called with work->cell set. */
#ifndef LIB_DGMESH_SENSITIVITY_DENSITIES_H
#define LIB_DGMESH_SENSITIVITY_DENSITIES_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/sensitivity/slopes.h"
#include "dgmesh/space/field.h"

typedef struct {
    const dg_form *form;
    const goal_functional *goal;
    const dgmesh_field *solution, *adjoint;
    slope_table slopes;
} lagrangian;

/* The solution and the adjoint of a cell or a conductor, as lines of the adjoint's space. */
void lagrangian_load(const lagrangian *l, int32_t block, line_pair *pair);

/* The values and the gradients of u and of z at the points of a site, in work->at_points[0] and [1]. */
void lagrangian_evaluate(const lagrangian *l, form_work *work, sample_site *site);

/* The density of K at a point from that of each entry of a tensor, which is the sum of two outer products. */
void diffusion_density(const form_cell *cell, const double *const left[2], const double *const right[2],
                       int q, double *densities);

int add_cell_densities(const lagrangian *l, form_work *work, double *sums);
int add_face_densities(const lagrangian *l, int face, form_work *work, double *sums);
int add_point_densities(const lagrangian *l, form_work *work, double *sums);

#endif
