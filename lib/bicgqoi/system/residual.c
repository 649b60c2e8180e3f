#include "bicgqoi/system/residual.h"

#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/system/entries.h"
#include "bicgqoi/system/twofold.h"

#include <float.h>

static void multiply(working_system *system, double *const in[2], double *const out[2])
{
    system_multiply_original(system, (const double *const[2]){in[PRIMAL], in[DUAL]}, out);
}

void residuals_plain(working_system *system, residual_operands on)
{
    multiply(system, on.solution, on.residual);
    for (int side = 0; side < 2; side++)
        vector_combine(system->space, 1, on.rhs[side], -1, on.residual[side]);
}

void residuals_sampled(working_system *system, residual_operands on)
{
    const double t = M_LN2; /* Any number with a full mantissa makes every product round differently. */
    for (int side = 0; side < 2; side++)
        vector_combine(system->space, t, on.solution[side], 0, system->scratch[side]);
    multiply(system, system->scratch, on.uncertainty);
    multiply(system, on.solution, on.residual);
    for (int side = 0; side < 2; side++) {
        vector_combine(system->space, 1, on.residual[side], -1 / t, on.uncertainty[side]);
        vector_combine(system->space, 1, on.rhs[side], -1, on.residual[side]);
    }
}

typedef struct {
    const double *in;
    double *high, *low, *magnitude;
} twofold_product;

static inline void subtract_entry(void *context, int32_t row, int32_t column, double value)
{
    const twofold_product *sum = context;
    twofold_add_product(sum->high + row, sum->low + row, -value, sum->in[column]);
    sum->magnitude[row] += fabs(value * sum->in[column]);
}

static inline void subtract_transposed_entry(void *context, int32_t i, int32_t j, double value)
{
    subtract_entry(context, j, i, value);
}

typedef struct {
    const working_system *system;
    residual_operands on;
    double *without_tail;
} extended_job;

static void extended_side(void *context, int side)
{
    const extended_job *job = context;
    const working_system *system = job->system;
    const residual_operands on = job->on;
    const vector_space space = {system->space.n, 1, 1};
    const block_rows *blocks = &system->matrix->storage.view;
    twofold_product sum = {on.solution[side], on.residual[side], system->scratch[side], on.uncertainty[side]};
    for (int32_t i = 0; i < space.n; i++) {
        sum.high[i] = on.rhs[side][i];
        sum.low[i] = 0;
        sum.magnitude[i] = fabs(sum.high[i]);
    }
    if (side == PRIMAL)
        visit_entries(system->matrix, subtract_entry, &sum);
    else
        visit_entries(system->matrix, subtract_transposed_entry, &sum);
    for (int32_t i = 0; i < space.n; i++) {
        const double low = sum.low[i];
        sum.low[i] = 0;
        twofold_add(sum.high + i, sum.low + i, low);
    }
    double parts[NORM_PARTS];
    vector_norm_parts(space, NULL, sum.high, parts);
    job->without_tail[side] = norm_from_parts(parts);

    /* The tail is eps times the solution, so working precision is enough for its product. */
    if (side == PRIMAL)
        best_block_kernels()->gather(blocks, all_rows(blocks, false), -1, sum.low, on.tail[side], sum.low);
    else
        best_block_kernels()->scatter(blocks, all_rows(blocks, false), -1, on.tail[side], sum.low);
    const double share = pow((system->widest + 2.0) * DBL_EPSILON, 2);
    for (int32_t i = 0; i < space.n; i++) {
        sum.high[i] += sum.low[i];
        sum.magnitude[i] = DBL_EPSILON * fabs(sum.high[i]) + share * sum.magnitude[i];
    }
}

void residuals_extended(working_system *system, residual_operands on, double without_tail[2])
{
    parallel_tasks(system->space.threads, 2, extended_side, &(extended_job){system, on, without_tail});
}

static inline void count_entry(void *context, int32_t row, int32_t column, double value)
{
    double *const *counts = context;
    counts[PRIMAL][row] += value != 0;
    counts[DUAL][column] += value != 0;
}

int32_t widest_line(working_system *system)
{
    double widest = 0;
    for (int side = 0; side < 2; side++)
        vector_clear(system->space, system->scratch[side]);
    visit_entries(system->matrix, count_entry, system->scratch);
    for (int side = 0; side < 2; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            widest = system->scratch[side][i] > widest ? system->scratch[side][i] : widest;
    return (int32_t)widest;
}
