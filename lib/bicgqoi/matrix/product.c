/* Products with a matrix and with its transpose. */
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/matrix/matrix.h"

#include "bicgqoi/core/sides.h"
#include "common/status.h"

#include <string.h>

/* With less than this, a thread costs more in waiting than it saves. */
static const int64_t entries_per_thread = 20000;

int matrix_thread_count(const bicgqoi_matrix *matrix, int requested)
{
    const int64_t most = bicgqoi_matrix_entry_count(matrix) / entries_per_thread,
                  threads = parallel_thread_count(requested);
    return (int)(threads <= most ? threads : most > 1 ? most : 1);
}

static void multiply_transpose(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    const block_rows *blocks = &matrix->storage.view;
    memset(out, 0, matrix->columns * sizeof *out);
    best_block_kernels()->scatter(blocks, all_rows(blocks, false), 1, in, out);
}

/* The part of row i that lies in the block columns of `own`, transposed. */
static void scatter_part_of_row(const block_rows *blocks, int32_t i, row_range own, const double *in,
                                double *out)
{
    const int32_t m = block_extent(blocks, i);
    const double *block = blocks->values + block_value_offset(blocks, i);
    for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
        const int32_t j = blocks->columns[k], n = block_extent(blocks, j);
        double *target = out + block_start(blocks, j);
        if (j >= own.begin && j < own.end)
            best_block_kernels()->multiply(1, m, n, 1, in + block_start(blocks, i), block, target, target);
        block += (int64_t)m * n;
    }
}

/*
 * The entries of A' in that belong to the block columns of `own`, for a square matrix. No other is touched.
 */
static void multiply_transpose_part(const block_rows *blocks, row_range own, const double *in, double *out)
{
    const int32_t first = block_start(blocks, own.begin);
    memset(out + first, 0, (block_start(blocks, own.end) - first) * sizeof *out);
    row_range inside = {0, 0, false};
    for (; inside.end < blocks->rows; inside.end++) {
        const int64_t begin = blocks->offsets[inside.end], end = blocks->offsets[inside.end + 1];
        if (begin == end || (blocks->columns[begin] >= own.begin && blocks->columns[end - 1] < own.end))
            continue;
        if (inside.begin < inside.end)
            best_block_kernels()->scatter(blocks, inside, 1, in, out);
        if (blocks->columns[begin] < own.end && blocks->columns[end - 1] >= own.begin)
            scatter_part_of_row(blocks, inside.end, own, in, out);
        inside.begin = inside.end + 1;
    }
    best_block_kernels()->scatter(blocks, inside, 1, in, out);
}

typedef struct {
    const block_rows *blocks;
    int32_t length, pieces, first;
    const double *const *in;
    double *const *out;
} stretches;

static void multiply_stretch(void *context, int index)
{
    const stretches *job = context;
    const row_range own = piece_of_rows(job->blocks, job->length, index % job->pieces, false);
    if (job->first + index / job->pieces == PRIMAL)
        best_block_kernels()->gather(job->blocks, own, 1, NULL, job->in[PRIMAL], job->out[PRIMAL]);
    else
        multiply_transpose_part(job->blocks, own, job->in[DUAL], job->out[DUAL]);
}

/* Each thread owns a stretch of one side's result. */
static void multiply_in_stretches(const bicgqoi_matrix *matrix, int threads, const double *const in[2],
                                  double *const out[2])
{
    const block_rows *blocks = &matrix->storage.view;
    const int sides = in[PRIMAL] && in[DUAL] ? 2 : 1;
    const int32_t length = (blocks->rows - 1) / (threads / sides) + 1, pieces = piece_count(blocks, length);
    stretches job = {blocks, length, pieces, in[PRIMAL] ? PRIMAL : DUAL, in, out};
    parallel_tasks(threads, sides * pieces, multiply_stretch, &job);
}

static void multiply(const bicgqoi_matrix *matrix, int threads, const double *in, double *out)
{
    multiply_in_stretches(matrix, threads, (const double *const[2]){in, NULL}, (double *const[2]){out, NULL});
}

static void multiply_both_in_one_read(const bicgqoi_matrix *matrix, const double *const in[2],
                                      double *const out[2])
{
    const block_kernels *kernels = best_block_kernels();
    const block_rows *blocks = &matrix->storage.view;
    const int32_t length = cached_piece_length(blocks);
    memset(out[DUAL], 0, matrix->columns * sizeof *out[DUAL]);
    for (int32_t piece = 0; piece < piece_count(blocks, length); piece++) {
        const row_range range = piece_of_rows(blocks, length, piece, false);
        kernels->gather(blocks, range, 1, NULL, in[PRIMAL], out[PRIMAL]);
        kernels->scatter(blocks, range, 1, in[DUAL], out[DUAL]);
    }
}

static bicgqoi_status multiply_on_one_thread(void *matrix, int threads, const double *const in[2],
                                             double *const out[2])
{
    if (in[PRIMAL] && in[DUAL])
        multiply_both_in_one_read(matrix, in, out);
    else if (in[PRIMAL])
        multiply(matrix, threads, in[PRIMAL], out[PRIMAL]);
    else if (in[DUAL])
        multiply_transpose(matrix, in[DUAL], out[DUAL]);
    return BICGQOI_OK;
}

bicgqoi_status matrix_apply_pair(void *matrix, int threads, const double *const in[2], double *const out[2])
{
    const bool square = bicgqoi_matrix_row_count(matrix) == bicgqoi_matrix_column_count(matrix);
    if (in[DUAL] && threads >= 4 && square)
        multiply_in_stretches(matrix, threads, in, out);
    else if (in[DUAL])
        sides_apply(multiply_on_one_thread, matrix, threads, in, out);
    else if (in[PRIMAL])
        multiply(matrix, threads, in[PRIMAL], out[PRIMAL]);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_matrix_apply(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    REQUIRE_POINTER(matrix);
    TRY(require_distinct_vectors(__func__, in, out));
    multiply(matrix, 1, in, out);
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_matrix_apply_transpose(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    REQUIRE_POINTER(matrix);
    TRY(require_distinct_vectors(__func__, in, out));
    multiply_transpose(matrix, in, out);
    return BICGQOI_OK;
}
