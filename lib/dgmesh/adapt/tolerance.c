/* The tolerances, and what they come to for each goal. */
#include "dgmesh/adapt/adapt.h"

static const double DEFAULT_TOLERANCE = 1e-6;

static int check_relative(double tolerance)
{
    REQUIRE(isgreaterequal(tolerance, 0) && isfinite(tolerance),
            "the relative tolerance must be finite and at least 0, not %g", tolerance);
    return STATUS_OK;
}

dgmesh_status dgmesh_adapt_set_tolerance(dgmesh_adapt *adapt, double tolerance)
{
    TRY(adapt_require_idle(adapt, "the tolerance"));
    REQUIRE(isgreater(tolerance, 0) && isfinite(tolerance),
            "the tolerance must be positive and finite, not %g", tolerance);
    adapt->tolerance = tolerance;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_relative_tolerance(dgmesh_adapt *adapt, double tolerance)
{
    TRY(adapt_require_idle(adapt, "the relative tolerance"));
    TRY(check_relative(tolerance));
    adapt->relative_tolerance = tolerance;
    return DGMESH_OK;
}

dgmesh_status dgmesh_adapt_set_goal_tolerances(dgmesh_adapt *adapt, int goal, double absolute,
                                               double relative)
{
    TRY(adapt_require_idle(adapt, "a goal's tolerances"));
    REQUIRE(goal >= 0 && goal < adapt->problem->goal_count, "there is no goal %d; the problem has %d", goal,
            adapt->problem->goal_count);
    REQUIRE(isgreaterequal(absolute, 0) && isfinite(absolute),
            "the tolerance must be finite and at least 0, not %g", absolute);
    TRY(check_relative(relative));
    adapt->goals[goal].tolerance = absolute;
    adapt->goals[goal].relative_tolerance = relative;
    return DGMESH_OK;
}

static bool has_own(const goal_run *goal)
{
    return goal->tolerance > 0 || goal->relative_tolerance > 0;
}

double goal_relative_tolerance(const dgmesh_adapt *adapt, const goal_run *goal)
{
    return has_own(goal) ? goal->relative_tolerance : adapt->relative_tolerance;
}

double goal_absolute_tolerance(const dgmesh_adapt *adapt, const goal_run *goal)
{
    if (has_own(goal))
        return goal->tolerance;
    return adapt->tolerance > 0 || adapt->relative_tolerance > 0 ? adapt->tolerance : DEFAULT_TOLERANCE;
}

/* The share is one of the true value, which may be smaller than the computed one by the error. */
double goal_tolerance(const dgmesh_adapt *adapt, const goal_run *goal)
{
    const level_record *last = &goal->level.record;
    const double share = goal_relative_tolerance(adapt, goal);
    const double size =
        adapt->method->estimates_energy ? last->energy : fabs(last->figures[DGMESH_FIGURE_GOAL]);
    return fmax(goal_absolute_tolerance(adapt, goal), share / (1 + share) * size);
}

double goal_aim(const dgmesh_adapt *adapt, const goal_run *goal)
{
    const double error = discretization_error(&goal->level.record);
    /* A goal without a digit may yet be as large as its error. */
    const double aim = fmax(goal_tolerance(adapt, goal), goal_relative_tolerance(adapt, goal) * error);
    return goal->end_level == 0 || goal->level.record.is_confirmed ? aim : fmin(aim, error / 4);
}
