/*
 * The operator on one cell that turns a residual into an error:
 *
 *     (K grad e, grad v) + (b.grad e + |gamma| e, v) + sum over faces of <rho e - inflow e_upwind, v>,
 *
 * with the coefficients frozen at their means. rho is the inflow, plus the penalty on a Dirichlet face, plus
 * alpha on a Robin face.
 *
 * For diffusion this is a Neumann problem, which is the right one because the dG fluxes are in equilibrium;
 * holding the neighbours fixed would let the penalty pin the boundary, and miss most of the error. Advection
 * keeps its coupling to the upwind cells, because it carries errors far from the residuals that cause them.
 */
#ifndef LIB_DGMESH_ESTIMATE_LOCAL_OPERATOR_H
#define LIB_DGMESH_ESTIMATE_LOCAL_OPERATOR_H

#include "dgmesh/assemble/form.h"

/* The numbers on faces are integrals over them. */
typedef struct {
    double couplings[COUPLINGS];
    double rho[MAX_CORNERS];
    double inflow[MAX_CORNERS]; /* zero on the boundary, and where diffusion absorbs what comes in */

    double rate;                /* at which reaction, flow and anisotropic diffusion renew u */
    double aspect;              /* the diameter over the least height */
    double reaction, transport; /* the first two parts of that */
    double diffusion;           /* the mean of K's eigenvalues */
    double mass;                /* the part of the first coupling that stands in for the neighbours */
    double volume, diameter;
    double throughput; /* the flow that enters */
} local_operator;

/* After cell_form_sample. */
void local_operator_freeze(const form_work *work, local_operator *op);

/* After face_form_sample. */
void local_operator_add_face(const face_form *face, local_operator *op);

/*
 * Once all are frozen. The mass term of a thin cell is that of equally thin neighbours, which hold it at a
 * short distance. At the border of the thin cells nothing does, and the term would hide how far a sliver
 * locks the solution along its length. So it falls to that of the roundest cell at its vertices.
 */
int local_operators_release_slivers(const dgmesh_mesh *mesh, local_operator *operators);

#endif
