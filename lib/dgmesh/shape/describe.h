/* Shapes in words and in public parameters. */
#ifndef LIB_DGMESH_SHAPE_DESCRIBE_H
#define LIB_DGMESH_SHAPE_DESCRIBE_H

#include "dgmesh/mesh/true_shape.h"
#include "dgmesh/shape/shape.h"

/* "circle", "cone", ... */
const char *shape_noun(dgmesh_shape_kind kind);

/* Its text does not say yet where the shape is. */
shape_record shape_describe(const shape *form, int dimension, bool is_given);

/* Complete the text with the place, by one of the shape's faces, and with the uncertainty. */
void shape_record_finish(shape_record *record, const dgmesh_mesh *mesh, int32_t cell, int face);

#endif
