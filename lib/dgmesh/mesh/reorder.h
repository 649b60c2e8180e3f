/* Numbering a mesh so that neighbours are close in memory. */
#ifndef LIB_DGMESH_MESH_REORDER_H
#define LIB_DGMESH_MESH_REORDER_H

#include "dgmesh/mesh/mesh.h"

/* The same mesh, with its groups and bisection rules, in the new order. */
int mesh_reorder(dgmesh_mesh **ordered, const dgmesh_mesh *mesh);

/* The same, with the new number of each cell and each vertex. */
int mesh_reorder_and_tell(dgmesh_mesh **ordered, const dgmesh_mesh *mesh, int32_t *cell_numbers,
                          int32_t *vertex_numbers);

/* The same mesh with these new numbers of the vertices. The cells keep theirs. */
int mesh_renumber_vertices(dgmesh_mesh **renumbered, const dgmesh_mesh *mesh, const int32_t *numbers);

#endif
