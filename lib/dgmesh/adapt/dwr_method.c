/* The goal-oriented dG method: Algorithm 2 of Dolejsi and Tichy. */
#include "dgmesh/adapt/dwr_method.h"

#include "common/memory.h"
#include "dgmesh/adapt/cover.h"
#include "dgmesh/adapt/system.h"
#include "dgmesh/assemble/embed.h"
#include "dgmesh/estimate/dwr.h"

#include <math.h>

typedef struct {
    dg_form form;
    dg_system system;
    dgmesh_matrix prolongation;
    double solver_error;
} dwr_state;

static int check(const dgmesh_adapt *adapt)
{
    REQUIRE(adapt->problem->has_goal, "the problem has no goal: call dgmesh_problem_set_goal");
    return STATUS_OK;
}

static int count_unknowns(const dgmesh_adapt *adapt, adapt_level *level, int64_t *count)
{
    (void)adapt;
    *count = level->space->size;
    return STATUS_OK;
}

static int estimate_iterates(void *context, const double *x, const double *y, double estimates[2])
{
    const dwr_state *state = context;
    dwr_estimates result;
    const int status = dwr_estimate(&state->form, &state->system, x, y, &result);
    estimates[PRIMAL] = result.eta_s[PRIMAL];
    estimates[DUAL] = result.eta_s[DUAL];
    dwr_estimates_release(&result);
    return status;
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
    TRY(embed_continuous_linears(&state->prolongation, level->space));

    level->record.accuracy = affordable_algebraic_error(adapt);
    dgmesh_system view = {.matrix = &state->system.matrix,
                          .is_symmetric = state->system.is_symmetric,
                          .prolongations = &state->prolongation,
                          .prolongation_count = state->prolongation.column_count < level->space->size,
                          .rhs = state->system.rhs,
                          .goal = state->system.goal,
                          .primal = level->solution->coefficients,
                          .dual = level->adjoint->coefficients,
                          .accuracy = level->record.accuracy,
                          .estimate = estimate_iterates,
                          .context = state};
    TRY(system_solve(adapt, &view, &level->record));
    matrix_release(&state->prolongation);
    state->solver_error = view.algebraic_error;
    return STATUS_OK;
}

static void record_estimates(const dwr_estimates *e, double solver_error, level_record *record)
{
    double *figures = record->figures;
    figures[DGMESH_FIGURE_GOAL] = e->goal;
    figures[DGMESH_FIGURE_CORRECTED_GOAL] = e->goal + (e->eta_s[PRIMAL] + e->eta_s[DUAL]) / 2 + e->defect;
    figures[DGMESH_FIGURE_ETA_S] = e->eta_s[PRIMAL];
    figures[DGMESH_FIGURE_ETA_S_DUAL] = e->eta_s[DUAL];
    figures[DGMESH_FIGURE_ETA_A] = e->eta_a[PRIMAL];
    figures[DGMESH_FIGURE_ETA_A_DUAL] = e->eta_a[DUAL];
    /* The goal has y'r in it, so eta_A only stands in for a solver that gives no figure of its own. */
    figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] =
        solver_error > 0 ? solver_error : fmax(fabs(e->eta_a[PRIMAL]), fabs(e->eta_a[DUAL]));
    record->residual_error = e->uncertainty;
    record->defect_error = e->unsigned_defect;
    record->rounding_error = e->rounding;
}

const dg_system *dwr_level_system(const adapt_level *level)
{
    return &((const dwr_state *)level->method_state)->system;
}

int dwr_estimate_level(adapt_level *level, const level_record *earlier, int earlier_count)
{
    dwr_state *state = level->method_state;
    dwr_estimates result;
    const int status = dwr_estimate(&state->form, &state->system, level->solution->coefficients,
                                    level->adjoint->coefficients, &result);
    dg_system_release(&state->system);
    level->indicators = result.indicators;
    level->defects = result.defects;
    level->errors[PRIMAL] = result.errors[PRIMAL];
    level->errors[DUAL] = result.errors[DUAL];
    TRY(status);
    record_estimates(&result, state->solver_error, &level->record);
    level->record.figures[DGMESH_FIGURE_ERROR_ESTIMATE] =
        covering_estimate(earlier, earlier_count, &level->record);
    return STATUS_OK;
}

static int estimate(dgmesh_adapt *adapt, adapt_level *level)
{
    return dwr_estimate_level(level, adapt->records, adapt->level_count);
}

static void release(void *method_state)
{
    dwr_state *state = method_state;
    dg_system_release(&state->system);
    matrix_release(&state->prolongation);
    free(state);
}

const adapt_method DWR_METHOD = {.name = "dwr",
                                 .theta = 0.8,
                                 .check = check,
                                 .count_unknowns = count_unknowns,
                                 .solve = solve,
                                 .estimate = estimate,
                                 .release = release};
