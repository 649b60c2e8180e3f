/* What AS-FEM keeps of a level, beside the solution u_h and the adjoint v* that the loop holds. */
#ifndef LIB_DGMESH_ASFEM_STATE_H
#define LIB_DGMESH_ASFEM_STATE_H

#include "dgmesh/adapt/system.h"
#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/norm.h"
#include "dgmesh/conforming/conforming.h"

#include <dgmesh/asfem.h>

typedef struct {
    dgmesh_asfem_estimator estimator;
    int enrichment;
} asfem_options;

static inline asfem_options *asfem_options_of(const dgmesh_adapt *adapt)
{
    return adapt_options(adapt, DGMESH_METHOD_ASFEM);
}

/* The systems of one level. They are released with its estimate. */
typedef struct {
    dg_system gram, saddle;
    discrete_goal goal; /* of the saddle point */
    dgmesh_matrix schur, gram_linears, schur_linears;
    dgmesh_system gram_view, schur_view;
    double *x, *y;
} asfem_systems;

typedef struct {
    conforming_space trial;
    dg_norm norm;             /* as measured on the first level */
    dgmesh_field *residual;   /* epsilon */
    dgmesh_field *multiplier; /* w* */

    /* The dG method on the test space, and its records of the levels before this one. */
    adapt_level dg;
    level_record *dg_history;

    asfem_systems systems;
} asfem_state;

/* ---- solve.c */

/* After the dG solve. Sets the four fields, and the goal and the solver's figures in the level's record. */
int asfem_solve_saddle_point(const dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level);

void asfem_systems_release(asfem_systems *systems);

/* ---- indicators.c */

/* After that, and before the dG estimate releases the dG system. */
int asfem_compute_indicators(const dgmesh_adapt *adapt, adapt_level *level);

#endif
