/*
 * Faces on the boundary that count as one, as on periodic sides. The two list their vertices in the same
 * order, as neighbours do.
 */
#ifndef LIB_DGMESH_MESH_TIES_H
#define LIB_DGMESH_MESH_TIES_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    int64_t slots[2];
} face_tie;

/* It starts zeroed. Release `items` with free(). */
typedef struct {
    face_tie *items;
    int64_t count, capacity;
} tie_list;

/* The corner of the cell beyond a face that stands for `corner`. `other_face` is the face's number there. */
static inline int corner_beyond(int corner, int face, int other_face)
{
    const int rank = corner - (corner > face);
    return rank + (rank >= other_face);
}

#endif
