/* A Gmsh file as it stands, between parsing it and building a mesh from it. */
#ifndef LIB_DGMESH_IO_GMSH_H
#define LIB_DGMESH_IO_GMSH_H

#include "common/input.h"
#include "common/output.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/true_shape.h"

/*
 * A section of our own, which other readers skip. After the dimension and the number of cells it has a line
 * for each, in the order of $Elements: the type of its bisection rule, then the positions of x_0, ..., x_d
 * among its nodes.
 */
#define GMSH_BISECTION_SECTION "DgmeshBisection"

/* Another; see gmsh_map.c. */
#define GMSH_MAP_SECTION "DgmeshShapes"

enum {
    GMSH_MAX_GROUPS = 64 /* of one entity */
};

/* Names an entity. The dimension is -1 if the file does not say. */
typedef struct {
    int32_t dimension, tag;
} gmsh_part;

/* Each `place` points into the file's contents, for messages. */
typedef struct {
    int64_t tag;
    const char *place;
    double point[3];
    gmsh_part part;
} gmsh_node;

typedef struct {
    int64_t tag;
    const char *place;
    int64_t corners[MAX_CORNERS];
    int32_t owner;  /* its physical tag in version 2, its entity in version 4 */
    int32_t entity; /* or NO_ENTITY */
    uint8_t order;
    bool is_complete;         /* it has nodes inside its faces too */
    int64_t first_high_order; /* in high_order_nodes */
} gmsh_element;

typedef struct {
    gmsh_element *items;
    int64_t count, capacity;
    int order;
} gmsh_elements;

typedef struct {
    int32_t dimension, tag;
    int64_t first_group, end_group; /* in entity_groups */
    int64_t first_bound, end_bound; /* in entity_bounds */
    bool has_box;
    double box[6];
    gmsh_part parent; /* itself, unless it is a partition's share of another */
} gmsh_entity;

typedef struct {
    int dimension;
    mesh_group group;
} gmsh_name;

typedef struct {
    input in;
    int version;    /* 2 or 4, and 0 before the header */
    int size_bytes; /* of a count or a tag in a binary file */
    bool binary, swapped;
    bool is_periodic;

    gmsh_node *nodes;
    int64_t node_count, node_capacity, node_block_count;
    int64_t *high_order_nodes; /* the tags of those on the edges and faces of triangles and tetrahedra */
    int64_t high_order_count, high_order_capacity;
    gmsh_elements elements[MAX_DIMENSION + 1]; /* by dimension; points are not kept */
    gmsh_entity *entities;
    int64_t entity_count, entity_capacity;
    int32_t *entity_groups;
    int64_t entity_group_count, entity_group_capacity;
    int32_t *entity_bounds;
    int64_t entity_bound_count, entity_bound_capacity;
    bool is_partitioned;
    gmsh_name *names;
    int64_t name_count, name_capacity;

    uint16_t *rules; /* with corners numbered as in the file */
    int64_t rule_count, rule_capacity;
    int rule_dimension;
    const char *rule_place;

    true_shape *map;
    const char *map_place;
} gmsh_file;

/* Sorts the nodes and the entities of the file, and turns them into the plane of a 2D mesh. */
int gmsh_build(dgmesh_mesh **mesh, gmsh_file *file);

/* Once they are sorted. NULL if there is none. */
const gmsh_node *gmsh_find_node(const gmsh_file *file, int64_t tag);
const gmsh_entity *gmsh_find_entity(const gmsh_file *file, int dimension, int32_t tag);

/* The entity of the model that a partition's entity is a share of. */
gmsh_part gmsh_unpartitioned(const gmsh_file *file, gmsh_part part);

/* Where the parts of a finished mesh are in its file. */
typedef struct {
    const int32_t *node_vertices; /* -1 for a node that is no vertex */
    const int32_t *cell_elements;
    const group_member
        *faces; /* those with elements: the slot on the side that owns each, ascending, and its entity */
    int64_t face_count;
    bool has_several_entities; /* of cells */
} gmsh_numbering;

/* Give the mesh the file's map, or else its samples of the true shape. */
int gmsh_keep_shape(dgmesh_mesh *mesh, const gmsh_file *file, const gmsh_numbering *numbering);

int gmsh_parse_map(gmsh_file *file);
void gmsh_write_map(output *out, int dimension, const true_shape *map);

/* The bodies of the sections, in either version. */
int gmsh_parse_nodes(gmsh_file *file);
int gmsh_parse_elements(gmsh_file *file);

/* Fields of a record, which is a line of an ASCII file. `what` completes "expected ...". */
int gmsh_int(gmsh_file *file, const char *what, int64_t low, int64_t high, int64_t *value);
int gmsh_size(gmsh_file *file, const char *what, int64_t *value);
int gmsh_real(gmsh_file *file, const char *what, double *value);
int gmsh_skip(gmsh_file *file, const char *what, int64_t count, int binary_size);
int gmsh_end_record(gmsh_file *file);

/* Refuse a count of items, with this many fields each, for which the rest of the file is too short. */
int gmsh_require_room(const gmsh_file *file, const char *items, int64_t count, int fields);

#endif
