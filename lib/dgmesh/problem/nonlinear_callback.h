/* The derivatives of a callback that depends on the solution: its own, checked, or differences. */
#ifndef LIB_DGMESH_PROBLEM_NONLINEAR_CALLBACK_H
#define LIB_DGMESH_PROBLEM_NONLINEAR_CALLBACK_H

#include "dgmesh/problem/nonlinear_term.h"

/* One call, with the arrays as the callback has them. `derivatives` may be NULL. */
int callback_values(const nonlinear_term *term, const state_batch *at, double *values, double *derivatives);

/* As nonlinear_jets, but the values are not checked. */
int callback_jets(const coefficient *c, const state_batch *at, double *jets);

#endif
