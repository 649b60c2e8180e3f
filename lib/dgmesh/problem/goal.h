/*
 * The goals at the points. With the weight w, a goal is the integral of w u over its cells, a sum over the
 * points of its faces, or taken at one point. Only goal.c knows which kinds there are.
 */
#ifndef LIB_DGMESH_PROBLEM_GOAL_H
#define LIB_DGMESH_PROBLEM_GOAL_H

#include "dgmesh/problem/terms.h"

/* What the form knows at a point of the boundary; see assemble/form.h. */
typedef struct {
    bool is_dirichlet;                      /* or floating */
    double data, normal_diffusion, outflow; /* g, n.K n and b.n */
    double measure;                         /* the weight of the point in the rule */
    double inflow, penalty;                 /* times that */
} boundary_point;

/* A point adds  value u + flux n.K grad u + offset  to the goal. */
typedef struct {
    double value, flux, offset;
} goal_factors;

/*
 * The same on an interior face, as one side sees it. The scheme's trace is `share` times this side's value
 * plus the rest of the other's, and its flux F stands for n.K grad u.
 */
typedef struct {
    bool has_diffusion;
    double data, alpha, resistance, outflow, share, measure;
} interface_point;

/* A point adds these multiples of the trace, of F and of the upwind value, and the offset. */
typedef struct {
    double trace, flux, upwind, offset;
} interface_factors;

typedef struct {
    goal_factors (*on_boundary)(const boundary_point *point, double weight); /* NULL unless it is on faces */
    interface_factors (*on_interface)(const interface_point *point, double weight);
    bool is_mean;
    bool is_directed;   /* its sign is that of the normal */
    bool is_carried;    /* it has the factor b.n */
    bool fixes_adjoint; /* on a Dirichlet face the adjoint is w, where other kinds have zero */
    bool is_at_point;   /* with a direction it is the derivative there */
} goal_kind;

extern const goal_kind GOAL_AT_POINT;

enum {
    NAME_CAPACITY = 128
};

/* A point of the true domain, as the straight mesh has it. */
typedef struct {
    double straight[MAX_DIMENSION];
    int32_t cell; /* of the initial mesh */
    double moved; /* the distance from the point that was given, if that lay just outside */
} fixed_point;

typedef struct {
    const goal_kind *kind;
    int index; /* in the problem's list */
    char name[NAME_CAPACITY];
    term_set terms;    /* its weight, position and direction */
    bool *labels;      /* of its cells or its faces */
    bool *side;        /* the labels of the cells from which it sees its faces; NULL for any */
    double scale;      /* one over their measure for a mean, else 1 */
    fixed_point point; /* if it is at one */

    const term_set *interfaces; /* those of the problem */
    double uniform;             /* a weight on the whole domain that is added to it; see assemble/mean.h */
} goal_functional;

/* NULL if there is no such kind. */
const goal_kind *goal_lookup(dgmesh_goal goal);

static inline bool goal_has_cell(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell)
{
    return !goal->kind->on_boundary && goal->labels[mesh->cell_labels[cell]];
}

/* Whether the goal says which way a flux through its interior faces with this label counts, or needs not. */
bool goal_is_oriented(const goal_functional *goal, int32_t label);

/* The cosine between the goal's direction and the outward normal of a straight face. */
double goal_alignment(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face);

/* How much this side of a face with one of the goal's labels counts: 0, a half or 1. */
double goal_share_of_side(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face);

static inline double goal_share_of_face(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell,
                                        int face)
{
    return goal->kind->on_boundary && goal->labels[mesh->face_labels[mesh_slot(mesh, cell, face)]]
               ? goal_share_of_side(goal, mesh, cell, face)
               : 0;
}

static inline bool goal_has_face(const goal_functional *goal, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    return goal_share_of_face(goal, mesh, cell, face) > 0;
}

#endif
