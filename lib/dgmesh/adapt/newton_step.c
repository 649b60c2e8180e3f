#include "dgmesh/adapt/newton_step.h"

#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"

#include <float.h>
#include <math.h>

enum {
    VECTORS = 9
};

/* Callbacks are checked until the solution has had time to take its true range. */
enum {
    CHECKED_LEVELS = 2
};

/* Of a step that is not for the goals. */
static const double INEXACTNESS = 0.01;

static dwr_state *state_of(const newton_work *n, int goal)
{
    return n->batch->levels[goal].method_state;
}

int newton_open(newton_work *n, const dgmesh_adapt *adapt, const level_batch *batch)
{
    const dg_space *space = batch->levels->space;
    *n = (newton_work){adapt, batch, space->size, .u = batch->levels->solution->coefficients};
    TRY(ALLOCATE(n->models, batch->count));
    TRY(ALLOCATE(n->state, (int64_t)VECTORS * n->size));
    double **vectors[VECTORS] = {&n->state, &n->residual, &n->product, &n->volumes, &n->origin,
                                 &n->step,  &n->before,   &n->after,   &n->scales};
    for (int64_t k = 1; k < VECTORS; k++)
        *vectors[k] = n->state + k * n->size;
    const dg_form form = adapt_form(adapt, batch->levels->space);
    for (int32_t index = 0; index < space->mesh->cell_count; index++) {
        form_cell cell;
        form_describe_cell(&form, index, &cell);
        for (int32_t i = space->starts[index]; i < space->starts[index + 1]; i++)
            n->volumes[i] = cell.geometry.volume;
    }
    return STATUS_OK;
}

void newton_close(newton_work *n)
{
    free(n->models);
    free(n->state);
}

static void find_residual(const newton_work *n, double *residual)
{
    const dg_system *system = state_of(n, 0)->system;
    matrix_multiply(&system->matrix, n->u, residual);
    for (int32_t i = 0; i < n->size; i++)
        residual[i] = system->rhs[i] - residual[i];
}

int newton_linearise(newton_work *n)
{
    memcpy(n->state, n->u, sizeof *n->u * n->size);
    TRY(dwr_assemble(n->adapt, n->batch,
                     (linearisation){.coefficients = n->state,
                                     .is_held = n->is_held,
                                     .checks_derivatives = n->adapt->level_count < CHECKED_LEVELS}));
    find_residual(n, n->residual);
    double sum = 0;
    for (int32_t i = 0; i < n->size; i++)
        sum += n->residual[i] * n->residual[i];
    return isfinite(sum) ? STATUS_OK : FAIL(STATUS_SINGULAR, "the residual overflows");
}

/* Set the scales from the diagonal, and then shift that. */
static void shift_system(newton_work *n, double shift)
{
    dg_system *system = state_of(n, 0)->system;
    const int32_t *starts = system->matrix.block_starts;
    for (int32_t block = 0; block < system->matrix.block_row_count; block++) {
        double *values = matrix_block(&system->matrix, block, block), largest = DBL_MIN;
        const int size = starts[block + 1] - starts[block];
        for (int i = 0; i < size; i++)
            largest = fmax(largest, fabs(values[i * (size + 1)]));
        for (int i = 0, row = starts[block]; i < size; i++, row++) {
            n->scales[row] = 1 / largest;
            values[i * (size + 1)] += shift * n->volumes[row];
            system->rhs[row] += shift * n->volumes[row] * n->u[row];
        }
    }
}

/* `change` is A times the step. */
static goal_model model_of(const newton_work *n, int goal, const double *residual, const double *change)
{
    const discrete_goal *functional = &state_of(n, goal)->goal;
    const double *y = n->batch->levels[goal].adjoint->coefficients;
    goal_model model = {0};
    for (int32_t i = 0; i < n->size; i++) {
        model.value += y[i] * residual[i];
        model.slope += functional->vector[i] * n->step[i] - y[i] * change[i];
    }
    model.value += discrete_goal_value(functional, n->batch->levels->space, n->u);
    return model;
}

/* With the residual for a goal, the solver measures the step in the energy norm, as far as there is one. */
static int solve_for_all(newton_work *n)
{
    adapt_level *lead = n->batch->levels;
    dgmesh_system view = dwr_view_of(n->adapt, lead, lead);
    view.goal = n->before;
    view.dual = memset(n->product, 0, sizeof *n->product * n->size);
    view.accuracy = view.tolerance = fmax(1e-300, pow(INEXACTNESS * newton_residual_norm(n, n->before), 2));
    return system_solve(n->adapt, &view, &lead->record);
}

int newton_find_step(newton_work *n, double shift, bool is_for_goals)
{
    memcpy(n->origin, n->u, sizeof *n->u * n->size);
    memcpy(n->before, n->residual, sizeof *n->u * n->size);
    shift_system(n, shift);
    n->solves++;
    TRY(is_for_goals ? dwr_solve_assembled(n->adapt, n->batch) : solve_for_all(n));
    find_residual(n, n->after);
    for (int32_t i = 0; i < n->size; i++) {
        n->step[i] = n->u[i] - n->origin[i];
        n->after[i] += shift * n->volumes[i] * n->step[i];
        n->product[i] = n->before[i] - n->after[i];
    }
    for (int goal = 0; is_for_goals && goal < n->batch->count; goal++)
        n->models[goal] = model_of(n, goal, n->after, n->product);
    return STATUS_OK;
}

int newton_move(newton_work *n, double share)
{
    for (int32_t i = 0; i < n->size; i++)
        n->u[i] = n->origin[i] + share * n->step[i];
    return newton_linearise(n);
}

static double weighted_product(int32_t size, const double *weights, const double *a, const double *b)
{
    double sum = 0;
    for (int32_t i = 0; i < size; i++)
        sum += weights[i] * a[i] * b[i];
    return sum;
}

double newton_residual_norm(const newton_work *n, const double *residual)
{
    return sqrt(weighted_product(n->size, n->scales, residual, residual));
}

double newton_function_product(const newton_work *n, const double *a, const double *b)
{
    return weighted_product(n->size, n->volumes, a, b);
}

double newton_surprise(const newton_work *n, double share)
{
    double sum = 0, rounding = 0;
    for (int32_t i = 0; i < n->size; i++) {
        const double missed = n->residual[i] - n->before[i] - share * (n->after[i] - n->before[i]);
        sum += n->scales[i] * missed * missed;
        rounding += n->u[i] / n->scales[i] * n->u[i];
    }
    return fmax(0, sqrt(sum) - 16 * DBL_EPSILON * sqrt(rounding));
}

/* The adjoint is that of the old linearisation, and the change of the slope shows what that costs. */
double newton_goal_error(newton_work *n, int goal)
{
    if (goal == 0)
        matrix_multiply(&state_of(n, 0)->system->matrix, n->step, n->product);
    const goal_model old = n->models[goal], now = model_of(n, goal, n->residual, n->product);
    const double *y = n->batch->levels[goal].adjoint->coefficients;
    double variance = now.value * now.value;
    for (int32_t i = 0; i < n->size; i++)
        variance += pow(y[i] / n->scales[i] * n->u[i], 2);
    const double error = fmax(fabs(now.value - old.value), fabs(now.slope - old.slope) / 2);
    return fmax(0, error - 4 * DBL_EPSILON * sqrt(variance));
}

double newton_natural_shift(const newton_work *n)
{
    const dgmesh_matrix *matrix = &state_of(n, 0)->system->matrix;
    double diagonal = 0, volume = 0;
    for (int32_t block = 0; block < matrix->block_row_count; block++) {
        diagonal += fabs(*matrix_block(matrix, block, block));
        volume += n->volumes[matrix->block_starts[block]];
    }
    return diagonal / volume;
}
