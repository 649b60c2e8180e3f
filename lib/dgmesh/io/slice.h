/* Which plane a picture shows. */
#ifndef LIB_DGMESH_IO_SLICE_H
#define LIB_DGMESH_IO_SLICE_H

#include "dgmesh/io/section.h"
#include "dgmesh/problem/goal.h"

/*
 * In 3D, a plane through the goal's point, or through the centroid of its cells or faces: the one that shows
 * most of the goal and of the domain. A NULL goal stands for the whole domain.
 */
int slice_choose(slice *chosen, const dgmesh_mesh *mesh, const goal_functional *goal);

#endif
