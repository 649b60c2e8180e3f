/*
 * A goal is a sum of weights times densities, and functional.c holds the weights at the state w. If they or
 * the velocity of an outflow depend on the solution, these add the density at w times the change of the
 * weight.
 */
#ifndef LIB_DGMESH_ASSEMBLE_NEWTON_GOALS_H
#define LIB_DGMESH_ASSEMBLE_NEWTON_GOALS_H

#include "dgmesh/assemble/functional.h"

/* The whole of a goal with such a weight. */
int cell_add_nonlinear_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                            double *offset);

/* The weight and its jet at the point of a goal, where the state is given. */
int point_weight_jet(const goal_functional *goal, int dimension, const double *point, const double *state,
                     double *jet);

/* After the rest of face_goal_sample. */
int face_goal_linearise(const dg_form *form, const goal_functional *goal, form_work *work,
                        face_goal *sampled);

/*
 * An integral over cells with the term  omega.grad u  is adjoint consistent only with  -<{omega.n}, [u]>  on
 * their faces. This is face_goal_sample for it.
 */
int face_goal_of_gradient(const dg_form *form, const goal_functional *goal, form_work *work,
                          face_goal *sampled);

#endif
