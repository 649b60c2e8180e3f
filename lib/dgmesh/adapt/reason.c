/* Why the work on each goal ends, and why the loop does. */
#include "dgmesh/adapt/adapt.h"

/* Before this fall of the estimate, a goal that has no digit yet may well get one soon. */
static const double FALL_TOWARDS_ZERO = 100;

/* Whatever the order of convergence, a goal needs this many times the unknowns after its first digit. */
static const double LEAST_GROWTH = 8;

enum {
    MOST_FAILURES = 3,
    MOST_BLIND_DOFS = 30000
};

/* A warm start may let a weak solver catch up, so the loop goes on for as long as refinement still gains. */
static bool solver_holds_back(level_history history, double tolerance)
{
    if (!history.records)
        return false;
    const level_record *last = &history.records[history.count - 1];
    const double algebraic = last->figures[DGMESH_FIGURE_ALGEBRAIC_ERROR], half = tolerance / 2;
    if (algebraic <= fmax(half, last->accuracy) || algebraic <= discretization_error(last))
        return false;
    const bool has_stalled =
        history.count > 2 && discretization_error(last) >= discretization_error(last - 2);
    return has_stalled || last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] - algebraic <= half;
}

/*
 * The loop goes on until the geometry error is the larger part of the estimate. The result is then as good as
 * the shape allows, and the solutions from which that error was computed are sound.
 */
static bool shape_holds_back(const dgmesh_adapt *adapt, const level_record *last, double tolerance)
{
    const double geometry = last->figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    return adapt_counts_geometry(adapt) && geometry > tolerance &&
           2 * geometry >= last->figures[DGMESH_FIGURE_ERROR_ESTIMATE];
}

bool goal_may_be_zero(const dgmesh_adapt *adapt, const goal_run *goal)
{
    const double *figures = goal->level.record.figures, estimate = figures[DGMESH_FIGURE_ERROR_ESTIMATE];
    return !adapt->method->estimates_energy && goal_absolute_tolerance(adapt, goal) == 0 &&
           isfinite(estimate) && fabs(figures[DGMESH_FIGURE_GOAL]) <= estimate;
}

/* Even if the next level gave it a digit, the order 2p would not bring the others within the limit on
 * unknowns. */
static bool is_out_of_reach(const dgmesh_adapt *adapt, const goal_run *goal)
{
    const double *figures = goal->level.record.figures;
    const level_history history = goal_history(goal);
    double highest = 0;
    for (int k = 0; k < history.count; k++)
        highest = fmax(highest, discretization_error(&history.records[k]));
    const double order = 2 * figures[DGMESH_FIGURE_MAX_DEGREE] / adapt->problem->mesh->dimension;
    const double growth = fmax(LEAST_GROWTH, pow(goal_relative_tolerance(adapt, goal), -1 / order));
    return highest >= FALL_TOWARDS_ZERO * discretization_error(&goal->level.record) &&
           growth * figures[DGMESH_FIGURE_DOFS] > (double)adapt->max_dofs;
}

/* A mesh may be too coarse to have a solution, so finer ones are tried while they are cheap. */
static bool gives_up_newton(const dgmesh_adapt *adapt)
{
    const level_record *records = adapt->level->goal->records;
    int failures = 0;
    for (int level = 0; level < adapt->level_count; level++)
        failures += records[level].is_unsolved;
    const double dofs = adapt->level->record.figures[DGMESH_FIGURE_DOFS];
    return failures >= MOST_FAILURES || ldexp(dofs, adapt->problem->mesh->dimension) > MOST_BLIND_DOFS;
}

static dgmesh_reason verdict_on(const dgmesh_adapt *adapt, const goal_run *goal)
{
    if (adapt->level->record.is_unsolved)
        return gives_up_newton(adapt) ? DGMESH_REASON_NONLINEAR : DGMESH_REASON_NONE;
    const level_record *last = &goal->level.record;
    const double tolerance = goal_tolerance(adapt, goal);
    const bool may_be_zero = goal_may_be_zero(adapt, goal);
    if (last->is_confirmed && last->figures[DGMESH_FIGURE_ERROR_ESTIMATE] <= tolerance)
        return DGMESH_REASON_CONVERGED;
    if (shape_holds_back(adapt, last, tolerance))
        return may_be_zero ? DGMESH_REASON_ZERO_GOAL : DGMESH_REASON_GEOMETRY;
    if (goal->cells_ran_out || last->rounding_error > fmax(tolerance / 2, discretization_error(last)))
        return may_be_zero && 2 * last->floating.error < last->rounding_error ? DGMESH_REASON_ZERO_GOAL
                                                                              : DGMESH_REASON_ROUNDING;
    if (may_be_zero && is_out_of_reach(adapt, goal))
        return DGMESH_REASON_ZERO_GOAL;
    return solver_holds_back(goal_history(goal), tolerance) ? DGMESH_REASON_ALGEBRAIC : DGMESH_REASON_NONE;
}

static dgmesh_reason limit_reached(const dgmesh_adapt *adapt)
{
    if (adapt->level_count >= adapt->max_levels)
        return DGMESH_REASON_MAX_LEVELS;
    return adapt->seconds_spent >= adapt->time_limit ? DGMESH_REASON_TIME_LIMIT : DGMESH_REASON_NONE;
}

void adapt_judge(dgmesh_adapt *adapt)
{
    adapt->reason = DGMESH_REASON_NONE;
    if (adapt->level_count == 0)
        return;
    bool is_open = false;
    dgmesh_reason first = DGMESH_REASON_CONVERGED;
    for (int k = 0; k < adapt->goal_count; k++) {
        goal_run *goal = &adapt->goals[k];
        const goal_run *judged = k < adapt_estimated_goals(adapt) ? goal : adapt->goals;
        goal->verdict = verdict_on(adapt, judged);
        goal->records[adapt->level_count - 1].figures[DGMESH_FIGURE_TOLERANCE] =
            goal_tolerance(adapt, judged);
        is_open |= goal->verdict == DGMESH_REASON_NONE;
        first = first == DGMESH_REASON_CONVERGED ? goal->verdict : first;
    }
    adapt->reason = is_open ? limit_reached(adapt) : first;
}
