#include "dgmesh/adapt/adapt.h"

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

double dgmesh_adapt_figure(const dgmesh_adapt *adapt, int level, dgmesh_figure figure)
{
    if (level == DGMESH_LAST_LEVEL)
        level = dgmesh_adapt_level_count(adapt) - 1;
    if (!adapt || level < 0 || level >= adapt->level_count || (unsigned)figure >= FIGURE_COUNT)
        return NAN;
    return adapt->records[level].figures[figure];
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
    return adapt ? adapt->level.solution : NULL;
}

dgmesh_field *dgmesh_adapt_adjoint(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level.adjoint : NULL;
}

const double *dgmesh_adapt_indicators(const dgmesh_adapt *adapt)
{
    return adapt ? adapt->level.cells.indicators : NULL;
}
