/*
 * How tied faces have been split. Each node is a pair of faces, and its two children are their halves.
 * Whichever side splits first makes the children, and the other must follow.
 *
 * While a mesh is bisected, a tied face holds a ticket for its node and its side in place of its label.
 */
#ifndef LIB_DGMESH_REFINE_TIE_TREE_H
#define LIB_DGMESH_REFINE_TIE_TREE_H

#include "dgmesh/mesh/ties.h"

typedef struct {
    int32_t children; /* the first, which has the lower end of the halved edge; 0 for none */
    int32_t edge;     /* a bit for each of its ends, by their ranks in the face */
    int32_t labels[2];
    face_tie tie;
} tie_node;

/* It starts zeroed. Release `nodes` with free(). */
typedef struct {
    tie_node *nodes;
    int64_t count, capacity;
} tie_tree;

static inline bool is_ticket(int32_t label)
{
    return label < 0;
}

static inline int32_t ticket_for(int64_t node, int side)
{
    return (int32_t)(-1 - 2 * node - side);
}

/* A root for each tie, in order. */
int tie_tree_plant(tie_tree *tree, const dgmesh_mesh *mesh, const tie_list *ties);

/* Halve a face between its vertices of these ranks, and give the tickets for the halves at the two ends. */
int tie_tree_split(tie_tree *tree, int32_t ticket, int low, int high, int32_t *at_low, int32_t *at_high);

/* Whether the other side has been split. */
bool tie_tree_is_behind(const tie_tree *tree, int32_t ticket);

/* Note the face's slot in the new mesh, and return its label. */
int32_t tie_tree_redeem(tie_tree *tree, int32_t ticket, int64_t slot);

/* Once all tickets are in. */
int tie_tree_harvest(const tie_tree *tree, tie_list *ties);

#endif
