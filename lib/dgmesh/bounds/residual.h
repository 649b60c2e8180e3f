/*
 * One cell's part of the residuals of the potentials s and t. With the energy norm of the form, and the mean
 * of v over the cell, each is split as
 *
 *     -(P, K^(1/2) grad v) + oscillation |K^(1/2) grad v| + absorbed |v|_(mu, beta) + imbalance mean(v),
 *
 * where the middle terms are bounds.
 */
#ifndef LIB_DGMESH_BOUNDS_RESIDUAL_H
#define LIB_DGMESH_BOUNDS_RESIDUAL_H

#include "dgmesh/bounds/fluxes.h"
#include "dgmesh/bounds/potential.h"

typedef struct {
    ball square; /* of the norm of P */
    double oscillation, absorbed;
    ball imbalance;
} residual_parts;

typedef struct {
    residual_parts of[2]; /* PRIMAL and DUAL */
    ball product;         /* of the two fields P */
    ball goal;            /* J(s) + l(t) - a(s, t) */
    ball measure;         /* of the goal's cells or faces */
    double goal_size;     /* of the terms of `goal`, without their signs */

    /* The means over the cell and over a face differ by at most `reach` |K^(1/2) grad v|. */
    double reach;

    /* The square of one of those means is at most `grounding` |v|^2_(mu, beta). 0 at a Dirichlet face. */
    double grounding;
} cell_residuals;

/* There is one result for each cell. */
int residuals_bound(const potential *potentials[2], const face_fluxes *fluxes, cell_residuals *results);

#endif
