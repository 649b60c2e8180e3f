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
    BICGQOI_REASON_SINGULAR = 8,    /**< The matrix is singular, which left no result or no certificate. */
    BICGQOI_REASON_INCONSISTENT = 9 /**< A x = b or A'y = c has no solution, to working precision. */
} bicgqoi_reason;

/** What the solver must know of a criterion; combine with `|`. */
enum bicgqoi_stop_traits {
    BICGQOI_STOP_STATELESS = 1, /**< It need not see every iteration, so bicgqoi_stop_all() may skip it. */
    BICGQOI_STOP_NEEDS_CG = 2,  /**< It holds only for CG on a symmetric positive definite system. */
    BICGQOI_STOP_NEEDS_KNOWN_PRECOND =
        4,                       /**< It assumes a spectrum, so the solver must not pick a preconditioner. */
    BICGQOI_STOP_NEEDS_BOUND = 8 /**< It reads ::BICGQOI_QUANTITY_ERROR_BOUND, which takes a certificate. */
};

/** What bicgqoi_stop_set_parameter() can change. */
typedef enum bicgqoi_stop_parameter {
    /** Of sigma, zeta and Hestenes-Stiefel. 0 is the default: 10 for the first two, and adaptive for the
     * last. */
    BICGQOI_STOP_DELAY = 0,
    /** Of sigma, zeta and eta. The default is 0.1. */
    BICGQOI_STOP_FACTOR = 1,
    /** Of Golub-Meurant: the lower bound of bicgqoi_stop_golub_meurant(), or 0, the default, to estimate one.
     */
    BICGQOI_STOP_LAMBDA_MIN = 2
} bicgqoi_stop_parameter;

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

/**
 * The criterion with this name, with its default parameters. Names that are separated by commas, as in
 * "safe,residual", must all hold.
 *
 * @retval BICGQOI_ERROR_ARGUMENT  A name is not known; the message lists those that are.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_from_names(bicgqoi_stop **stop, const char *names, double tolerance);

/** Those names for an index from 0, in static storage, and then NULL. The first is the default's. */
BICGQOI_API const char *bicgqoi_stop_name_at(int index);

/**
 * The default: an estimate of the goal's error is within @p tolerance. It also covers eigenvalues near zero
 * that the iteration has not met, from the entries of the matrix or from a rough solve with random data.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_safe(bicgqoi_stop **stop, double tolerance);

/**
 * A bound on the goal's error, rounding included, is within @p tolerance. It is a proof for an H-matrix, and
 * fails with a probability of at most 1e-6 for any other matrix or operator; see
 * ::BICGQOI_QUANTITY_FAILURE_PROBABILITY. The solver keeps the certificate for later solves.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_certified(bicgqoi_stop **stop, double tolerance);

/**
 * The goal has settled to within @p tolerance, and the residuals are too small to move it as it has moved so
 * far. It is cheaper than bicgqoi_stop_safe(), for callers who know that the preconditioner leaves no
 * eigenvalue near zero.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_observed(bicgqoi_stop **stop, double tolerance);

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
 * what it measures: the goal, the right-hand side or the energy norm of x. In a combination it changes every
 * part that has one.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_tolerance(bicgqoi_stop *stop, double absolute, double relative);

/**
 * Take the absolute tolerance of a built-in criterion from @p callback, at iteration 0 and every @p period
 * after.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_tolerance_callback(bicgqoi_stop *stop, int32_t period,
                                                               bicgqoi_tolerance_callback callback,
                                                               void *context);

/**
 * Change a parameter of a built-in criterion, or of every part of a combination that has it.
 *
 * @retval BICGQOI_ERROR_UNSUPPORTED  None has.
 */
BICGQOI_API bicgqoi_status bicgqoi_stop_set_parameter(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter,
                                                      double value);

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
