/* Which face of one periodic boundary is the copy of which face of the other. */
#ifndef LIB_DGMESH_PERIODIC_MATCH_H
#define LIB_DGMESH_PERIODIC_MATCH_H

#include "dgmesh/mesh/ties.h"

typedef enum {
    NO_SIDE,
    ORIGINAL_SIDE,
    COPIED_SIDE
} periodic_side;

typedef struct {
    double rotation[3][3], from[3], to[3]; /* x goes to  to + rotation (x - from) */
} rigid_motion;

typedef struct {
    uint8_t *sides; /* a periodic_side for each label of faces */
    rigid_motion motion;
    double tolerance; /* on the distance between a moved vertex and its copy */
} periodic_pair;

/*
 * From the sides, find the translation, or else the least rotation, that takes each face of the original to
 * one of the copy, with their cells on opposite sides. Fails with STATUS_ARGUMENT and a place if there is
 * none.
 */
int periodic_find_motion(const dgmesh_mesh *mesh, periodic_pair *pair);

typedef struct {
    int64_t slots[2];                   /* the original first */
    int32_t vertices[2][MAX_DIMENSION]; /* each with its copy; the first are ascending */
} face_match;

/* It starts zeroed. Release `items` with free(). */
typedef struct {
    face_match *items;
    int64_t count, capacity;
} match_list;

/* Append the pair's faces, in any mesh of the domain that has the same faces on both sides. */
int periodic_match(const dgmesh_mesh *mesh, const periodic_pair *pair, match_list *matches);

/*
 * tie.c: the same mesh with the same numbers of cells, but with its vertices so numbered, and its bisection
 * rules so chosen, that the pairs can be tied. The caller frees the ties, also after a failure.
 */
int periodic_tie(dgmesh_mesh **tied, tie_list *ties, const dgmesh_mesh *mesh, int pair_count,
                 const periodic_pair *pairs);

#endif
