/**
 * @file
 * The adaptive loop: solve, estimate, mark, refine, until the estimate is within the tolerance.
 *
 * Several goals share each level's mesh, matrix and solution. A goal that has met its tolerance keeps its
 * result, and later levels are for the others.
 */
#ifndef DGMESH_ADAPT_H
#define DGMESH_ADAPT_H

#include <dgmesh/field.h>
#include <dgmesh/problem.h>
#include <dgmesh/system.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The options, the present level and the record of one adaptive run. It serves one thread at a time. */
typedef struct dgmesh_adapt dgmesh_adapt;

/** How the problem is discretised and its error estimated. */
typedef enum dgmesh_method {
    DGMESH_METHOD_DWR = 0,    /**< Interior penalty dG with dual weighted residuals. The default. */
    DGMESH_METHOD_ENERGY = 1, /**< Continuous elements, to a tolerance in the energy norm. See energy.h. */
    DGMESH_METHOD_ASFEM = 2   /**< A continuous solution that minimises the dG residual. See asfem.h. */
} dgmesh_method;

/** How the next level is made. */
typedef enum dgmesh_refinement {
    DGMESH_REFINEMENT_H = 0,       /**< Bisect the marked cells. The default. */
    DGMESH_REFINEMENT_UNIFORM = 1, /**< Halve the size of every cell. */
    DGMESH_REFINEMENT_HP = 2, /**< Bisect a marked cell or raise its degree, by its smoothness. For dwr. */
    DGMESH_REFINEMENT_ANISOTROPIC = 3,   /**< Remesh with stretched cells, finer or coarser. For dwr in 2D. */
    DGMESH_REFINEMENT_ANISOTROPIC_HP = 4 /**< The same, and raise or lower the degrees. */
} dgmesh_refinement;

/** The interior penalty form. Only the first is adjoint consistent, and gives order 2p in the goal. */
typedef enum dgmesh_scheme {
    DGMESH_SCHEME_SIPG = 0, /**< Symmetric. The default. */
    DGMESH_SCHEME_NIPG = 1, /**< Nonsymmetric. */
    DGMESH_SCHEME_IIPG = 2  /**< Incomplete. */
} dgmesh_scheme;

/** What the loop knows of the error of a goal. */
typedef enum dgmesh_estimate {
    DGMESH_ESTIMATE_DEFAULT = 0,   /**< The method's own estimate. */
    DGMESH_ESTIMATE_GUARANTEED = 1 /**< A proved interval, whose centre is the goal. For dwr. */
} dgmesh_estimate;

/** Why the loop ended. */
typedef enum dgmesh_reason {
    DGMESH_REASON_NONE = 0,       /**< It has not. */
    DGMESH_REASON_CONVERGED = 1,  /**< Each estimate, algebraic part included, is within its tolerance. */
    DGMESH_REASON_MAX_DOFS = 2,   /**< The next level would have too many unknowns. */
    DGMESH_REASON_MAX_LEVELS = 3, /**< The limit on levels was reached. */
    DGMESH_REASON_TIME_LIMIT = 4, /**< The limit on time was reached. */
    DGMESH_REASON_CANCELLED = 5,  /**< dgmesh_adapt_cancel() was called. */
    DGMESH_REASON_ALGEBRAIC = 6,  /**< The linear solver leaves an error above the tolerance. */
    DGMESH_REASON_ROUNDING = 7,   /**< Double precision allows no finer mesh or no smaller error. */
    DGMESH_REASON_GEOMETRY = 8,   /**< A shape is not known well enough. See dgmesh_adapt_advice(). */
    DGMESH_REASON_MESH = 9,       /**< Bodies are not joined, so no level was computed. See the same. */
    DGMESH_REASON_ZERO_GOAL = 10, /**< A goal cannot be told from zero, and has only a relative tolerance. */
    DGMESH_REASON_NONLINEAR = 11  /**< Newton's method found no solution. The advice has its residuals. */
} dgmesh_reason;

/** What is recorded for each level. A figure that does not apply is NaN. */
typedef enum dgmesh_figure {
    DGMESH_FIGURE_DOFS = 0,  /**< Unknowns. */
    DGMESH_FIGURE_CELLS = 1, /**< Cells. */
    DGMESH_FIGURE_GOAL = 2,  /**< The goal. */
    DGMESH_FIGURE_ERROR_ESTIMATE =
        3, /**< Meant to cover the whole error; may be infinite. The loop stops on it. */
    DGMESH_FIGURE_ALGEBRAIC_ERROR = 4, /**< The linear solver's part of that estimate. */
    DGMESH_FIGURE_ITERATIONS = 5,      /**< Of the linear solver. */
    DGMESH_FIGURE_SOLVE_SECONDS = 6,   /**< In the linear solver, with its set-up. */
    DGMESH_FIGURE_SECONDS = 7,         /**< For the whole level, from refining its mesh to its estimate. */
    DGMESH_FIGURE_CORRECTED_GOAL = 8,  /**< The goal plus the signed estimate. Usually closer; not covered. */
    DGMESH_FIGURE_ETA_S = 9,           /**< Signed discretisation estimate from the primal residual. */
    DGMESH_FIGURE_ETA_S_DUAL = 10,     /**< Signed discretisation estimate from the dual residual. */
    DGMESH_FIGURE_ETA_A = 11,          /**< y^T (b - A x). */
    DGMESH_FIGURE_ETA_A_DUAL = 12,     /**< x^T (c - A^T y). */
    DGMESH_FIGURE_TRUE_GOAL_ERROR = 13, /**< J(u) minus the goal, if the exact solution u is given. */
    DGMESH_FIGURE_TRUE_L2_ERROR = 14,   /**< The L2 norm of the error, if the exact solution is given. */
    DGMESH_FIGURE_MAX_DEGREE = 15,      /**< The highest degree of a cell. */
    DGMESH_FIGURE_ETA = 16, /**< The residual estimator of the method energy, before it is scaled. */
    DGMESH_FIGURE_ENERGY_CHANGE = 17, /**< The energy norm of the solution minus that of the level before. */
    DGMESH_FIGURE_TRUE_ENERGY_ERROR = 18, /**< That of the error, if the exact solution is given. */
    DGMESH_FIGURE_MATVECS = 19,           /**< The iterations so far, in products with this level's matrix. */
    DGMESH_FIGURE_ALGEBRAIC_GUARANTEED = 20, /**< 1 if the algebraic error is a proven bound, else 0. */

    /* Of ::DGMESH_METHOD_ASFEM */
    DGMESH_FIGURE_DG_GOAL = 21,              /**< The goal of the dG solution on the test space. */
    DGMESH_FIGURE_MARKING_ESTIMATE = 22,     /**< The inner product of epsilon and the estimator's weight. */
    DGMESH_FIGURE_AUXILIARY_ITERATIONS = 23, /**< Of the solves other than that of the saddle point. */

    /**
     * What shapes that the mesh does not follow exactly may add to the error; 0 if there are none. It is part
     * of the estimate if the mesh comes from dgmesh_mesh_curve(), and is only reported if the mesh is
     * straight.
     */
    DGMESH_FIGURE_GEOMETRY_ERROR = 24,

    DGMESH_FIGURE_TOLERANCE =
        25, /**< The absolute one that the estimate is held to, also if it was given as relative. */

    /* Of ::DGMESH_ESTIMATE_GUARANTEED, which also sets ::DGMESH_FIGURE_DG_GOAL */
    DGMESH_FIGURE_LOWER_BOUND = 26, /**< The exact goal is proved to be at least this, */
    DGMESH_FIGURE_UPPER_BOUND = 27, /**< and at most this. */

    /* Of nonlinear problems */
    DGMESH_FIGURE_NEWTON_STEPS = 28, /**< The linear systems that were solved on the level. */
    DGMESH_FIGURE_NEWTON_ERROR = 29  /**< Newton's part of the algebraic error. */
} dgmesh_figure;

/** Stands for the newest level in dgmesh_adapt_figure(). */
#define DGMESH_LAST_LEVEL (-1)

/** Called after each level. It may read results and call dgmesh_adapt_cancel(); a failure ends the run. */
typedef dgmesh_status (*dgmesh_monitor_callback)(void *context, dgmesh_adapt *adapt);

/**
 * @param[out] adapt    New handle; release it with dgmesh_adapt_destroy().
 * @param[in]  problem  Copied, so later changes to it have no effect here.
 */
DGMESH_API dgmesh_status dgmesh_adapt_create(dgmesh_adapt **adapt, const dgmesh_problem *problem);

/** Free the loop and release its solver. Fields that were retained stay valid. */
DGMESH_API void dgmesh_adapt_destroy(dgmesh_adapt *adapt);

/** @name Options that must be set before the first level
 * @{ */

/** The default is ::DGMESH_METHOD_DWR. */
DGMESH_API dgmesh_status dgmesh_adapt_set_method(dgmesh_adapt *adapt, dgmesh_method method);

/** The default is ::DGMESH_REFINEMENT_H. */
DGMESH_API dgmesh_status dgmesh_adapt_set_refinement(dgmesh_adapt *adapt, dgmesh_refinement refinement);

/** The default is ::DGMESH_SCHEME_SIPG. */
DGMESH_API dgmesh_status dgmesh_adapt_set_scheme(dgmesh_adapt *adapt, dgmesh_scheme scheme);

/**
 * The default is ::DGMESH_ESTIMATE_DEFAULT. With ::DGMESH_ESTIMATE_GUARANTEED, the first step fails with
 * ::DGMESH_ERROR_UNSUPPORTED before it solves anything, unless the assumptions of the theorem are proved.
 */
DGMESH_API dgmesh_status dgmesh_adapt_set_estimate(dgmesh_adapt *adapt, dgmesh_estimate estimate);

/** The polynomial degree: 1 to 12 in 2D, 1 to 7 in 3D. The default is 3. */
DGMESH_API dgmesh_status dgmesh_adapt_set_degree(dgmesh_adapt *adapt, int degree);

/** A degree for each cell of the initial mesh, which its descendants inherit. The array is copied. */
DGMESH_API dgmesh_status dgmesh_adapt_set_cell_degrees(dgmesh_adapt *adapt, const int *degrees);

/** @}
 * @name Options that may change between levels
 * After a looser limit or a tighter tolerance, a loop that had ended goes on from where it was.
 * @{ */

/** The absolute tolerance for the goal or, with ::DGMESH_METHOD_ENERGY, for the energy norm. The default is
 * 1e-6. */
DGMESH_API dgmesh_status dgmesh_adapt_set_tolerance(dgmesh_adapt *adapt, double tolerance);

/**
 * A tolerance as a share of the goal, or of the solution's energy norm; 0 for none. It replaces the default
 * of the absolute one. If both are set, the looser holds.
 */
DGMESH_API dgmesh_status dgmesh_adapt_set_relative_tolerance(dgmesh_adapt *adapt, double tolerance);

/** Replace both of those for one goal. Either may be 0 for none; if both are, the loop's hold again. */
DGMESH_API dgmesh_status dgmesh_adapt_set_goal_tolerances(dgmesh_adapt *adapt, int goal, double absolute,
                                                          double relative);

/**
 * Doerfler's fraction, in (0, 1]: the marked cells hold this share of the sum of the indicators. The
 * anisotropic refinements mark nothing, and aim to multiply the error by about (1 - theta) / 2. The default
 * is 0.8; 0.9 for ::DGMESH_REFINEMENT_HP, 0.75 for ::DGMESH_METHOD_ENERGY and 0.2 for ::DGMESH_METHOD_ASFEM.
 */
DGMESH_API dgmesh_status dgmesh_adapt_set_theta(dgmesh_adapt *adapt, double theta);

/**
 * Limit the bisections that a marked cell asks for. 1 is the textbook's rule; 0, the default, is no limit.
 */
DGMESH_API dgmesh_status dgmesh_adapt_set_max_bisections(dgmesh_adapt *adapt, int bisections);

/** No level after the first has more unknowns. The default is 2,000,000. */
DGMESH_API dgmesh_status dgmesh_adapt_set_max_dofs(dgmesh_adapt *adapt, int64_t max_dofs);

/** The most levels to solve. The default is 200. */
DGMESH_API dgmesh_status dgmesh_adapt_set_max_levels(dgmesh_adapt *adapt, int max_levels);

/**
 * End once the levels have taken this long; the default is infinity. The level under way is given up as for
 * dgmesh_adapt_cancel().
 */
DGMESH_API dgmesh_status dgmesh_adapt_set_time_limit(dgmesh_adapt *adapt, double seconds);

/** 0, the default, takes OpenMP's number. Results repeat bit for bit for a given number. */
DGMESH_API dgmesh_status dgmesh_adapt_set_threads(dgmesh_adapt *adapt, int threads);

/** @param release  If not NULL, called on @p context when the solver is replaced or the handle destroyed. */
DGMESH_API dgmesh_status dgmesh_adapt_set_solver(dgmesh_adapt *adapt, dgmesh_solver_callback solver,
                                                 void *context, dgmesh_release_callback release);

/** @param monitor  NULL for none. @p context is borrowed. */
DGMESH_API dgmesh_status dgmesh_adapt_set_monitor(dgmesh_adapt *adapt, dgmesh_monitor_callback monitor,
                                                  void *context);

/** @}
 * @name Running
 * @{ */

/**
 * Add one level: refine the last one if there is one, solve and estimate. It adds none if the loop has a
 * reason to end. After a failure the last finished level is still there.
 *
 * @retval DGMESH_ERROR_ARGUMENT  There is no solver or no goal, a term has a bad value at some point, or
 *                                the question has no answer, as for the value at a point source.
 * @retval DGMESH_ERROR_SINGULAR  The problem has no unique solution, as with Neumann data and no reaction.
 */
DGMESH_API dgmesh_status dgmesh_adapt_step(dgmesh_adapt *adapt);

/** Add levels until there is a reason to end. Not converging is no failure: see dgmesh_adapt_reason(). */
DGMESH_API dgmesh_status dgmesh_adapt_run(dgmesh_adapt *adapt);

/**
 * End the loop. The level under way is completed if it is the first or takes less than half a second;
 * otherwise it is given up, and the results are those of the level before. It may be called from any thread
 * or from a signal handler. Another dgmesh_adapt_run() or dgmesh_adapt_step() resumes a loop that ended this
 * way.
 */
DGMESH_API void dgmesh_adapt_cancel(dgmesh_adapt *adapt);

/** @}
 * @name Results
 * @{ */

/** Why the loop ended. Only ::DGMESH_REASON_CONVERGED means that the tolerance was met. */
DGMESH_API dgmesh_reason dgmesh_adapt_reason(const dgmesh_adapt *adapt);

/**
 * The warnings so far, by an index from 0; NULL past the last. They name input that the run does not use, a
 * slit in the mesh, or an estimate above 1% of the goal. Each is borrowed until the next step.
 */
DGMESH_API const char *dgmesh_adapt_warning(const dgmesh_adapt *adapt, int index);

/** 1 if the loop has ended with its estimate within the tolerance, and otherwise 0. */
DGMESH_API int dgmesh_adapt_converged(const dgmesh_adapt *adapt);

/**
 * After ::DGMESH_REASON_MESH, where the mesh is not joined and how to join it. Otherwise:
 *
 * What stands between the last level and the tolerance that refinement cannot remove, where it is, and what
 * would help; NULL if nothing is known to. There is a text whenever ::DGMESH_FIGURE_GEOMETRY_ERROR is above
 * the tolerance, even if a run on a straight mesh has converged. It is borrowed until the next step.
 */
DGMESH_API const char *dgmesh_adapt_advice(const dgmesh_adapt *adapt);

/** The first goal. */
DGMESH_API double dgmesh_adapt_goal(const dgmesh_adapt *adapt);

/** The estimate of its error. */
DGMESH_API double dgmesh_adapt_error_estimate(const dgmesh_adapt *adapt);

/** The number of finished levels. */
DGMESH_API int dgmesh_adapt_level_count(const dgmesh_adapt *adapt);

/** A figure of a level, counted from 0, and of the first goal; NaN if there is no such level. */
DGMESH_API double dgmesh_adapt_figure(const dgmesh_adapt *adapt, int level, dgmesh_figure figure);

/** The same for any goal. Once a goal has its result, later levels repeat that. */
DGMESH_API double dgmesh_adapt_goal_figure(const dgmesh_adapt *adapt, int goal, int level,
                                           dgmesh_figure figure);

/** Why the work on one goal ended. The loop's reason is that of the first goal that did not converge. */
DGMESH_API dgmesh_reason dgmesh_adapt_goal_reason(const dgmesh_adapt *adapt, int goal);

/**
 * The derivatives of a goal with respect to parameters of the problem's formulas, from its solution and its
 * adjoint. They converge at the order of the goal, but the error estimate does not cover them. The mesh and
 * its shapes are held fixed.
 *
 * @param[out] values  One for each name. With NULL the request is only checked, which needs no level.
 * @retval DGMESH_ERROR_ARGUMENT     No formula of the problem knows one of the names.
 * @retval DGMESH_ERROR_UNSUPPORTED  The method has no adjoint, or a parameter moves a jump, as `a` in `x <
 * a`.
 */
DGMESH_API dgmesh_status dgmesh_adapt_sensitivities(const dgmesh_adapt *adapt, int goal, int count,
                                                    const char *const *names, double *values);

/** The last level's solution, borrowed until the next level; NULL before the first. */
DGMESH_API dgmesh_field *dgmesh_adapt_solution(const dgmesh_adapt *adapt);

/** Its adjoint for the first goal that it was solved for, likewise; NULL if the method has none. */
DGMESH_API dgmesh_field *dgmesh_adapt_adjoint(const dgmesh_adapt *adapt);

/** The adjoint of any goal, on the mesh that gave its result, likewise. */
DGMESH_API dgmesh_field *dgmesh_adapt_goal_adjoint(const dgmesh_adapt *adapt, int goal);

/** The error indicator of each cell that goes with dgmesh_adapt_adjoint(), likewise. */
DGMESH_API const double *dgmesh_adapt_indicators(const dgmesh_adapt *adapt);

/** @}
 * @name Names
 * In static storage, as problem files and JSON spell them. Values count up from 0, and the first one past
 * the end gives NULL.
 * @{ */

/** Such as "dwr". */
DGMESH_API const char *dgmesh_method_name(dgmesh_method method);

/** Such as "hp". */
DGMESH_API const char *dgmesh_refinement_name(dgmesh_refinement refinement);

/** Such as "sipg". */
DGMESH_API const char *dgmesh_scheme_name(dgmesh_scheme scheme);

/** Such as "guaranteed". */
DGMESH_API const char *dgmesh_estimate_name(dgmesh_estimate estimate);

/** Such as "converged". */
DGMESH_API const char *dgmesh_reason_name(dgmesh_reason reason);

/** Such as "error_estimate". */
DGMESH_API const char *dgmesh_figure_name(dgmesh_figure figure);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
