/* A Gmsh file as it stands, between parsing it and building a mesh from it. */
#ifndef LIB_DGMESH_IO_GMSH_H
#define LIB_DGMESH_IO_GMSH_H

#include "common/input.h"
#include "dgmesh/mesh/groups.h"

/*
 * A section of our own, which other readers skip. After the dimension and the number of cells it has a line
 * for each, in the order of $Elements: the type of its bisection rule, then the positions of x_0, ..., x_d
 * among its nodes.
 */
#define GMSH_BISECTION_SECTION "DgmeshBisection"

enum {
    GMSH_MAX_GROUPS = 64 /* of one entity */
};

/* Each `place` points into the file's contents, for messages. */
typedef struct {
    int64_t tag;
    const char *place;
    double point[3];
} gmsh_node;

typedef struct {
    int64_t tag;
    const char *place;
    int64_t corners[MAX_CORNERS];
    int32_t owner; /* its physical tag in version 2, its entity in version 4 */
} gmsh_element;

typedef struct {
    gmsh_element *items;
    int64_t count, capacity;
    int order;
} gmsh_elements;

typedef struct {
    int32_t dimension, tag;
    int64_t first_group, end_group; /* in entity_groups */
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
    int64_t node_count, node_capacity;
    gmsh_elements elements[MAX_DIMENSION + 1]; /* by dimension; points are not kept */
    gmsh_entity *entities;
    int64_t entity_count, entity_capacity;
    int32_t *entity_groups;
    int64_t entity_group_count, entity_group_capacity;
    gmsh_name *names;
    int64_t name_count, name_capacity;

    uint16_t *rules; /* with corners numbered as in the file */
    int64_t rule_count, rule_capacity;
    int rule_dimension;
    const char *rule_place;
} gmsh_file;

/* Sorts the nodes and the entities of the file. */
int gmsh_build(dgmesh_mesh **mesh, gmsh_file *file);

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
