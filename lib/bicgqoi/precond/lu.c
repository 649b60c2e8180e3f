/*
 * Exact LU by SuperLU. The rows of A are the columns of A', so SuperLU factors A' = L U, and the columns of
 * its U and L are the rows of our lower and upper factor. They are copied out: our own sweeps allocate
 * nothing and call no BLAS, so the primal and the dual solve can run side by side.
 *
 * A positive definite matrix needs no pivoting. If it has dense blocks, block ILU on the filled pattern is
 * its exact factorisation, which is several times faster and needs neither copy.
 */
#include "bicgqoi/precond/lu_plan.h"

#include "common/memory.h"

#include <slu_ddefs.h>

enum {
    BYTES_TO_START = 132 << 20, /* Mostly a buffer that OpenBLAS would wait for without end. */
    MIN_DENSE_BLOCK = 6,        /* Below this, the supernodes of SuperLU do as well. */
    MIN_BLOCK_ROWS = 200        /* A smaller matrix takes no time either way. */
};

typedef struct {
    int n;
    scaled_matrix scaled;
    int_t *offsets, *indices;
    int *column_position, *row_position, *tree;
    double *scales; /* Of the columns, in the order of the factors. */
    SuperMatrix lower, upper;
} exact_work;

/*
 * SuperLU first takes room for a multiple of the entries that the matrix claims to have, and then its work
 * arrays. If those do not fit it exits. So the claim is lowered until there is room for both.
 */
static int choose_claim(const exact_work *work, int_t *claim)
{
    const int64_t entries = work->offsets[work->n], fill = sp_ienv(6);
    const int64_t fixed = 2 * (int64_t)LU_BYTES_PER_ROW * work->n + BYTES_TO_START;
    for (*claim = (int_t)entries; fill * *claim >= 2 * entries; *claim /= 2)
        if (memory_is_available(LU_BYTES_PER_ENTRY * fill * *claim + fixed))
            return STATUS_OK;
    return FAIL(STATUS_MEMORY, "out of memory for the exact factorisation");
}

/* SuperLU frees nothing when the factors cannot grow. Its work arrays are out of reach, and are lost. */
static void release_unfinished(GlobalLU_t *memory)
{
    void *const arrays[] = {memory->xsup,   memory->supno, memory->lsub, memory->xlsub, memory->lusup,
                            memory->xlusup, memory->ucol,  memory->usub, memory->xusub, memory->expanders};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        if (arrays[k])
            SUPERLU_FREE(arrays[k]);
}

static int call_superlu(exact_work *work, bool diagonal)
{
    int_t claim;
    TRY(choose_claim(work, &claim));
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = diagonal ? YES : NO;
    /* If the order was made for diagonal pivots, they are kept unless they are very small. */
    options.DiagPivotThresh = diagonal ? 0.01 : 1;
    NCformat columns = {claim, work->scaled.rows.values, work->indices, work->offsets};
    SuperMatrix transposed = {SLU_NC, SLU_D, SLU_GE, work->n, work->n, &columns}, ordered;
    SuperLUStat_t statistics;
    GlobalLU_t memory = {0};
    int_t info = 0;
    StatInit(&statistics);
    sp_preorder(&options, &transposed, work->row_position, work->tree, &ordered);
    dgstrf(&options, &ordered, sp_ienv(2), sp_ienv(1), work->tree, NULL, 0, work->row_position,
           work->column_position, &work->lower, &work->upper, &memory, &statistics, &info);
    Destroy_CompCol_Permuted(&ordered);
    StatFree(&statistics);
    if (!work->lower.Store) {
        release_unfinished(&memory);
        return FAIL(STATUS_MEMORY, "out of memory in the exact factorisation");
    }
    for (int row = 0; info > 0 && row < work->n; row++)
        if (work->row_position[row] == info - 1)
            return FAIL(STATUS_SINGULAR,
                        "the matrix is singular: row %d (counting from 0) depends on other rows", row);
    return STATUS_OK;
}

/* Entries of row i. The column scaling is undone, which acts on I + L and I + U as a similarity. */
static void append(const exact_work *work, block_storage *triangle, int i, double factor, int64_t count,
                   const int_t *columns, const double *values)
{
    int64_t at = triangle->offsets[i + 1];
    for (int64_t k = 0; k < count; k++) {
        if (values[k] == 0)
            continue;
        triangle->columns[at] = (int32_t)columns[k];
        triangle->values[at++] = factor * values[k] * (work->scales[i] / work->scales[columns[k]]);
    }
    triangle->offsets[i + 1] = at;
}

/* The rows of a supernode begin with its own columns. */
static void copy_factor_row(const exact_work *work, factors *parts, int i)
{
    const SCformat *supernodes = work->lower.Store;
    const NCformat *above = work->upper.Store;
    const int first = supernodes->sup_to_col[supernodes->col_to_sup[i]], own = i - first;
    const int_t begin = supernodes->rowind_colptr[first],
                count = supernodes->rowind_colptr[first + 1] - begin, *rows = supernodes->rowind + begin;
    const double *column = (const double *)supernodes->nzval + supernodes->nzval_colptr[i];
    const double reciprocal = 1 / column[own];
    parts->pivots.values[i] = reciprocal * work->scaled.row_scale[parts->order[0][i]] * work->scales[i];
    parts->lower.offsets[i + 1] = parts->lower.offsets[i];
    parts->upper.offsets[i + 1] = parts->upper.offsets[i];
    append(work, &parts->lower, i, reciprocal, above->colptr[i + 1] - above->colptr[i],
           above->rowind + above->colptr[i], (const double *)above->nzval + above->colptr[i]);
    append(work, &parts->lower, i, reciprocal, own, rows, column);
    append(work, &parts->upper, i, 1, count - own - 1, rows + own + 1, column + own + 1);
}

static int copy_factors(exact_work *work, factors *parts)
{
    TRY(storage_set_partition(&parts->pivots, work->n, NULL));
    TRY(storage_allocate_values(&parts->pivots));
    TRY(storage_allocate_scalars(&parts->lower, work->n, ((const NCformat *)work->upper.Store)->nnz));
    TRY(storage_allocate_scalars(&parts->upper, work->n, ((const SCformat *)work->lower.Store)->nnz));
    TRY(ALLOCATE_ALIGNED(work->scales, work->n));
    for (int i = 0; i < work->n; i++) {
        work->scales[work->column_position[i]] = work->scaled.column_scale[i];
        parts->order[0][work->row_position[i]] = i;
        parts->order[1][work->column_position[i]] = i;
    }
    for (int i = 0; i < work->n; i++)
        copy_factor_row(work, parts, i);
    return STATUS_OK;
}

static int convert_pattern(exact_work *work)
{
    const block_rows *rows = &work->scaled.rows.view;
    TRY(ALLOCATE_ALIGNED(work->offsets, work->n + 1 + rows->offsets[work->n]));
    work->indices = work->offsets + work->n + 1;
    for (int i = 0; i <= work->n; i++)
        work->offsets[i] = (int_t)rows->offsets[i];
    for (int64_t k = 0; k < rows->offsets[work->n]; k++)
        work->indices[k] = rows->columns[k];
    return STATUS_OK;
}

static int factor_with(exact_work *work, factors *parts, const bicgqoi_matrix *matrix, exact_order *order,
                       int64_t max_bytes)
{
    const int n = work->n;
    TRY(lu_plan(&work->scaled, order, matrix, max_bytes));
    TRY(convert_pattern(work));
    TRY(ALLOCATE(work->row_position, 3 * (int64_t)n));
    work->column_position = work->row_position + n;
    work->tree = work->column_position + n;
    TRY(ALLOCATE(parts->order[0], n));
    TRY(ALLOCATE(parts->order[1], n));
    for (int k = 0; k < n; k++)
        work->row_position[order->rows[k]] = k;
    TRY(call_superlu(work, order->diagonal));
    /* Pivots off the diagonal add fill that the ordering could not foresee. */
    TRY(lu_check_fill(matrix,
                      (double)((const SCformat *)work->lower.Store)->nnz +
                          (double)((const NCformat *)work->upper.Store)->nnz,
                      max_bytes));
    return copy_factors(work, parts);
}

/* A pivot that is not definite is no failure: it leaves parts->definite false. */
static int factor_by_blocks(factors *parts, const bicgqoi_matrix *matrix, int64_t max_bytes)
{
    graph pattern = {0}, filled = {0};
    int32_t *order = NULL;
    int status = graph_from_blocks(&pattern, &matrix->storage.view);
    if (status == STATUS_OK)
        status = ALLOCATE(order, pattern.vertices);
    if (status == STATUS_OK)
        status = lu_order_blocks(&pattern, matrix, max_bytes, order);
    if (status == STATUS_OK)
        status = graph_add_fill(&filled, &pattern, order);
    if (status == STATUS_OK)
        status = factor_incomplete(
            parts, matrix, &(incomplete_options){.order = order, .filled = &filled, .symmetric = true});
    graph_release(&pattern);
    graph_release(&filled);
    free(order);
    parts->definite &= status == STATUS_OK;
    return status == STATUS_SINGULAR ? STATUS_OK : status;
}

static bool may_factor_by_blocks(bicgqoi_matrix *matrix)
{
    const int32_t blocks = matrix->storage.view.rows;
    return blocks >= MIN_BLOCK_ROWS && matrix->rows / blocks >= MIN_DENSE_BLOCK &&
           matrix_has_positive_diagonal(matrix) && matrix_is_nearly_symmetric(matrix);
}

int factor_exact(factors *parts, bicgqoi_matrix *matrix, exact_order *order, int64_t max_bytes)
{
    if (!order->rows && may_factor_by_blocks(matrix)) {
        TRY(factor_by_blocks(parts, matrix, max_bytes));
        if (parts->definite)
            return STATUS_OK;
        factors_release(parts);
    }
    *parts = (factors){.n = matrix->rows};
    exact_work work = {.n = matrix->rows};
    const int status = factor_with(&work, parts, matrix, order, max_bytes);
    if (work.lower.Store)
        Destroy_SuperNode_Matrix(&work.lower);
    if (work.upper.Store)
        Destroy_CompCol_Matrix(&work.upper);
    free(work.offsets);
    scaled_matrix_release(&work.scaled);
    free(work.row_position);
    free(work.scales);
    return status;
}
