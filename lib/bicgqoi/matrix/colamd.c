/*
 * The orderings that come from SuperLU's COLAMD, which gives the columns of a pattern B an approximate
 * minimum degree order for B'B. If B has a row for each edge of a graph, then B'B is that graph.
 */
#include "bicgqoi/matrix/graph.h"

#include "common/memory.h"

#include <limits.h>
#include <slu_ddefs.h>

/* Above what COLAMD takes, in indices. SuperLU exits if it cannot have them. */
enum {
    INDICES_PER_ENTRY = 3,
    INDICES_PER_LINE = 10,
    INDICES_TO_START = 1 << 18
};

/* B by columns. Free `offsets` alone. */
typedef struct {
    int rows, columns;
    int_t *offsets, *indices;
} column_pattern;

static int64_t workspace(int64_t rows, int64_t columns, int64_t entries)
{
    return INDICES_PER_ENTRY * entries + INDICES_PER_LINE * (rows + columns) + INDICES_TO_START;
}

static int allocate(column_pattern *made, int64_t rows, int32_t columns, const int64_t *offsets)
{
    if (workspace(rows, columns, offsets[columns]) > INT_MAX)
        return FAIL(STATUS_LIMIT, "the matrix has more entries than SuperLU can order");
    *made = (column_pattern){.rows = (int)rows, .columns = columns};
    TRY(ALLOCATE(made->offsets, 2 * (columns + INT64_C(1)) + offsets[columns]));
    made->indices = made->offsets + 2 * (columns + INT64_C(1));
    for (int32_t j = 0; j <= columns; j++)
        made->offsets[j] = (int_t)offsets[j];
    return STATUS_OK;
}

/* Releases the pattern. */
static int order_columns(column_pattern *given, int32_t *order)
{
    NCformat store = {
        .nnz = given->offsets[given->columns], .rowind = given->indices, .colptr = given->offsets};
    SuperMatrix matrix = {SLU_NC, SLU_D, SLU_GE, given->rows, given->columns, &store};
    int *position = NULL;
    int status = ALLOCATE(position, given->columns);
    if (status == STATUS_OK &&
        !memory_is_available((int64_t)sizeof(int_t) * workspace(given->rows, given->columns, store.nnz)))
        status = FAIL(STATUS_MEMORY, "out of memory: no room to order %d rows", given->columns);
    if (status == STATUS_OK)
        get_perm_c(store.nnz > 0 ? COLAMD : NATURAL, &matrix, position);
    for (int j = 0; status == STATUS_OK && j < given->columns; j++)
        order[position[j]] = j;
    free(position);
    free(given->offsets);
    return status;
}

int order_minimum_degree(const graph *pattern, int32_t *order)
{
    const int32_t n = pattern->vertices;
    column_pattern incidence;
    TRY(allocate(&incidence, pattern->offsets[n] / 2, n, pattern->offsets));
    int_t *filled = incidence.offsets + n + 1, edge = 0;
    for (int32_t v = 0; v < n; v++) {
        for (int64_t e = pattern->offsets[v]; e < pattern->offsets[v + 1]; e++) {
            const int32_t w = pattern->neighbours[e];
            if (w < v)
                continue;
            incidence.indices[incidence.offsets[v] + filled[v]++] = edge;
            incidence.indices[incidence.offsets[w] + filled[w]++] = edge++;
        }
    }
    return order_columns(&incidence, order);
}

int order_for_any_pivots(const block_rows *rows, int32_t *order)
{
    column_pattern transposed;
    TRY(allocate(&transposed, rows->rows, rows->rows, rows->offsets));
    for (int64_t k = 0; k < rows->offsets[rows->rows]; k++)
        transposed.indices[k] = rows->columns[k];
    return order_columns(&transposed, order);
}
