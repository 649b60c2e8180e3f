#ifndef LIB_DGMESH_FORMULA_PARAMETERS_H
#define LIB_DGMESH_FORMULA_PARAMETERS_H

#include "dgmesh/formula/parse.h"

#include <dgmesh/formula.h>

/* Both take NULL for no parameters. */
dgmesh_parameters *parameters_retain(dgmesh_parameters *self);
parameter_list parameters_list(const dgmesh_parameters *self);

#endif
