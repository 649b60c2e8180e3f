/* The criterion handle, tolerances, and the names of the reasons. */
#include "bicgqoi/stop/stop.h"

#include "bicgqoi/core/operator.h"
#include "common/memory.h"

#include <math.h>

bicgqoi_status bicgqoi_stop_create(bicgqoi_stop **stop, bicgqoi_stop_callback callback, void *context,
                                   unsigned traits)
{
    REQUIRE(stop, "the place for the new criterion is NULL");
    REQUIRE_POINTER(callback);
    REQUIRE(!(traits & ~(unsigned)(BICGQOI_STOP_STATELESS | BICGQOI_STOP_NEEDS_CG |
                                   BICGQOI_STOP_NEEDS_KNOWN_PRECOND | BICGQOI_STOP_NEEDS_BOUND)),
            "the traits %#x are not known", traits);
    bicgqoi_stop *made = NULL;
    TRY(ALLOCATE(made, 1));
    made->callback = callback;
    made->context = context;
    made->traits = traits;
    *stop = made;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_set_release(bicgqoi_stop *stop, bicgqoi_release_callback release)
{
    REQUIRE_POINTER(stop);
    REQUIRE(!stop->built_in, "a built-in criterion releases its own context");
    stop->release = release;
    return BICGQOI_OK;
}

void bicgqoi_stop_destroy(bicgqoi_stop *stop)
{
    if (!stop || !refcount_release(&stop->references))
        return;
    if (stop->release)
        stop->release(stop->context);
    free(stop);
}

unsigned stop_traits(const bicgqoi_stop *stop)
{
    const unsigned stateless = BICGQOI_STOP_STATELESS;
    if (!stop->parts)
        return stop->limit && stop->limit->callback ? stop->traits & ~stateless : stop->traits;
    const unsigned first = stop_traits(stop->parts[0]), second = stop_traits(stop->parts[1]);
    return (first & second) | ((first | second) & ~stateless);
}

bool stop_has_watcher(const bicgqoi_stop *stop)
{
    if (stop->parts)
        return stop_has_watcher(stop->parts[0]) || stop_has_watcher(stop->parts[1]);
    return !stop->built_in && !(stop->traits & BICGQOI_STOP_STATELESS);
}

double stop_seconds(const bicgqoi_stop *stop)
{
    return stop->parts     ? fmin(stop_seconds(stop->parts[0]), stop_seconds(stop->parts[1]))
           : stop->seconds ? *stop->seconds
                           : HUGE_VAL;
}

int stop_judge(const bicgqoi_stop *stop, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    bicgqoi_reason given = BICGQOI_REASON_NONE;
    message_clear();
    const int status = stop->callback(stop->context, iteration, &given);
    TRY(stop->built_in ? status : callback_result(status, "stopping criterion"));
    if (!bicgqoi_reason_name(given))
        return FAIL(STATUS_CALLBACK, "the stopping criterion gave the verdict %d, which is not a reason",
                    (int)given);
    *verdict = given;
    return STATUS_OK;
}

int stop_create_built_in(bicgqoi_stop **stop, bicgqoi_stop_callback callback, const void *context,
                         size_t size, unsigned traits)
{
    void *copy = memory_copy(context, 1, size);
    const int status = copy ? (int)bicgqoi_stop_create(stop, callback, copy, traits) : STATUS_MEMORY;
    if (status != STATUS_OK) {
        free(copy);
        return status;
    }
    (*stop)->release = free;
    (*stop)->built_in = true;
    return STATUS_OK;
}

static int check_tolerance(const char *kind, double tolerance)
{
    REQUIRE(tolerance >= 0 && isfinite(tolerance), "the %s is %g; it must be finite and not negative", kind,
            tolerance);
    return STATUS_OK;
}

int stop_create_with_tolerance(bicgqoi_stop **stop, bicgqoi_stop_callback callback, const void *context,
                               size_t size, unsigned traits, double tolerance)
{
    TRY(check_tolerance("tolerance", tolerance));
    TRY(stop_create_built_in(stop, callback, context, size, traits));
    (*stop)->limit = (*stop)->context;
    (*stop)->limit->absolute = tolerance;
    return STATUS_OK;
}

/* Returns whether any part has one. */
static bool set_tolerances(bicgqoi_stop *stop, double absolute, double relative)
{
    if (stop->parts) {
        const bool first = set_tolerances(stop->parts[0], absolute, relative);
        return set_tolerances(stop->parts[1], absolute, relative) || first;
    }
    if (stop->limit) {
        stop->limit->absolute = absolute;
        stop->limit->relative = relative;
    }
    return stop->limit != NULL;
}

bicgqoi_status bicgqoi_stop_set_tolerance(bicgqoi_stop *stop, double absolute, double relative)
{
    REQUIRE_POINTER(stop);
    TRY(check_tolerance("tolerance", absolute));
    TRY(check_tolerance("relative tolerance", relative));
    REQUIRE(set_tolerances(stop, absolute, relative), "this criterion has no tolerance to set");
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_set_tolerance_callback(bicgqoi_stop *stop, int32_t period,
                                                   bicgqoi_tolerance_callback callback, void *context)
{
    REQUIRE_POINTER(stop);
    REQUIRE(stop->limit, "this criterion has no tolerance to set");
    REQUIRE(period >= 1, "the period is %d; it must be at least 1", period);
    stop->limit->callback = callback;
    stop->limit->context = context;
    stop->limit->period = period;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_set_target(bicgqoi_stop *stop, bicgqoi_target target)
{
    REQUIRE_POINTER(stop);
    REQUIRE(target == BICGQOI_TARGET_GOAL || target == BICGQOI_TARGET_ENERGY, "%d is not a target",
            (int)target);
    REQUIRE(stop->limit && (stop->traits & BICGQOI_STOP_NEEDS_CG),
            "only the built-in criteria for CG have a choice of target");
    stop->limit->target = target;
    return BICGQOI_OK;
}

int threshold_refresh(threshold *limit, bicgqoi_iteration *iteration)
{
    if (!limit->callback || (bicgqoi_iteration_number(iteration) % limit->period != 0 &&
                             !bicgqoi_iteration_is_recomputed(iteration)))
        return STATUS_OK;
    limit->latest = NAN;
    message_clear();
    TRY(callback_result(limit->callback(limit->context, iteration, &limit->latest), "tolerance"));
    if (!(limit->latest >= 0) || isinf(limit->latest))
        return FAIL(STATUS_CALLBACK, "the tolerance callback gave %g; it must be finite and not negative",
                    limit->latest);
    return STATUS_OK;
}

double threshold_value(const threshold *limit, double size)
{
    return fmax(limit->callback ? limit->latest : limit->absolute, limit->relative * fabs(size));
}

/* A relative tolerance refers to the exact goal, which may be smaller than this one by the error. */
static double tolerance_for_goal(const threshold *limit, bicgqoi_iteration *iteration, double error)
{
    const double goal = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
    return threshold_value(limit, fmax(fabs(goal) - error, 0));
}

void threshold_aim(const threshold *limit, bicgqoi_iteration *iteration)
{
    bicgqoi_iteration_aim(iteration, tolerance_for_goal(limit, iteration, 0));
}

bicgqoi_reason judge_goal_error(const threshold *limit, bicgqoi_iteration *iteration, double error,
                                double share)
{
    if (!isfinite(error))
        return BICGQOI_REASON_NONE;
    const double rounding = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ROUNDING, BICGQOI_PRIMAL);
    const double tolerance = tolerance_for_goal(limit, iteration, error);
    bicgqoi_iteration_report(iteration, BICGQOI_TARGET_GOAL, fmax(error, rounding), 0);
    if (error > fmax(share * tolerance, rounding))
        return BICGQOI_REASON_NONE;
    return rounding <= tolerance ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_ROUNDING;
}

bicgqoi_reason judge_goal_bound(const threshold *limit, bicgqoi_iteration *iteration, double bound,
                                bool guaranteed)
{
    if (!isfinite(bound))
        return BICGQOI_REASON_NONE;
    const double rounding = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ROUNDING, BICGQOI_PRIMAL);
    const double tolerance = tolerance_for_goal(limit, iteration, bound + rounding);
    bicgqoi_iteration_report(iteration, BICGQOI_TARGET_GOAL, bound + rounding, guaranteed);
    if (bound + rounding <= tolerance)
        return BICGQOI_REASON_CONVERGED;
    return bound <= rounding && rounding >= tolerance ? BICGQOI_REASON_ROUNDING : BICGQOI_REASON_NONE;
}

static const char *describe(bicgqoi_reason reason, bool in_full)
{
    static const char *const texts[][2] = {
        {"none", "the solve has not ended"},
        {"converged", "the stopping criterion is met"},
        {"iteration-limit", "the limit on iterations was reached first"},
        {"time-limit", "the limit on time was reached first"},
        {"cancelled", "the solve was cancelled"},
        {"rounding", "the tolerance is below what rounding errors allow for this system"},
        {"stagnation",
         "the iteration stopped making progress; the matrix may be singular or need a better preconditioner"},
        {"breakdown", "the iteration broke down and could not recover; the matrix may be singular or need a "
                      "better preconditioner"},
        {"singular", "the matrix is singular"},
        {"inconsistent", "the matrix is singular to working precision, and either A x = b has no solution or "
                         "its solutions have different goals; for the latter, declare the null space"},
    };
    return (unsigned)reason < sizeof texts / sizeof *texts ? texts[reason][in_full] : NULL;
}

const char *bicgqoi_reason_name(bicgqoi_reason reason)
{
    return describe(reason, false);
}

const char *bicgqoi_reason_text(bicgqoi_reason reason)
{
    return describe(reason, true);
}
