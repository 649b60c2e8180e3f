/* The derivatives of a problem's formulas with respect to a few parameters. */
#ifndef LIB_DGMESH_SENSITIVITY_SLOPES_H
#define LIB_DGMESH_SENSITIVITY_SLOPES_H

#include "dgmesh/problem/problem.h"

enum {
    MAX_SLOPES = 16
};

typedef struct {
    const dgmesh_formula *formula;
    dgmesh_formula *derivatives; /* by the parameters that it uses */
    int count, parameters[MAX_SLOPES];
    bool is_constant;
    double constants[MAX_COMPONENTS * MAX_SLOPES];
} formula_slopes;

/* It starts zeroed. Release it also after a failure. */
typedef struct {
    formula_slopes *items; /* by the address of the formula */
    int64_t count, capacity;
} slope_table;

int slopes_build(slope_table *table, const dgmesh_problem *problem, int count, const char *const *names);
void slopes_release(slope_table *table);

/* NULL if the part depends on none of the parameters. */
const formula_slopes *slopes_of(const slope_table *table, const term_set *terms, term_part part);

/*
 * Add to each parameter's sum the derivatives of the term times `densities`, which has the term's components
 * for each of `count` points. A constant reads no points, a linear term no states, and NULL slopes add
 * nothing.
 */
void slopes_contract(const formula_slopes *slopes, int dimension, int count, const double *points,
                     const double *states, const double *densities, double *sums);

/* The same at the points of a site. */
void slopes_contract_on(const formula_slopes *slopes, sample_site *site, const double *densities,
                        double *sums);

#endif
