/* The map of a mesh that does not follow it, and finding a mesh's cells in a map. */
#ifndef LIB_DGMESH_CURVED_CURVE_H
#define LIB_DGMESH_CURVED_CURVE_H

#include "dgmesh/mesh/locate.h"
#include "dgmesh/mesh/true_shape.h"

/*
 * A share of the mesh's map; or else a new one for the cells of its file; or NULL if nothing is curved. A new
 * map may turn cells over. Unless `bends`, only its values on faces with a shape are of use.
 */
int mesh_find_map(const dgmesh_mesh *mesh, bool bends, true_shape **map);

/* Finds the patch that holds a straight point. */
typedef struct {
    dgmesh_mesh *cells; /* one for each patch */
    mesh_locator *locator;
} patch_finder;

/* Release the finder in any case. */
int patch_finder_create(patch_finder *finder, const true_shape *map);
void patch_finder_release(patch_finder *finder);

/* Curve a straight mesh whose cells lie each within one patch or outside all. It retains the map. */
int mesh_attach_map(dgmesh_mesh *mesh, true_shape *map);

#endif
