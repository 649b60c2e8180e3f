#include "dgmesh/adapt/adapt.h"

#include "dgmesh/sensitivity/sensitivity.h"

#include <math.h>

dgmesh_reason dgmesh_adapt_reason(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->reason : DGMESH_REASON_NONE;
}

int dgmesh_adapt_converged(const dgmesh_adapt *adapt)
{
    return dgmesh_adapt_reason(adapt) == DGMESH_REASON_CONVERGED;
}

const char *dgmesh_adapt_advice(const dgmesh_adapt *adapt)
{
    return adapt && adapt->advice[0] ? adapt->advice : NULL;
}

int dgmesh_adapt_level_count(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level_count : 0;
}

static bool has_goal(const dgmesh_adapt *adapt, int goal)
{
    return adapt && goal >= 0 && goal < adapt->goal_count;
}

dgmesh_reason dgmesh_adapt_goal_reason(const dgmesh_adapt *adapt, int goal)
{
    if (!has_goal(adapt, goal))
        return DGMESH_REASON_NONE;
    return adapt->goals[goal].verdict != DGMESH_REASON_NONE ? adapt->goals[goal].verdict : adapt->reason;
}

double dgmesh_adapt_goal_figure(const dgmesh_adapt *adapt, int goal, int level, dgmesh_figure figure)
{
    if (level == DGMESH_LAST_LEVEL)
        level = dgmesh_adapt_level_count(adapt) - 1;
    if (!has_goal(adapt, goal) || level < 0 || level >= adapt->level_count ||
        (unsigned)figure >= FIGURE_COUNT)
        return NAN;
    return adapt->goals[goal].records[level].figures[figure];
}

double dgmesh_adapt_figure(const dgmesh_adapt *adapt, int level, dgmesh_figure figure)
{
    return dgmesh_adapt_goal_figure(adapt, 0, level, figure);
}

double dgmesh_adapt_goal(const dgmesh_adapt *adapt)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GOAL);
}

double dgmesh_adapt_error_estimate(const dgmesh_adapt *adapt)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_ERROR_ESTIMATE);
}

dgmesh_field *dgmesh_adapt_solution(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level->solution : NULL;
}

dgmesh_field *dgmesh_adapt_adjoint(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level->adjoint : NULL;
}

dgmesh_field *dgmesh_adapt_goal_adjoint(const dgmesh_adapt *adapt, int goal)
{
    return has_goal(adapt, goal) ? adapt->goals[goal].level.adjoint : NULL;
}

dgmesh_status dgmesh_adapt_sensitivities(const dgmesh_adapt *adapt, int goal, int count,
                                         const char *const *names, double *values)
{
    REQUIRE_POINTER(adapt);
    REQUIRE_POINTER(names);
    REQUIRE(goal >= 0 && goal < adapt->problem->goal_count, "there is no goal %d; the problem has %d", goal,
            adapt->problem->goal_count);
    REQUIRE(count >= 0, "the number of parameters is negative");
    if (adapt->method->estimates_energy)
        return FAIL(STATUS_UNSUPPORTED,
                    "the method %s has no adjoint, so no sensitivities; use the method dwr or asfem",
                    adapt->method->name);
    for (int k = 0; k < count; k++)
        TRY(sensitivity_check(adapt->problem, names[k]));
    if (!values)
        return DGMESH_OK;
    REQUIRE(adapt->level_count > 0, "there is no level yet to take sensitivities from");
    const adapt_level *level = &adapt->goals[goal].level;
    REQUIRE(!level->record.is_unsolved, "there is no solution to take sensitivities from");
    dg_form form = adapt_form_at(adapt, level->adjoint->space, level->solution);
    form.interruption = NULL;
    return sensitivities_of(&form, level->goal->functional, level->solution, level->adjoint, count, names,
                            values);
}

const double *dgmesh_adapt_indicators(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level->cells.indicators : NULL;
}
