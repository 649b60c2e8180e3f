/* Conforming newest-vertex bisection. */
#ifndef LIB_DGMESH_REFINE_BISECT_H
#define LIB_DGMESH_REFINE_BISECT_H

#include "dgmesh/mesh/ties.h"

/* How a refined mesh descends from its coarse one. Old vertices keep their numbers; new ones follow. */
typedef struct {
    int32_t *parents;        /* the coarse cell of each cell; ascending, so that neighbours stay close */
    int32_t *vertex_parents; /* two for each new vertex: the ends of the edge that it halves, both below it */
    tie_list ties;           /* what has become of those that were given */
} mesh_lineage;

/* Bisect cell i at least bisections[i] times, and others as conformity requires. */
int mesh_bisect(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                const uint8_t *bisections);

/*
 * The same, graded. Bit k of focus[i] stands for vertex k of cell i. Only those descendants of the cell are
 * bisected again that touch the vertex, edge or face that its bits span; no bits stand for the whole cell, as
 * does a NULL array. Every `dimension` bisections halve the size of the cells at the focus.
 */
int mesh_bisect_towards(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                        const uint8_t *bisections, const uint8_t *focus);

/* The same, and split the two faces of each tie alike. */
int mesh_bisect_tied(dgmesh_mesh **fine, mesh_lineage *lineage, const dgmesh_mesh *coarse,
                     const tie_list *ties, const uint8_t *bisections, const uint8_t *focus);

void mesh_lineage_release(mesh_lineage *lineage);

#endif
