/* How smooth a field is on a cell, by how fast its modes fall with the degree. */
#ifndef LIB_DGMESH_ESTIMATE_DECAY_H
#define LIB_DGMESH_ESTIMATE_DECAY_H

#include "dgmesh/space/field.h"

/* The factor from one degree to the next, at most 1. `error` is the field's estimated error, one degree
 * higher. */
double mode_decay(const dgmesh_field *field, const dgmesh_field *error, int32_t cell);

#endif
