#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/system/vectors.h"

#include "bicgqoi/kernels/invert.h"
#include "bicgqoi/matrix/storage.h"
#include "support/solving.h"

#include <string.h>

enum {
    ROWS = 9
};

/* `side` is -1 for a strictly lower pattern, 1 for a strictly upper one and 0 for any. */
static block_storage random_blocks(random_stream *stream, const int32_t *starts, int side)
{
    block_storage blocks = {0};
    CHECK_OK(storage_set_partition(&blocks, ROWS, starts));
    CHECK_OK(storage_allocate_pattern(&blocks, ROWS * ROWS));
    for (int32_t i = 0; i < ROWS; i++) {
        blocks.offsets[i + 1] = blocks.offsets[i];
        for (int32_t j = 0; j < ROWS; j++)
            if ((side == 0 || (j - i) * side > 0) && random_integer(stream, 0, 3) > 0 && i != 4)
                blocks.columns[blocks.offsets[i + 1]++] = j;
    }
    CHECK_OK(storage_allocate_values(&blocks));
    for (int64_t k = 0; k < block_value_count(&blocks.view); k++)
        blocks.values[k] = random_real(stream, -1, 1) / sqrt(starts[ROWS]);
    return blocks;
}

typedef struct {
    const block_kernels *kernels[2]; /* The reference, and a tuned set. */
    random_stream stream;
    int32_t starts[ROWS + 1], n;
    double *in, *base, *out[2];
} comparison;

static void reset_outputs(comparison *pair)
{
    for (int k = 0; k < 2; k++)
        memcpy(pair->out[k], pair->base, pair->n * sizeof *pair->base);
}

static void check_outputs(comparison *pair)
{
    CHECK_AT_MOST(largest_difference(pair->n, pair->out[0], pair->out[1]), 1e-12);
    reset_outputs(pair);
}

static void compare_sweeps(comparison *pair, int side)
{
    block_storage blocks = random_blocks(&pair->stream, pair->starts, side);
    for (int variant = 0; variant < 4; variant++) {
        const double sign = variant % 2 ? -1 : 1;
        row_range range = {variant / 2, ROWS - variant / 2, side ? side > 0 : variant / 2};
        for (int k = 0; k < 2; k++)
            pair->kernels[k]->gather(&blocks.view, range, sign,
                                     side      ? pair->out[k]
                                     : variant ? pair->base
                                               : NULL,
                                     side ? pair->out[k] : pair->in, pair->out[k]);
        check_outputs(pair);
        range.backward = !range.backward;
        for (int k = 0; k < 2; k++)
            pair->kernels[k]->scatter(&blocks.view, range, sign, side ? pair->out[k] : pair->in,
                                      pair->out[k]);
        check_outputs(pair);
    }
    CHECK_NEAR(pair->kernels[1]->absolute_form(&blocks.view, pair->in, pair->base),
               pair->kernels[0]->absolute_form(&blocks.view, pair->in, pair->base), 1e-9);
    storage_release(&blocks);
}

static void compare_diagonals(comparison *pair)
{
    block_storage blocks = {0};
    CHECK_OK(storage_set_partition(&blocks, ROWS, pair->starts));
    CHECK_OK(storage_allocate_values(&blocks));
    const int64_t count = block_value_count(&blocks.view);
    random_fill(&pair->stream, count, blocks.values);
    float *single = TEST_ARRAY(float, count);
    for (int64_t e = 0; e < count; e++)
        single[e] = (float)blocks.values[e];
    for (int variant = 0; variant < 8; variant++) {
        block_rows view = blocks.view;
        view.values = variant & 4 ? NULL : view.values;
        view.single_values = variant & 4 ? single : NULL;
        for (int k = 0; k < 2; k++)
            pair->kernels[k]->diagonal(&view, (row_range){1, ROWS, variant % 3 == 0}, variant & 1,
                                       variant & 2 ? pair->base : NULL, pair->in, pair->out[k]);
        check_outputs(pair);
    }
    storage_release(&blocks);
}

static void compare_products(comparison *pair)
{
    const int32_t m = pair->starts[1], inner = random_integer(&pair->stream, 1, 12),
                  n = pair->n / m < 7 ? pair->n / m : 7;
    const double *a = random_vector(&pair->stream, m * inner), *b = random_vector(&pair->stream, inner * n);
    for (int with_base = 0; with_base < 2; with_base++) {
        for (int k = 0; k < 2; k++)
            pair->kernels[k]->multiply(m, inner, n, with_base ? -1 : 1, a, b, with_base ? pair->out[k] : NULL,
                                       pair->out[k]);
        check_outputs(pair);
    }
}

static void compare_wide(comparison *pair, const block_kernels *wide)
{
    block_storage blocks = random_blocks(&pair->stream, pair->starts, 0);
    const row_range range = all_rows(&blocks.view, false);
    const int lane = random_integer(&pair->stream, 0, LANES - 1);
    double *in = random_vector(&pair->stream, pair->n * LANES),
           *out = random_vector(&pair->stream, pair->n * LANES);
    for (int32_t i = 0; i < pair->n; i++) {
        in[i * LANES + lane] = pair->in[i];
        out[i * LANES + lane] = pair->base[i];
    }
    pair->kernels[0]->gather(&blocks.view, range, -1, pair->out[0], pair->in, pair->out[0]);
    pair->kernels[0]->scatter(&blocks.view, range, 1, pair->in, pair->out[0]);
    wide->gather(&blocks.view, range, -1, out, in, out);
    wide->scatter(&blocks.view, range, 1, in, out);
    for (int32_t i = 0; i < pair->n; i++)
        pair->out[1][i] = out[i * LANES + lane];
    check_outputs(pair);
    if (blocks.view.size == 1) {
        pair->kernels[0]->gather(&blocks.view, range, 1, NULL, pair->base, pair->out[0]);
        pair->kernels[1]->gather_two(&blocks.view, range, (const double *const[2]){pair->in, pair->base},
                                     (double *const[2]){out, pair->out[1]});
        check_outputs(pair);
    }
    storage_release(&blocks);
}

static void compare_all(uint64_t seed, int smallest, int largest)
{
    comparison pair = {.kernels = {&block_kernels_reference}, .stream = {seed}};
    for (int i = 0; i < ROWS; i++)
        pair.starts[i + 1] = pair.starts[i] + random_integer(&pair.stream, smallest, largest);
    pair.n = pair.starts[ROWS];
    pair.in = random_vector(&pair.stream, pair.n);
    pair.base = random_vector(&pair.stream, pair.n);
    pair.out[0] = TEST_ARRAY(double, pair.n);
    pair.out[1] = TEST_ARRAY(double, pair.n);
    reset_outputs(&pair);
    for (simd_level level = SIMD_GENERIC; level <= simd_best_level(); level++) {
        pair.kernels[1] = SIMD_SELECT(block_kernels, level);
        for (int side = -1; side <= 1; side++)
            compare_sweeps(&pair, side);
        compare_diagonals(&pair);
        compare_products(&pair);
        compare_wide(&pair, SIMD_SELECT(wide_kernels, level));
    }
}

TEST(tuned_block_kernels_match_the_reference_for_sizes_1_to_40_and_beyond)
{
    for (int size = 1; size <= 44; size++)
        compare_all(size, size, size);
    compare_all(84, 84, 84);
}

TEST(tuned_block_kernels_match_the_reference_for_mixed_sizes)
{
    for (int seed = 0; seed < 24; seed++)
        compare_all(seed, 1, 2 + 2 * seed);
}

static void compare_vector_kernels(const vector_kernels *tuned, int n, random_stream *stream)
{
    const vector_kernels *sets[2] = {&vector_kernels_reference, tuned};
    const double *u = random_vector(stream, n + 1) + 1, *v = random_vector(stream, n);
    double *x[2], *r[2], sums[2][5];
    for (int k = 0; k < 2; k++) {
        x[k] = TEST_ARRAY(double, n);
        r[k] = TEST_ARRAY(double, n);
        for (int i = 0; i < n; i++)
            x[k][i] = NAN;
        sets[k]->combine(n, 2, u, 0, x[k]);
        sets[k]->combine(n, -3, v, 0.5, x[k]);
        sets[k]->dot(n, u, v, sums[k]);
        sums[k][2] = sets[k]->advance(n, 0.25, u, v, x[k], r[k]);
        sums[k][3] = sets[k]->square(n, NULL, v);
        sums[k][4] = sets[k]->square(n, u, v);
    }
    CHECK_AT_MOST(largest_difference(5, sums[0], sums[1]), 1e-12);
    CHECK_AT_MOST(largest_difference(n, x[0], x[1]) + largest_difference(n, r[0], r[1]), 1e-14);
}

TEST(tuned_vector_kernels_match_the_reference)
{
    random_stream stream = {3};
    for (simd_level level = SIMD_GENERIC; level <= simd_best_level(); level++)
        for (int n = 0; n < 80; n++)
            compare_vector_kernels(SIMD_SELECT(vector_kernels, level), n, &stream);
}

TEST(a_block_is_inverted_however_its_rows_are_scaled)
{
    random_stream stream = {5};
    for (int32_t m = 1; m <= 24; m++) {
        double *block = random_vector(&stream, m * m), *inverse = TEST_ARRAY(double, m *m),
               *product = TEST_ARRAY(double, m *m);
        const invert_workspace work = {TEST_ARRAY(double, 4 * m), TEST_ARRAY(int32_t, m)};
        for (int e = 0; e < m * m; e++)
            block[e] *= m > 1 && e == 0 ? 0 : pow(1e6, e % m % 7);
        CHECK(block_invert(m, block, block, false, work, inverse));
        block_kernels_reference.multiply(m, m, m, 1, inverse, block, NULL, product);
        for (int e = 0; e < m * m; e++)
            CHECK_NEAR(product[e], e % (m + 1) == 0, 1e-10);
        for (int c = 0; c < m; c++)
            block[c * m] = m > 1 ? 4 * block[c * m + m - 1] : 0;
        CHECK(!block_invert(m, block, block, false, work, inverse));
    }
}

TEST(long_vectors_are_cleared_copied_and_combined_whole_by_threads)
{
    const vector_space space = {600001, 3, 1};
    double *x = TEST_ARRAY(double, space.n), *y = TEST_ARRAY(double, space.n + 1);
    for (int32_t i = 0; i < space.n; i++)
        x[i] = i + 1;
    y[space.n] = 1;
    vector_copy(space, x, y);
    vector_combine(space, 2, x, 3, y);
    vector_clear(space, x);
    int32_t right = 0;
    for (int32_t i = 0; i < space.n; i++)
        right += x[i] == 0 && y[i] == 5.0 * (i + 1);
    CHECK_EQUAL(right, space.n);
    CHECK(y[space.n] == 1);
}
