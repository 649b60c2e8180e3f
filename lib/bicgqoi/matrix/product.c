/* Products with a matrix and with its transpose. */
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/matrix/matrix.h"

#include "bicgqoi/core/sides.h"
#include "common/status.h"

#include <string.h>

static void multiply(const bicgqoi_matrix *matrix, int threads, const double *in, double *out)
{
    const block_rows *blocks = &matrix->storage.view;
    const int32_t length = blocks->rows / threads + 1;
    OMP(parallel for num_threads(threads) if (threads > 1))
    for (int32_t piece = 0; piece < piece_count(blocks, length); piece++)
        best_block_kernels()->gather(blocks, piece_of_rows(blocks, length, piece, false), 1, NULL, in, out);
}

static void multiply_transpose(const bicgqoi_matrix *matrix, const double *in, double *out)
{
    const block_rows *blocks = &matrix->storage.view;
    memset(out, 0, matrix->columns * sizeof *out);
    best_block_kernels()->scatter(blocks, all_rows(blocks, false), 1, in, out);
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
    if (in[DUAL])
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
