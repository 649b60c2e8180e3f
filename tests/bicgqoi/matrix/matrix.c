#include "bicgqoi/matrix/matrix.h"

#include "support/solving.h"

/* [4 0 -1; 0 5 0; 2 0 6], by columns. */
static const double small[9] = {4, 0, 2, 0, 5, 0, -1, 0, 6};
static const int64_t offsets[] = {0, 2, 3, 5};
static const int32_t columns[] = {0, 2, 1, 0, 2};
static const double values[] = {4, -1, 5, 2, 6};

static void check_and_destroy(bicgqoi_matrix *matrix, const double *dense)
{
    CHECK_NEAR(
        largest_difference((int64_t)bicgqoi_matrix_row_count(matrix) * bicgqoi_matrix_column_count(matrix),
                           dense_copy(matrix), dense),
        0, 0);
    bicgqoi_matrix_destroy(matrix);
}

TEST(unsorted_columns_and_duplicates_are_summed_in_every_form)
{
    bicgqoi_matrix *matrix = NULL;
    const double parts[] = {-1, 1, 3, 5, 6, 2};
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, 3, (int64_t[]){0, 3, 4, 6}, (int32_t[]){2, 0, 0, 1, 2, 0},
                                     parts, BICGQOI_BORROW));
    CHECK_EQUAL(bicgqoi_matrix_entry_count(matrix), 5);
    check_and_destroy(matrix, small);
    CHECK_OK(bicgqoi_matrix_from_csr32(&matrix, 3, (int32_t[]){1, 4, 5, 7}, (int32_t[]){3, 1, 1, 2, 3, 1},
                                       parts, BICGQOI_ONE_BASED));
    check_and_destroy(matrix, small);
    CHECK_OK(bicgqoi_matrix_from_triplets(&matrix, 3, 3, 6, (int32_t[]){1, 1, 1, 2, 3, 3},
                                          (int32_t[]){3, 1, 1, 2, 3, 1}, parts, BICGQOI_ONE_BASED));
    check_and_destroy(matrix, small);
    CHECK_OK(bicgqoi_matrix_from_block_csr(&matrix, 2, (int32_t[]){0, 2, 3}, (int64_t[]){0, 3, 5},
                                           (int32_t[]){1, 0, 1, 1, 0},
                                           (double[]){-3, 0, 4, 0, 0, 5, 2, 0, 6, 2, 0}, 0));
    CHECK_EQUAL(bicgqoi_matrix_block_size(matrix), 0);
    check_and_destroy(matrix, small);
}

TEST(borrowed_arrays_are_used_in_place_and_copied_ones_are_not)
{
    double own[] = {4, -1, 5, 2, 6}, product[3];
    bicgqoi_matrix *borrowed = NULL, *copied = NULL;
    CHECK_OK(bicgqoi_matrix_from_csr(&borrowed, 3, offsets, columns, own, BICGQOI_BORROW));
    CHECK_OK(bicgqoi_matrix_from_csr(&copied, 3, offsets, columns, own, BICGQOI_COPY));
    own[2] = 50;
    CHECK_OK(bicgqoi_matrix_apply(borrowed, (double[]){0, 1, 0}, product));
    CHECK_NEAR(product[1], 50, 0);
    bicgqoi_matrix_destroy(borrowed);
    check_and_destroy(copied, small);
}

TEST(compressed_columns_and_long_indices_give_the_same_matrix)
{
    bicgqoi_matrix *matrix = NULL;
    const double by_columns[] = {4, 2, 5, -1, 6}, others[] = {1, 1, 1, 1, 1};
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, by_columns,
                                     BICGQOI_BY_COLUMNS | BICGQOI_BORROW));
    check_and_destroy(matrix, small);
    CHECK_OK(
        bicgqoi_matrix_from_csr64(&matrix, 3, offsets, (int64_t[]){0, 2, 1, 0, 2}, values, BICGQOI_BORROW));
    check_and_destroy(matrix, small);
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, others, 0));
    CHECK_OK(bicgqoi_matrix_update_csr64(matrix, (int64_t[]){1, 3, 4, 6}, (int64_t[]){1, 3, 2, 1, 3},
                                         by_columns,
                                         BICGQOI_BY_COLUMNS | BICGQOI_ONE_BASED | BICGQOI_BORROW));
    check_and_destroy(matrix, small);
    CHECK_OK(
        bicgqoi_matrix_from_rectangular_csr(&matrix, 3, 2, offsets, columns, by_columns, BICGQOI_BY_COLUMNS));
    check_and_destroy(matrix, small);
    CHECK_FAILS(bicgqoi_matrix_from_csr64(&matrix, 3, offsets, (int64_t[]){0, INT64_C(1) << 32, 1, 0, 2},
                                          values, BICGQOI_BY_COLUMNS),
                BICGQOI_ERROR_ARGUMENT, "column 0: row 4294967296 is outside 0..2");
    CHECK_FAILS(bicgqoi_matrix_from_csr64(&matrix, (INT64_C(1) << 32) + 3, offsets, NULL, values, 0),
                BICGQOI_ERROR_LIMIT, "4294967299 rows");
    CHECK_FAILS(bicgqoi_matrix_from_triplets(&matrix, 3, 3, 5, columns, columns, values, BICGQOI_BY_COLUMNS),
                BICGQOI_ERROR_ARGUMENT, "BICGQOI_BY_COLUMNS does not apply");
}

TEST(either_triangle_gives_the_symmetric_matrix_and_both_are_refused)
{
    const double whole[9] = {4, 0, -1, 0, 5, 0, -1, 0, 6}, upper[] = {4, -1, 5, 6};
    const int32_t starts[] = {0, 2, 3, 4}, rows[] = {0, 0, 1, 2}, indices[] = {0, 2, 1, 2};
    bicgqoi_matrix *matrix = NULL;
    for (unsigned flags = 0; flags <= BICGQOI_BY_COLUMNS; flags += BICGQOI_BY_COLUMNS) {
        CHECK_OK(bicgqoi_matrix_from_csr32(&matrix, 3, starts, indices, upper, flags | BICGQOI_ONE_TRIANGLE));
        check_and_destroy(matrix, whole);
    }
    CHECK_OK(bicgqoi_matrix_from_triplets(&matrix, 3, 3, 4, indices, rows, values, BICGQOI_ONE_TRIANGLE));
    CHECK_OK(bicgqoi_matrix_update_csr32(matrix, starts, indices, upper, BICGQOI_ONE_TRIANGLE));
    check_and_destroy(matrix, whole);
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, values, BICGQOI_ONE_TRIANGLE),
                BICGQOI_ERROR_ARGUMENT, "row 2: column 0 is in the other triangle");
    CHECK_FAILS(bicgqoi_matrix_from_triplets(&matrix, 3, 4, 4, rows, indices, upper, BICGQOI_ONE_TRIANGLE),
                BICGQOI_ERROR_ARGUMENT, "must be square");
}

TEST(bad_arrays_are_refused_with_their_place)
{
    bicgqoi_matrix *matrix = NULL;
    const int bad = BICGQOI_ERROR_ARGUMENT;
    CHECK_FAILS(bicgqoi_matrix_from_csr(NULL, 3, offsets, columns, values, 0), bad, "NULL");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, NULL, columns, values, 0), bad, "offsets are NULL");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, NULL, 0), bad, "values are NULL");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 0, offsets, columns, values, 0), bad, "0 x 0");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, values, 64), bad, "flags");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, values, BICGQOI_ONE_BASED), bad,
                "first offset is 0");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, (int64_t[]){0, 2, 1, 5}, columns, values, 0), bad,
                "row 1: the offsets decrease");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, (int32_t[]){0, 2, 1, 0, 3}, values, 0), bad,
                "row 2: column 3 is outside 0..2");
    CHECK_FAILS(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, (double[]){4, -1, NAN, 2, 6}, 0), bad,
                "row 1: a value in column 1 is not finite");
    CHECK_FAILS(bicgqoi_matrix_from_triplets(&matrix, 3, 3, 1, (int32_t[]){-1}, columns, values, 0), bad,
                "row -1 is outside");
    CHECK_FAILS(bicgqoi_matrix_from_triplets(&matrix, 1, 1, 2, (int32_t[]){0, 0}, (int32_t[]){0, 0},
                                             (double[]){1e308, 1e308}, 0),
                bad, "overflow");
    CHECK_FAILS(bicgqoi_matrix_from_block_csr(&matrix, 2, (int32_t[]){0, 2, 2}, offsets, columns, values, 0),
                bad, "block row 1");
    CHECK(matrix == NULL);
}

static triplets blocked_grid(int side, const int *sizes, int count, double speed)
{
    random_stream stream = {7};
    const triplets cells = stencil_triplets((stencil){side, side, .speed = speed}, &stream);
    return triplets_in_blocks(&cells, sizes, count, &stream);
}

TEST(blocks_are_detected_whether_even_mixed_or_missing_their_zeros)
{
    const int sizes[] = {6, 3, 10};
    for (int variant = 0; variant < 3; variant++) {
        triplets entries = blocked_grid(5, sizes, variant == 1 ? 3 : 1, 1);
        for (int64_t e = 0; variant == 2 && e < entries.count; e += 7)
            entries.columns[e] = entries.rows[e];
        bicgqoi_matrix *plain = triplets_matrix(&entries, BICGQOI_NO_BLOCKS),
                       *blocked = triplets_matrix(&entries, 0);
        CHECK_EQUAL(bicgqoi_matrix_block_size(plain), 1);
        CHECK_EQUAL(bicgqoi_matrix_block_size(blocked), variant == 1 ? 0 : 6);
        CHECK_EQUAL(blocked->storage.view.rows, 25);
        CHECK(bicgqoi_matrix_bytes(blocked) < bicgqoi_matrix_bytes(plain));
        check_and_destroy(blocked, dense_copy(plain));
        bicgqoi_matrix_destroy(plain);
    }
    const test_system stencil_only = grid_system(12, 1);
    CHECK_EQUAL(bicgqoi_matrix_block_size(stencil_only.matrix), 1);
    bicgqoi_matrix_destroy(stencil_only.matrix);
}

TEST(products_agree_with_the_entries_on_any_number_of_threads)
{
    random_stream stream = {2};
    for (int count = 1; count <= 3; count++) {
        const triplets entries = blocked_grid(7, (int[]){1, 9, 4}, count, 1);
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        const double *in[2] = {random_vector(&stream, entries.n), random_vector(&stream, entries.n)};
        double *expected[2] = {TEST_ARRAY(double, entries.n), TEST_ARRAY(double, entries.n)};
        for (int64_t e = 0; e < entries.count; e++) {
            expected[0][entries.rows[e]] += entries.values[e] * in[0][entries.columns[e]];
            expected[1][entries.columns[e]] += entries.values[e] * in[1][entries.rows[e]];
        }
        for (int variant = 0; variant < 24; variant++) {
            const double *given[2] = {variant % 3 == 1 ? NULL : in[0], variant % 3 == 2 ? NULL : in[1]};
            double *out[2] = {random_vector(&stream, entries.n), random_vector(&stream, entries.n)};
            CHECK_OK(matrix_apply_pair(matrix, 1 + variant / 3, given, out));
            for (int side = 0; side < 2; side++)
                CHECK(!given[side] || largest_difference(entries.n, out[side], expected[side]) < 1e-12);
        }
        bicgqoi_matrix_destroy(matrix);
    }
}

TEST(a_rectangular_matrix_multiplies_both_ways)
{
    bicgqoi_matrix *matrix = NULL;
    double out[3];
    CHECK_OK(bicgqoi_matrix_from_rectangular_csr(&matrix, 2, 3, offsets, columns, values, 0));
    CHECK_OK(bicgqoi_matrix_apply(matrix, (double[]){1, 2, 3}, out));
    CHECK_NEAR(largest_difference(2, out, (double[]){1, 10}), 0, 0);
    CHECK_OK(bicgqoi_matrix_apply_transpose(matrix, (double[]){1, 2}, out));
    CHECK_NEAR(largest_difference(3, out, (double[]){4, 10, -1}), 0, 0);
    bicgqoi_solver *solver = NULL;
    CHECK_FAILS(bicgqoi_solver_create(&solver, matrix), BICGQOI_ERROR_ARGUMENT, "2 x 3");
    CHECK_FAILS(bicgqoi_matrix_apply(matrix, out, out), BICGQOI_ERROR_ARGUMENT, "same vector");
    bicgqoi_matrix_destroy(matrix);
}

TEST(symmetry_is_judged_against_the_diagonal)
{
    triplets entries = blocked_grid(4, (int[]){2, 5}, 2, 0);
    for (int perturbed = 0; perturbed < 2; perturbed++) {
        entries.values[1] *= 1 + perturbed * 1e-9;
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        CHECK_EQUAL(bicgqoi_matrix_is_symmetric(matrix, 0), !perturbed);
        CHECK_EQUAL(matrix_is_nearly_symmetric(matrix), !perturbed);
        CHECK_EQUAL(bicgqoi_matrix_is_symmetric(matrix, 1e-8), 1);
        bicgqoi_matrix_destroy(matrix);
    }
    for (int32_t row = 0; row < 2; row++) {
        bicgqoi_matrix *triangle = NULL;
        CHECK_OK(bicgqoi_matrix_from_triplets(&triangle, 2, 2, 3, (int32_t[]){0, 1, row},
                                              (int32_t[]){0, 1, 1 - row}, values, BICGQOI_NO_BLOCKS));
        CHECK_EQUAL(bicgqoi_matrix_is_symmetric(triangle, 1e-8), 0);
        bicgqoi_matrix_destroy(triangle);
    }
}

TEST(new_values_must_fit_the_pattern_and_a_refusal_changes_nothing)
{
    bicgqoi_matrix *scalars = NULL, *blocks = NULL;
    CHECK_OK(bicgqoi_matrix_from_csr(&scalars, 3, offsets, columns, (double[]){1, 1, 1, 1, 1}, 0));
    CHECK_OK(bicgqoi_matrix_with_block_size(&blocks, scalars, 2));
    CHECK_OK(bicgqoi_matrix_update_csr(scalars, offsets, columns, values, 0));
    CHECK_OK(bicgqoi_matrix_update_csr32(blocks, (int32_t[]){0, 2, 3, 5}, columns, values, 0));
    CHECK_FAILS(bicgqoi_matrix_update_csr(scalars, offsets, (int32_t[]){0, 1, 1, 0, 2}, values, 0),
                BICGQOI_ERROR_ARGUMENT, "row 0: column 1 is not in the pattern");
    CHECK_FAILS(bicgqoi_matrix_update_blocks(scalars, (double[]){1, 1, 1, INFINITY, 1}, 0),
                BICGQOI_ERROR_ARGUMENT, "row 2");
    check_and_destroy(scalars, small);
    check_and_destroy(blocks, small);
}
