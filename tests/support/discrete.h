/* Discretisations and adaptive loops for tests. */
#ifndef TESTS_SUPPORT_DISCRETE_H
#define TESTS_SUPPORT_DISCRETE_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/space/field.h"
#include "gallery/gallery.h"

#include <dgmesh_bicgqoi.h>

/*
 * The unit square or cube with the boundaries of dgmesh_mesh_box, bisected at random and with moved vertices.
 */
dgmesh_mesh *irregular_unit_mesh(int dimension, uint64_t seed);

/* A problem on a mesh of its own, with a space and, once assembled, the system. */
typedef struct {
    dgmesh_problem *problem;
    dg_space *space;
    dg_form form;
    dg_system system;
    discrete_goal goal;
} discretization;

/* On an irregular_unit_mesh, with SIPG and a random degree from lowest to highest on each cell. */
void discretization_create(discretization *d, int dimension, int lowest, int highest);
void discretization_release(discretization *d);

/* The L2 projection; destroy it. */
dgmesh_field *project_function(const dg_form *form, dgmesh_term_callback function);

/* The largest entry of rhs - A x, or of rhs - A^T x, relative to the largest of the terms in it. */
double relative_residual(const dg_system *system, const double *rhs, bool transposed, const double *x);

/* v^T M w: the form at the trial function w and the test function v. */
double bilinear_form(const dgmesh_matrix *matrix, const double *w, const double *v);

/* A gallery problem with its adaptive loop, and libbicgqoi attached. */
typedef struct {
    gallery_case known;
    dgmesh_adapt *adapt;
    dgmesh_bicgqoi *solver;
} gallery_run;

void gallery_run_create(gallery_run *run, const char *name, int degree, double tolerance);
void gallery_run_release(gallery_run *run);

/* The size of the goal's true error on a level. */
double gallery_run_error(const gallery_run *run, int level);

#endif
