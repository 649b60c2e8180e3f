/*
 * P = (I - omega inv(D) F) T.  The columns of T are the candidates, cut off outside one aggregate. F is A
 * with its weak blocks moved onto the diagonal, so that P spreads only along strong couplings.
 *
 * For scalars D holds the absolute row sums of F, which bounds the spectrum of inv(D) F by 1 without an
 * eigenvalue estimate. For blocks it is twice the diagonal block, which does so for a bipartite graph.
 * A hub keeps its row of T, since a long row of P would make P'A P dense.
 */
#include "bicgqoi/multilevel/aggregate.h"

#include "bicgqoi/kernels/invert.h"
#include "bicgqoi/multilevel/sparse.h"
#include "common/memory.h"

#include <math.h>

static const double omega = 1.4;

typedef struct {
    const aggregates *groups;
    const block_rows *matrix;
    row_writer writer;
    double *inverse, *combination;
    invert_workspace invert;
} interpolation;

/* The aggregate whose candidates block k of row i multiplies in F T. */
static int32_t target_of(const interpolation *work, int32_t i, int64_t k)
{
    return work->groups->of_row[work->groups->strong[k] ? work->matrix->columns[k] : i];
}

static void write_scalar_row(interpolation *work, int32_t i)
{
    const block_rows *matrix = work->matrix;
    const int64_t begin = matrix->offsets[i], end = is_hub(matrix, i) ? begin : matrix->offsets[i + 1];
    double lumped = 0, strong = 0;
    for (int64_t k = begin; k < end; k++)
        *(work->groups->strong[k] ? &strong : &lumped) += matrix->values[k];
    const double scale = strong == 0 ? 0 : copysign(omega, strong) / (fabs(lumped) + fabs(strong));
    if (work->groups->of_row[i] != LEFT_OUT)
        writer_add(&work->writer, work->groups->of_row[i], 1 + scale * lumped);
    for (int64_t k = begin; k < end; k++)
        if (work->groups->strong[k] && target_of(work, i, k) != LEFT_OUT)
            writer_add(&work->writer, target_of(work, i, k), scale * matrix->values[k]);
    writer_end_row(&work->writer);
}

/* Add the terms of -omega inv(D) F T in row r of block row i. */
static void smooth_block_row(interpolation *work, int32_t i, int64_t r)
{
    const block_rows *matrix = work->matrix;
    const candidates *modes = &work->groups->modes;
    const int64_t m = block_extent(matrix, i);
    for (int64_t l = 0; l < m; l++)
        work->combination[l] = -omega / 2 * work->inverse[r + l * m];
    const double *column = matrix->values + block_value_offset(matrix, i);
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
        const int32_t target = target_of(work, i, k);
        for (int32_t c = 0; c < block_extent(matrix, matrix->columns[k]); c++, column += m) {
            if (target == LEFT_OUT || modes->of_component[c] == LEFT_OUT)
                continue;
            double sum = 0;
            for (int64_t l = 0; l < m; l++)
                sum += work->combination[l] * column[l];
            writer_add(&work->writer, target * modes->count + modes->of_component[c], sum);
        }
    }
}

static void write_block_row(interpolation *work, int32_t i)
{
    const candidates *modes = &work->groups->modes;
    const int32_t m = block_extent(work->matrix, i), own = work->groups->of_row[i];
    const double *diagonal = blocks_find(work->matrix, i, i);
    const bool regular = diagonal && !is_hub(work->matrix, i) &&
                         block_invert(m, diagonal, diagonal, false, work->invert, work->inverse);
    for (int32_t r = 0; r < m; r++) {
        if (own != LEFT_OUT && modes->of_component[r] != LEFT_OUT)
            writer_add(&work->writer, own * modes->count + modes->of_component[r], 1);
        if (regular)
            smooth_block_row(work, i, r);
        writer_end_row(&work->writer);
    }
}

static int write_rows(interpolation *work)
{
    const block_rows *matrix = work->matrix;
    int64_t longest = 0;
    for (int32_t i = 0; i < matrix->rows; i++)
        longest = block_extent(matrix, i) > longest ? block_extent(matrix, i) : longest;
    TRY(ALLOCATE(work->inverse, longest * longest));
    TRY(ALLOCATE(work->combination, longest));
    TRY(ALLOCATE(work->invert.numbers, 4 * longest));
    TRY(ALLOCATE(work->invert.swaps, longest));
    for (int32_t i = 0; i < matrix->rows; i++) {
        const int64_t blocks = matrix->offsets[i + 1] - matrix->offsets[i] + 1;
        TRY(writer_reserve(&work->writer, blocks * block_extent(matrix, i) * work->groups->modes.count));
        if (matrix->size == 1)
            write_scalar_row(work, i);
        else
            write_block_row(work, i);
    }
    return STATUS_OK;
}

int aggregates_prolongation(bicgqoi_matrix **prolongation, const aggregates *groups, const block_rows *matrix)
{
    const int32_t rows = block_start(matrix, matrix->rows), columns = groups->count * groups->modes.count;
    interpolation work = {.groups = groups, .matrix = matrix};
    block_storage storage = {0};
    int status = writer_start(&work.writer, &storage, rows, columns, INT64_C(4) * rows);
    status = writer_finish(&work.writer, status == STATUS_OK ? write_rows(&work) : status);
    if (status == STATUS_OK) {
        sparse_sort_rows(&storage);
        status = matrix_adopt(prolongation, rows, columns, &storage, false);
    }
    storage_release(&storage);
    free(work.inverse);
    free(work.combination);
    free(work.invert.numbers);
    free(work.invert.swaps);
    return status;
}
