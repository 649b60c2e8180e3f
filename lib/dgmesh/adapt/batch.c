/* One level for all the open goals. They get it only if all of it succeeds. */
#include "common/clock.h"
#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"
#include "dgmesh/estimate/exact.h"

/* The first level of the batch has its goal already; the others borrow its lineage. */
static void enrol_goals(const dgmesh_adapt *adapt, level_batch *batch)
{
    const adapt_level *lead = batch->levels;
    for (const goal_run *goal = lead->goal; goal < adapt->goals + adapt_estimated_goals(adapt); goal++) {
        if (goal->verdict != DGMESH_REASON_NONE)
            continue;
        adapt_level *level = &batch->levels[batch->count];
        if (level != lead)
            *level = (adapt_level){.space = space_retain(lead->space),
                                   .lineage = lead->lineage,
                                   .goal = goal,
                                   .record = lead->record};
        level->record.figures[DGMESH_FIGURE_TOLERANCE] = goal_tolerance(adapt, goal);
        batch->previous[batch->count++] =
            goal->end_level > 0 && goal->end_level == adapt->level_count ? &goal->level : NULL;
    }
}

static int solve_and_estimate(dgmesh_adapt *adapt, const level_batch *batch)
{
    const adapt_method *method = adapt->method;
    if (method->solve_together) {
        TRY(method->solve_together(adapt, batch));
        return method->estimate_together(adapt, batch);
    }
    for (int k = 0; k < batch->count; k++) {
        if (k > 0)
            TRY(method->count_unknowns(adapt, &batch->levels[k], &(int64_t){0}));
        TRY(method->solve(adapt, batch->previous[k], &batch->levels[k]));
        TRY(method->estimate(adapt, &batch->levels[k]));
    }
    return STATUS_OK;
}

static int evaluate_goal(const dg_form *form, const goal_functional *functional, const dgmesh_field *solution,
                         double *value)
{
    discrete_goal goal;
    const int status = assemble_goal(form, functional, &goal);
    if (status == STATUS_OK)
        *value = discrete_goal_value(&goal, form->space, solution->coefficients);
    discrete_goal_release(&goal);
    return status;
}

static int measure_true_errors(const dgmesh_adapt *adapt, const goal_run *goal, const adapt_level *level,
                               double *figures)
{
    if (!problem_has_exact_solution(adapt->problem))
        return STATUS_OK;
    /* A linearised goal would not give the true one. */
    const goal_functional *functional = goal->functional;
    if (functional && adapt->first_guess && (functional->kind->on_boundary || functional->terms.linearised))
        functional = NULL;
    const dg_form form = adapt_form(adapt, level->space);
    exact_figures exact;
    TRY(compare_with_exact(&form, functional, level->solution, &exact));
    figures[DGMESH_FIGURE_TRUE_GOAL_ERROR] = exact.goal - figures[DGMESH_FIGURE_GOAL];
    figures[DGMESH_FIGURE_TRUE_L2_ERROR] = exact.l2_error;
    return STATUS_OK;
}

/* A method that estimates no goal has one level for all of them. */
static int evaluate_goals(dgmesh_adapt *adapt, adapt_level *level)
{
    const dg_form form = adapt_form(adapt, level->space);
    for (int k = 0; k < adapt->problem->goal_count; k++) {
        level_record *record = &level->record;
        if (k > 0)
            *(record = &adapt->goals[k].records[adapt->level_count]) = level->record;
        TRY(evaluate_goal(&form, adapt->goals[k].functional, level->solution,
                          &record->figures[DGMESH_FIGURE_GOAL]));
        if (k > 0)
            TRY(measure_true_errors(adapt, &adapt->goals[k], level, record->figures));
    }
    return STATUS_OK;
}

static int complete_levels(dgmesh_adapt *adapt, const level_batch *batch, double start)
{
    adapt_level *lead = batch->levels, *end = lead + batch->count;
    for (adapt_level *level = lead; level < end; level++) {
        double *figures = level->record.figures;
        TRY(narrow_estimate(adapt, &lead->unseen, level));
        if (adapt_counts_geometry(adapt))
            figures[DGMESH_FIGURE_ERROR_ESTIMATE] += figures[DGMESH_FIGURE_GEOMETRY_ERROR];
        if (level != lead && !isnan(figures[DGMESH_FIGURE_ITERATIONS])) {
            lead->record.figures[DGMESH_FIGURE_ITERATIONS] += figures[DGMESH_FIGURE_ITERATIONS];
            lead->record.figures[DGMESH_FIGURE_SOLVE_SECONDS] += figures[DGMESH_FIGURE_SOLVE_SECONDS];
        }
    }
    if (adapt->method->estimates_energy)
        TRY(evaluate_goals(adapt, lead));
    lead->record.figures[DGMESH_FIGURE_SECONDS] = clock_seconds() - start;
    for (adapt_level *level = lead; level < end; level++)
        TRY(measure_true_errors(adapt, level->goal, level, level->record.figures));
    return adapt->method->compare && problem_has_exact_solution(adapt->problem) ? adapt->method->compare(lead)
                                                                                : STATUS_OK;
}

static void share_figures(const level_record *lead, level_record *record)
{
    static const dgmesh_figure OF_THE_LEVEL[] = {DGMESH_FIGURE_DOFS,          DGMESH_FIGURE_CELLS,
                                                 DGMESH_FIGURE_MAX_DEGREE,    DGMESH_FIGURE_ITERATIONS,
                                                 DGMESH_FIGURE_SOLVE_SECONDS, DGMESH_FIGURE_SECONDS,
                                                 DGMESH_FIGURE_TRUE_L2_ERROR, DGMESH_FIGURE_TRUE_ENERGY_ERROR,
                                                 DGMESH_FIGURE_NEWTON_STEPS};
    for (size_t k = 0; k < sizeof OF_THE_LEVEL / sizeof *OF_THE_LEVEL; k++)
        record->figures[OF_THE_LEVEL[k]] = lead->figures[OF_THE_LEVEL[k]];
}

/* The goals' old levels take the place of the new ones in the batch. */
static void commit(dgmesh_adapt *adapt, const level_batch *batch)
{
    const int now = adapt->level_count++;
    adapt->level = &adapt->goals[batch->levels->goal - adapt->goals].level;
    for (adapt_level *level = batch->levels; level < batch->levels + batch->count; level++) {
        goal_run *goal = &adapt->goals[level->goal - adapt->goals];
        const adapt_level old = goal->level;
        goal->level = *level;
        *level = old;
        goal->first_level = goal->end_level == now && !old.record.is_unsolved ? goal->first_level : now;
        goal->end_level = now + 1;
    }
    for (int k = 0; k < adapt->goal_count; k++) {
        goal_run *goal = &adapt->goals[k];
        if (k < adapt_estimated_goals(adapt))
            goal->records[now] = goal->level.record;
        share_figures(&adapt->level->record, &goal->records[now]);
    }
}

static int add_levels(dgmesh_adapt *adapt, level_batch *batch, double start)
{
    TRY(ALLOCATE(batch->previous, adapt->goal_count));
    for (goal_run *goal = adapt->goals; goal < adapt->goals + adapt->goal_count; goal++)
        TRY(RESERVE(goal->records, goal->record_capacity, adapt->level_count + 1));
    enrol_goals(adapt, batch);
    const int status = solve_and_estimate(adapt, batch);
    for (int k = 1; k < batch->count; k++)
        batch->levels[k].lineage = (mesh_lineage){0};
    TRY(status);
    TRY(complete_levels(adapt, batch, start));
    commit(adapt, batch);
    return STATUS_OK;
}

int adapt_add_level(dgmesh_adapt *adapt, adapt_level *lead, double start)
{
    level_batch batch = {0};
    TRY(ALLOCATE(batch.levels, adapt->goal_count));
    batch.levels[0] = *lead;
    *lead = (adapt_level){0};
    const int status = add_levels(adapt, &batch, start);
    for (int k = 0; k < adapt->goal_count; k++)
        level_release(adapt->method, &batch.levels[k]);
    free(batch.levels);
    free(batch.previous);
    return status;
}
