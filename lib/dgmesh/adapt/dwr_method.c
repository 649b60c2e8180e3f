/* The goal-oriented dG method: Algorithm 2 of Dolejsi and Tichy. */
#include "dgmesh/adapt/dwr_method.h"

#include "common/memory.h"
#include "dgmesh/adapt/many_goals.h"
#include "dgmesh/adapt/newton.h"
#include "dgmesh/assemble/embed.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/estimate/dwr.h"

#include <math.h>

static int check(const dgmesh_adapt *adapt)
{
    REQUIRE(adapt->problem->goal_count > 0, "the problem has no goal: call dgmesh_problem_set_goal");
    return STATUS_OK;
}

static int count_unknowns(const dgmesh_adapt *adapt, adapt_level *level, int64_t *count)
{
    (void)adapt;
    *count = level->space->size;
    return STATUS_OK;
}

dgmesh_status dgmesh_system_estimate(dgmesh_system *system, const double *x, const double *y,
                                     double *primal_estimate, double *dual_estimate)
{
    REQUIRE_POINTER(system);
    REQUIRE_POINTER(x);
    REQUIRE_POINTER(y);
    REQUIRE_POINTER(primal_estimate);
    REQUIRE_POINTER(dual_estimate);
    if (system->method != &DWR_METHOD)
        return FAIL(STATUS_UNSUPPORTED, "the method %s has no estimates for iterates",
                    system->adapt->method->name);
    const dwr_state *state = system->method_state;
    const solved_level level = {.form = &state->form, .system = state->system, .goal = &state->goal};
    dwr_estimates result;
    const int status = dwr_estimate(&level, x, y, &result);
    cell_estimates_release(&result.cells);
    TRY(status);
    *primal_estimate = result.eta_s[PRIMAL];
    *dual_estimate = result.eta_s[DUAL];
    return DGMESH_OK;
}

/*
 * Where the solution and the adjoint span many orders, or the solver is slow on rough modes, its error can be
 * small in the goal and yet fill the indicators. Each level that showed this makes all later ones stricter.
 */
static double strictness(level_history history)
{
    const double noticeable_share = 0.05,
                 step = 1e-6; /* the goal's error goes as the square of the residuals */
    double factor = 1;
    for (int level = 0; level < history.count; level++)
        factor *= history.records[level].solver_share > noticeable_share ? step : 1;
    return fmax(factor, step * step);
}

/* A level usually gains a factor of ten at most, and its indicators should not show the solver. */
static double affordable_algebraic_error(const dgmesh_adapt *adapt, const adapt_level *level)
{
    const goal_run *goal = level->goal;
    const double aim =
        goal->end_level > 0 ? goal_aim(adapt, goal) : level->record.figures[DGMESH_FIGURE_TOLERANCE];
    /* A bound takes the residuals along a tree, which magnifies them, and without their signs. */
    const double usual =
        (adapt->is_guaranteed ? 0.01 : 1) * fmax(0.02 * aim, 1e-3 * goal->level.record.residual_error);
    return adapt->refinement->takes_large_steps ? usual / 10 : usual;
}

/* All that the goals had on the level before goes over at once: `fields` has the old ones, and then the new.
 */
static int transfer_all(const dgmesh_adapt *adapt, const level_batch *batch, dgmesh_field **fields)
{
    adapt_level *lead = batch->levels;
    dgmesh_field **sources = fields, **targets = fields + batch->count + 1;
    int count = 1;
    /* Newton's method stays on its branch also for goals that were opened again. */
    sources[0] = adapt->first_guess ? adapt->level->solution : NULL;
    for (int k = 0; k < batch->count; k++)
        if (batch->previous[k]) {
            sources[0] = batch->previous[k]->solution;
            sources[count++] = batch->previous[k]->adjoint;
        }
    int status = level_transfer(adapt, lead, count, sources, lead->space, targets);
    for (int k = 0, next = 1; k < batch->count; k++) {
        batch->levels[k].solution = k == 0 ? targets[0] : dgmesh_field_retain(targets[0]);
        if (batch->previous[k])
            batch->levels[k].adjoint = targets[next++];
        else if (status == STATUS_OK)
            status = field_create(&batch->levels[k].adjoint, lead->space);
    }
    return status;
}

static int warm_start(const dgmesh_adapt *adapt, const level_batch *batch)
{
    dgmesh_field **fields;
    TRY(ALLOCATE(fields, 2 * (batch->count + 1)));
    const int status = transfer_all(adapt, batch, fields);
    free(fields);
    return status;
}

static int assemble_level(const dgmesh_adapt *adapt, adapt_level *lead, adapt_level *level, linearisation at)
{
    dwr_state *state = level->method_state;
    if (!state)
        TRY(ALLOCATE(state, 1));
    level->method_state = state;
    state->form = adapt_form(adapt, level->space);
    state->form.state = at;
    state->system = &((dwr_state *)lead->method_state)->own_system;
    discrete_goal_release(&state->goal);
    if (level == lead) {
        dg_system_release(state->system);
        TRY(assemble_system(&state->form, state->system));
        if (!state->prolongation.values)
            TRY(embed_continuous_linears(&state->prolongation, level->space));
    }
    if (problem_has_mean(adapt->problem)) {
        mean_pin_field(state->system, level->solution);
        mean_pin_field(state->system, level->adjoint);
    }
    return assemble_balanced_goal(&state->form, level->goal->functional, &state->goal);
}

int dwr_assemble(const dgmesh_adapt *adapt, const level_batch *batch, linearisation state)
{
    for (int k = 0; k < batch->count; k++)
        TRY(assemble_level(adapt, batch->levels, &batch->levels[k], state));
    return STATUS_OK;
}

dgmesh_system dwr_view_of(const dgmesh_adapt *adapt, const adapt_level *lead, adapt_level *level)
{
    const dgmesh_matrix *prolongation = &((const dwr_state *)lead->method_state)->prolongation;
    dwr_state *state = level->method_state;
    dgmesh_system view = {.matrix = &state->system->matrix,
                          .is_symmetric = state->system->is_symmetric,
                          .prolongations = prolongation,
                          .prolongation_count = prolongation->column_count < level->space->size,
                          .rhs = state->system->rhs,
                          .goal = state->goal.vector,
                          .primal = level->solution->coefficients,
                          .dual = level->adjoint->coefficients,
                          .method = &DWR_METHOD,
                          .method_state = state};
    system_guess_tolerance(&view, goal_relative_tolerance(adapt, level->goal), &level->record);
    view.tolerance = level->record.figures[DGMESH_FIGURE_TOLERANCE];
    state->affordable = affordable_algebraic_error(adapt, level);
    view.accuracy = level->record.accuracy =
        fmax(1e-300, strictness(level_history_of(adapt, level)) * state->affordable);
    return view;
}

int dwr_solve_assembled(const dgmesh_adapt *adapt, const level_batch *batch)
{
    adapt_level *lead = batch->levels;
    dgmesh_system *views;
    TRY(ALLOCATE(views, batch->count));
    for (int k = 0; k < batch->count; k++)
        views[k] = dwr_view_of(adapt, lead, &lead[k]);
    const int status = systems_solve(adapt, batch->count, views, &lead->record);
    for (int k = 0; k < batch->count; k++)
        lead[k].record.figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] = views[k].algebraic_error;
    free(views);
    return status;
}

static int solve_together(dgmesh_adapt *adapt, const level_batch *batch)
{
    TRY(warm_start(adapt, batch));
    if (adapt->first_guess) {
        TRY(newton_solve(adapt, batch));
    } else {
        TRY(dwr_assemble(adapt, batch, (linearisation){0}));
        TRY(dwr_solve_assembled(adapt, batch));
    }
    matrix_release(&((dwr_state *)batch->levels->method_state)->prolongation);
    return STATUS_OK;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    return solve_together(adapt, &(level_batch){1, level, &previous});
}

solved_level dwr_solved_level(const adapt_level *level)
{
    const dwr_state *state = level->method_state;
    return (solved_level){.form = &state->form,
                          .solution = level->solution,
                          .adjoint = level->adjoint,
                          .system = state->system,
                          .goal = &state->goal};
}

static int set_means(const dgmesh_adapt *adapt, int count, adapt_level *levels)
{
    dwr_state *state = levels->method_state;
    if (!problem_has_mean(adapt->problem))
        return STATUS_OK;
    mean_unpin_system(state->system);
    for (int k = 0; k < count; k++)
        TRY(mean_set(&state->form, 0, levels[k].adjoint));
    return mean_set(&state->form, given_mean(adapt->problem), levels->solution);
}

/* The bounds do not estimate the errors of the solution and the adjoint, which some refinements read. */
static int run_estimators(const dgmesh_adapt *adapt, int count, const estimate_task *tasks)
{
    if (!adapt->is_guaranteed || adapt->refinement->reads_errors)
        TRY(adapt->method->estimator(count, tasks));
    return adapt->is_guaranteed ? bounds_estimate(adapt->bounds, count, tasks) : STATUS_OK;
}

/* With NULL for the history, each level has that of its goal. */
static int estimate_levels(const dgmesh_adapt *adapt, int count, adapt_level *levels,
                           const level_history *history)
{
    TRY(set_means(adapt, count, levels));
    estimate_task *tasks;
    TRY(ALLOCATE(tasks, count));
    for (int k = 0; k < count; k++) {
        tasks[k] = (estimate_task){dwr_solved_level(&levels[k]), &levels[k].cells, &levels[k].record};
        tasks[k].level.history = history ? *history : level_history_of(adapt, &levels[k]);
        tasks[k].level.deviation = adapt->deviation;
    }
    const int status = run_estimators(adapt, count, tasks);
    free(tasks);
    for (int k = 0; k < count; k++)
        discrete_goal_release(&((dwr_state *)levels[k].method_state)->goal);
    dg_system_release(((dwr_state *)levels->method_state)->system);
    return status;
}

int dwr_estimate_level(const dgmesh_adapt *adapt, adapt_level *level, level_history history)
{
    return estimate_levels(adapt, 1, level, &history);
}

static int estimate_together(dgmesh_adapt *adapt, const level_batch *batch)
{
    const int status = batch->levels->record.is_unsolved
                           ? STATUS_OK
                           : estimate_levels(adapt, batch->count, batch->levels, NULL);
    return adapt->first_guess ? newton_review(adapt, batch, status) : status;
}

static void release(void *method_state)
{
    dwr_state *state = method_state;
    dg_system_release(&state->own_system);
    discrete_goal_release(&state->goal);
    matrix_release(&state->prolongation);
    free(state);
}

const adapt_method DWR_METHOD = {.name = "dwr",
                                 .theta = 0.8,
                                 .estimator = dwr_estimator,
                                 .check = check,
                                 .count_unknowns = count_unknowns,
                                 .solve = solve,
                                 .solve_together = solve_together,
                                 .estimate_together = estimate_together,
                                 .release = release,
                                 .solves_nonlinear = true};
