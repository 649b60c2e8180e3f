/*
 * What Newton's linear problem has beyond the form of form.h; see problem/linearise.h.
 *
 * The flux F of a trial function gains the twist and the drift, and its offset goes to the load. That of a
 * test function gets the transposed twist alone, which keeps the form adjoint consistent. The penalty, the
 * averages and the upwinding are those of the linear problem, and their own derivatives are left out: they
 * multiply jumps, and so do not change the order.
 */
#ifndef LIB_DGMESH_ASSEMBLE_NEWTON_TERMS_H
#define LIB_DGMESH_ASSEMBLE_NEWTON_TERMS_H

#include "dgmesh/assemble/form.h"

/* line += the sum over the points of vectors[q].grad of the basis. Each vector has three components. */
void site_add_gradients(form_work *work, const sample_site *site, const double *vectors, double *line);

/* ---- If the diffusion is nonlinear */

int cell_add_flux_rest(form_work *work);
void cell_add_flux_offset(form_work *work, double *line);

/* After the side's traces. `normals` has three components for each point. */
int side_add_flux_rest(form_work *work, int side, const double *normals);

/* After the penalty. A drift is not upwinded, but damped as much. */
void face_damp_drift(face_form *f);

void face_add_flux_offset(form_work *work, double *line);

/* Turn the linear fluxes of u, as face_form_trace gives them, into the whole ones. */
void face_complete_fluxes(const face_form *f, double *near, double *far);

/* ---- Conditions */

/* Inside, or where u has a value: from here on, conditions and goals see the scheme's trace of the state. */
int face_settle_state(const dg_form *form, form_work *work);

/* A condition that depends on the gradient adds  <oblique.grad (u - w), v>. */
int face_sample_oblique(form_work *work);
void face_add_oblique_matrix(form_work *work, double *matrix);
void face_add_oblique_load(form_work *work, double *line);

/* residual -= that term at `function`, or its transpose. */
void face_subtract_oblique(form_work *work, bool is_dual, const double *function, double *residual);

#endif
