/* Offsets past 2^31. The arrays are mappings of which only a few pages are ever written. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for mmap. */

#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/matrix/matrix.h"
#include "support/systems.h"
#include "support/test.h"

#include <dgmesh.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Zeros that take no memory, until a part is opened for writing. */
static void *map_zeros(int64_t bytes)
{
    void *zeros = mmap(NULL, (size_t)bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(zeros != MAP_FAILED);
    madvise(zeros, (size_t)bytes, MADV_HUGEPAGE);
    return zeros;
}

static void *opened(void *part, int64_t bytes)
{
    const size_t before = (uintptr_t)part % (size_t)sysconf(_SC_PAGESIZE);
    CHECK_OK(mprotect((char *)part - before, before + (size_t)bytes, PROT_READ | PROT_WRITE));
    return part;
}

/* Every block is stored, and one entry of the last is not zero. */
TEST(a_matrix_may_have_more_than_2_to_the_31_entries)
{
    enum {
        SIZE = 32,
        ROWS = 1449,
        N = SIZE * ROWS
    };
    const int64_t count = (int64_t)N * N;
    CHECK(count - SIZE * SIZE > INT32_MAX);
    int32_t *starts = TEST_ARRAY(int32_t, ROWS + 1), *columns = TEST_ARRAY(int32_t, ROWS * ROWS);
    int64_t *offsets = TEST_ARRAY(int64_t, ROWS + 1);
    for (int32_t i = 0; i <= ROWS; i++) {
        starts[i] = SIZE * i;
        offsets[i] = (int64_t)ROWS * i;
    }
    for (int32_t k = 0; k < ROWS * ROWS; k++)
        columns[k] = k % ROWS;
    double *values = map_zeros(8 * count), *in = TEST_ARRAY(double, N), *out = TEST_ARRAY(double, N);
    *(double *)opened(values + count - 2, 8) = 3;
    in[N - 1] = 5;

    bicgqoi_matrix *matrix = NULL;
    CHECK_OK(bicgqoi_matrix_from_block_csr(&matrix, ROWS, starts, offsets, columns, values, BICGQOI_BORROW));
    CHECK_EQUAL(bicgqoi_matrix_entry_count(matrix), count);
    CHECK(bicgqoi_matrix_bytes(matrix) > 8 * count);
    CHECK_OK(bicgqoi_matrix_apply(matrix, in, out));
    CHECK(out[N - 2] == 15 && dot_product(N, out, out) == 225);
    int32_t length = 0;
    CHECK_OK(bicgqoi_matrix_get_row(matrix, N - 2, &length, NULL, out));
    CHECK(length == N && out[N - 1] == 3);
    bicgqoi_precond *exact = NULL;
    CHECK_FAILS(bicgqoi_precond_lu(&exact, matrix, 0), BICGQOI_ERROR_LIMIT, "SuperLU");
    bicgqoi_matrix_destroy(matrix);
    munmap(values, 8 * (size_t)count);
}

/* The same rows, as if `skipped` blocks came before them. */
static block_rows moved_far(const block_rows *near, int64_t skipped)
{
    const int64_t blocks = near->offsets[near->rows], values = block_value_count(near);
    const int64_t skipped_values = skipped * (near->size ? near->size * near->size : 1);
    int64_t *offsets = TEST_ARRAY(int64_t, near->rows + 1),
            *value_offsets = TEST_ARRAY(int64_t, near->rows + 1);
    for (int32_t i = 0; i <= near->rows; i++) {
        offsets[i] = skipped + near->offsets[i];
        value_offsets[i] = skipped_values + block_value_offset(near, i);
    }
    int32_t *columns = map_zeros(4 * (skipped + blocks));
    double *entries = map_zeros(8 * (skipped_values + values));
    memcpy(opened(columns + skipped, 4 * blocks), near->columns, 4 * (size_t)blocks);
    memcpy(opened(entries + skipped_values, 8 * values), near->values, 8 * (size_t)values);
    block_rows far = *near;
    far.value_offsets = value_offsets;
    far.offsets = offsets;
    far.columns = columns;
    far.values = entries;
    if (near->places) {
        int32_t *places = map_zeros(4 * (skipped + blocks));
        memcpy(opened(places + skipped, 4 * blocks), near->places, 4 * (size_t)blocks);
        far.places = places;
    }
    return far;
}

static void check_same_products(const block_kernels *kernels, const block_rows *near, const block_rows *far,
                                int32_t n)
{
    double *in = TEST_ARRAY(double, n), *out[2] = {TEST_ARRAY(double, n), TEST_ARRAY(double, n)};
    random_fill(&(random_stream){1}, n, in);
    for (int k = 0; k < 2; k++) {
        kernels->gather(k ? far : near, all_rows(near, false), 1, NULL, in, out[k]);
        kernels->scatter(k ? far : near, all_rows(near, true), 1, in, out[k]);
    }
    CHECK_AT_MOST(largest_difference(n, out[0], out[1]), 1e-12);
}

TEST(the_kernels_follow_offsets_past_2_to_the_32)
{
    const triplets cells = stencil_triplets((stencil){4, 4, .speed = 1}, &(random_stream){1});
    const int sizes[][2] = {{1, 1}, {3, 3}, {6, 6}, {10, 10}, {3, 6}};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        const triplets entries = triplets_in_blocks(&cells, sizes[k], 2, &(random_stream){2});
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        const block_rows *near = &matrix->storage.view, far = moved_far(near, (INT64_C(1) << 32) - 5);
        for (int level = SIMD_GENERIC; level <= (int)simd_best_level(); level++)
            check_same_products(SIMD_SELECT(block_kernels, level), near, &far, entries.n);
        CHECK(*blocks_find(&far, 15, 14) == *blocks_find(near, 15, 14));
        bicgqoi_matrix_destroy(matrix);
    }
}

TEST(a_mesh_of_2_to_the_31_cells_is_refused)
{
    const double low[] = {0, 0, 0}, high[] = {1, 1, 1};
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 2, low, high, (const int32_t[]){32768, 32768}), DGMESH_ERROR_LIMIT,
                "cells");
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 3, low, high, (const int32_t[]){INT32_MAX, INT32_MAX, INT32_MAX}),
                DGMESH_ERROR_LIMIT, "cells");
    CHECK_FAILS(dgmesh_mesh_l_shape(&mesh, 3, 1 << 22), DGMESH_ERROR_LIMIT, "cells");
    CHECK_OK(dgmesh_mesh_l_shape(&mesh, 2, 1));
    CHECK_FAILS(dgmesh_mesh_refine_uniformly(&fine, mesh, 15), DGMESH_ERROR_LIMIT, "cells");
    CHECK_FAILS(dgmesh_mesh_refine(&fine, mesh, (const uint8_t[6]){64}), DGMESH_ERROR_LIMIT, "cells");
    dgmesh_mesh_destroy(mesh);
}
