/* One term of a problem: a constant or a callback, and its checked values at the points of a rule. */
#ifndef LIB_DGMESH_PROBLEM_COEFFICIENT_H
#define LIB_DGMESH_PROBLEM_COEFFICIENT_H

#include "dgmesh/element/geometry.h"

#include <dgmesh/problem.h>

enum {
    MAX_COMPONENTS = MAX_DIMENSION * MAX_DIMENSION
};

typedef struct {
    dgmesh_term term;
    dgmesh_term_callback function; /* NULL for a constant */
    void *context;
    double constant[MAX_COMPONENTS];
} coefficient;

/* The components at point q start at values[q * step]. A constant has step 0. */
typedef struct {
    const double *values;
    int step;
} samples;

static inline const double *sample_at(samples s, int q)
{
    return s.values + q * s.step;
}

/*
 * The points of a rule in a cell or on one of its faces. They are computed when a callback first needs them.
 */
typedef struct {
    const cell_geometry *geometry;
    int face;
    const tabulation *table;
    double *points; /* room for them */
    bool has_points;
} sample_site;

const char *term_name(dgmesh_term term);
int term_components(dgmesh_term term, int dimension);

/* Fails unless the components are finite and, for a diffusion, symmetric and positive semidefinite. */
int term_check(dgmesh_term term, int dimension, const double *components);

bool coefficient_is_zero(const coefficient *c);

/* `storage` has room for the components at all the points. */
int coefficient_sample(const coefficient *c, sample_site *site, double *storage, samples *result);

/* As coefficient_sample, at any points. */
int coefficient_evaluate(const coefficient *c, int dimension, int count, const double *points,
                         double *storage, samples *result);

#endif
