/**
 * @file
 * Stopping criteria. The constructors take absolute tolerances; see bicgqoi_stop_set_tolerance().
 */
#ifndef BICGQOI_STOP_H
#define BICGQOI_STOP_H

#include <bicgqoi/iteration.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A stopping criterion. It may keep state, so it serves one solve at a time. */
typedef struct bicgqoi_stop bicgqoi_stop;

/** Why a solve ended. Only ::BICGQOI_REASON_CONVERGED means that the tolerance was met. */
typedef enum bicgqoi_reason {
    BICGQOI_REASON_NONE = 0,            /**< It has not ended. */
    BICGQOI_REASON_CONVERGED = 1,       /**< The criterion holds, with recomputed residuals. */
    BICGQOI_REASON_ITERATION_LIMIT = 2, /**< The iterations ran out. */
    BICGQOI_REASON_TIME_LIMIT = 3,      /**< The time ran out. */
    BICGQOI_REASON_CANCELLED = 4,       /**< The caller asked for it. */
    BICGQOI_REASON_ROUNDING = 5,        /**< The tolerance is below what rounding allows. */
    BICGQOI_REASON_STAGNATION = 6,      /**< Progress stopped, and restarts did not bring it back. */
    BICGQOI_REASON_BREAKDOWN = 7,       /**< The recurrence broke down again and again. */
    BICGQOI_REASON_SINGULAR = 8 /**< No iteration converged, and exact LU found the matrix singular. */
} bicgqoi_reason;

/** What the solver must know of a criterion; combine with `|`. */
enum bicgqoi_stop_traits {
    BICGQOI_STOP_STATELESS = 1, /**< It need not see every iteration, so bicgqoi_stop_all() may skip it. */
    BICGQOI_STOP_NEEDS_CG = 2,  /**< It holds only for CG on a symmetric positive definite system. */
    BICGQOI_STOP_NEEDS_KNOWN_PRECOND =
        4 /**< It assumes a spectrum, so the solver must not pick a preconditioner. */
};

/**
 * Judge an iteration: leave @p verdict at ::BICGQOI_REASON_NONE to go on, or set the reason to stop.
 *
 * It is called at iteration 0 and after each step. It is called again for the same iteration after a restart,
 * and with recomputed residuals before a verdict of convergence is accepted.
 */
typedef bicgqoi_status (*bicgqoi_stop_callback)(void *context, bicgqoi_iteration *iteration,
                                                bicgqoi_reason *verdict);

/**
 * Write the discretisation estimates of the iterates x and y to estimates[0] (primal) and estimates[1]
 * (dual).
 */
typedef bicgqoi_status (*bicgqoi_estimate_callback)(void *context, const double *x, const double *y,
                                                    double estimates[2]);

/** Write the absolute tolerance that applies to this iteration. */
typedef bicgqoi_status (*bicgqoi_tolerance_callback)(void *context, bicgqoi_iteration *iteration,
                                                     double *tolerance);

/**
 * The caller's own criterion.
 *
 * @param[out] stop  New handle; release it with bicgqoi_stop_destroy(). So for each constructor below.
 * @param context    Borrowed, unless bicgqoi_stop_set_release() hands it over.
 * @param traits     See ::bicgqoi_stop_traits; usually 0.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_create(bicgqoi_stop **stop, bicgqoi_stop_callback callback,
                                               void *context, unsigned traits);

/** Have @p release called on the context when a criterion of bicgqoi_stop_create() is freed. */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_release(bicgqoi_stop *stop, bicgqoi_release_callback release);

/** Release the caller's hold on the criterion. */
BICGQOI_API void bicgqoi_stop_destroy(bicgqoi_stop *stop);

/** The default: the goal has settled to within @p tolerance, and the residuals are too small to move it. */
BICGQOI_API bicgqoi_status bicgqoi_stop_safe(bicgqoi_stop **stop, double tolerance);

/** The norms of r and s are at most @p tolerance. A relative tolerance refers to b and c. */
BICGQOI_API bicgqoi_status bicgqoi_stop_residual(bicgqoi_stop **stop, double tolerance);

/** bicgqoi_stop_residual() with the preconditioner applied to r, s, b and c. */
BICGQOI_API bicgqoi_status bicgqoi_stop_preconditioned_residual(bicgqoi_stop **stop, double tolerance);

/**
 * The criterion of Dolejší and Tichý: |E3| + |y'r| and |E3| + |s'x| are at most factor * tolerance, for the
 * iterate
 * @p delay steps back. It suits warm starts; from x = y = 0 it can stop too early.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_sigma(bicgqoi_stop **stop, double tolerance, double factor,
                                              int32_t delay);

/** The first term of sigma alone: |E3| <= factor * tolerance. */
BICGQOI_API bicgqoi_status bicgqoi_stop_zeta(bicgqoi_stop **stop, double tolerance, double factor,
                                             int32_t delay);

/** The second term of sigma alone, without a delay, from the first step on. It needs a warm start. */
BICGQOI_API bicgqoi_status bicgqoi_stop_eta(bicgqoi_stop **stop, double tolerance, double factor);

/**
 * |y'r| and |s'x| are at most @p factor times the size of the caller's discretisation estimates, which are
 * evaluated every @p period iterations. It has no tolerance of its own. The context is borrowed.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_goal_oriented(bicgqoi_stop **stop, double factor, int32_t period,
                                                      bicgqoi_estimate_callback estimate, void *context);

/** CG: the Hestenes-Stiefel estimate, a lower bound of the error @p delay steps back. A delay of 0 adapts. */
BICGQOI_API bicgqoi_status bicgqoi_stop_hestenes_stiefel(bicgqoi_stop **stop, double tolerance,
                                                         int32_t delay);

/**
 * CG: the Golub-Meurant upper bound, which is guaranteed if 0 < lambda_min <= the smallest eigenvalue of
 * inv(P) A. P is the preconditioner that the caller set, and otherwise the identity. The solve fails with
 * ::BICGQOI_ERROR_UNSUPPORTED if @p lambda_min proves too large.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_golub_meurant(bicgqoi_stop **stop, double tolerance,
                                                      double lambda_min);

/**
 * CG: the Golub-Meurant formula as an estimate. It uses @p lambda_guess until that proves too large; from
 * then on, or if the guess is 0, it uses half the smallest eigenvalue of the Lanczos matrix.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_golub_meurant_estimate(bicgqoi_stop **stop, double tolerance,
                                                               double lambda_guess);

/** CG: the anti-Gauss estimate. Where it is undefined it reports NaN and lets the iteration go on. */
BICGQOI_API bicgqoi_status bicgqoi_stop_anti_gauss(bicgqoi_stop **stop, double tolerance);

/** Ends the solve, unconverged, after @p iterations. */
BICGQOI_API bicgqoi_status bicgqoi_stop_iteration_limit(bicgqoi_stop **stop, int64_t iterations);

/** Ends the solve, unconverged, at the first iteration after @p seconds. */
BICGQOI_API bicgqoi_status bicgqoi_stop_time_limit(bicgqoi_stop **stop, double seconds);

/** Stops when either criterion does. Both are retained; nest the calls for more. */
BICGQOI_API bicgqoi_status bicgqoi_stop_any(bicgqoi_stop **stop, bicgqoi_stop *first, bicgqoi_stop *second);

/** Converges when both do, and ends at a limit of either. Both are retained. Put the dearer one second. */
BICGQOI_API bicgqoi_status bicgqoi_stop_all(bicgqoi_stop **stop, bicgqoi_stop *first, bicgqoi_stop *second);

/**
 * Change the tolerance of a built-in criterion to the larger of @p absolute and @p relative times the size of
 * what it measures: the goal, the right-hand side or the energy norm of x.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_tolerance(bicgqoi_stop *stop, double absolute, double relative);

/**
 * Take the absolute tolerance of a built-in criterion from @p callback, at iteration 0 and every @p period
 * after.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_tolerance_callback(bicgqoi_stop *stop, int32_t period,
                                                               bicgqoi_tolerance_callback callback,
                                                               void *context);

/** Choose the error that a criterion for CG tests. The default is the goal's; both are reported. */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_target(bicgqoi_stop *stop, bicgqoi_target target);

/** "converged", "iteration-limit", "rounding" and so on, in static storage; NULL for an unknown value. */
BICGQOI_API const char *bicgqoi_reason_name(bicgqoi_reason reason);

/** A sentence on @p reason, in static storage; NULL for an unknown value. */
BICGQOI_API const char *bicgqoi_reason_text(bicgqoi_reason reason);

#ifdef __cplusplus
}
#endif

#endif
