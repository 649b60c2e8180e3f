/* Criteria on the error of the goal: safe, observed and certified, and (77), (81) and (82) of Dolejší and
 * Tichý. */
#include "bicgqoi/stop/stop.h"

#include "bicgqoi/core/operator.h"

#include <math.h>

static int judge_estimate(threshold *limit, bicgqoi_iteration *iteration, bicgqoi_quantity estimate,
                          bicgqoi_reason *verdict)
{
    TRY(threshold_refresh(limit, iteration));
    threshold_aim(limit, iteration);
    *verdict =
        judge_goal_error(limit, iteration, bicgqoi_iteration_get(iteration, estimate, BICGQOI_PRIMAL), 1);
    return STATUS_OK;
}

static bicgqoi_status judge_safe(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    return judge_estimate(limit, iteration, BICGQOI_QUANTITY_GOAL_ERROR, verdict);
}

bicgqoi_status bicgqoi_stop_safe(bicgqoi_stop **stop, double tolerance)
{
    return stop_create_with_tolerance(stop, judge_safe, &(threshold){0}, sizeof(threshold), 0, tolerance);
}

static bicgqoi_status judge_observed(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    return judge_estimate(limit, iteration, BICGQOI_QUANTITY_OBSERVED_ERROR, verdict);
}

bicgqoi_status bicgqoi_stop_observed(bicgqoi_stop **stop, double tolerance)
{
    return stop_create_with_tolerance(stop, judge_observed, &(threshold){0}, sizeof(threshold), 0, tolerance);
}

static bicgqoi_status judge_certified(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    TRY(threshold_refresh(limit, iteration));
    threshold_aim(limit, iteration);
    const bool is_proof =
        bicgqoi_iteration_is_recomputed(iteration) &&
        bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_FAILURE_PROBABILITY, BICGQOI_PRIMAL) == 0;
    *verdict = judge_goal_bound(
        limit, iteration, bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ERROR_BOUND, BICGQOI_PRIMAL),
        is_proof);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_certified(bicgqoi_stop **stop, double tolerance)
{
    return stop_create_with_tolerance(stop, judge_certified, &(threshold){0}, sizeof(threshold),
                                      BICGQOI_STOP_NEEDS_BOUND, tolerance);
}

typedef struct {
    threshold limit;
    double factor;
    int32_t delay;
    bool zeta, eta; /* The two terms of sigma. */
} sigma_test;

/* max(|y'r|, |s'x|) as it was `delay` steps back, or NaN. */
static double larger_correction(bicgqoi_iteration *iteration, int32_t delay)
{
    const double primal =
        fabs(bicgqoi_iteration_past(iteration, BICGQOI_QUANTITY_CORRECTION, BICGQOI_PRIMAL, delay));
    const double dual =
        fabs(bicgqoi_iteration_past(iteration, BICGQOI_QUANTITY_CORRECTION, BICGQOI_DUAL, delay));
    return primal > dual ? primal : dual;
}

static bicgqoi_status judge_sigma(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    sigma_test *test = context;
    TRY(threshold_refresh(&test->limit, iteration));
    threshold_aim(&test->limit, iteration);
    const bool final = bicgqoi_iteration_is_final(iteration);
    const int32_t delay = final ? 0 : test->delay;
    const double zeta =
        test->zeta ? fabs(bicgqoi_iteration_change(iteration, BICGQOI_QUANTITY_P3, BICGQOI_PRIMAL, delay))
                   : 0;
    const double eta = test->eta ? larger_correction(iteration, delay) : 0;
    if (final || bicgqoi_iteration_number(iteration) > 0)
        *verdict = judge_goal_error(&test->limit, iteration, zeta + eta, test->factor);
    return BICGQOI_OK;
}

int stop_check_factor(double factor)
{
    REQUIRE(factor > 0 && isfinite(factor), "the factor is %g; it must be positive and finite", factor);
    return STATUS_OK;
}

static bool set_sigma(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value)
{
    sigma_test *test = stop->context;
    if (parameter == BICGQOI_STOP_FACTOR)
        test->factor = value;
    else if (parameter == BICGQOI_STOP_DELAY && test->zeta)
        test->delay = value > 0 ? (int32_t)value : DEFAULT_SIGMA_DELAY;
    else
        return false;
    return true;
}

static int create_sigma(bicgqoi_stop **stop, double tolerance, sigma_test test)
{
    TRY(stop_check_factor(test.factor));
    REQUIRE(!test.zeta || test.delay >= 1, "the delay is %d; it must be at least 1", test.delay);
    TRY(stop_create_with_tolerance(stop, judge_sigma, &test, sizeof test, 0, tolerance));
    (*stop)->set = set_sigma;
    return STATUS_OK;
}

bicgqoi_status bicgqoi_stop_sigma(bicgqoi_stop **stop, double tolerance, double factor, int32_t delay)
{
    return create_sigma(stop, tolerance,
                        (sigma_test){.factor = factor, .delay = delay, .zeta = true, .eta = true});
}

bicgqoi_status bicgqoi_stop_zeta(bicgqoi_stop **stop, double tolerance, double factor, int32_t delay)
{
    return create_sigma(stop, tolerance, (sigma_test){.factor = factor, .delay = delay, .zeta = true});
}

bicgqoi_status bicgqoi_stop_eta(bicgqoi_stop **stop, double tolerance, double factor)
{
    return create_sigma(stop, tolerance, (sigma_test){.factor = factor, .eta = true});
}

typedef struct {
    double factor;
    int32_t period;
    bicgqoi_estimate_callback estimate;
    void *context;
    int64_t evaluated_at; /* The iteration that `estimates` belong to. */
    double estimates[2];
} goal_oriented_test;

static int evaluate_estimates(goal_oriented_test *test, bicgqoi_iteration *iteration)
{
    const double *x = bicgqoi_iteration_solution(iteration, BICGQOI_PRIMAL),
                 *y = bicgqoi_iteration_solution(iteration, BICGQOI_DUAL);
    test->estimates[0] = test->estimates[1] = NAN;
    message_clear();
    TRY(callback_result(test->estimate(test->context, x, y, test->estimates), "estimate"));
    if (!isfinite(test->estimates[0]) || !isfinite(test->estimates[1]))
        return FAIL(STATUS_CALLBACK, "the estimate callback gave %g and %g; both must be finite",
                    test->estimates[0], test->estimates[1]);
    test->evaluated_at = bicgqoi_iteration_number(iteration);
    return STATUS_OK;
}

static bicgqoi_status judge_goal_oriented(void *context, bicgqoi_iteration *iteration,
                                          bicgqoi_reason *verdict)
{
    goal_oriented_test *test = context;
    const int64_t number = bicgqoi_iteration_number(iteration);
    const bool recomputed = bicgqoi_iteration_is_recomputed(iteration),
               at_start = bicgqoi_iteration_age(iteration) == 0;
    const bool due =
        bicgqoi_iteration_is_final(iteration) || (!at_start && (recomputed || number % test->period == 0));
    /* The estimates are dear, so those of the step itself also serve when its verdict is confirmed. */
    const bool known = recomputed && !at_start && test->evaluated_at == number;
    if (!known)
        test->evaluated_at = -1;
    if (!due)
        return BICGQOI_OK;
    if (!known)
        TRY(evaluate_estimates(test, iteration));
    for (bicgqoi_side side = BICGQOI_PRIMAL; side <= BICGQOI_DUAL; side++)
        if (!(fabs(bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_CORRECTION, side)) <=
              test->factor * fabs(test->estimates[side])))
            return BICGQOI_OK;
    *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_goal_oriented(bicgqoi_stop **stop, double factor, int32_t period,
                                          bicgqoi_estimate_callback estimate, void *context)
{
    TRY(stop_check_factor(factor));
    REQUIRE(period >= 1, "the period is %d; it must be at least 1", period);
    REQUIRE_POINTER(estimate);
    const goal_oriented_test test = {
        .factor = factor, .period = period, .estimate = estimate, .context = context};
    return stop_create_built_in(stop, judge_goal_oriented, &test, sizeof test, BICGQOI_STOP_STATELESS);
}
