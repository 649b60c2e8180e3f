/*
 * What rounding does to a body that conducts far better than whatever fixes its potential.
 *
 * The rows of the matrix on such a body should sum to its small conductance a to the rest. They sum to a + s,
 * where s is the rounding of their large entries, so the body leaks. Once s is near a, the solution and the
 * adjoint are both wrong by a constant there, and an estimate that weighs the one by the other sees nothing.
 *
 * The bodies are the connected sets of cells whose K is above a threshold, for a ladder of thresholds. Their
 * a is taken as if the surrounding material filled the whole domain, which errs on the low side.
 */
#ifndef LIB_DGMESH_ESTIMATE_FLOATING_H
#define LIB_DGMESH_ESTIMATE_FLOATING_H

#include "dgmesh/assemble/form.h"
#include "dgmesh/estimate/record.h"
#include "dgmesh/space/field.h"

/*
 * The form conserves without cancellation, so its residuals on a body's constant are the leaks f and f* of
 * the solution and the adjoint. The goal lacks f f* / a.
 */
int floating_goal_error(const dg_form *form, dgmesh_field *const residuals[2], floating_error *result);

/* A conforming solution shows no leak, so this goes by the size that s may have. NULL stands for u = 1. */
int floating_energy_error(const dg_form *form, const dgmesh_field *solution, floating_error *result);

#endif
