/*
 * Exact LU by SuperLU. The rows of A are the columns of A', so SuperLU factors A' = L U, and the columns of
 * its U and L are the rows of our lower and upper factor. They are copied out: our own sweeps allocate
 * nothing and call no BLAS, so the primal and the dual solve can run side by side.
 */
#include "bicgqoi/precond/factors.h"

#include "bicgqoi/matrix/constraints.h"
#include "common/memory.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <slu_ddefs.h>

enum {
    BYTES_PER_ENTRY = 24,       /* Both copies of the factors exist for a moment. */
    BYTES_PER_ROW = 400,        /* SuperLU's panels and work arrays. */
    BYTES_TO_START = 132 << 20, /* Mostly a buffer that OpenBLAS would wait for without end. */
    MAX_ENTRIES = INT_MAX / 32, /* SuperLU multiplies this count by its first guess of the fill, in an int. */
    MAX_FILL = INT_MAX / 2
};

typedef struct {
    int n;
    int *offsets, *indices, *column_position, *row_position, *tree;
    double *values;
    double *row_scale, *column_scale; /* Powers of two that equilibrate A. */
    SuperMatrix lower, upper;
} exact_work;

static int check_fill(const bicgqoi_matrix *matrix, double entries, int64_t max_bytes)
{
    if (entries > MAX_FILL || bicgqoi_matrix_entry_count(matrix) + matrix->rows > MAX_ENTRIES)
        return FAIL(STATUS_LIMIT, "the matrix or its exact factors have more entries than SuperLU can index");
    if (max_bytes > 0 && BYTES_PER_ENTRY * entries + BYTES_PER_ROW * (double)matrix->rows > (double)max_bytes)
        return FAIL(STATUS_LIMIT, "exact LU would need more than the %" PRId64 " bytes allowed", max_bytes);
    return STATUS_OK;
}

int order_for_exact(const bicgqoi_matrix *matrix, int64_t max_bytes, int32_t *order)
{
    TRY(check_fill(matrix, (double)bicgqoi_matrix_entry_count(matrix), max_bytes));
    const block_rows *blocks = &matrix->storage.view;
    const double mean_size = (double)matrix->rows / blocks->rows, per_block = mean_size * mean_size;
    const double allowed = max_bytes > 0 ? fmin((double)max_bytes / BYTES_PER_ENTRY, MAX_FILL) : MAX_FILL;
    graph pattern = {0};
    int64_t below = 0;
    int status = graph_from_blocks(&pattern, blocks);
    if (status == STATUS_OK)
        status = order_nested_dissection(&pattern, order);
    if (status == STATUS_OK)
        status = order_postpone_constraints(&pattern, blocks, order);
    if (status == STATUS_OK)
        status = graph_count_fill(&pattern, order, (int64_t)(allowed / per_block / 2), &below);
    graph_release(&pattern);
    return status == STATUS_OK ? check_fill(matrix, per_block * (2 * (double)below + blocks->rows), max_bytes)
                               : status;
}

/* Every diagonal entry is stored, if only as a zero: SuperLU needs a pivot candidate in each column. */
static int copy_rows(exact_work *work, const bicgqoi_matrix *matrix)
{
    const int64_t capacity = bicgqoi_matrix_entry_count(matrix) + work->n;
    TRY(ALLOCATE(work->offsets, work->n + 1));
    TRY(ALLOCATE(work->indices, capacity));
    TRY(ALLOCATE(work->values, capacity));
    for (int row = 0; row < work->n; row++) {
        int *indices = work->indices + work->offsets[row];
        int32_t count = 0, k = 0;
        TRY(bicgqoi_matrix_get_row(matrix, row, &count, indices, work->values + work->offsets[row]));
        while (k < count && indices[k] != row)
            k++;
        indices[k] = row;
        work->offsets[row + 1] = work->offsets[row] + count + (k == count);
    }
    return STATUS_OK;
}

/* Multiply each scale by about the inverse square root of its line's largest entry. */
static int rescale(int n, const char *line, double *largest, double *scale)
{
    for (int i = 0; i < n; i++) {
        if (largest[i] == 0)
            return FAIL(STATUS_SINGULAR, "the matrix is singular: %s %d (counting from 0) is zero", line, i);
        largest[i] = ldexp(1, -ilogb(largest[i]) / 2);
        scale[i] *= largest[i];
    }
    return STATUS_OK;
}

/* Ruiz's iteration, which keeps a symmetric matrix symmetric. `largest` has room for 2 n numbers. */
static int equilibrate(exact_work *work, double *largest)
{
    const int n = work->n;
    double *in_row = largest, *in_column = largest + n;
    for (int i = 0; i < n; i++)
        work->row_scale[i] = work->column_scale[i] = 1;
    for (int pass = 0; pass < 6; pass++) {
        memset(largest, 0, 2 * (size_t)n * sizeof *largest);
        for (int i = 0; i < n; i++) {
            for (int k = work->offsets[i]; k < work->offsets[i + 1]; k++) {
                const double size = fabs(work->values[k]);
                in_row[i] = size > in_row[i] ? size : in_row[i];
                in_column[work->indices[k]] =
                    size > in_column[work->indices[k]] ? size : in_column[work->indices[k]];
            }
        }
        TRY(rescale(n, "row", in_row, work->row_scale));
        TRY(rescale(n, "column", in_column, work->column_scale));
        for (int i = 0; i < n; i++)
            for (int k = work->offsets[i]; k < work->offsets[i + 1]; k++)
                work->values[k] = work->values[k] * in_row[i] * in_column[work->indices[k]];
    }
    return STATUS_OK;
}

/*
 * SuperLU first takes room for a multiple of the entries that the matrix claims to have, and then its work
 * arrays. If those do not fit it exits. So the claim is lowered until there is room for both.
 */
static int choose_claim(const exact_work *work, int *claim)
{
    const int64_t entries = work->offsets[work->n], fill = sp_ienv(6);
    const int64_t fixed = 2 * (int64_t)BYTES_PER_ROW * work->n + BYTES_TO_START;
    for (*claim = (int)entries; fill * *claim >= 2 * entries; *claim /= 2)
        if (memory_is_available(BYTES_PER_ENTRY * fill * *claim + fixed))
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

static int call_superlu(exact_work *work)
{
    int claim;
    TRY(choose_claim(work, &claim));
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    /* The order was made for diagonal pivots, so they are kept unless they are very small. */
    options.DiagPivotThresh = 0.01;
    NCformat columns = {claim, work->values, work->indices, work->offsets};
    SuperMatrix transposed = {SLU_NC, SLU_D, SLU_GE, work->n, work->n, &columns}, ordered;
    SuperLUStat_t statistics;
    GlobalLU_t memory = {0};
    int info = 0;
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

/* Undoes the column scaling, which acts on I + L and I + U as a similarity. */
static void append(const exact_work *work, const factors *parts, block_storage *triangle, int i, int j,
                   double value)
{
    if (value == 0)
        return;
    const int64_t at = triangle->offsets[i + 1]++;
    triangle->columns[at] = j;
    triangle->values[at] =
        value * (work->column_scale[parts->order[1][i]] / work->column_scale[parts->order[1][j]]);
}

static void copy_factor_row(const exact_work *work, factors *parts, int i)
{
    const SCformat *supernodes = work->lower.Store;
    const NCformat *above = work->upper.Store;
    const int first = supernodes->sup_to_col[supernodes->col_to_sup[i]],
              begin = supernodes->rowind_colptr[first];
    const int count = supernodes->rowind_colptr[first + 1] - begin;
    const double *column = (const double *)supernodes->nzval + supernodes->nzval_colptr[i];
    const double reciprocal = 1 / column[i - first];
    parts->pivots.values[i] =
        reciprocal * work->row_scale[parts->order[0][i]] * work->column_scale[parts->order[1][i]];
    parts->lower.offsets[i + 1] = parts->lower.offsets[i];
    parts->upper.offsets[i + 1] = parts->upper.offsets[i];
    for (int k = above->colptr[i]; k < above->colptr[i + 1]; k++)
        append(work, parts, &parts->lower, i, above->rowind[k],
               reciprocal * ((const double *)above->nzval)[k]);
    for (int k = 0; k < i - first; k++)
        append(work, parts, &parts->lower, i, first + k, reciprocal * column[k]);
    for (int k = i - first + 1; k < count; k++)
        append(work, parts, &parts->upper, i, supernodes->rowind[begin + k], column[k]);
}

static int allocate_triangle(block_storage *triangle, int32_t n, int64_t entries)
{
    TRY(storage_set_partition(triangle, n, NULL));
    TRY(storage_allocate_pattern(triangle, entries));
    TRY(ALLOCATE_ALIGNED(triangle->values, entries));
    triangle->view.values = triangle->values;
    return STATUS_OK;
}

static int copy_factors(const exact_work *work, factors *parts)
{
    TRY(storage_set_partition(&parts->pivots, work->n, NULL));
    TRY(storage_allocate_values(&parts->pivots));
    TRY(allocate_triangle(&parts->lower, work->n, ((const NCformat *)work->upper.Store)->nnz));
    TRY(allocate_triangle(&parts->upper, work->n, ((const SCformat *)work->lower.Store)->nnz));
    for (int i = 0; i < work->n; i++) {
        parts->order[0][work->row_position[i]] = i;
        parts->order[1][work->column_position[i]] = i;
    }
    for (int i = 0; i < work->n; i++)
        copy_factor_row(work, parts, i);
    return STATUS_OK;
}

static int factor_with(exact_work *work, factors *parts, const bicgqoi_matrix *matrix, const int32_t *order,
                       int64_t max_bytes)
{
    const int n = work->n;
    TRY(copy_rows(work, matrix));
    TRY(ALLOCATE(work->row_scale, 4 * (int64_t)n));
    work->column_scale = work->row_scale + n;
    TRY(equilibrate(work, work->column_scale + n));
    TRY(ALLOCATE(work->row_position, 3 * (int64_t)n));
    work->column_position = work->row_position + n;
    work->tree = work->column_position + n;
    TRY(ALLOCATE(parts->order[0], n));
    TRY(ALLOCATE(parts->order[1], n));
    expand_block_order(&matrix->storage.view, order, parts->order[0]);
    for (int k = 0; k < n; k++)
        work->row_position[parts->order[0][k]] = k;
    TRY(call_superlu(work));
    /* Pivots off the diagonal add fill that the ordering could not foresee. */
    TRY(check_fill(matrix,
                   (double)((const SCformat *)work->lower.Store)->nnz +
                       ((const NCformat *)work->upper.Store)->nnz,
                   max_bytes));
    return copy_factors(work, parts);
}

int factor_exact(factors *parts, const bicgqoi_matrix *matrix, const int32_t *order, int64_t max_bytes)
{
    *parts = (factors){.n = matrix->rows};
    exact_work work = {.n = matrix->rows};
    const int status = factor_with(&work, parts, matrix, order, max_bytes);
    if (work.lower.Store)
        Destroy_SuperNode_Matrix(&work.lower);
    if (work.upper.Store)
        Destroy_CompCol_Matrix(&work.upper);
    free(work.offsets);
    free(work.indices);
    free(work.values);
    free(work.row_scale);
    free(work.row_position);
    return status;
}
