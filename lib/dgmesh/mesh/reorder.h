/* Numbering a mesh so that neighbours are close in memory. */
#ifndef LIB_DGMESH_MESH_REORDER_H
#define LIB_DGMESH_MESH_REORDER_H

#include "dgmesh/mesh/mesh.h"

/* The same mesh, with its groups and bisection rules, in the new order. */
int mesh_reorder(dgmesh_mesh **ordered, const dgmesh_mesh *mesh);

#endif
