/*
 * Where the functions of a problem jump along the edges of its mesh. Bisection keeps such lines by itself. A
 * remesher must be told, or a layered material given by one formula would end up cutting through the cells.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_JUMPS_H
#define LIB_DGMESH_ANISOTROPIC_JUMPS_H

#include "dgmesh/problem/problem.h"
#include "dgmesh/refine/remesh/seams.h"

/*
 * Mark the interior edges across which a term jumps, and the vertices at which boundary data do. The caller
 * frees both arrays, also after a failure.
 */
int find_jumps(const dgmesh_problem *problem, const dgmesh_mesh *mesh, mesh_seams *seams);

#endif
