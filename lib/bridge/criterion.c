/* The stopping criterion for one level. */
#include "bridge/options.h"

#include "common/memory.h"

#include <math.h>

enum {
    GOAL_ORIENTED_PERIOD = 100,
    GMRES_RESTART = 45
};

static bicgqoi_status estimate_iterates(void *context, const double *x, const double *y, double estimates[2])
{
    return from_dgmesh(dgmesh_system_estimate(context, x, y, &estimates[0], &estimates[1]));
}

/*
 * A warm start is wrong by about the discretisation error. Once a multilevel cycle, which treats all modes
 * alike, has cut both residuals to this share, the estimator no longer sees the solver.
 */
static const double SETTLED = 0.02;

typedef struct {
    double tolerance;
    double enough[2]; /* for each residual */
} level_test;

static bicgqoi_status judge_residuals(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    level_test *test = context;
    bool settled = true, small = true;
    for (bicgqoi_side side = BICGQOI_PRIMAL; side <= BICGQOI_DUAL; side++) {
        const double residual = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RESIDUAL, side);
        if (bicgqoi_iteration_number(iteration) == 0)
            test->enough[side] = residual != bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_RHS, side)
                                     ? SETTLED * residual
                                     : 0;
        settled &= residual <= test->enough[side];
    }
    for (bicgqoi_side side = BICGQOI_PRIMAL; !settled && small && side <= BICGQOI_DUAL; side++)
        small = fabs(bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_CORRECTION, side)) <=
                fmax(test->tolerance, bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ROUNDING, side));
    if (settled || small || bicgqoi_iteration_is_final(iteration))
        *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

/*
 * As bicgqoi_stop_observed, but past the rounding errors of the matrix: libdgmesh evaluates the goal from a
 * residual that does not have them, and counts its own. It is for preconditioners that see all scales, and so
 * leave no eigenvalue near zero for the iteration to overlook.
 */
static bicgqoi_status judge_goal(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    const level_test *test = context;
    const double error = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_OBSERVED_ERROR, BICGQOI_PRIMAL);
    bicgqoi_iteration_report(iteration, BICGQOI_TARGET_GOAL, error, 0);
    if (error <= test->tolerance ||
        error <= 1e-3 * bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_ROUNDING, BICGQOI_PRIMAL))
        *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

static int own_criterion(bicgqoi_stop_callback judge, double tolerance, bicgqoi_stop **stop)
{
    level_test *test;
    if (ALLOCATE(test, 1))
        return bicgqoi_fail(BICGQOI_ERROR_MEMORY, message_get());
    test->tolerance = tolerance;
    int status = bicgqoi_stop_create(stop, judge, test, 0);
    if (status == BICGQOI_OK)
        status = bicgqoi_stop_set_release(*stop, free);
    if (status != BICGQOI_OK)
        free(test);
    return status;
}

/* One of libbicgqoi's, with those of the options that it takes. */
static int named_criterion(const dgmesh_bicgqoi *options, double tolerance, bicgqoi_stop **stop)
{
    TRY(bicgqoi_stop_from_names(stop, dgmesh_bicgqoi_stop_name(options->stop), tolerance));
    /* The values have been checked, so these fail only where they do not apply. */
    (void)bicgqoi_stop_set_parameter(*stop, BICGQOI_STOP_DELAY, options->delay);
    (void)bicgqoi_stop_set_parameter(*stop, BICGQOI_STOP_FACTOR, options->factor);
    return BICGQOI_OK;
}

static bool uses_cycle(const dgmesh_bicgqoi *options)
{
    return options->precond == DGMESH_BICGQOI_PRECOND_AUTO ||
           options->precond == DGMESH_BICGQOI_PRECOND_MULTILEVEL;
}

/* y'r and s'x are within the accuracy, or the residuals have settled. */
static int vector_criterion(const dgmesh_bicgqoi *options, double accuracy, bicgqoi_stop **stop)
{
    if (!uses_cycle(options))
        return bicgqoi_stop_eta(stop, accuracy, 0.5);
    return own_criterion(judge_residuals, accuracy / 2, stop);
}

/* The goal converges long before the vectors do, and the estimator needs the vectors. */
static int goal_and_vectors(const dgmesh_bicgqoi *options, double accuracy, bicgqoi_stop **stop)
{
    bicgqoi_stop *goal = NULL, *vectors = NULL;
    const bool sees_all_scales = uses_cycle(options) || options->precond == DGMESH_BICGQOI_PRECOND_LU;
    int status = options->stop == DGMESH_BICGQOI_STOP_SAFE && sees_all_scales
                     ? own_criterion(judge_goal, accuracy / 2, &goal)
                     : named_criterion(options, accuracy / 2, &goal);
    if (status == BICGQOI_OK)
        status = vector_criterion(options, accuracy, &vectors);
    if (status == BICGQOI_OK)
        status = bicgqoi_stop_all(stop, goal, vectors);
    bicgqoi_stop_destroy(goal);
    bicgqoi_stop_destroy(vectors);
    return status;
}

int bridge_criterion(const dgmesh_bicgqoi *options, dgmesh_system *system, bicgqoi_stop **stop)
{
    const double accuracy = options->tolerance > 0 ? options->tolerance : dgmesh_system_accuracy(system);
    const double omega = options->tolerance > 0 ? options->tolerance : dgmesh_system_tolerance(system);
    const int32_t period = options->method == BICGQOI_METHOD_GMRES ? GMRES_RESTART : GOAL_ORIENTED_PERIOD;
    switch (options->stop) {
    case DGMESH_BICGQOI_STOP_RESIDUAL:
    case DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL:
        return named_criterion(options, accuracy, stop);
    case DGMESH_BICGQOI_STOP_GOAL_ORIENTED:
        return bicgqoi_stop_goal_oriented(stop, options->factor, options->delay > 0 ? options->delay : period,
                                          estimate_iterates, system);
    case DGMESH_BICGQOI_STOP_SIGMA:
    case DGMESH_BICGQOI_STOP_ZETA:
    case DGMESH_BICGQOI_STOP_ETA:
        return named_criterion(options, omega, stop);
    default:
        return goal_and_vectors(options, accuracy, stop);
    }
}
