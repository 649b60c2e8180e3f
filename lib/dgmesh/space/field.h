#ifndef LIB_DGMESH_SPACE_FIELD_H
#define LIB_DGMESH_SPACE_FIELD_H

#include "dgmesh/element/dense.h"
#include "dgmesh/mesh/locate.h"
#include "dgmesh/space/space.h"

#include <dgmesh/field.h>

struct dgmesh_field {
    refcount references;
    dg_space *space;
    double *coefficients;
    _Atomic(mesh_locator *) locator; /* built by the first evaluation at points */
};

/* The zero function. The space is retained. */
int field_create(dgmesh_field **field, dg_space *space);

static inline double *field_on_cell(const dgmesh_field *field, int32_t cell)
{
    return field->coefficients + field->space->starts[cell];
}

/* The same as a line of dense.h. */
static inline void field_load_line(const dgmesh_field *field, int32_t cell, double *line)
{
    dense_load_line(space_cell_size(field->space, cell), field_on_cell(field, cell), line);
}

#endif
