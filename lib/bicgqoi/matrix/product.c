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

typedef struct {
    const bicgqoi_matrix *matrix;
    int width; /* The lanes of each vector: 1 or LANES. */
} product;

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
    const product *with;
    int32_t length, pieces, first;
    const double *const *in;
    double *const *out;
} stretches;

/* The dual side of such a matrix is a plain product too, which is faster and can be shared among threads. */
static bool is_own_transpose(const bicgqoi_matrix *matrix)
{
    return matrix->symmetry == SYMMETRIC_SCALARS;
}

static void multiply_stretch(void *context, int index)
{
    const stretches *job = context;
    const block_rows *blocks = &job->with->matrix->storage.view;
    const row_range own = piece_of_rows(blocks, job->length, index % job->pieces, false);
    if (job->first + index / job->pieces == PRIMAL)
        kernels_of_width(job->with->width)->gather(blocks, own, 1, NULL, job->in[PRIMAL], job->out[PRIMAL]);
    else
        multiply_transpose_part(blocks, own, job->in[DUAL], job->out[DUAL]);
}

/* Each thread owns a stretch of one side's result. The dual side must have one lane, and the matrix be
 * square. */
static void multiply_in_stretches(const product *with, int threads, const double *const in[2],
                                  double *const out[2])
{
    const block_rows *blocks = &with->matrix->storage.view;
    const int sides = in[PRIMAL] && in[DUAL] ? 2 : 1;
    const int32_t length = (blocks->rows - 1) / (threads / sides) + 1, pieces = piece_count(blocks, length);
    stretches job = {with, length, pieces, in[PRIMAL] ? PRIMAL : DUAL, in, out};
    parallel_tasks(threads, sides * pieces, multiply_stretch, &job);
}

/* The sides take turns piece by piece, and so share one read. */
static bicgqoi_status multiply_on_one_thread(void *context, int threads, const double *const in[2],
                                             double *const out[2])
{
    (void)threads;
    const product *with = context;
    const block_kernels *kernels = kernels_of_width(with->width);
    const block_rows *blocks = &with->matrix->storage.view;
    const int32_t length = in[PRIMAL] && in[DUAL] ? cached_piece_length(blocks) : blocks->rows;
    if (in[DUAL])
        memset(out[DUAL], 0, sizeof *out[DUAL] * with->width * with->matrix->columns);
    for (int32_t piece = 0; piece < piece_count(blocks, length); piece++) {
        const row_range range = piece_of_rows(blocks, length, piece, false);
        if (in[PRIMAL])
            kernels->gather(blocks, range, 1, NULL, in[PRIMAL], out[PRIMAL]);
        if (in[DUAL])
            kernels->scatter(blocks, range, 1, in[DUAL], out[DUAL]);
    }
    return BICGQOI_OK;
}

static void multiply_symmetric_stretch(void *context, int index)
{
    const stretches *job = context;
    const block_rows *blocks = &job->with->matrix->storage.view;
    const row_range own = piece_of_rows(blocks, job->length, index, false);
    if (job->with->width == 1) {
        /* A side alone takes the same kernel, so that its bits do not depend on how the threads were shared.
         */
        const int first = job->in[PRIMAL] ? PRIMAL : DUAL, last = job->in[DUAL] ? DUAL : PRIMAL;
        best_block_kernels()->gather_two(blocks, own, (const double *const[2]){job->in[first], job->in[last]},
                                         (double *const[2]){job->out[first], job->out[last]});
        return;
    }
    for (int side = 0; side < 2; side++)
        if (job->in[side])
            kernels_of_width(job->with->width)->gather(blocks, own, 1, NULL, job->in[side], job->out[side]);
}

static void multiply(product with, int threads, const double *const in[2], double *const out[2])
{
    const bicgqoi_matrix *matrix = with.matrix;
    if (!in[PRIMAL] && !in[DUAL])
        return;
    if (is_own_transpose(matrix)) {
        stretches job = {.with = &with, .length = (matrix->rows - 1) / threads + 1, .in = in, .out = out};
        parallel_tasks(threads, piece_count(&matrix->storage.view, job.length), multiply_symmetric_stretch,
                       &job);
    } else if (in[DUAL] && (threads < 4 || matrix->rows != matrix->columns || with.width > 1)) {
        sides_apply(multiply_on_one_thread, &with, threads, in, out);
    } else {
        multiply_in_stretches(&with, threads, in, out);
    }
}

bicgqoi_status matrix_apply_pair(void *matrix, int threads, const double *const in[2], double *const out[2])
{
    multiply((product){matrix, 1}, threads, in, out);
    return BICGQOI_OK;
}

void matrix_apply_lanes(const bicgqoi_matrix *matrix, int threads, const double *const in[2],
                        double *const out[2])
{
    multiply((product){matrix, LANES}, threads, in, out);
}

bicgqoi_status bicgqoi_matrix_apply(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    REQUIRE_POINTER(matrix);
    TRY(require_distinct_vectors(__func__, in, out));
    return multiply_on_one_thread(&(product){matrix, 1}, 1, (const double *const[2]){in, NULL},
                                  (double *const[2]){out, NULL});
}

bicgqoi_status bicgqoi_matrix_apply_transpose(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    REQUIRE_POINTER(matrix);
    TRY(require_distinct_vectors(__func__, in, out));
    return multiply_on_one_thread(&(product){matrix, 1}, 1, (const double *const[2]){NULL, in},
                                  (double *const[2]){NULL, out});
}
