/* One term of a problem: a constant, a formula or a callback, and its checked values at a batch of points. */
#ifndef LIB_DGMESH_PROBLEM_COEFFICIENT_H
#define LIB_DGMESH_PROBLEM_COEFFICIENT_H

#include "dgmesh/element/site.h"

#include <dgmesh/problem.h>

enum {
    MAX_COMPONENTS = MAX_DIMENSION * MAX_DIMENSION
};

typedef struct {
    const char *name;
    int rank;             /* 0 for a scalar, 1 for a vector, 2 for a matrix */
    bool is_semidefinite; /* as a diffusion must be */
} coefficient_kind;

typedef struct nonlinear_term nonlinear_term;

/* If it depends on the solution, all but `nonlinear` describe it at one state; see nonlinear_refer. */
typedef struct {
    const coefficient_kind *kind;
    dgmesh_term_callback function; /* NULL for a constant */
    void *context;
    double constant[MAX_COMPONENTS];
    dgmesh_formula *formula;   /* if it was given as one, constant or not; a term_set retains it */
    nonlinear_term *nonlinear; /* or NULL; retained likewise */
} coefficient;

void coefficient_retain(const coefficient *c);
void coefficient_release(const coefficient *c);

/* As the user gave it, or NULL. */
const dgmesh_formula *coefficient_formula(const coefficient *c);

/* The components at point q start at values[q * step]. A constant has step 0. */
typedef struct {
    const double *values;
    int step;
} samples;

static inline const double *sample_at(samples s, int q)
{
    return s.values + q * s.step;
}

static inline void samples_mean(samples s, const tabulation *table, int components, double *mean)
{
    for (int i = 0; i < components; i++) {
        mean[i] = s.step == 0 ? s.values[i] : 0;
        for (int q = 0; s.step > 0 && q < table->count; q++)
            mean[i] += table->weights[q] * sample_at(s, q)[i];
    }
}

int coefficient_components(const coefficient_kind *kind, int dimension);

/* Fails unless the components are finite and, if the kind asks for it, symmetric and positive semidefinite.
 */
int coefficient_check(const coefficient_kind *kind, int dimension, const double *components);

bool tensor_is_semidefinite(int dimension, const double *symmetric);

/* A constant, which must pass that check. */
int coefficient_from_values(coefficient *c, const coefficient_kind *kind, int dimension,
                            const double *values);

/* The formula has the kind's components. Release the coefficient, also after a failure. */
int coefficient_from_formula(coefficient *c, const coefficient_kind *kind, int dimension,
                             dgmesh_formula *formula);

bool coefficient_is_zero(const coefficient *c);

/* `storage` has room for the components at all the points. A constant reads neither array. */
int coefficient_evaluate(const coefficient *c, int dimension, int count, const double *points,
                         double *storage, samples *result);

#endif
