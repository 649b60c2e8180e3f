/*
 * A bound on the goal's error that needs no solve, for a matrix whose symmetric part H is diagonally dominant
 * or nearly so: finite volumes and differences, graph Laplacians, many linear elements.
 *
 * Dropping edges from the network of H (dominance.h) only lowers its quadratic form. So if T keeps the ground
 * and a spanning forest, and is positive definite, then
 *
 *     |s' inv(A) r| <= |s|_inv(H) |r|_inv(H) <= |s|_inv(T) |r|_inv(T).
 *
 * T is factored without fill, and each norm takes one sweep from the leaves to the roots. The forest follows
 * the strongest edges, so an island or a sealed pocket hangs on one edge, through which its whole residual
 * must flow. That shows the eigenvalue near zero whether or not the iteration has met it.
 */
#ifndef BICGQOI_EVIDENCE_FOREST_H
#define BICGQOI_EVIDENCE_FOREST_H

#include "bicgqoi/system/pair.h"

typedef struct {
    int32_t row;
    int32_t parent;    /* Its place in the forest, which is earlier; a root's own. */
    double multiplier; /* The share of the node's flow that goes on to the parent. */
    double weight;     /* 1 / sqrt(pivot). */
} forest_node;

typedef struct {
    forest_node *nodes; /* NULL if T is not positive definite. */
    bool is_proof;      /* False if a piece has no ground, and is taken to have one at rounding level. */
} forest;

int forest_build(forest *made, const bicgqoi_matrix *matrix);

/* |r|_inv(T) and |s|_inv(T). In extended precision they cover the rounding of the residuals and their own. */
void forest_norms(const forest *tree, const iterate_pair *at, const working_system *system, double norms[2]);

#endif
