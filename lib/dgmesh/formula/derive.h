/* Derivatives of a graph, by the chain rule. */
#ifndef LIB_DGMESH_FORMULA_DERIVE_H
#define LIB_DGMESH_FORMULA_DERIVE_H

#include "dgmesh/formula/parse.h"

/* As formula_differentiate. */
int derive_expression(expression *result, const expression *source, parameter_list known, int count,
                      const char *const *names);

/* The graph whose derivatives formula_exact_gradient takes. */
int shield_constants(expression *result, const expression *source);

#endif
