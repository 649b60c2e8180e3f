#include "bridge/options.h"

#include "common/memory.h"

#include <math.h>

/* The caller reads libdgmesh's message, not the bridge's own. */
#define EXPECT(condition, ...)                                                                               \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            message_set(__VA_ARGS__);                                                                        \
            return dgmesh_fail(DGMESH_ERROR_ARGUMENT, message_get());                                        \
        }                                                                                                    \
    } while (0)

#define EXPECT_OPTIONS() EXPECT(options != NULL, "%s: options is NULL", __func__)

dgmesh_status dgmesh_bicgqoi_attach(dgmesh_adapt *adapt, dgmesh_bicgqoi **options)
{
    dgmesh_bicgqoi *created;
    if (ALLOCATE(created, 1))
        return dgmesh_fail(DGMESH_ERROR_MEMORY, message_get());
    created->factor = 0.1;
    created->max_iterations = 100000;
    const dgmesh_status status = dgmesh_adapt_set_solver(adapt, bridge_solve, created, free);
    if (status != DGMESH_OK)
        free(created);
    else if (options)
        *options = created;
    return status;
}

dgmesh_status dgmesh_bicgqoi_set_method(dgmesh_bicgqoi *options, bicgqoi_method method)
{
    EXPECT_OPTIONS();
    EXPECT(bicgqoi_method_name(method), "%d is not a bicgqoi_method", (int)method);
    options->method = method;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_precond(dgmesh_bicgqoi *options, dgmesh_bicgqoi_precond precond)
{
    EXPECT_OPTIONS();
    EXPECT(dgmesh_bicgqoi_precond_name(precond), "%d is not a dgmesh_bicgqoi_precond", (int)precond);
    options->precond = precond;
    options->ritz_min = 0;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_stop(dgmesh_bicgqoi *options, dgmesh_bicgqoi_stop stop)
{
    EXPECT_OPTIONS();
    EXPECT(dgmesh_bicgqoi_stop_name(stop), "%d is not a dgmesh_bicgqoi_stop", (int)stop);
    options->stop = stop;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_lambda(dgmesh_bicgqoi *options, dgmesh_bicgqoi_lambda lambda)
{
    EXPECT_OPTIONS();
    EXPECT(dgmesh_bicgqoi_lambda_name(lambda), "%d is not a dgmesh_bicgqoi_lambda", (int)lambda);
    options->lambda = lambda;
    options->ritz_min = 0;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_tolerance(dgmesh_bicgqoi *options, double tolerance)
{
    EXPECT_OPTIONS();
    EXPECT(tolerance >= 0 && isfinite(tolerance),
           "the solver's tolerance must be finite and at least 0, not %g", tolerance);
    options->tolerance = tolerance;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_factor(dgmesh_bicgqoi *options, double factor)
{
    EXPECT_OPTIONS();
    EXPECT(factor > 0 && isfinite(factor), "the criterion's factor must be positive and finite, not %g",
           factor);
    options->factor = factor;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_delay(dgmesh_bicgqoi *options, int32_t iterations)
{
    EXPECT_OPTIONS();
    EXPECT(iterations >= 0, "the criterion's delay is negative");
    options->delay = iterations;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_max_iterations(dgmesh_bicgqoi *options, int64_t iterations)
{
    EXPECT_OPTIONS();
    EXPECT(iterations >= 0, "the limit on iterations is negative");
    options->max_iterations = iterations;
    return DGMESH_OK;
}

dgmesh_status dgmesh_bicgqoi_set_monitor(dgmesh_bicgqoi *options, bicgqoi_monitor_callback monitor,
                                         void *context)
{
    EXPECT_OPTIONS();
    options->monitor = monitor;
    options->monitor_context = context;
    return DGMESH_OK;
}

const char *dgmesh_bicgqoi_precond_name(dgmesh_bicgqoi_precond precond)
{
    static const char *const names[] = {"auto", "none", "jacobi", "ilu0", "lu", "multilevel"};
    return (size_t)precond < sizeof names / sizeof *names ? names[precond] : NULL;
}

const char *dgmesh_bicgqoi_stop_name(dgmesh_bicgqoi_stop stop)
{
    static const char *const names[] = {
        "safe", "residual",         "preconditioned-residual", "goal-oriented", "sigma",     "zeta",
        "eta",  "hestenes-stiefel", "golub-meurant",           "anti-gauss",    "true-error"};
    return (size_t)stop < sizeof names / sizeof *names ? names[stop] : NULL;
}

const char *dgmesh_bicgqoi_lambda_name(dgmesh_bicgqoi_lambda lambda)
{
    static const char *const names[] = {"lanczos", "exact", "adaptive", "poincare", "patch", "gershgorin"};
    return (size_t)lambda < sizeof names / sizeof *names ? names[lambda] : NULL;
}
