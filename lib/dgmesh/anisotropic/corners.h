/*
 * Singular corners. The remesher keeps corners, so their trends can be followed from level to level as
 * bisection follows those of all vertices.
 */
#ifndef LIB_DGMESH_ANISOTROPIC_CORNERS_H
#define LIB_DGMESH_ANISOTROPIC_CORNERS_H

#include "dgmesh/anisotropic/model.h"
#include "dgmesh/estimate/singular.h"
#include "dgmesh/refine/remesh/seams.h"

/*
 * Bring the trends of the corners up to date with a level, and correct the models of the cells at the
 * singular ones. The caller frees the new trends, also after a failure.
 */
int corners_update(vertex_trends *updated, const vertex_trends *before, const model_source *source,
                   mesh_seams seams, cell_model *models);

/* Renumber the trends for a mesh that the remesher made from `old`. */
int corners_carry_over(vertex_trends *trends, const dgmesh_mesh *old, const mesh_locator *locator,
                       const dgmesh_mesh *mesh);

#endif
