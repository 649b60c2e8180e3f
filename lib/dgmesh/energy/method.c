/* Adaptive continuous elements with inexact solves: Algorithm 2 of Arioli, Georgoulis and Loghin. */
#include "dgmesh/energy/method.h"

#include "common/memory.h"
#include "dgmesh/adapt/system.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/energy/residual.h"
#include "dgmesh/estimate/floating.h"

#include <math.h>

enum {
    MAX_SOLVES = 8 /* of one level, under (4.6) */
};

static void set_defaults(void *options, int dimension)
{
    *(energy_options *)options =
        dimension == 2 ? (energy_options){7.14e4, 2.44} : (energy_options){1.38e5, 2.17};
}

static int check(const dgmesh_adapt *adapt)
{
    if (problem_has_advection(adapt->problem))
        return FAIL(STATUS_UNSUPPORTED, "the method energy needs a symmetric problem, and this one has a "
                                        "velocity; use the method dwr or asfem");
    if (adapt->problem->source_count > 0)
        return FAIL(STATUS_UNSUPPORTED, "a point source has infinite energy; use the method dwr");
    if (problem_has_inside(adapt->problem, PART_RESISTANCE))
        return FAIL(STATUS_UNSUPPORTED,
                    "the solution of the method energy is continuous, so it cannot jump across "
                    "a resistance; use the method dwr");
    for (const goal_run *goal = adapt->goals; goal < adapt->goals + adapt->goal_count; goal++)
        if (goal->tolerance > 0 || goal->relative_tolerance > 0)
            return FAIL(
                STATUS_UNSUPPORTED,
                "the goal \"%s\" has a tolerance of its own, but the method energy estimates no goal; use "
                "the method dwr or asfem",
                goal->functional->name);
    for (int32_t cell = 1; cell < adapt->problem->mesh->cell_count; cell++)
        if (adapt->initial_degrees[cell] != adapt->initial_degrees[0])
            return FAIL(STATUS_UNSUPPORTED, "the method energy needs the same degree on all cells");
    return STATUS_OK;
}

static int count_unknowns(const dgmesh_adapt *adapt, adapt_level *level, int64_t *count)
{
    energy_state *state;
    TRY(ALLOCATE(state, 1));
    level->method_state = state;
    state->form = adapt_form(adapt, level->space);
    TRY(conforming_build(&state->system.space, level->space, adapt->tables, adapt->problem));
    *count = state->system.space.free_count;
    return STATUS_OK;
}

static int prepare_system(const dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    energy_state *state = level->method_state;
    const energy_state *old = previous ? previous->method_state : NULL;
    const bool inherits = old && old->has_adaptive_lambda;
    state->work = old ? old->work : 0;
    state->parents = inherits ? level->lineage.parents : NULL;
    state->adaptive_lambda = inherits ? old->adaptive_lambda : INFINITY;

    galerkin_system *system = &state->system;
    dgmesh_field *const source = previous ? previous->solution : NULL;
    TRY(level_transfer(adapt, level, 1, &source, level->space, &state->before));
    TRY(field_create(&level->solution, level->space));
    TRY(ALLOCATE(system->solution, system->space.size));
    TRY(ALLOCATE(state->dual, system->space.free_count));
    TRY(conforming_from_field(&system->space, state->before, system->solution));
    TRY(galerkin_set_dirichlet(&state->form, system));
    TRY(galerkin_assemble(&state->form, system));
    const dgmesh_system view = {
        .matrix = &system->matrix, .target = DGMESH_TARGET_ENERGY, .rhs = system->rhs, .goal = system->rhs};
    system_guess_tolerance(&view, goal_relative_tolerance(adapt, level->goal), &level->record);
    return STATUS_OK;
}

/*
 * The leak of a floating body may be negative, and the solver then refuses the matrix. A positive one of that
 * size is no worse, and the estimate says what it does to the result.
 */
static int solve_despite_rounding(const dgmesh_adapt *adapt, dgmesh_system *view, adapt_level *level)
{
    energy_state *state = level->method_state;
    const int status = system_solve(adapt, view, &level->record);
    if (status != STATUS_UNSUPPORTED)
        return status;
    floating_error floating;
    TRY(floating_energy_error(&state->form, NULL, &floating));
    if (floating.error == 0)
        return status;
    galerkin_outweigh_rounding(&state->system);
    return system_solve(adapt, view, &level->record);
}

/*
 * Functions that are constant along the lines of an anisotropic K have less energy than a preconditioner
 * expects, by up to the ratio of its eigenvalues. The iteration finds them late, so it is asked for that much
 * more.
 */
static int solve_to(const dgmesh_adapt *adapt, adapt_level *level, double accuracy)
{
    const level_history history = level_history_of(adapt, level);
    const double isotropy = history.count > 0 ? history.records[history.count - 1].isotropy : 1;
    energy_state *state = level->method_state;
    galerkin_system *system = &state->system;
    const int32_t size = system->matrix.row_count;
    dgmesh_system view = {.matrix = &system->matrix,
                          .is_symmetric = true,
                          .prolongations = &system->linears,
                          .prolongation_count = system->linears.column_count > 0,
                          .target = DGMESH_TARGET_ENERGY,
                          .rhs = system->rhs,
                          .goal = system->rhs,
                          .primal = system->solution,
                          .dual = memcpy(state->dual, system->solution, sizeof(double) * size),
                          .accuracy = accuracy * isotropy,
                          .method = &ENERGY_METHOD,
                          .method_state = state,
                          .is_guaranteed = true};
    double *figures = level->record.figures;
    if (size > 0)
        TRY(solve_despite_rounding(adapt, &view, level));
    else
        figures[DGMESH_FIGURE_ITERATIONS] = figures[DGMESH_FIGURE_SOLVE_SECONDS] = 0;
    const double entries = (double)system->matrix.offsets[size];
    state->work += entries * (double)view.iterations;
    level->record.accuracy = accuracy;
    figures[DGMESH_FIGURE_MATVECS] = size > 0 ? state->work / entries : 0;
    figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] = view.algebraic_error;
    figures[DGMESH_FIGURE_ALGEBRAIC_GUARANTEED] = view.is_guaranteed;
    return STATUS_OK;
}

static int estimate_iterate(const dgmesh_adapt *adapt, adapt_level *level)
{
    energy_state *state = level->method_state;
    conforming_to_field(&state->system.space, state->system.solution, level->solution);
    TRY(floating_energy_error(&state->form, level->solution, &level->record.floating));
    level->record.rounding_error = galerkin_rounding(&state->system) + level->record.floating.error;
    const solved_level solved = {.form = &state->form,
                                 .solution = level->solution,
                                 .before = state->before,
                                 .history = level_history_of(adapt, level),
                                 .deviation = adapt->deviation};
    cell_estimates_release(&level->cells);
    return adapt->method->estimator(1, &(estimate_task){solved, &level->cells, &level->record});
}

/*
 * (4.6), as E_m^2 + mu E^2 <= nu (eta_m^2 + eta^2). eta depends on the iterate, so solves and estimates take
 * turns. If the level before left more than nu eta_m^2, the excess E_m^2 - nu eta_m^2 counts only up to 99%
 * of nu eta^2: beyond that no accuracy would meet the condition.
 */
static int solve_on_own_estimate(const dgmesh_adapt *adapt, adapt_level *level, double budget, double ceiling)
{
    const energy_options *options = adapt_options(adapt, DGMESH_METHOD_ENERGY);
    TRY(estimate_iterate(adapt, level));
    for (int solves = 0; solves < MAX_SOLVES; solves++) {
        const double eta = level->record.figures[DGMESH_FIGURE_ETA], own = options->nu * eta * eta;
        const double accuracy = fmin(ceiling, sqrt((own + fmax(budget, -0.99 * own)) / options->mu));
        const double error = level->record.figures[DGMESH_FIGURE_ALGEBRAIC_ERROR];
        if (solves > 0 && (error <= accuracy || error > level->record.accuracy))
            break;
        TRY(solve_to(adapt, level, accuracy / 2));
        TRY(estimate_iterate(adapt, level));
    }
    return STATUS_OK;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    const energy_options *options = adapt_options(adapt, DGMESH_METHOD_ENERGY);
    TRY(prepare_system(adapt, previous, level));

    /* The first level has no estimator to go by, and takes the tolerance for one. */
    const double *old = previous ? previous->record.figures : NULL;
    const double eta = old ? old[DGMESH_FIGURE_ETA] : level->record.figures[DGMESH_FIGURE_TOLERANCE];
    const double error = old ? old[DGMESH_FIGURE_ALGEBRAIC_ERROR] : 0;
    const double budget = options->nu * eta * eta - error * error;

    /* eta can be far above the error, as under strong anisotropy. */
    const double ceiling =
        (old ? old[DGMESH_FIGURE_ERROR_ESTIMATE] : level->record.figures[DGMESH_FIGURE_TOLERANCE]) / 10;
    if (budget <= 0 && options->nu > 0)
        return solve_on_own_estimate(adapt, level, budget, ceiling);
    TRY(solve_to(adapt, level, fmin(ceiling, sqrt(fmax(budget, 0) / options->mu)))); /* (4.7) */
    return estimate_iterate(adapt, level);
}

static void release_system(energy_state *state)
{
    galerkin_release(&state->system);
    dgmesh_field_destroy(state->before);
    free(state->dual);
    state->before = NULL;
    state->dual = NULL;
}

/* The solve has run the estimator on its last iterate. */
static int estimate(dgmesh_adapt *adapt, adapt_level *level)
{
    energy_state *state = level->method_state;
    release_system(state);
    return problem_has_mean(adapt->problem)
               ? mean_set(&state->form, given_mean(adapt->problem), level->solution)
               : STATUS_OK;
}

static int compare(adapt_level *level)
{
    const energy_state *state = level->method_state;
    return exact_energy_error(&state->form, level->solution,
                              &level->record.figures[DGMESH_FIGURE_TRUE_ENERGY_ERROR]);
}

static void release(void *method_state)
{
    release_system(method_state);
    free(method_state);
}

const adapt_method ENERGY_METHOD = {.name = "energy",
                                    .theta = 0.75,
                                    .estimator = residual_estimator,
                                    .options_size = sizeof(energy_options),
                                    .set_defaults = set_defaults,
                                    .estimates_energy = true,
                                    .check = check,
                                    .count_unknowns = count_unknowns,
                                    .solve = solve,
                                    .estimate = estimate,
                                    .release = release,
                                    .compare = compare};
