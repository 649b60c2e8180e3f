#include "bicgqoi/multilevel/cost.h"

#include "bicgqoi/matrix/graph.h"
#include "bicgqoi/multilevel/smoother.h"
#include "common/memory.h"

#include <string.h>

static const double nanosecond = 1e-9;

/* Nanoseconds for each row, each block and each stored value. */
static double priced(const bicgqoi_matrix *matrix, double row, double block, double value)
{
    const block_rows *blocks = &matrix->storage.view;
    return nanosecond * (row * matrix->rows + block * (double)blocks->offsets[blocks->rows] +
                         value * (double)block_value_count(blocks));
}

precond_cost cost_of_ilu(const bicgqoi_matrix *matrix)
{
    return (precond_cost){priced(matrix, 50, 20, 5), priced(matrix, 20, 2, 1)};
}

precond_cost cost_of_multilevel(const bicgqoi_matrix *matrix, bool has_prolongation)
{
    if (!has_prolongation && survey_matrix(matrix).networks > 0.99)
        return (precond_cost){priced(matrix, 60, 25, 0), priced(matrix, 30, 5, 0)};
    return (precond_cost){priced(matrix, 200, 200, 12), priced(matrix, 50, 15, 3)};
}

typedef struct {
    int32_t last, depth;
    int64_t separator; /* The most unknowns of a level that have a neighbour in the next. */
} level_structure;

/* Breadth first from `root`, and then from each vertex that was not reached. Hubs lead nowhere. */
static level_structure search_levels(const block_rows *blocks, int32_t root, int32_t *queue, bool *reached)
{
    const int32_t n = blocks->rows;
    const double most = dense_length(n);
    level_structure found = {root, 0, 1};
    memset(reached, 0, n * sizeof *reached);
    for (int32_t head = 0, count = 0, depth = 0, unreached = 0; head < n; depth++) {
        if (head == count) {
            while (reached[unreached])
                unreached++;
            reached[queue[count++] = head == 0 ? root : unreached] = true;
            depth = 0;
        }
        int64_t separator = 0;
        for (const int32_t end = count; head < end; head++) {
            const int64_t *offsets = blocks->offsets + queue[head];
            const int32_t before = count;
            for (int64_t k = offsets[0]; k < offsets[1] && (double)(offsets[1] - offsets[0]) <= most; k++)
                if (!reached[blocks->columns[k]])
                    reached[queue[count++] = blocks->columns[k]] = true;
            separator += count > before ? block_extent(blocks, queue[head]) : 0;
        }
        found.separator = separator > found.separator ? separator : found.separator;
        found.last = depth > found.depth ? queue[head - 1] : found.last;
        found.depth = depth > found.depth ? depth : found.depth;
    }
    return found;
}

/* Nested dissection, with separators that shrink by the same factor at each halving, down to one unknown. */
int forecast_lu(const bicgqoi_matrix *matrix, lu_forecast *forecast)
{
    const block_rows *blocks = &matrix->storage.view;
    int32_t *queue = NULL;
    TRY(ALLOCATE_ALIGNED(queue, 2 * (int64_t)blocks->rows));
    bool *reached = (bool *)(queue + blocks->rows);
    const level_structure far =
        search_levels(blocks, search_levels(blocks, 0, queue, reached).last, queue, reached);
    free(queue);
    const int halvings = ilogb(matrix->rows) + 1;
    double fill = (double)block_value_count(blocks), dense_work = 0;
    for (int k = 0; k < halvings; k++) {
        const double separator = pow((double)far.separator, 1 - (double)k / halvings);
        fill += 3 * ldexp(separator * separator, k);
        dense_work += ldexp(separator * separator * separator, k);
    }
    const precond_cost cost = {priced(matrix, 500, 50, 0) + nanosecond * (60 * fill + 0.6 * dense_work),
                               priced(matrix, 30, 1, 1) + nanosecond * 1.5 * fill};
    *forecast = (lu_forecast){cost, fill, far.depth};
    return STATUS_OK;
}
