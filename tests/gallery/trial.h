/*
 * Seeded problems with known answers, of the kinds on which error estimates fail. Sizes and coefficients are
 * drawn over the ranges that SI units give, the data are formulas, and the meshes are irregular.
 */
#ifndef TESTS_GALLERY_TRIAL_H
#define TESTS_GALLERY_TRIAL_H

#include "gallery/gallery.h"
#include "support/random.h"

#include <stdbool.h>

enum {
    MAX_TRIAL_GOALS = 4,
    ALL_BUT_DWR = 1 << DGMESH_METHOD_ASFEM | 1 << DGMESH_METHOD_ENERGY
};

typedef struct {
    gallery_case known; /* with the first goal */
    const char *variant;

    struct {
        double value, scale; /* the second is its size where the value happens to be smaller */
    } goals[MAX_TRIAL_GOALS];
    int goal_count, source_count;
    unsigned refusals;      /* a bit for each method that does not take the problem */
    bool has_regular_sides; /* the mesh is left alike on opposite sides */

    /*
     * For the method energy: a(u, u), or 0 if it is not known. Then a(u, v) is `load_per_goal` J(v) for every
     * v of the method. If that factor is 0, Dirichlet values alone drive u, and a(u, v) = a(u, u).
     */
    double energy, load_per_goal;

    random_stream stream;
    int dimension;
    double length; /* the scale of the domain, L in formulas */
    double depth;  /* by which a plane problem is extruded; 1 in 2D */
    dgmesh_parameters *parameters;
    dgmesh_formula *hidden; /* behind the callback of trial_set_callback */
    int status; /* the first failure of the functions for writing kinds, which do nothing after one */
} trial;

typedef struct {
    const char *name, *description;
    void (*draw)(trial *t);
    int effort; /* a factor on the limit of unknowns, for kinds that need many for their first digit */
} trial_kind;

enum {
    TRIAL_KIND_COUNT = 22
};

extern const trial_kind TRIAL_KINDS[TRIAL_KIND_COUNT];

/* The caller releases the trial, also after a failure. */
int trial_create(trial *t, const trial_kind *kind, uint64_t seed, int dimension);
void trial_release(trial *t);

/* ---- For writing kinds: first the mesh, then its groups, then the terms and the goal. */

bool trial_one_in(trial *t, int n);

/* A number whose logarithm is uniform. */
double trial_between(trial *t, double low, double high);

/* Name a value for the formulas, and return it. */
double trial_let(trial *t, const char *name, double value);

double trial_uniform(trial *t, double low, double high);

/* Draw the variant's name, and return its index. */
int trial_choose(trial *t, int count, const char *const *variants);

/* In formulas, k is a diffusion, g a Dirichlet value and q the size of a source. */
typedef struct {
    double length, k, g, q;
} trial_scales;

trial_scales trial_draw_scales(trial *t);

/* Three coordinates, in this rectangle and away from the ends of an extruded body. */
void trial_draw_point(trial *t, double x0, double x1, double y0, double y1, double *point);

double trial_value(trial *t, const char *formula, const double *point);

/* Ascending coordinates that the mesh follows, the two ends included. */
typedef struct {
    int count;
    double at[8];
} mesh_lines;

/* A rectangle, extruded in 3D, with the boundaries "left", "right", "bottom" and "top". */
void trial_rectangle(trial *t, mesh_lines x, mesh_lines y);

/* The same for the square from 0 to L. */
void trial_square(trial *t);

/* A body with its exact circles or spheres. */
void trial_round(trial *t, round_body body);

void trial_tag(trial *t, dgmesh_group_kind kind, const char *name, double x0, double x1, double y0,
               double y1);

/* The faces at this x, inside the body. */
void trial_tag_cut(trial *t, const char *name, double x);

/* A velocity or a tensor is given in the plane: as "bx, by", or as three formulas. */
void trial_set(trial *t, dgmesh_term term, const char *where, const char *formula);

/* The same through a callback, which has no enclosures. Once for each trial, which must then stay in place.
 */
void trial_set_callback(trial *t, dgmesh_term term, const char *where, const char *formula);

void trial_set_value(trial *t, dgmesh_term term, const char *where, double value);
void trial_set_tensor(trial *t, const char *xx, const char *xy, const char *yy);

void trial_point_source(trial *t, const double *point, double strength);
void trial_periodic(trial *t, const char *copy, const char *original);
void trial_revolve(trial *t);

/* Each adds a goal. */
void trial_goal(trial *t, dgmesh_goal goal, const char *where, double value);
void trial_point_goal(trial *t, const double *point, const double *direction, double value);

void trial_goal_side(trial *t, const char *region);

/* For a goal that is the work of the load, divided by `load_per_goal`. */
void trial_set_compliance(trial *t, double load_per_goal);

/* ---- The kinds, which trial_kinds.c lists */

void trial_at_point(trial *t);
void trial_well(trial *t);
void trial_several(trial *t);
void trial_sheet(trial *t);
void trial_conductor(trial *t);
void trial_periodic_sides(trial *t);
void trial_given_mean(trial *t);
void trial_axisymmetric(trial *t);
void trial_electrode(trial *t);
void trial_layer(trial *t);
void trial_upstream(trial *t);
void trial_junction(trial *t);
void trial_checkerboard(trial *t);
void trial_anisotropy(trial *t);
void trial_strips(trial *t);
void trial_contrast(trial *t);
void trial_boundary_line(trial *t);
void trial_narrow(trial *t);
void trial_edge(trial *t);
void trial_escape(trial *t);
void trial_curved(trial *t);
void trial_pinhole(trial *t);

#endif
