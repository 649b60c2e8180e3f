/*
 * Seeded problems with known answers, of the kinds on which error estimates fail. Sizes and coefficients are
 * drawn over the ranges that SI units give, the data are formulas, and the meshes are irregular.
 */
#ifndef TESTS_GALLERY_TRIAL_H
#define TESTS_GALLERY_TRIAL_H

#include "gallery/gallery.h"
#include "support/random.h"

#include <stdbool.h>

typedef struct {
    gallery_case known;
    const char *variant;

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
    TRIAL_KIND_COUNT = 14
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

/* A velocity or a tensor is given in the plane: as "bx, by", or as three formulas. */
void trial_set(trial *t, dgmesh_term term, const char *where, const char *formula);

/* The same through a callback, which has no enclosures. Once for each trial, which must then stay in place.
 */
void trial_set_callback(trial *t, dgmesh_term term, const char *where, const char *formula);

void trial_set_value(trial *t, dgmesh_term term, const char *where, double value);
void trial_set_tensor(trial *t, const char *xx, const char *xy, const char *yy);

void trial_goal(trial *t, dgmesh_goal goal, const char *where, double value);

#endif
