/*
 * The criterion handle, and what the built-in criteria share. They see a solve only through the public
 * getters.
 */
#ifndef BICGQOI_STOP_STOP_PRIVATE_H
#define BICGQOI_STOP_STOP_PRIVATE_H

#include "common/refcount.h"
#include "common/status.h"

#include <bicgqoi/stop.h>

enum {
    DEFAULT_SIGMA_DELAY = 10
};

/* The first member of the context of every built-in criterion that has a tolerance. */
typedef struct {
    double absolute, relative;
    bicgqoi_target target;
    bicgqoi_tolerance_callback callback;
    void *context;
    int32_t period;
    double latest; /* The callback's last answer. */
} threshold;

/* Returns whether the criterion has that parameter. The value has been checked. */
typedef bool (*parameter_setter)(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value);

struct bicgqoi_stop {
    refcount references;
    bicgqoi_stop_callback callback;
    void *context;
    bicgqoi_release_callback release;
    unsigned traits;
    bool built_in;
    threshold *limit;      /* Inside the context, or NULL. */
    const double *seconds; /* The same, for a time limit. */
    bicgqoi_stop **parts;  /* The same, for a combination of two. */
    parameter_setter set;  /* Or NULL. */
};

static inline bicgqoi_stop *stop_retain(bicgqoi_stop *stop)
{
    refcount_retain(&stop->references);
    return stop;
}

/* See enum bicgqoi_stop_traits. */
unsigned stop_traits(const bicgqoi_stop *stop);

/* Whether a part of it is the caller's own, and needs to see every iteration. */
bool stop_has_watcher(const bicgqoi_stop *stop);

/* The time after which it ends any solve; infinite if there is none. */
double stop_seconds(const bicgqoi_stop *stop);

/* Call the criterion, and check its verdict. */
int stop_judge(const bicgqoi_stop *stop, bicgqoi_iteration *iteration, bicgqoi_reason *verdict);

/* A built-in criterion that owns a copy of `context`. */
int stop_create_built_in(bicgqoi_stop **stop, bicgqoi_stop_callback callback, const void *context,
                         size_t size, unsigned traits);

/* The same, for a context that begins with a threshold, whose absolute tolerance is set here. */
int stop_create_with_tolerance(bicgqoi_stop **stop, bicgqoi_stop_callback callback, const void *context,
                               size_t size, unsigned traits, double tolerance);

int stop_check_factor(double factor);

/* Ask the threshold's callback if it is due. Call it once in each judgement. */
int threshold_refresh(threshold *limit, bicgqoi_iteration *iteration);

/* The tolerance for something of the given size. */
double threshold_value(const threshold *limit, double size);

/*
 * Report an estimate of the goal's error, and judge it against `share` of the tolerance and against rounding.
 */
bicgqoi_reason judge_goal_error(const threshold *limit, bicgqoi_iteration *iteration, double error,
                                double share);

/* Report a bound on the goal's error, to which rounding is still to be added, and judge the sum. */
bicgqoi_reason judge_goal_bound(const threshold *limit, bicgqoi_iteration *iteration, double bound,
                                bool guaranteed);

/* Tell the solver the tolerance for the present goal. */
void threshold_aim(const threshold *limit, bicgqoi_iteration *iteration);

#endif
