/* The goal-oriented dG method: Algorithm 2 of Dolejsi and Tichy. */
#include "dgmesh/adapt/dwr_method.h"

#include "common/memory.h"
#include "dgmesh/adapt/system.h"
#include "dgmesh/assemble/embed.h"
#include "dgmesh/estimate/dwr.h"

#include <math.h>

typedef struct {
    dg_form form;
    dg_system system;
    discrete_goal goal;
    dgmesh_matrix prolongation;
} dwr_state;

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
    const solved_level level = {.form = &state->form, .system = &state->system, .goal = &state->goal};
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
static double strictness(const dgmesh_adapt *adapt)
{
    const double noticeable_share = 0.05,
                 step = 1e-6; /* the goal's error goes as the square of the residuals */
    double factor = 1;
    for (int level = 0; level < adapt->level_count; level++)
        factor *= adapt->records[level].solver_share > noticeable_share ? step : 1;
    return fmax(factor, step * step);
}

/* A level usually gains a factor of ten at most, and its indicators should not show the solver. */
static double affordable_algebraic_error(const dgmesh_adapt *adapt)
{
    const double previous = adapt->level_count > 0 ? adapt->level.record.residual_error : 0;
    const double usual = strictness(adapt) * fmax(0.02 * adapt_aim(adapt), 1e-3 * previous);
    return adapt->refinement->takes_large_steps ? usual / 10 : usual;
}

static int warm_start(const dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    dgmesh_field *const sources[2] = {previous ? previous->solution : NULL,
                                      previous ? previous->adjoint : NULL};
    dgmesh_field *targets[2] = {NULL, NULL};
    const int status = level_transfer(adapt, level, 2, sources, level->space, targets);
    level->solution = targets[0];
    level->adjoint = targets[1];
    return status;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    dwr_state *state;
    TRY(ALLOCATE(state, 1));
    level->method_state = state;
    state->form = adapt_form(adapt, level->space);
    TRY(warm_start(adapt, previous, level));
    TRY(assemble_system(&state->form, &state->system));
    TRY(assemble_goal(&state->form, adapt->problem->goals, &state->goal));
    TRY(embed_continuous_linears(&state->prolongation, level->space));

    level->record.accuracy = affordable_algebraic_error(adapt);
    dgmesh_system view = {.matrix = &state->system.matrix,
                          .is_symmetric = state->system.is_symmetric,
                          .prolongations = &state->prolongation,
                          .prolongation_count = state->prolongation.column_count < level->space->size,
                          .rhs = state->system.rhs,
                          .goal = state->goal.vector,
                          .primal = level->solution->coefficients,
                          .dual = level->adjoint->coefficients,
                          .accuracy = level->record.accuracy,
                          .method = &DWR_METHOD,
                          .method_state = state};
    TRY(system_solve(adapt, &view, &level->record));
    matrix_release(&state->prolongation);
    level->record.figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] = view.algebraic_error;
    return STATUS_OK;
}

solved_level dwr_solved_level(const adapt_level *level)
{
    const dwr_state *state = level->method_state;
    return (solved_level){.form = &state->form,
                          .solution = level->solution,
                          .adjoint = level->adjoint,
                          .system = &state->system,
                          .goal = &state->goal};
}

int dwr_estimate_level(const dgmesh_adapt *adapt, adapt_level *level, level_history history)
{
    dwr_state *state = level->method_state;
    solved_level solved = dwr_solved_level(level);
    solved.history = history;
    solved.deviation = adapt->deviation;
    const int status = adapt->method->estimator(&solved, &level->cells, &level->record);
    dg_system_release(&state->system);
    discrete_goal_release(&state->goal);
    return status;
}

static int estimate(dgmesh_adapt *adapt, adapt_level *level)
{
    return dwr_estimate_level(adapt, level, adapt_history(adapt));
}

static void release(void *method_state)
{
    dwr_state *state = method_state;
    dg_system_release(&state->system);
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
                                 .estimate = estimate,
                                 .release = release};
