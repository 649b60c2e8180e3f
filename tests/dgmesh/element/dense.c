#include "dgmesh/element/dense.h"

#include "support/random.h"
#include "support/test.h"

#include <string.h>

enum {
    LARGEST = 40,
    DEPTH = 12
};

typedef struct {
    _Alignas(64) double at[LARGEST * LARGEST];
} lines;

static void fill_lines(random_stream *stream, int size, int count, lines *out)
{
    memset(out, 0, sizeof *out);
    for (int j = 0; j < count; j++)
        random_fill(stream, size, out->at + j * dense_stride(size));
}

static void check_products(const dense_kernels *kernels, int size)
{
    random_stream stream = {(uint64_t)size};
    const int stride = dense_stride(size);
    lines a, b, before, sum, blended;
    double products[DEPTH];
    fill_lines(&stream, size, DEPTH, &a);
    fill_lines(&stream, size, DEPTH, &b);
    fill_lines(&stream, size, size, &before);
    sum = before;
    kernels->accumulate(stride, size, DEPTH, a.at, b.at, stride, sum.at);
    kernels->blend(stride, DEPTH / 4, 4, a.at, b.at, blended.at);
    kernels->dots(stride, DEPTH, stride, a.at, b.at, products);

    for (int k = 0; k < DEPTH; k++)
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++)
                sum.at[j * stride + i] -= a.at[k * stride + i] * b.at[k * stride + j];
            blended.at[k % (DEPTH / 4) * stride + i] -= b.at[k] * a.at[k * stride + i];
            products[k] -= a.at[k * stride + i] * b.at[i];
        }
    for (int i = 0; i < size * stride; i++)
        CHECK_NEAR(sum.at[i], before.at[i], 1e-14);
    for (int i = 0; i < DEPTH / 4 * stride; i++)
        CHECK_NEAR(blended.at[i], 0, 1e-14);
    for (int k = 0; k < DEPTH; k++)
        CHECK_NEAR(products[k], 0, 1e-14);
}

static void check_solves(const dense_kernels *kernels, int size)
{
    random_stream stream = {(uint64_t)size};
    const int stride = dense_stride(size);
    lines matrix, factors, rhs, x, y;
    int pivots[LARGEST];
    fill_lines(&stream, size, size, &matrix);
    fill_lines(&stream, size, 1, &rhs);
    matrix.at[0] = size == 1; /* a row exchange is needed */
    factors = matrix;
    x = y = rhs;
    CHECK(kernels->factor(stride, size, factors.at, pivots));
    kernels->solve(stride, size, factors.at, pivots, x.at);
    kernels->solve_transposed(stride, size, factors.at, pivots, y.at);
    for (int i = 0; i < size; i++) {
        double row = 0, column = 0;
        for (int j = 0; j < size; j++) {
            row += matrix.at[j * stride + i] * x.at[j];
            column += matrix.at[i * stride + j] * y.at[j];
        }
        CHECK_NEAR(row, rhs.at[i], 1e-10);
        CHECK_NEAR(column, rhs.at[i], 1e-10);
    }
    memset(matrix.at + (size - 1) * stride, 0, sizeof(double) * stride);
    CHECK(!kernels->factor(stride, size, matrix.at, pivots));
}

TEST(cell_kernels_match_plain_loops_on_every_instruction_set)
{
    for (simd_level level = SIMD_GENERIC; level <= simd_best_level(); level++)
        for (int size = 1; size <= LARGEST; size++) {
            check_products(SIMD_SELECT(cell_kernels, level), size);
            check_solves(SIMD_SELECT(cell_kernels, level), size);
        }
}
