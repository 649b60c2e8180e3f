/*
 * The equation of a floating conductor: the scheme's flux through its faces is the one given. It is the form,
 * tested with the constant on side 1 of those faces.
 */
#ifndef LIB_DGMESH_ASSEMBLE_CONDUCTOR_H
#define LIB_DGMESH_ASSEMBLE_CONDUCTOR_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"

/* Fill their rows of the matrix and the load, once those of the cells are there. */
int conductors_assemble(const dg_form *form, dg_system *system);

/* Set each conductor's given flux. Here and below, an array has one entry for each. */
void conductors_set_loads(const dg_form *form, double *vector);

/* Add the goal's factor on each conductor to `vector`. */
int conductors_add_goal(const dg_form *form, const goal_functional *goal, double *vector);

/* After face_form_sample on a floating face: as face_form_subtract, for the test function of the conductor.
 */
void conductor_subtract(form_work *work, const line_pair solutions[2], double *primal, double *dual);

/* The same for all those faces, at the unknowns x and y. */
int conductors_subtract(const dg_form *form, const double *x, const double *y, double *primal, double *dual);

#endif
