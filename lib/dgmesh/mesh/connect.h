/* From coordinates and cells to a checked mesh with neighbours. */
#ifndef LIB_DGMESH_MESH_CONNECT_H
#define LIB_DGMESH_MESH_CONNECT_H

#include "dgmesh/mesh/faces.h"

/* Beyond this, volumes could overflow. */
#define MAX_COORDINATE 1e90

/* The cells that a message is about, or -1. The caller names them in its own terms. */
typedef struct {
    int32_t cell, other;
} mesh_fault;

/*
 * Sort the vertices of each cell and find the neighbours. Indices and coordinates must be in range. Refuses
 * degenerate, duplicate, overlapping and non-manifold cells with STATUS_ARGUMENT. `faces` starts zeroed, and
 * the caller releases it in any case.
 */
int mesh_connect(dgmesh_mesh *mesh, face_table *faces, mesh_fault *fault);

/* The same, for a caller who needs no table and knows the cells by their numbers. */
int mesh_connect_numbered(dgmesh_mesh *mesh);

#endif
