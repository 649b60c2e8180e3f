/*
 * What is known of the true shape of a mesh. It never changes, and all the meshes that descend from one share
 * it. It holds either a map, or the samples in a Gmsh file from which one can be made.
 */
#ifndef LIB_DGMESH_MESH_TRUE_SHAPE_H
#define LIB_DGMESH_MESH_TRUE_SHAPE_H

#include "dgmesh/mesh/patch.h"

#include <dgmesh/shapes.h>

enum {
    NO_ENTITY = -1,
    SHAPE_TEXT_CAPACITY = 512
};

/* A face on the boundary, between two entities of the model, or with an element of its own. */
typedef struct {
    int64_t slot;         /* from the side that owns it */
    int32_t entity;       /* the model's curve or surface, or NO_ENTITY */
    int32_t other_entity; /* a second surface that its vertices allow, or NO_ENTITY */
    int32_t node_count;   /* of its high-order nodes */
    int64_t first_node;
} sampled_face;

typedef struct {
    double point[3];
    int32_t ends[2]; /* the vertices of its edge, ascending; -1 inside a triangle */
} sampled_node;

typedef struct {
    int32_t entity;
    double low[3], high[3];
} entity_box;

typedef struct {
    dgmesh_mesh *mesh;   /* as it was read, without a true shape */
    sampled_face *faces; /* by ascending slot */
    sampled_node *nodes;
    entity_box *boxes; /* of the entities of faces, ascending, as far as the file gives them */
    int64_t face_count, node_count, box_count;
    int64_t *vertex_tags;  /* their numbers in the file */
    bool *is_model_point;  /* for each vertex */
    bool has_model_points; /* so the entities are those of a model, and each is smooth */
} mesh_samples;

typedef struct {
    dgmesh_shape_kind kind;
    double parameters[DGMESH_SHAPE_PARAMETERS], uncertainty;
    char text[SHAPE_TEXT_CAPACITY];
} shape_record;

struct true_shape {
    refcount references;
    mesh_samples samples; /* their mesh is NULL if there is a map */

    map_patch *patches;
    map_polynomial **polynomials;
    shape_record *shapes;
    int32_t patch_count, polynomial_count, shape_count;
};

/* Both accept NULL. */
true_shape *true_shape_retain(true_shape *truth);
void true_shape_destroy(true_shape *truth);

/* The mesh takes over the caller's share. */
static inline void mesh_set_truth(dgmesh_mesh *mesh, true_shape *truth)
{
    true_shape_destroy(mesh->truth);
    mesh->truth = truth;
}

#endif
