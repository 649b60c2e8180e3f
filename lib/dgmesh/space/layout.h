/*
 * How a problem lies on the mesh of one level, where that goes beyond its labels. Spaces on that mesh share
 * it.
 *
 * A face with a Dirichlet or a floating condition parts its two cells, and a periodic one joins two. A
 * floating conductor is one more unknown, and is numbered as a cell with one mode after all the others.
 */
#ifndef LIB_DGMESH_SPACE_LAYOUT_H
#define LIB_DGMESH_SPACE_LAYOUT_H

#include "dgmesh/mesh/locate.h"

typedef struct {
    int64_t slot;
    int32_t conductor;
} floating_face;

typedef struct {
    mesh_location at;
    int index; /* among the problem's sources */
} placed_source;

typedef struct {
    refcount references;
    int32_t *neighbors; /* as in the mesh, or NULL if they are the mesh's */
    uint8_t *neighbor_faces;

    floating_face *floating; /* by ascending slot */
    int64_t floating_count;
    int32_t conductor_count;

    mesh_location *goal_points; /* for each goal that is at one */
    placed_source *sources;     /* by ascending cell */
    int source_count;

    double volume, uniform_source; /* see assemble/mean.h */
} mesh_layout;

void layout_destroy(mesh_layout *layout);

/* The conductor of a face that is floating. */
int32_t layout_conductor(const mesh_layout *layout, int64_t slot);

/* The sources in a cell: from the one returned to *end. `layout` may be NULL. */
const placed_source *layout_sources(const mesh_layout *layout, int32_t cell, const placed_source **end);

#endif
