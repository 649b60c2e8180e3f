/* Lines and points that the remesher must keep although no label marks them. */
#ifndef LIB_DGMESH_REFINE_REMESH_SEAMS_H
#define LIB_DGMESH_REFINE_REMESH_SEAMS_H

#include "dgmesh/mesh/ties.h"

#include <dgmesh/remesh.h>

/* Any of these may be NULL. */
typedef struct {
    bool *faces; /* by mesh_slot, the same from both sides */
    bool *vertices;
    const tie_list *ties; /* their edges are halved together, and never joined; only without gradation */
} mesh_seams;

/* The arrays are borrowed. */
void remesher_keep_seams(dgmesh_remesher *remesher, mesh_seams seams);

/* On a curved mesh, take the metric function and its points to be those of the straight one, ungraded. */
void remesher_use_straight_metric(dgmesh_remesher *remesher);

/* Which vertices the remesher neither moves nor removes. */
int mesh_find_corners(const dgmesh_mesh *mesh, mesh_seams seams, bool *is_corner);

#endif
