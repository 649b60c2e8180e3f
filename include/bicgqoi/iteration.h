/**
 * @file
 * What stopping criteria and monitors see of a running solve.
 */
#ifndef BICGQOI_ITERATION_H
#define BICGQOI_ITERATION_H

#include <bicgqoi/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The state of a solve. It is valid only during the callback that receives it. */
typedef struct bicgqoi_iteration bicgqoi_iteration;

/** The Krylov method. */
typedef enum bicgqoi_method {
    BICGQOI_METHOD_AUTO =
        0, /**< CG if the system looks positive definite, else BiCG; then others if need be. */
    BICGQOI_METHOD_BICG = 1, /**< Both systems by one BiCG recurrence. */
    BICGQOI_METHOD_CG = 2,   /**< A CG recurrence for each system, in lock step; one if c = b. */
    BICGQOI_METHOD_GMRES = 3 /**< Restarted GMRES for each system, in lock step. */
} bicgqoi_method;

/**
 * What can be read from an iteration. Where two formulas are given, they are for the primal and the dual
 * side; elsewhere the side makes no difference. P1 to P3 approximate the goal, as in Dolejší and Tichý.
 */
typedef enum bicgqoi_quantity {
    /** P2 as it was last recomputed, plus the method's running sum since then. It costs nothing. */
    BICGQOI_QUANTITY_GOAL = 0,
    /**
     * The estimate of the goal's error that bicgqoi_stop_safe() tests; infinite until there is evidence. Once
     * a criterion reads it, the solver looks for eigenvalues that the iteration has not met whenever it
     * recomputes the residuals. In between it is a forecast.
     */
    BICGQOI_QUANTITY_GOAL_ERROR = 1,
    /** How far rounding can move the goal. It is rough unless the residuals are recomputed. */
    BICGQOI_QUANTITY_ROUNDING = 2,
    /** c'x; y'b. */
    BICGQOI_QUANTITY_P1 = 3,
    /** c'x + y'r; y'b + s'x. */
    BICGQOI_QUANTITY_P2 = 4,
    /** P2 at the last restart, plus the method's running sum. */
    BICGQOI_QUANTITY_P3 = 5,
    /** y'r; s'x. */
    BICGQOI_QUANTITY_CORRECTION = 6,
    /** The cosine between y - y0 and r; x - x0 and s, from the last restart. Under BiCG it should be 0. */
    BICGQOI_QUANTITY_ORTHOGONALITY_LOSS = 7,
    /** The 2-norm of r; of s. */
    BICGQOI_QUANTITY_RESIDUAL = 8,
    /** The 2-norm of b; of c. */
    BICGQOI_QUANTITY_RHS = 9,
    /** The 2-norm of inv(P) r; of inv(P') s. */
    BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL = 10,
    /** The 2-norm of inv(P) b; of inv(P') c. */
    BICGQOI_QUANTITY_PRECONDITIONED_RHS = 11,
    /** BiCG and CG: the length of the step that led here. */
    BICGQOI_QUANTITY_STEP = 12,
    /** CG: sqrt(r' inv(P) r) with the r of the recurrence; the same for s. */
    BICGQOI_QUANTITY_NATURAL_RESIDUAL = 13,
    /** Under ::BICGQOI_STOP_NEEDS_CG: that norm of the recomputed residual minus the recurrence's, else 0. */
    BICGQOI_QUANTITY_RESIDUAL_GAP = 14,
    /** CG: a lower bound of the energy norm of the exact x; of y. */
    BICGQOI_QUANTITY_ENERGY = 15,
    /** CG: the smallest eigenvalue of the Lanczos matrix, which is above that of inv(P) A. */
    BICGQOI_QUANTITY_RITZ_MIN = 16,
    /** The time since the solve began. */
    BICGQOI_QUANTITY_SECONDS = 17,
    /** What the criterion has reported of this iterate's error in the goal. */
    BICGQOI_QUANTITY_REPORTED_GOAL_ERROR = 18,
    /** What it has reported of the error in the energy norm. */
    BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR = 19,
    /** The goal's error as far as the iteration itself shows it, which bicgqoi_stop_observed() tests. */
    BICGQOI_QUANTITY_OBSERVED_ERROR = 20,
    /**
     * Under ::BICGQOI_STOP_NEEDS_BOUND and with recomputed residuals, this plus ROUNDING bounds the goal's
     * error. In between it is a forecast. It is infinite if no certificate could be had.
     */
    BICGQOI_QUANTITY_ERROR_BOUND = 21,
    /** The probability that this bound does not hold: 0 for a proof, at most 1e-6 otherwise, or NaN without
     * one. */
    BICGQOI_QUANTITY_FAILURE_PROBABILITY = 22
} bicgqoi_quantity;

/** The error that an estimate or a bound is about. */
typedef enum bicgqoi_target {
    BICGQOI_TARGET_GOAL = 0,  /**< The error of the goal. */
    BICGQOI_TARGET_ENERGY = 1 /**< The error of x in the energy norm sqrt(e'A e). */
} bicgqoi_target;

/** The number of iterations so far, over all attempts. */
BICGQOI_API int64_t bicgqoi_iteration_number(const bicgqoi_iteration *iteration);

/** The number of iterations since the recurrence last started afresh. */
BICGQOI_API int64_t bicgqoi_iteration_age(const bicgqoi_iteration *iteration);

/** The method that is running. */
BICGQOI_API bicgqoi_method bicgqoi_iteration_method(const bicgqoi_iteration *iteration);

/** 1 if the residuals have just been recomputed from x and y, and 0 if they come from the recurrence. */
BICGQOI_API int bicgqoi_iteration_is_recomputed(const bicgqoi_iteration *iteration);

/** 1 if both residuals are at rounding level, so that further steps would change nothing: a delay is over. */
BICGQOI_API int bicgqoi_iteration_is_final(const bicgqoi_iteration *iteration);

/**
 * A quantity, or NaN if the method does not have it. One that takes a pass over the data is computed when it
 * is first read. Reading never communicates with other ranks and never changes the iterates.
 */
BICGQOI_API double bicgqoi_iteration_get(bicgqoi_iteration *iteration, bicgqoi_quantity quantity,
                                         bicgqoi_side side);

/**
 * The quantity as it was @p delay iterations ago, or NaN if that is before the first call that asked for its
 * past. The past of GOAL, P3, STEP and NATURAL_RESIDUAL is always kept.
 */
BICGQOI_API double bicgqoi_iteration_past(bicgqoi_iteration *iteration, bicgqoi_quantity quantity,
                                          bicgqoi_side side, int64_t delay);

/** The present value minus the past one. For P1, P2 and P3 these are the error estimates E1, E2 and E3. */
BICGQOI_API double bicgqoi_iteration_change(bicgqoi_iteration *iteration, bicgqoi_quantity quantity,
                                            bicgqoi_side side, int64_t delay);

/** The present x or y, borrowed until the callback returns. */
BICGQOI_API const double *bicgqoi_iteration_solution(bicgqoi_iteration *iteration, bicgqoi_side side);

/**
 * For a criterion: state the present error, as a bound (@p guaranteed nonzero) or an estimate. The solver's
 * result has the smallest bound, or else the largest estimate, stated for the last iterate.
 */
BICGQOI_API void bicgqoi_iteration_report(bicgqoi_iteration *iteration, bicgqoi_target target, double error,
                                          int guaranteed);

/**
 * For a criterion: state, in each judgement, how small the goal's error must become. The solver then gathers
 * evidence when it is due, and goes on in extended precision if rounding is in the way. The smallest holds.
 */
BICGQOI_API void bicgqoi_iteration_aim(bicgqoi_iteration *iteration, double tolerance);

/** "auto", "bicg", "cg" or "gmres", in static storage; NULL for any other value. */
BICGQOI_API const char *bicgqoi_method_name(bicgqoi_method method);

#ifdef __cplusplus
}
#endif

#endif
