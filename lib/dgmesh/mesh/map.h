/*
 * The map Phi from the straight mesh to the true domain. It is continuous, and smooth in each cell of every
 * level. Its Jacobian F has a positive determinant, except that it may vanish at the tip of a cusp.
 */
#ifndef LIB_DGMESH_MESH_MAP_H
#define LIB_DGMESH_MESH_MAP_H

#include "dgmesh/mesh/mesh.h"

#include <stddef.h>

static inline bool mesh_is_curved(const dgmesh_mesh *mesh)
{
    return mesh->patches != NULL;
}

/* If not, Phi is the identity on the cell and on its faces. */
static inline bool mesh_cell_is_curved(const dgmesh_mesh *mesh, int32_t cell)
{
    return mesh->patches && mesh->patches[cell] != NO_PATCH;
}

/*
 * Phi and F at points of any cell, which have d + 1 barycentric coordinates each. `points` gets d numbers for
 * each, and `jacobians` d * d by rows: F[i * d + j] is the derivative of the true x_i by the straight x_j.
 * Either may be NULL. Allocates nothing, and threads may call it at once.
 */
void mesh_map_points(const dgmesh_mesh *mesh, int32_t cell, int count, const double *barycentric,
                     double *points, double *jacobians);

/* The true place of the centroid of a face, or of the WHOLE_CELL. */
void mesh_map_centroid(const dgmesh_mesh *mesh, int32_t cell, int face, double *point);

/* About the furthest that an edge of a cell bends away from its chord. */
double mesh_map_bulge(const dgmesh_mesh *mesh, int32_t cell);

/* A box that holds a curved cell. */
void mesh_map_bounds(const dgmesh_mesh *mesh, int32_t cell, double *low, double *high);

/* As mesh_barycentric and mesh_nearest_point, for a true point. Outside the cell both are approximate. */
void mesh_map_invert(const dgmesh_mesh *mesh, int32_t cell, const double *point, double *barycentric);
double mesh_map_nearest_point(const dgmesh_mesh *mesh, int32_t cell, const double *point,
                              double *barycentric);

/* The largest distance between the true shapes and the curved faces, with rounding; 0 for a straight mesh. */
double mesh_map_accuracy(const dgmesh_mesh *mesh);

#endif
