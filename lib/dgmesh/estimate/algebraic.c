#include "dgmesh/estimate/algebraic.h"

#include "common/parallel.h"

#include <math.h>

void algebraic_share_of_cell(const dg_system *system, const discrete_goal *goal, int32_t cell,
                             const double *x, const double *y, algebraic_share *share)
{
    const dgmesh_matrix *matrix = &system->matrix;
    const int32_t start = matrix->block_starts[cell];
    const int size = matrix->block_starts[cell + 1] - start;
    double product[MAX_BASIS_SIZE];
    for (int i = 0; i < size; i++)
        product[i] = 0;

    /* The constant modes carry nearly all of the magnitude. */
    double magnitude = 0;
    const double *restrict column = matrix->values + matrix->value_starts[cell];
    for (int64_t k = matrix->offsets[cell]; k < matrix->offsets[cell + 1]; k++) {
        const int32_t first = matrix->block_starts[matrix->columns[k]],
                      last = matrix->block_starts[matrix->columns[k] + 1];
        magnitude += fabs(y[start] * column[0] * x[first]);
        for (int32_t j = first; j < last; j++, column += size) {
            OMP(simd)
            for (int i = 0; i < size; i++)
                product[i] += column[i] * x[j];
        }
    }

    *share = (algebraic_share){.functional = goal->offsets[cell],
                               .magnitude = magnitude + fabs(goal->offsets[cell])};
    for (int i = 0; i < size; i++) {
        const int32_t row = start + i;
        share->functional += goal->vector[row] * x[row];
        share->residual += y[row] * (system->rhs[row] - product[i]);
        share->dual_gap += goal->vector[row] * x[row] - y[row] * product[i];
        share->magnitude +=
            fabs(goal->vector[row] * x[row]) + fabs(y[row] * system->rhs[row]) + fabs(y[row] * product[i]);
    }
}
