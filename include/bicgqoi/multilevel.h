/**
 * @file
 * The multilevel preconditioner, whose iterations do not grow in number as a mesh is refined.
 */
#ifndef BICGQOI_MULTILEVEL_H
#define BICGQOI_MULTILEVEL_H

#include <bicgqoi/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How to get from a matrix to its coarse levels. Whatever is given one takes a copy. */
typedef struct bicgqoi_coarsening bicgqoi_coarsening;

/**
 * A coarsening without prolongations, which finds every level by smoothed aggregation.
 *
 * @param[out] coarsening  New handle; release it with bicgqoi_coarsening_destroy().
 */
BICGQOI_API bicgqoi_status bicgqoi_coarsening_create(bicgqoi_coarsening **coarsening);

/** Free the coarsening and release its prolongations. */
BICGQOI_API void bicgqoi_coarsening_destroy(bicgqoi_coarsening *coarsening);

/**
 * Add a level below the last. The columns of @p prolongation, which is retained, are the basis of that level
 * in terms of the one above. Aggregation goes on from the last level that is given.
 *
 * @retval BICGQOI_ERROR_ARGUMENT  It does not have more rows than columns, or does not fit the one before.
 * @retval BICGQOI_ERROR_LIMIT     There are 24 already.
 */
BICGQOI_API bicgqoi_status bicgqoi_coarsening_add_prolongation(bicgqoi_coarsening *coarsening,
                                                               bicgqoi_matrix *prolongation);

/** The most threads that the set-up uses. The default, 0, is OpenMP's, or that of the solver that is given
 * it. */
BICGQOI_API bicgqoi_status bicgqoi_coarsening_set_threads(bicgqoi_coarsening *coarsening, int threads);

/**
 * One multigrid cycle: block-ILU(0) before and after a correction from the Galerkin matrix P'A P, and so on
 * down to a level that is solved exactly. Its transpose is exact, and it is symmetric if A is. Where
 * advection dominates, the rows are ordered along the flow and the coarse matrices are upwinded.
 *
 * bicgqoi_precond_update() keeps the prolongations, also those found by aggregation.
 *
 * @param[out] precond  New handle; release it with bicgqoi_precond_destroy().
 * @param matrix        Retained.
 * @param coarsening    NULL stands for a new one.
 * @retval BICGQOI_ERROR_SINGULAR  No shift makes the pivots of a level regular; the message names it.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_multilevel(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                                      const bicgqoi_coarsening *coarsening);

/** The number of levels, with the finest. It is 1 for the other preconditioners. */
BICGQOI_API int bicgqoi_precond_level_count(const bicgqoi_precond *precond);

/** The unknowns of a level, counting from 0 for the finest; 0 if there is no such level. */
BICGQOI_API int32_t bicgqoi_precond_level_size(const bicgqoi_precond *precond, int level);

/**
 * Have a solver that picks its own preconditioner start with the multilevel one, and go on to the others only
 * if that makes no progress. NULL, the default, leaves it out.
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_coarsening(bicgqoi_solver *solver,
                                                         const bicgqoi_coarsening *coarsening);

#ifdef __cplusplus
}
#endif

#endif
