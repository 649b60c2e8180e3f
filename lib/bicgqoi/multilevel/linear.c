#include "bicgqoi/multilevel/linear.h"

#include "common/memory.h"

#include <string.h>

typedef struct {
    block_storage continuous, hats, basis;
    int32_t *node_of, count;
} search;

/* Each unknown gets the row of its node. Without hats, the nodes are the vertices. */
static int spread_over_copies(search *work, int32_t n)
{
    const block_storage *hats = &work->hats;
    int64_t count = 0;
    for (int32_t i = 0; i < n; i++)
        count += hats->offsets ? hats->offsets[work->node_of[i] + 1] - hats->offsets[work->node_of[i]] : 1;
    TRY(storage_allocate_scalars(&work->basis, n, count));
    count = 0;
    for (int32_t i = 0; i < n; work->basis.offsets[++i] = count) {
        const int32_t node = work->node_of[i];
        for (int64_t k = block_offset(&hats->view, node); k < block_offset(&hats->view, node + 1); k++) {
            work->basis.columns[count] = block_column(&hats->view, k);
            work->basis.values[count++] = hats->offsets ? hats->values[k] : 1;
        }
    }
    return STATUS_OK;
}

static int find_basis(search *work, bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    const bool symmetric = matrix_is_nearly_symmetric(matrix);
    if (blocks->size != 1) {
        TRY(ALLOCATE_ALIGNED(work->node_of, matrix->rows));
        TRY(merge_nodes(&work->continuous, work->node_of, blocks));
    }
    if (work->continuous.offsets) {
        work->count = work->continuous.view.rows;
        TRY(find_hats(&work->hats, &work->count, &work->continuous.view, symmetric));
        return spread_over_copies(work, matrix->rows);
    }
    /* The nodes within an edge or a cell have equal rows, and so may be stored as blocks of varying size. */
    if (blocks->size > 1 || !may_have_hats(blocks))
        return STATUS_OK;
    if (blocks->size == 0)
        TRY(matrix_to_scalars(matrix, &work->continuous));
    return find_hats(&work->basis, &work->count, blocks->size == 1 ? blocks : &work->continuous.view,
                     symmetric);
}

int linear_prolongation(bicgqoi_matrix **prolongation, bicgqoi_matrix *matrix)
{
    search work = {0};
    int status = find_basis(&work, matrix);
    if (status == STATUS_OK && work.basis.offsets)
        status = matrix_adopt(prolongation, matrix->rows, work.count, &work.basis, false);
    storage_release(&work.continuous);
    storage_release(&work.hats);
    storage_release(&work.basis);
    free(work.node_of);
    return status;
}
