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
#include "dgmesh/estimate/dwr.h"

#include <inttypes.h>
#include <math.h>

static int check(const dgmesh_adapt *adapt)
{
    TRY(DWR_METHOD.check(adapt));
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
    TRY(conforming_build(&state->trial, space->mesh, space->max_degree, adapt->tables, NULL));
    TRY(space_create(&state->dg.space, space->mesh, space->degrees, asfem_options_of(adapt)->enrichment));
    if (space->has_narrow_data)
        TRY(DUPLICATE(state->dg.space->has_narrow_data, space->has_narrow_data, space->mesh->cell_count));
    *count = (int64_t)state->dg.space->size + state->trial.size;
    return STATUS_OK;
}

static int inherit(const dgmesh_adapt *adapt, const asfem_state *old, asfem_state *state)
{
    if (!old) {
        const dg_form form = adapt_form(adapt, state->dg.space);
        return norm_measure_scales(&form, &state->norm);
    }
    state->norm = old->norm;
    TRY(ALLOCATE(state->dg_history, adapt->level_count));
    for (int k = 0; k < adapt->level_count; k++)
        state->dg_history[k] = k + 1 < adapt->level_count ? old->dg_history[k] : old->dg.record;
    return STATUS_OK;
}

static int solve(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    asfem_state *state = level->method_state;
    const asfem_state *old = previous ? previous->method_state : NULL;
    TRY(inherit(adapt, old, state));
    state->dg.lineage = level->lineage; /* borrowed */
    state->dg.record = level->record;
    TRY(DWR_METHOD.solve(adapt, old ? &old->dg : NULL, &state->dg));
    level->record.accuracy = state->dg.record.accuracy;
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
    TRY(dwr_estimate_level(adapt, &state->dg, (level_history){state->dg_history, adapt->level_count}));
    combine_records(&state->dg.record, &level->record);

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
