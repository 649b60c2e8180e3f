/*
 * The Galerkin system of continuous elements, with the Dirichlet unknowns eliminated:
 *
 *     (K grad u, grad v) + (gamma u, v) + <alpha u, v> = (f, v) + <g, v>.
 */
#ifndef LIB_DGMESH_ENERGY_GALERKIN_H
#define LIB_DGMESH_ENERGY_GALERKIN_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/conforming/conforming.h"

typedef struct {
    conforming_space space;
    double *solution; /* all the unknowns */

    dgmesh_matrix matrix;
    dgmesh_matrix linears; /* the free functions of degree 1 in terms of the others; empty if that is all */
    double *rhs;
    double least_diffusion, least_reaction;

    double *moments; /* as in tables.h, of the shape functions */
} galerkin_system;

/* dirichlet.c: set the fixed unknowns of the solution. */
int galerkin_set_dirichlet(const dg_form *form, galerkin_system *system);

/* From the space and the fixed unknowns of the solution. */
int galerkin_assemble(const dg_form *form, galerkin_system *system);

/* The matrix of dense.h, on the shape functions, of a form with constant `couplings`. */
void galerkin_constant_matrix(const galerkin_system *system, const double *couplings, double *matrix);

/* Raise the diagonal by more than the rounding of its row, so that the matrix as stored is positive definite.
 */
void galerkin_outweigh_rounding(galerkin_system *system);

/* The energy of an error that rounding can leave in the solution, and that no residual shows. */
double galerkin_rounding(const galerkin_system *system);

void galerkin_release(galerkin_system *system);

#endif
