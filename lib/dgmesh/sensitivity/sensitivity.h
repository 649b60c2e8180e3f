/*
 * The derivative of a goal with respect to a parameter q is that of the Lagrangian at the solution and the
 * adjoint:
 *
 *     dJ/dq = d/dq [J(u) + l(z) - a(u, z)],      with u and z held fixed.
 *
 * Each term of the problem has a density in that, which one pass over the cells finds for all parameters at
 * once. The penalty and the weights of the averages are held fixed too. They multiply a product of two jumps,
 * so what that leaves out is of the order of the goal's own error.
 */
#ifndef LIB_DGMESH_SENSITIVITY_SENSITIVITY_H
#define LIB_DGMESH_SENSITIVITY_SENSITIVITY_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/space/field.h"

/* Fails if no formula knows the parameter, or if it moves a jump. */
int sensitivity_check(const dgmesh_problem *problem, const char *name);

/* The form has the adjoint's space, which holds that of the solution. `values` is untouched by a failure. */
int sensitivities_of(const dg_form *form, const goal_functional *goal, const dgmesh_field *solution,
                     const dgmesh_field *adjoint, int count, const char *const *names, double *values);

#endif
