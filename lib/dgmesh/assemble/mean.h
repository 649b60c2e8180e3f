/*
 * A pure Neumann problem with a given mean m. With the volume V, the multipliers of that constraint are known
 * beforehand: l(1) / V is taken off the source, and J(1) / V off the goal's weight, which leaves the constant
 * J(1) m. Both systems are then consistent, and the goal does not depend on which solutions are taken.
 *
 * So a spring on one cell, the pin, makes the matrix regular and carries nothing. The solutions get their
 * means afterwards.
 */
#ifndef LIB_DGMESH_ASSEMBLE_MEAN_H
#define LIB_DGMESH_ASSEMBLE_MEAN_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/space/field.h"

/*
 * Set the volume and the uniform source of the space's layout. Fails if the data do not balance, beyond what
 * quadrature explains and the share `slack` of their size.
 */
int mean_balance_load(const dg_form *form, double slack);

/* assemble_goal, and with a given mean the goal that is balanced. */
int assemble_balanced_goal(const dg_form *form, const goal_functional *functional, discrete_goal *goal);

/* Double the largest diagonal entry of a constant mode, and halve it again. */
void mean_pin_system(const dg_space *space, dg_system *system);
void mean_unpin_system(dg_system *system);

/* Add the constant that makes a starting guess zero at the pin. */
void mean_pin_field(const dg_system *system, dgmesh_field *field);

/* Add the constant that gives a field this mean. */
int mean_set(const dg_form *form, double mean, dgmesh_field *field);

static inline double given_mean(const dgmesh_problem *problem)
{
    return *terms_constant(&problem->domain, DGMESH_MEAN_VALUE);
}

#endif
