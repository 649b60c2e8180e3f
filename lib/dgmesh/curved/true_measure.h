/* The true measure of a cell or a face. */
#ifndef LIB_DGMESH_CURVED_TRUE_MEASURE_H
#define LIB_DGMESH_CURVED_TRUE_MEASURE_H

#include "dgmesh/mesh/measure.h"

/* As mesh_measure_of, to about 14 digits. */
double mesh_true_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face);

/* The same of a triangle or its edge, turned about the second axis. */
double mesh_revolved_measure_of(const dgmesh_mesh *mesh, int32_t cell, int face);

#endif
