/* Adaptive continuous elements with inexact solves: Algorithm 2 of Arioli, Georgoulis and Loghin. */
#include "dgmesh/adapt/adapt.h"

#include "common/memory.h"
#include "dgmesh/adapt/system.h"
#include "dgmesh/energy/calibrate.h"
#include "dgmesh/energy/residual.h"
#include "dgmesh/energy/spectrum.h"

#include <math.h>

enum {
    MAX_SOLVES = 8 /* of one level, under (4.6) */
};

/* Refinement lowers the smallest eigenvalue a little even where (4.11) and (4.12) say that it does not. */
static const double ADAPTIVE_SAFETY = 0.9;

typedef struct {
    dg_form form;
    galerkin_system system;
    dgmesh_field *before;   /* the solution of the level before, on this mesh */
    double *dual;           /* room for a solver that insists on the second system */
    const int32_t *parents; /* of the cells, if the level before has an adaptive bound */
    residual_estimate residual;

    /* These outlive the level's system. */
    double work;            /* entries times iterations, of all levels so far */
    double adaptive_lambda; /* infinity until a solver asks for it */
    bool has_adaptive_lambda;
} energy_state;

static int check(const dgmesh_adapt *adapt)
{
    if (problem_has_advection(adapt->problem))
        return FAIL(STATUS_UNSUPPORTED, "the method energy needs a symmetric problem, and this one has a "
                                        "velocity; use the method dwr or asfem");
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
    TRY(conforming_build(&state->system.space, level->space->mesh, level->space->max_degree, adapt->tables,
                         adapt->problem));
    *count = state->system.space.free_count;
    return STATUS_OK;
}

static int bound_eigenvalues(void *context, dgmesh_eigenvalue_bound kind, double *lambda)
{
    energy_state *state = context;
    coercivity constants;
    TRY(coercivity_of(&state->form, &state->system, &constants));
    if (constants.laplace == 0 && constants.reaction == 0)
        return FAIL(STATUS_UNSUPPORTED,
                    "a bound from Poincare's inequality needs Dirichlet data on the whole "
                    "boundary, or a positive reaction everywhere");
    *lambda = poincare_bound(&state->system, &constants);
    if (kind == DGMESH_EIGENVALUE_PATCH)
        return patch_bound(&state->system, &constants, lambda);
    if (kind == DGMESH_EIGENVALUE_ADAPTIVE) {
        if (!state->has_adaptive_lambda)
            TRY(lower_by_subdomains(&state->form, &state->system, &constants, state->parents,
                                    &state->adaptive_lambda));
        state->has_adaptive_lambda = true;
        *lambda = fmax(*lambda, ADAPTIVE_SAFETY * state->adaptive_lambda);
    }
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
    TRY(ALLOCATE(level->indicators, level->space->mesh->cell_count));
    TRY(ALLOCATE(system->solution, system->space.size));
    TRY(ALLOCATE(state->dual, system->space.free_count));
    TRY(conforming_from_field(&system->space, state->before, system->solution));
    TRY(galerkin_set_dirichlet(&state->form, system));
    return galerkin_assemble(&state->form, system);
}

static int solve_to(const dgmesh_adapt *adapt, adapt_level *level, double accuracy)
{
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
                          .accuracy = accuracy,
                          .bound_eigenvalues = bound_eigenvalues,
                          .context = state,
                          .is_guaranteed = true};
    double *figures = level->record.figures;
    if (size > 0)
        TRY(system_solve(adapt, &view, &level->record));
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

static int measure_residual(adapt_level *level)
{
    energy_state *state = level->method_state;
    conforming_to_field(&state->system.space, state->system.solution, level->solution);
    return residual_estimator(&state->form, level->solution, state->before, level->indicators,
                              &state->residual);
}

/*
 * (4.6), as E_m^2 + mu E^2 <= nu (eta_m^2 + eta^2). eta depends on the iterate, so solves and estimates take
 * turns. A debt that this level cannot repay is written off.
 */
static int solve_on_own_estimate(const dgmesh_adapt *adapt, adapt_level *level, double budget, double ceiling)
{
    const energy_state *state = level->method_state;
    TRY(measure_residual(level));
    for (int solves = 0; solves < MAX_SOLVES; solves++) {
        const double income = adapt->nu * state->residual.eta * state->residual.eta;
        const double accuracy = fmin(ceiling, sqrt((income + fmax(budget, -0.99 * income)) / adapt->mu));
        const double error = level->record.figures[DGMESH_FIGURE_ALGEBRAIC_ERROR];
        if (solves > 0 && (error <= accuracy || error > level->record.accuracy))
            break;
        TRY(solve_to(adapt, level, accuracy / 2));
        TRY(measure_residual(level));
    }
    return STATUS_OK;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    TRY(prepare_system(adapt, previous, level));

    /* The first level has no estimator to go by, and takes the tolerance for one. */
    const double *old = previous ? previous->record.figures : NULL;
    const double eta = old ? old[DGMESH_FIGURE_ETA] : adapt->tolerance;
    const double error = old ? old[DGMESH_FIGURE_ALGEBRAIC_ERROR] : 0;
    const double budget = adapt->nu * eta * eta - error * error;

    /* eta can be far above the error, as under strong anisotropy. */
    const double ceiling = (old ? old[DGMESH_FIGURE_ERROR_ESTIMATE] : adapt->tolerance) / 10;
    if (budget <= 0 && adapt->nu > 0)
        return solve_on_own_estimate(adapt, level, budget, ceiling);
    TRY(solve_to(adapt, level, fmin(ceiling, sqrt(fmax(budget, 0) / adapt->mu)))); /* (4.7) */
    return measure_residual(level);
}

static void release_system(energy_state *state)
{
    galerkin_release(&state->system);
    dgmesh_field_destroy(state->before);
    free(state->dual);
    state->before = NULL;
    state->dual = NULL;
}

static int estimate(dgmesh_adapt *adapt, adapt_level *level)
{
    energy_state *state = level->method_state;
    level_record *record = &level->record;
    double *figures = record->figures;
    if (adapt->problem->has_goal)
        figures[DGMESH_FIGURE_GOAL] = galerkin_goal(&state->system);
    figures[DGMESH_FIGURE_ETA] = state->residual.eta;
    figures[DGMESH_FIGURE_ENERGY_CHANGE] = state->residual.change;
    record->rounding_error = galerkin_rounding(&state->system);
    record->residual_error =
        calibrated_error(adapt->records, adapt->level_count, level->space->max_degree, &state->residual);

    /* The algebraic error is orthogonal to that of the discretisation. */
    figures[DGMESH_FIGURE_ERROR_ESTIMATE] =
        hypot(record->residual_error, figures[DGMESH_FIGURE_ALGEBRAIC_ERROR]) + record->rounding_error;
    release_system(state);
    return STATUS_OK;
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
                                    .check = check,
                                    .count_unknowns = count_unknowns,
                                    .solve = solve,
                                    .estimate = estimate,
                                    .release = release,
                                    .compare = compare};
