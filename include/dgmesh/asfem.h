/**
 * @file
 * The options of ::DGMESH_METHOD_ASFEM, the goal-oriented stabilised method of Rojas and others.
 *
 * Its solution u_h is continuous, and minimises the residual of the dG form in the dual of the dG norm. The
 * residual's representative epsilon and the adjoint v* are broken polynomials. All cells have one degree.
 */
#ifndef DGMESH_ASFEM_H
#define DGMESH_ASFEM_H

#include <dgmesh/adapt.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * What marks the cells: the norm of epsilon on each, times that of a weight. None of these decides when the
 * loop stops.
 */
typedef enum dgmesh_asfem_estimator {
    DGMESH_ASFEM_ADJOINT_DG = 0,       /**< Estimator A: the dG adjoint minus v*. The default. */
    DGMESH_ASFEM_ADJOINT_RESIDUAL = 1, /**< Estimator B: the representative of the residual of v*. */
    DGMESH_ASFEM_ENERGY = 2            /**< epsilon itself, which ignores the goal. */
} dgmesh_asfem_estimator;

/** It may change between levels, and then holds from the next level's indicators on. */
DGMESH_API dgmesh_status dgmesh_adapt_set_asfem_estimator(dgmesh_adapt *adapt,
                                                          dgmesh_asfem_estimator estimator);

/** The test functions' degree minus the solution's: 0, the default, or 1. Set it before the first level. */
DGMESH_API dgmesh_status dgmesh_adapt_set_asfem_enrichment(dgmesh_adapt *adapt, int enrichment);

/** As problem files spell it, in static storage. The first value past the end gives NULL. */
DGMESH_API const char *dgmesh_asfem_estimator_name(dgmesh_asfem_estimator estimator);

#ifdef __cplusplus
}
#endif

#endif
