/* What the steps from a Gmsh file to a mesh share. */
#ifndef LIB_DGMESH_IO_GMSH_BUILD_H
#define LIB_DGMESH_IO_GMSH_BUILD_H

#include "dgmesh/io/gmsh.h"
#include "dgmesh/mesh/connect.h"

typedef struct {
    int32_t vertices[MAX_CORNERS]; /* ascending */
    int32_t owner, element;
} sorted_element;

typedef struct {
    gmsh_file *file;
    int dimension;
    const gmsh_elements *elements;
    int32_t vertex_count, cell_count;
    int32_t *node_vertices; /* for each node: its vertex, or -1 */
    int32_t *corners;       /* MAX_CORNERS for each element: nodes at first, then vertices */
    int32_t *element_cells; /* for each element */
    int32_t *cell_elements; /* for each cell */
    sorted_element *sorted;
    face_table faces;
    member_list members[GROUP_KINDS];
    member_list face_entities;
    dgmesh_mesh *mesh, *ordered;
    int32_t *cell_numbers, *vertex_numbers; /* in the ordered mesh */
} gmsh_builder;

/* The positions in the file's list of the first `count` nodes of an element. */
int gmsh_find_nodes(const gmsh_file *file, const gmsh_element *element, int count, int32_t *indices);

/*
 * gmsh_plane.c, for triangles whose vertices fill the box from `low` to `high`. Sets the mesh's plane, and
 * puts the coordinates of the file's nodes and boxes in its order.
 */
int gmsh_enter_plane(gmsh_builder *work, const double *low, const double *high);

/* gmsh_groups.c, once the cells are connected. */
int gmsh_add_groups(gmsh_builder *work);

#endif
