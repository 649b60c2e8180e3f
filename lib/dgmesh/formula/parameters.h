#ifndef LIB_DGMESH_FORMULA_PARAMETERS_H
#define LIB_DGMESH_FORMULA_PARAMETERS_H

#include "dgmesh/formula/parse.h"

#include <dgmesh/formula.h>

/* Both take NULL for no parameters. */
dgmesh_parameters *parameters_retain(dgmesh_parameters *self);
parameter_list parameters_list(const dgmesh_parameters *self);

/*
 * Whether the graph uses the named parameter, itself or through those that it defines; if `at_jump`, where it
 * places a jump. False for an unknown name.
 */
bool parameter_reaches(const dgmesh_parameters *self, const char *name, const expression *graph,
                       bool at_jump);

#endif
