/* What the library can do with a formula beyond <dgmesh/formula.h>: derivatives and enclosures. */
#ifndef LIB_DGMESH_FORMULA_FORMULA_H
#define LIB_DGMESH_FORMULA_FORMULA_H

#include "dgmesh/formula/expression.h"
#include "dgmesh/formula/interval.h"
#include "dgmesh/formula/variables.h"

#include <dgmesh/formula.h>

#include <stdbool.h>

/* NULL passes through. */
dgmesh_formula *formula_retain(dgmesh_formula *self);

const expression *formula_graph(const dgmesh_formula *self);

/* Bit v is set if the formula depends on the variable v. */
unsigned formula_variables(const dgmesh_formula *self);

/* Whether its parameters have this name, used or not. */
bool formula_knows(const dgmesh_formula *self, const char *name);

/*
 * Whether the parameter, or one that it defines, moves a jump in the variables, as a does in x < a ? 1 : 2.
 * The derivative by it misses that. The cut of atan2 does not count. False for an unknown name.
 */
bool formula_jumps_with(const dgmesh_formula *self, const char *name);

/* The text with each parameter replaced by its value, so that it can be stored. NULL for a formula that was
 * made from another. */
const char *formula_text(const dgmesh_formula *self);

/* What dgmesh_formula_set_label gave, or else the start of the text in quotes. */
const char *formula_label(const dgmesh_formula *self);

/* If `status` is a failure, put the label in front of the message. Returns `status`. */
int formula_blame(const dgmesh_formula *self, int status);

/* The components at each of `count` points, point after point. It allocates nothing and cannot fail. */
void formula_evaluate(const dgmesh_formula *self, const formula_inputs *inputs, int32_t count,
                      double *values);

/*
 * The formula for points whose coordinate k is the one that it calls "xyz"[axes[k]]: in the result, that is
 * called "xyz"[k], and the gradient of u follows suit. The caller releases the result, which may be `self`.
 */
int formula_on_axes(dgmesh_formula **result, dgmesh_formula *self, const int *axes);

/* The formula with the four numbers of `state` for u and its gradient. The caller releases the result. */
int formula_at_state(dgmesh_formula **result, const dgmesh_formula *self, const double *state);

/*
 * The derivatives with respect to `count` variables or parameters, as one new formula that shares their
 * common parts: component c * count + k is that of component c with respect to names[k]. A NULL name gives
 * the component itself, so {NULL, "x", "y"} is the value and the gradient. Parameters that were defined by
 * the named one vary with it.
 *
 * Jumps contribute nothing, and at a kink the result lies between the one-sided derivatives. The regularity
 * of the original's enclosure tells whether a box may hold either.
 */
int formula_differentiate(dgmesh_formula **derivatives, const dgmesh_formula *self, int count,
                          const char *const *names);

/*
 * The derivatives by the first `count` coordinates of a formula in those alone, for enclosures that are to
 * hold the exact derivatives. formula_differentiate rounds the constants that it combines, as 1/3 for x/3.
 * Here they are kept apart by two variables: a box gives VARIABLE_ONE as 1, and VARIABLE_NEARLY_ONE as 1 +-
 * DBL_EPSILON.
 */
int formula_exact_gradient(dgmesh_formula **gradient, const dgmesh_formula *self, int count);

/*
 * An enclosure of each component over a box, which gives the first `count` variables; the others are zero. It
 * holds both the exact values and those that formula_evaluate computes. Parts of a formula without variables
 * stand for the doubles that they evaluate to. Only an allocation can fail, and only for a long formula.
 */
int formula_enclose(const dgmesh_formula *self, int count, const interval *box, enclosure *components);

#endif
