/*
 * Layers that are too thin for the penalty to notice.
 *
 * Where diffusion is weak, the discrete solution jumps across a face, or ignores its Dirichlet value, and one
 * more degree would do the same. The true solution has a layer there, which resists a jump with the impedance
 * sqrt(n.K n rate), where `rate` is that of the reaction and of the transport along the face. It is worth
 * that times the jumps of u and of the adjoint to the goal.
 */
#ifndef LIB_DGMESH_ESTIMATE_HIDDEN_LAYER_H
#define LIB_DGMESH_ESTIMATE_HIDDEN_LAYER_H

#include "dgmesh/assemble/form.h"

/* After face_form_sample, with the solutions as for face_form_subtract. Adds this cell's share to *error. */
int hidden_layer_add(const dg_form *form, const goal_functional *goal, form_work *work, double rate,
                     const line_pair solutions[2], double *error);

#endif
