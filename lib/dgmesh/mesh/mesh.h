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
    NO_NEIGHBOR = -1,
    NO_PATCH = -1
};

/*
 * A cell or a face may be in several physical groups. Those that are in exactly the same groups share a
 * label, a small number from 0; label 0 is in no group. Refinement hands labels down unchanged.
 */
typedef struct mesh_groups mesh_groups;

typedef struct true_shape true_shape;

/* How a mesh lies in its file. Only for triangles can that be other than {{0, 1, 2}, 0}. */
typedef struct {
    int axes[3];   /* the file's axis for each coordinate of the mesh; in 2D the last is across the plane */
    double offset; /* of the plane, along that */
} mesh_plane;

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
    mesh_groups *groups; /* indexed by dgmesh_group_kind */

    uint16_t *bisection_rules; /* one for each cell (see rule.h), or NULL if none have been chosen yet */
    int source_order;
    bool source_is_periodic; /* its file ties boundaries together */
    mesh_plane plane;

    true_shape *truth; /* shared, or NULL if the cells are all that is known */
    int32_t *patches;  /* for each cell of a curved mesh: its patch of the map, or NO_PATCH; see map.h */
};

/* A mesh with room for its arrays, but not for rules. Labels are 0 and there are no groups. */
int mesh_allocate(dgmesh_mesh **mesh, int dimension, int32_t vertex_count, int32_t cell_count);

/* The same with the dimension, groups, labels and true shape of `model`, and room for patches if it has any.
 */
int mesh_allocate_like(dgmesh_mesh **mesh, const dgmesh_mesh *model, int32_t vertex_count,
                       int32_t cell_count);

/* Pass on a constructor's status, and with it either hand over the mesh that it built or destroy it. */
int mesh_deliver(dgmesh_mesh **result, dgmesh_mesh *mesh, int status);

static inline const double *mesh_point(const dgmesh_mesh *mesh, int32_t vertex)
{
    return mesh->coordinates + (int64_t)mesh->dimension * vertex;
}

/* The three coordinates that a point of the mesh has in files. The arrays may be the same. */
void mesh_point_in_file(const dgmesh_mesh *mesh, const double *point, double *in_file);

/* The index of a cell's vertex or face in the arrays that have dimension + 1 entries for each cell. */
static inline int64_t mesh_slot(const dgmesh_mesh *mesh, int32_t cell, int corner)
{
    return (int64_t)(mesh->dimension + 1) * cell + corner;
}

/* Whether the face could have a condition or a goal. */
static inline bool mesh_face_is_marked(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    return mesh->neighbors[slot] == NO_NEIGHBOR || mesh->face_labels[slot] != 0;
}

/* True from exactly one side of each face. */
static inline bool mesh_owns_face(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    return mesh->neighbors[mesh_slot(mesh, cell, face)] < cell;
}

dgmesh_mesh *mesh_retain(dgmesh_mesh *mesh);

/*
 * Set selected[label] to whether the label is in the region, or the boundary, with this name or decimal tag.
 * "all" selects every label unless a group has that name. An unknown name fails with a list of the valid
 * ones, and an empty group fails too.
 */
int mesh_select_region(const dgmesh_mesh *mesh, const char *name, bool *selected);
int mesh_select_boundary(const dgmesh_mesh *mesh, const char *name, bool *selected);

#endif
