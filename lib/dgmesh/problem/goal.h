/*
 * The goals at the points. With the weight w, a goal is the integral of w u over its cells, or else a sum
 * over the points of its faces. Only goal.c knows which kinds there are.
 */
#ifndef LIB_DGMESH_PROBLEM_GOAL_H
#define LIB_DGMESH_PROBLEM_GOAL_H

#include "dgmesh/problem/terms.h"

/* What the form knows at a point of the boundary; see assemble/form.h. */
typedef struct {
    bool is_dirichlet;
    double data, normal_diffusion, outflow; /* g, n.K n and b.n */
    double measure;                         /* the weight of the point in the rule */
    double inflow, penalty;                 /* times that */
} boundary_point;

/* A point adds  value u + flux n.K grad u + offset  to the goal. */
typedef struct {
    double value, flux, offset;
} goal_factors;

typedef struct {
    goal_factors (*on_boundary)(const boundary_point *point, double weight); /* NULL for a goal on cells */
    bool is_mean;
    bool fixes_adjoint; /* on a Dirichlet face the adjoint is w, where other kinds have zero */
} goal_kind;

typedef struct {
    const goal_kind *kind;
    term_set terms; /* its weight */
    bool *labels;   /* of its cells or its faces */
    double scale;   /* one over their measure for a mean, else 1 */
} goal_functional;

/* NULL if there is no such kind. */
const goal_kind *goal_lookup(dgmesh_goal goal);

static inline bool goal_has_cell(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell)
{
    return !goal->kind->on_boundary && goal->labels[mesh->cell_labels[cell]];
}

static inline bool goal_has_face(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    return goal->kind->on_boundary && mesh->neighbors[slot] == NO_NEIGHBOR &&
           goal->labels[mesh->face_labels[slot]];
}

#endif
