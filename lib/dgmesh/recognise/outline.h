/*
 * The faces of a mesh that have a shape to keep: its boundary, its interfaces and its tagged faces, with
 * their edges. Recognition gives each its place on the true shape. In 2D face i is also edge i.
 */
#ifndef LIB_DGMESH_RECOGNISE_OUTLINE_H
#define LIB_DGMESH_RECOGNISE_OUTLINE_H

#include "dgmesh/mesh/true_shape.h"
#include "dgmesh/shape/fit.h"
#include "dgmesh/shape/given.h"
#include "dgmesh/shape/locus.h"

/*
 * Between the turns of Gmsh's coarsest circle, with seven sides, and of a hexagon. An entity that may not be
 * smooth has a corner or a crease where it turns further.
 */
#define SHARP_TURN (55 * M_PI / 180)

enum {
    AS_IT_IS = NO_ENTITY - 1, /* the entity of a face that samples nothing */
    MAX_EDGE_NODES = 9
};

typedef enum {
    FACE_FLAT,
    FACE_EXACT,     /* on a given or recognised surface */
    FACE_FREE_FORM, /* with a reconstruction of its own */
    FACE_UNKNOWN    /* flat, with an uncertainty */
} face_class;

typedef struct {
    int32_t vertices[MAX_DIMENSION], edges[3];
    int32_t cell, face, given;
    int32_t entity, other_entity;
    const sampled_node *nodes;
    int32_t node_count;
    vec normal;

    /* What recognition finds in 3D. */
    int32_t piece;
    face_class class;
    const shape *form;
} outline_face;

typedef struct {
    int32_t vertices[2];
    int32_t first_face, face_count; /* in edge_faces */
    double turn;                    /* the angle between its faces in 3D; pi unless there are two */

    /* What recognition finds. */
    locus where;
    bool is_drawn;         /* in 3D: a curve of its own on exact or flat faces, which share its uncertainty */
    const shape *bends_in; /* in 3D: the plane or exact surface within which it may, if it bounds nothing */
} outline_edge;

typedef struct {
    const dgmesh_mesh *mesh;
    const mesh_samples *samples; /* or NULL */
    const placed_shapes *placed;

    outline_face *faces;
    outline_edge *edges;
    int32_t face_count, edge_count;
    int64_t face_capacity;
    int32_t *edge_faces;
    int64_t *vertex_starts; /* for each vertex and one more: where its edges start in vertex_edges */
    int32_t *vertex_edges;

    double noise;        /* how far the digits in the file may have moved a node */
    bool has_bent_nodes; /* if not, the faces are given no high-order nodes */
    bool is_from_model;  /* each entity is smooth */

    const shape **known; /* those that were recognised */
    int64_t known_count, known_capacity;
    void **owned; /* all the shapes */
    shape_record *records;
    int64_t owned_count, owned_capacity, record_count, record_capacity;
} outline;

/* The samples, if any, are those of this mesh. Release the outline in any case. */
int outline_build(outline *lines, const dgmesh_mesh *mesh, const mesh_samples *samples,
                  const placed_shapes *placed);
void outline_release(outline *lines);

/* Half a unit in the last digit of the coordinates, if they were written with few. */
double outline_noise(const outline *lines);

static inline outline_face *face_at_edge(const outline *lines, const outline_edge *edge, int i)
{
    return &lines->faces[lines->edge_faces[edge->first_face + i]];
}

static inline vec outline_point(const outline *lines, int32_t vertex)
{
    return vec_of_vertex(lines->mesh, vertex);
}

/* How far rounding and few digits may have moved a point. */
static inline double outline_blur(const outline *lines, vec point)
{
    return 2 * lines->noise + rounding_level(vec_magnitude(point));
}

/* The high-order nodes of an edge, from its first vertex on. Returns how many. */
int outline_edge_nodes(const outline *lines, const outline_edge *edge, vec *points);

/* Add a line to the list of shapes. */
int outline_add_record(outline *lines, const shape *form, bool is_given, int32_t *record);

/* Keep a copy of a shape and of its graph, if any, for as long as the outline lasts. */
int outline_keep(outline *lines, const shape *form, int32_t record, shape **kept);

/* Both, for a shape that was recognised. */
int outline_keep_recognised(outline *lines, const shape *form, shape **kept);

/*
 * Boolean operations leave fragments of a shape with too few nodes to prove anything. Each call gives the
 * next recognised curve, or surface, that holds the nodes, or NULL. Start at 0.
 */
const shape *outline_next_holder(const outline *lines, const node_cloud *cloud, bool is_curve, int64_t *next);

/* OpenCASCADE pads each box by half of this. */
#define BOX_PADDING 2e-7

typedef enum {
    BOX_UNKNOWN,
    BOX_TIGHT,
    BOX_BULGES
} box_verdict;

/* Whether the box that the file gives for an entity reaches `margin` beyond the one from `low` to `high`. */
box_verdict outline_judge_box(const outline *lines, int32_t entity, vec low, vec high, double margin);

/* The nodes of some faces or edges, without repeats. */
typedef struct {
    fit_node *nodes;
    int64_t count, capacity;
} node_list;

int node_list_add(node_list *list, fit_node node);

#endif
