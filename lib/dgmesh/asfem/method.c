/*
 * Goal-oriented AS-FEM: section 6 of Rojas and others.
 *
 * Their estimates measure the distance to the dG solution on the test space, not to the exact one. So the dG
 * method runs on that space too, and the loop stops on
 *
 *     |q(u) - q(u_h)| <= |q(u_dG) - q(u_h)| + the estimate that covers |q(u) - q(u_dG)|.
 */
#include "dgmesh/asfem/state.h"

#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/estimate/dwr.h"

#include <inttypes.h>
#include <math.h>

static int refuse(const char *why)
{
    return FAIL(STATUS_UNSUPPORTED, "%s; use the method dwr", why);
}

static int check_statement(const dgmesh_problem *problem)
{
    bool has_points = problem->source_count > 0;
    for (int k = 0; k < problem->goal_count; k++)
        has_points |= problem->goals[k].kind->is_at_point;
    if (has_points)
        return refuse(
            "a source or a goal at a point is unbounded in the norm whose residual asfem minimises");
    if (problem_has_inside(problem, PART_RESISTANCE))
        return refuse("the solution of asfem is continuous, so it cannot jump across a resistance");
    return STATUS_OK;
}

static int check(const dgmesh_adapt *adapt)
{
    TRY(DWR_METHOD.check(adapt));
    TRY(check_statement(adapt->problem));
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    const int degree = adapt->initial_degrees[0], highest = basis_max_degree(mesh->dimension);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (adapt->initial_degrees[cell] != degree)
            return FAIL(STATUS_UNSUPPORTED,
                        "asfem needs one degree on all cells, but cell 0 has %d and cell %" PRId32 " has %d",
                        degree, cell, adapt->initial_degrees[cell]);
    if (degree + asfem_options_of(adapt)->enrichment > highest)
        return FAIL(STATUS_UNSUPPORTED,
                    "the enriched test space would have degree %d; the highest in %dD is %d",
                    degree + asfem_options_of(adapt)->enrichment, mesh->dimension, highest);
    return STATUS_OK;
}

static int count_unknowns(const dgmesh_adapt *adapt, adapt_level *level, int64_t *count)
{
    asfem_state *state;
    TRY(ALLOCATE(state, 1));
    level->method_state = state;
    const dg_space *space = level->space;
    if (space->layout->conductor_count > 0)
        return FAIL(STATUS_UNSUPPORTED, "asfem has no floating conductors; use the method dwr or energy");
    TRY(conforming_build(&state->trial, space, adapt->tables, NULL));
    TRY(space_create_raised(&state->dg.space, space, asfem_options_of(adapt)->enrichment));
    if (space->has_narrow_data)
        TRY(DUPLICATE(state->dg.space->has_narrow_data, space->has_narrow_data, space->mesh->cell_count));
    *count = (int64_t)state->dg.space->size + state->trial.size;
    return STATUS_OK;
}

static int inherit(const dgmesh_adapt *adapt, int count, const asfem_state *old, asfem_state *state)
{
    if (!old) {
        const dg_form form = adapt_form(adapt, state->dg.space);
        return norm_measure_scales(&form, &state->norm);
    }
    state->norm = old->norm;
    TRY(ALLOCATE(state->dg_history, count));
    for (int k = 0; k < count; k++)
        state->dg_history[k] = k + 1 < count ? old->dg_history[k] : old->dg.record;
    return STATUS_OK;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    asfem_state *state = level->method_state;
    const asfem_state *old = previous ? previous->method_state : NULL;
    TRY(inherit(adapt, level_history_of(adapt, level).count, old, state));
    state->dg.lineage = level->lineage; /* borrowed */
    state->dg.record = level->record;
    state->dg.goal = level->goal;
    TRY(DWR_METHOD.solve(adapt, old ? &old->dg : NULL, &state->dg));
    level->record.accuracy = state->dg.record.accuracy;
    level->record.figures[DGMESH_FIGURE_TOLERANCE] = state->dg.record.figures[DGMESH_FIGURE_TOLERANCE];
    return asfem_solve_saddle_point(adapt, previous, level);
}

static void combine_records(const level_record *dg, level_record *record)
{
    double *figures = record->figures;
    const double gap = fabs(dg->figures[DGMESH_FIGURE_GOAL] - figures[DGMESH_FIGURE_GOAL]);
    figures[DGMESH_FIGURE_ERROR_ESTIMATE] =
        gap + dg->figures[DGMESH_FIGURE_ERROR_ESTIMATE] + figures[DGMESH_FIGURE_ALGEBRAIC_ERROR];
    figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] += dg->figures[DGMESH_FIGURE_ALGEBRAIC_ERROR];
    figures[DGMESH_FIGURE_SOLVE_SECONDS] += dg->figures[DGMESH_FIGURE_SOLVE_SECONDS];
    figures[DGMESH_FIGURE_AUXILIARY_ITERATIONS] = dg->figures[DGMESH_FIGURE_ITERATIONS];
    figures[DGMESH_FIGURE_DG_GOAL] = dg->figures[DGMESH_FIGURE_GOAL];
    figures[DGMESH_FIGURE_CORRECTED_GOAL] = dg->figures[DGMESH_FIGURE_CORRECTED_GOAL];
    figures[DGMESH_FIGURE_GEOMETRY_ERROR] = dg->figures[DGMESH_FIGURE_GEOMETRY_ERROR];
    record->worst_shape = dg->worst_shape;
    record->residual_error = gap + dg->residual_error;
    record->solver_share = dg->solver_share;
    record->is_confirmed = dg->is_confirmed;
    record->defect_error = dg->defect_error;
    record->rounding_error = dg->rounding_error;
    record->floating = dg->floating;
}

static int estimate(dgmesh_adapt *adapt, adapt_level *level)
{
    asfem_state *state = level->method_state;
    TRY(asfem_compute_indicators(adapt, level));
    asfem_systems_release(&state->systems);
    TRY(dwr_estimate_level(adapt, &state->dg,
                           (level_history){state->dg_history, level_history_of(adapt, level).count}));
    combine_records(&state->dg.record, &level->record);
    if (problem_has_mean(adapt->problem)) {
        const dg_form form = adapt_form(adapt, level->space);
        TRY(mean_set(&form, given_mean(adapt->problem), level->solution));
        TRY(mean_set(&form, 0, level->adjoint));
    }

    /* The two solutions share these errors, so their distance does not show them. */
    if (asfem_options_of(adapt)->estimator != DGMESH_ASFEM_ENERGY && adapt->scheme == DGMESH_SCHEME_SIPG)
        for (int32_t cell = 0; cell < level->space->mesh->cell_count; cell++)
            level->cells.indicators[cell] += state->dg.cells.defects[cell];
    return STATUS_OK;
}

static void release(void *method_state)
{
    asfem_state *state = method_state;
    asfem_systems_release(&state->systems);
    conforming_release(&state->trial);
    dgmesh_field_destroy(state->residual);
    dgmesh_field_destroy(state->multiplier);
    state->dg.lineage = (mesh_lineage){0};
    level_release(&DWR_METHOD, &state->dg);
    free(state->dg_history);
    free(state);
}

const adapt_method ASFEM_METHOD = {.name = "asfem",
                                   .theta = 0.2,
                                   .estimator = dwr_estimator,
                                   .options_size = sizeof(asfem_options),
                                   .halves_marked_cells = true,
                                   .check = check,
                                   .count_unknowns = count_unknowns,
                                   .solve = solve,
                                   .estimate = estimate,
                                   .release = release};
