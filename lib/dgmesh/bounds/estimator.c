/*
 * For any k > 0, with the residuals R and R* of the potentials and the dual of the energy norm,
 *
 *     J0 - |k R - R* / k|^2 / 4  <=  J(u)  <=  J0 + |k R + R* / k|^2 / 4.
 */
#include "common/memory.h"
#include "dgmesh/bounds/imbalance.h"
#include "dgmesh/estimate/shape_error.h"
#include "dgmesh/formula/traps.h"

#include <float.h>

/* The radius of J0 is put down to rounding up to this multiple of its terms. This only tells when to give up.
 */
static const double ROUNDING_SHARE = 2000 * DBL_EPSILON;

typedef struct {
    const estimate_task *task;
    int32_t cell_count;
    potential adjoint;
    face_fluxes fluxes;
    cell_residuals *cells;
    double imbalances[2], *shares;
} goal_bounds;

/* The k that makes the two residuals equally large. */
static double balance_of(const goal_bounds *b)
{
    double norms[2];
    for (int side = 0; side < 2; side++) {
        double square = 0;
        for (int32_t cell = 0; cell < b->cell_count; cell++) {
            const residual_parts *parts = &b->cells[cell].of[side];
            const double norm = sqrt(ball_magnitude(parts->square)) + parts->oscillation;
            square += norm * norm + parts->absorbed * parts->absorbed;
        }
        norms[side] = above(sqrt(square) + b->imbalances[side]);
    }
    return sqrt(norms[DUAL]) / sqrt(norms[PRIMAL]);
}

/* The cell's part of |k R + sign R* / k|^2, without the imbalances. */
static double square_of_residual(const cell_residuals *cell, double k, double sign)
{
    const residual_parts *primal = &cell->of[PRIMAL], *dual = &cell->of[DUAL];
    const ball factor = exactly(k), inverse = ball_invert(factor);
    const ball square = ball_add(ball_add(ball_multiply(ball_multiply(primal->square, factor), factor),
                                          ball_multiply(ball_multiply(dual->square, inverse), inverse)),
                                 ball_multiply(exactly(2 * sign), cell->product));
    const double diffused = sqrt(ball_magnitude(square)) + k * primal->oscillation + dual->oscillation / k;
    const double absorbed = k * primal->absorbed + dual->absorbed / k;
    return above(diffused * diffused + absorbed * absorbed);
}

typedef struct {
    ball goal, measure;
    double goal_size;
    double reaches[2];    /* of the interval from J0, downwards and upwards */
    double of_imbalances; /* their part of the half-width */
} bound_sums;

/* The indicators sum to the half-width. */
static bound_sums sum_cells(const goal_bounds *b, double *indicators)
{
    const double k = balance_of(b), flows[2] = {k * b->imbalances[PRIMAL], b->imbalances[DUAL] / k};
    bound_sums sums = {0};
    ball_sum goal = {0}, measure = {0};
    double squares[2] = {0};
    for (int32_t cell = 0; cell < b->cell_count; cell++) {
        const cell_residuals *own = &b->cells[cell];
        ball_sum_add(&goal, own->goal);
        ball_sum_add(&measure, own->measure);
        sums.goal_size += own->goal_size;
        indicators[cell] = fmax(0, own->goal.radius - ROUNDING_SHARE * own->goal_size);
        for (int end = 0; end < 2; end++) {
            const double square = square_of_residual(own, k, 2 * end - 1);
            squares[end] = above(squares[end] + square);
            indicators[cell] += square / 8;
        }
    }
    for (int end = 0; end < 2; end++) {
        const double norm = above(sqrt(squares[end]) + flows[PRIMAL] + flows[DUAL]);
        sums.reaches[end] = above(norm * norm / 4);
        sums.of_imbalances += (sums.reaches[end] - squares[end] / 4) / 2;
    }
    for (int64_t i = 0; i < 2 * (int64_t)b->cell_count; i++)
        indicators[i / 2] += sums.of_imbalances * b->shares[i] * (flows[i % 2] / above(flows[0] + flows[1]));
    sums.goal = ball_sum_value(goal);
    sums.measure = ball_sum_value(measure);
    return sums;
}

static int record_bounds(const goal_bounds *b, const bound_sums *sums)
{
    const solved_level *level = &b->task->level;
    const goal_functional *goal = &level->goal->functional;
    level_record *record = b->task->record;
    if (!isfinite(sums->goal.mid + sums->goal.radius + sums->reaches[0] + sums->reaches[1]))
        return FAIL(STATUS_UNSUPPORTED,
                    "the bounds on \"%s\" are not finite: a body has no Dirichlet value and "
                    "no reaction or Robin coefficient that is proved positive, or the data overflow",
                    goal->name);
    interval range =
        interval_add(interval_of_ball(sums->goal), (interval){-sums->reaches[0], sums->reaches[1]});
    if (goal->kind->is_mean)
        range = interval_divide(range, interval_of_ball(sums->measure));
    const ball result = ball_of_interval(range);
    double *figures = record->figures;
    figures[DGMESH_FIGURE_LOWER_BOUND] = range.low;
    figures[DGMESH_FIGURE_UPPER_BOUND] = range.high;
    figures[DGMESH_FIGURE_GOAL] = figures[DGMESH_FIGURE_CORRECTED_GOAL] = result.mid;
    figures[DGMESH_FIGURE_ERROR_ESTIMATE] = result.radius;
    figures[DGMESH_FIGURE_DG_GOAL] =
        discrete_goal_value(level->goal, level->form->space, level->solution->coefficients);

    /* The solver's own figure is no part of the bound, and only tells whether the imbalances are its doing.
     */
    figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] =
        figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] > record->accuracy ? goal->scale * sums->of_imbalances : 0;
    record->solver_share = goal->scale * sums->of_imbalances / result.radius;
    record->rounding_error = goal->scale * fmin(sums->goal.radius, ROUNDING_SHARE * sums->goal_size);
    record->residual_error =
        fmax(0, result.radius - record->rounding_error - figures[DGMESH_FIGURE_ALGEBRAIC_ERROR]);
    record->defect_error = record->hidden_error = 0;
    record->floating = (floating_error){0};
    record->is_confirmed = true;
    return STATUS_OK;
}

static int bound_goal(goal_bounds *b, const potential *solution)
{
    const solved_level *level = &b->task->level;
    cell_estimates *estimates = b->task->cells;
    TRY(potential_build(&b->adjoint, solution->cache, solution->skeleton, &level->goal->functional,
                        level->adjoint));
    TRY(fluxes_build(&b->fluxes, &solution->cache->reference, level));
    TRY(ALLOCATE(b->cells, b->cell_count));
    TRY(residuals_bound((const potential *[2]){solution, &b->adjoint}, &b->fluxes, b->cells));
    TRY(ALLOCATE(b->shares, 2 * (int64_t)b->cell_count));
    TRY(imbalances_bound(level->form->space, b->cells, b->imbalances, b->shares));
    if (!estimates->indicators) {
        TRY(ALLOCATE(estimates->indicators, b->cell_count));
        TRY(estimate_shape_error(level, b->task->record));
    }
    const bound_sums sums = sum_cells(b, estimates->indicators);
    for (int32_t cell = 0; cell < b->cell_count; cell++) {
        estimates->indicators[cell] *= level->goal->functional.scale;
        if (estimates->defects)
            estimates->defects[cell] = fmin(estimates->defects[cell], estimates->indicators[cell]);
    }
    return record_bounds(b, &sums);
}

static int bound_goals(bounds_cache *cache, int count, const estimate_task *tasks, skeleton *parts,
                       potential *solution)
{
    const dg_form *form = tasks->level.form;
    const dgmesh_mesh *mesh = form->space->mesh;
    TRY(skeleton_build(parts, form));
    TRY(reference_prepare(&cache->reference, form->tables, mesh->dimension, parts->max_degree));
    TRY(potential_build(solution, cache, parts, NULL, tasks->level.solution));
    for (int k = 0; k < count; k++) {
        goal_bounds b = {.task = &tasks[k], .cell_count = mesh->cell_count};
        const int status = bound_goal(&b, solution);
        potential_release(&b.adjoint);
        fluxes_release(&b.fluxes);
        free(b.cells);
        free(b.shares);
        TRY(status);
    }
    return STATUS_OK;
}

int bounds_estimate(bounds_cache *cache, int count, const estimate_task *tasks)
{
    skeleton parts = {0};
    potential solution = {0};
    suspended_traps traps;
    traps_suspend(&traps);
    const int status = bound_goals(cache, count, tasks, &parts, &solution);
    traps_restore(&traps);
    potential_release(&solution);
    skeleton_release(&parts);
    return status;
}
