/* Lower bounds of the smallest eigenvalue of a Galerkin matrix. They are 0 where there is none. */
#ifndef LIB_DGMESH_ENERGY_SPECTRUM_H
#define LIB_DGMESH_ENERGY_SPECTRUM_H

#include "dgmesh/energy/galerkin.h"

/*
 * a(v, v) >= diffusion |grad v|^2 + reaction |v|^2 and |grad v|^2 >= laplace |v|^2, for the free functions.
 */
typedef struct {
    double diffusion, reaction, laplace;
    double mass; /* the smallest eigenvalue of the mass matrix of a cell of measure 1 */
} coercivity;

int coercivity_of(const dg_form *form, const galerkin_system *system, coercivity *constants);

double poincare_bound(const galerkin_system *system, const coercivity *constants);
int patch_bound(const galerkin_system *system, const coercivity *constants, double *lambda);
double gershgorin_bound(const dgmesh_matrix *matrix, const double *weights);

/* Of the symmetric matrix with `size` columns, `stride` apart, which is overwritten. */
int smallest_eigenvalue(int size, int stride, double *matrix, double *lambda);

/*
 * subdomains.c: lower *lambda, the value of the level before, to what the subdomains with a refined cell
 * allow. With NULL for the cells' `parents` all of them count.
 */
int lower_by_subdomains(const dg_form *form, const galerkin_system *system, const coercivity *constants,
                        const int32_t *parents, double *lambda);

#endif
