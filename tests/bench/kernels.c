/*
 * The speed of each kernel on one thread, as a share of the machine's read bandwidth.
 *
 * A kernel is credited with the bytes that it must move: its matrix or factors once, and each vector once.
 * The bandwidth is that of a plain pass over a buffer of the same size, measured next to it.
 */
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/precond/precond.h"
#include "common/clock.h"
#include "common/memory.h"

#include <math.h>
#include <stdio.h>

enum {
    VALUES = 8000000, /* In each matrix. */
    REPEATS = 5
};

typedef struct {
    bicgqoi_matrix *matrix;
    bicgqoi_precond *precond;
    double *vectors[3], *buffer;
} workload;

/*
 * The cells of a triangle mesh have three neighbours, like bricks in a wall. Scalars get the 7-point stencil.
 */
static int neighbours(int32_t i, int32_t rows, int32_t size, int32_t list[7])
{
    const int32_t line = size == 1 ? (int32_t)cbrt(rows) : (int32_t)sqrt(rows) | 1;
    const int32_t brick[] = {i % 2 ? -line : 0, -1, 0, 1, i % 2 ? 0 : line},
                  stencil[] = {-line * line, -line, -1, 0, 1, line, line * line};
    int count = 0;
    for (int k = 0; k < (size == 1 ? 7 : 5); k++) {
        const int32_t j = i + (size == 1 ? stencil[k] : brick[k]);
        if (j >= 0 && j < rows && (j != i || k == (size == 1 ? 3 : 2)))
            list[count++] = j;
    }
    return count;
}

static int fill(block_storage *storage, int32_t rows, int32_t size)
{
    storage->view = (block_rows){.rows = rows, .size = size};
    TRY(storage_allocate_pattern(storage, 7 * (int64_t)rows));
    for (int32_t i = 0; i < rows; i++)
        storage->offsets[i + 1] =
            storage->offsets[i] + neighbours(i, rows, size, storage->columns + storage->offsets[i]);
    TRY(storage_allocate_values(storage));
    int64_t at = 0;
    for (int32_t i = 0; i < rows; i++)
        for (int64_t k = storage->offsets[i]; k < storage->offsets[i + 1]; k++)
            for (int32_t e = 0; e < size * size; e++, at++)
                storage->values[at] =
                    storage->columns[k] == i && e % (size + 1) == 0 ? 8 : (double)(at % 7 - 3) / (4 * size);
    return STATUS_OK;
}

static int build(workload *work, int32_t size)
{
    const int32_t rows = VALUES / (size * size * (size == 1 ? 7 : 4)), n = rows * size;
    block_storage storage = {0};
    int status = fill(&storage, rows, size);
    if (status == STATUS_OK)
        status = matrix_adopt(&work->matrix, n, n, &storage, false);
    storage_release(&storage);
    TRY(status);
    TRY(bicgqoi_precond_block_ilu0(&work->precond, work->matrix));
    TRY(ALLOCATE_ALIGNED(work->buffer, VALUES + 3 * (int64_t)n));
    for (int64_t k = 0; k < VALUES + 3 * (int64_t)n; k++)
        work->buffer[k] = 1;
    for (int k = 0; k < 3; k++)
        work->vectors[k] = work->buffer + VALUES + (int64_t)k * n;
    return STATUS_OK;
}

typedef enum {
    READ,
    PRODUCT,
    TRANSPOSED_PRODUCT,
    SOLVE,
    TRANSPOSED_SOLVE,
    SPLIT,
    TRANSPOSED_SPLIT,
    KERNELS
} kernel;

/* Runs the kernel once, and returns the bytes that it is credited with. */
static int64_t run(const workload *work, kernel which)
{
    const factors *parts = precond_split_form(work->precond, work->matrix);
    const int side = which == TRANSPOSED_PRODUCT || which == TRANSPOSED_SOLVE || which == TRANSPOSED_SPLIT;
    const double *in[2] = {NULL, NULL};
    double *const out[2] = {work->vectors[1], work->vectors[1]}, *const scratch[2] = {work->vectors[2],
                                                                                      work->vectors[2]};
    const int64_t vectors = 16 * (int64_t)parts->n;
    in[side] = work->vectors[0];
    if (which == READ) {
        double sums[2];
        best_vector_kernels()->dot(VALUES / 2, work->buffer, work->buffer + VALUES / 2, sums);
        return 8 * (int64_t)VALUES;
    }
    if (which <= TRANSPOSED_PRODUCT) {
        matrix_apply_pair(work->matrix, 1, in, out);
        return vectors + bicgqoi_matrix_bytes(work->matrix);
    }
    const bool split = which >= SPLIT;
    const factor_operands operands = {in, out, scratch, 1, false};
    if (split)
        factors_split_product(parts, operands);
    else
        factors_solve(parts, operands, 1);
    return vectors + factors_bytes(parts) - blocks_bytes(split ? &parts->pivots.view : &parts->excess.view);
}

static void print_row(const workload *work, int32_t size)
{
    double best[KERNELS] = {0};
    for (int k = 0; k < REPEATS * KERNELS; k++) {
        const double start = clock_seconds(), bytes = (double)run(work, (kernel)(k % KERNELS));
        best[k % KERNELS] = fmax(best[k % KERNELS], bytes / (clock_seconds() - start));
    }
    printf("| %d | %.1f |", size, best[READ] / 1e9);
    for (int k = PRODUCT; k < KERNELS; k++)
        printf(" %.0f%% |", 100 * best[k] / best[READ]);
    printf("\n");
}

int main(void)
{
    static const int32_t sizes[] = {1, 3, 4, 6, 10, 20, 35};
    printf("| Block size | Read, GB/s | A | A' | ILU | ILU' | Split | Split' "
           "|\n|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        workload work = {0};
        const int status = build(&work, sizes[k]);
        if (status == STATUS_OK)
            print_row(&work, sizes[k]);
        bicgqoi_precond_destroy(work.precond);
        bicgqoi_matrix_destroy(work.matrix);
        free(work.buffer);
        if (status != STATUS_OK) {
            fprintf(stderr, "%s\n", message_get());
            return 1;
        }
    }
    return 0;
}
