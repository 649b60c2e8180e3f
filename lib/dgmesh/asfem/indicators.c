/*
 * The indicators of Rojas and others: |epsilon|_T |weight|_T. By their identity (55),
 *
 *     q(u_dG - u_h) = (epsilon, v_dG - v*),
 *
 * and estimator A takes that second factor for the weight. Estimator B takes the representative epsilon* of
 * the residual q(.) - a(., v*), whose norm is equivalent.
 */
#include "dgmesh/asfem/state.h"

#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"

#include <math.h>

/* The error allowed in |epsilon*|^2, relative to a number of its size. */
static const double GRAM_ACCURACY = 1e-3;

typedef struct {
    double *weight, *adjoint_residual, *twin;
    local_products *products;
} workspace;

/* residual = c - A'y */
static void compute_dual_residual(const solved_level *dg, const double *y, double *residual)
{
    const dgmesh_matrix *matrix = &dg->system->matrix;
    const int32_t *starts = matrix->block_starts;
    const double *value = matrix->values;
    memcpy(residual, dg->goal->vector, sizeof *residual * matrix->row_count);
    for (int32_t row = 0; row < matrix->block_row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1]; j++)
                for (int32_t i = starts[row]; i < starts[row + 1]; i++)
                    residual[j] -= *value++ * y[i];
}

/* Replace the weight of estimator A by epsilon*. */
static int represent_adjoint_residual(const dgmesh_adapt *adapt, adapt_level *level, workspace *w)
{
    asfem_state *state = level->method_state;
    const int32_t size = state->dg.space->size;
    TRY(ALLOCATE_ALIGNED(w->adjoint_residual, size));
    TRY(ALLOCATE(w->twin, size));
    const solved_level dg = dwr_solved_level(&state->dg);
    compute_dual_residual(&dg, level->adjoint->coefficients, w->adjoint_residual);
    double energy = 0; /* a(weight, weight) */
    for (int32_t i = 0; i < size; i++) {
        energy += w->adjoint_residual[i] * w->weight[i];
        w->weight[i] = 0;
    }
    dgmesh_system *view = &state->systems.gram_view;
    view->rhs = view->goal = w->adjoint_residual;
    view->primal = w->weight;
    view->dual = w->twin;
    view->accuracy = energy != 0 ? GRAM_ACCURACY * fabs(energy) : level->record.accuracy;
    return system_solve(adapt, view, &state->dg.record);
}

static int compute(const dgmesh_adapt *adapt, adapt_level *level, workspace *w)
{
    asfem_state *state = level->method_state;
    const int32_t cells = level->space->mesh->cell_count;
    const double *residual = state->residual->coefficients;
    TRY(DUPLICATE(w->weight, residual, state->dg.space->size));
    if (asfem_options_of(adapt)->estimator != DGMESH_ASFEM_ENERGY)
        for (int32_t i = 0; i < state->dg.space->size; i++)
            w->weight[i] = state->dg.adjoint->coefficients[i] - level->adjoint->coefficients[i];
    if (asfem_options_of(adapt)->estimator == DGMESH_ASFEM_ADJOINT_RESIDUAL)
        TRY(represent_adjoint_residual(adapt, level, w));

    dg_form form = adapt_form(adapt, state->dg.space);
    form.norm = &state->norm;
    TRY(ALLOCATE_ALIGNED(w->products, cells));
    TRY(ALLOCATE_ALIGNED(level->cells.indicators, cells));
    TRY(norm_localize(&form, residual, w->weight, w->products));
    double product = 0, total = 0;
    for (int32_t cell = 0; cell < cells; cell++) {
        level->cells.indicators[cell] = sqrt(w->products[cell].ww) * sqrt(w->products[cell].vv);
        total += level->cells.indicators[cell];
        product += w->products[cell].wv;
    }
    level->record.figures[DGMESH_FIGURE_MARKING_ESTIMATE] = product;
    return isfinite(total + product) ? STATUS_OK
                                     : FAIL(STATUS_ARGUMENT, "the residual's norm overflows; scale the data");
}

int asfem_compute_indicators(const dgmesh_adapt *adapt, adapt_level *level)
{
    workspace w = {0};
    const int status = compute(adapt, level, &w);
    free(w.weight);
    free(w.adjoint_residual);
    free(w.twin);
    free(w.products);
    return status;
}
