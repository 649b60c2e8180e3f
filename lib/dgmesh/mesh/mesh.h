/*
 * The simplicial mesh, in two and three dimensions. A mesh does not change once it is shared.
 *
 * Each cell lists its vertices in ascending order, and its face i lies opposite its vertex i. Two neighbours
 * therefore see their common face with the same vertices in the same order, and no permutations arise.
 */
#ifndef LIB_DGMESH_MESH_MESH_H
#define LIB_DGMESH_MESH_MESH_H

#include "common/refcount.h"

#include <dgmesh/mesh.h>

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_DIMENSION = 3,
    MAX_CORNERS = MAX_DIMENSION + 1,
    NO_NEIGHBOR = -1
};

/*
 * A cell or a face may be in several physical groups. Those that are in exactly the same groups share a
 * label, a small number from 0; label 0 is in no group. Refinement hands labels down unchanged.
 */
typedef struct mesh_groups mesh_groups;

struct dgmesh_mesh {
    refcount references;
    int dimension;
    int32_t vertex_count, cell_count;
    double *coordinates; /* `dimension` for each vertex */

    /* dimension + 1 for each cell */
    int32_t *cells;
    int32_t *neighbors;      /* the cell across each face, or NO_NEIGHBOR */
    uint8_t *neighbor_faces; /* the number that the face has in that cell */
    int32_t *face_labels;    /* the same from both sides of an interior face */

    int32_t *cell_labels;
    int32_t cell_label_count, face_label_count;
    mesh_groups *groups;
};

dgmesh_mesh *mesh_retain(dgmesh_mesh *mesh);

/*
 * Set selected[label] to whether the label is in the region, or the boundary, with this name or decimal tag.
 * "all" selects every label unless a group has that name. An unknown name fails with a list of the valid
 * ones.
 */
int mesh_select_region(const dgmesh_mesh *mesh, const char *name, bool *selected);
int mesh_select_boundary(const dgmesh_mesh *mesh, const char *name, bool *selected);

#endif
