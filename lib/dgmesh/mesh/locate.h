/* Finding the cell that holds a point. A locator does not change, so threads can share it. */
#ifndef LIB_DGMESH_MESH_LOCATE_H
#define LIB_DGMESH_MESH_LOCATE_H

#include "dgmesh/mesh/mesh.h"

typedef struct mesh_locator mesh_locator;

enum {
    NO_HINT = -1
};

typedef struct {
    int32_t cell;
    double barycentric[MAX_CORNERS]; /* of the point, or of the cell's nearest point: never negative */
} mesh_location;

/* The mesh is borrowed. Takes time n log n. */
int mesh_locator_create(mesh_locator **locator, const dgmesh_mesh *mesh);

/* The same for points of the true domain; mesh_locator_create is for points of the straight one. */
int mesh_locator_create_curved(mesh_locator **locator, const dgmesh_mesh *mesh);

void mesh_locator_destroy(mesh_locator *locator);

/*
 * Find a cell that holds the point to within rounding, or else the nearest cell within a distance of
 * `tolerance`, which may be 0 or infinite. Returns false, and leaves `where` alone, if there is none.
 *
 * On entry where->cell is NO_HINT or a cell to walk from. Pass the result for one point on to the next: among
 * nearby points that takes constant time, however stretched the cells are.
 */
bool mesh_locate(const mesh_locator *locator, const double *point, double tolerance, mesh_location *where);

#endif
