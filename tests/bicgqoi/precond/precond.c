#include "bicgqoi/precond/precond.h"

#include "support/solving.h"

#include <stdlib.h>

void dgesv_(const int *n, const int *count, double *a, const int *height, int *pivots, double *b,
            const int *b_height, int *info);

/* Variants 0 to 5: scalars, small blocks and mixed blocks, each without and with triangles in the graph. */
static bicgqoi_matrix *sample_matrix(int variant, int side, double speed)
{
    static const int sizes[3][3] = {{1, 1, 1}, {3, 3, 3}, {10, 3, 6}};
    random_stream stream = {variant};
    const triplets cells = stencil_triplets(
        (stencil){side, side - 1, .speed = speed, .contrast = 1, .diagonals = variant % 2}, &stream);
    const triplets entries = triplets_in_blocks(&cells, sizes[variant / 2], 3, &stream);
    return triplets_matrix(&entries, 0);
}

/* P by columns, from LAPACK's inverse of what the preconditioner applies. */
static double *dense_precond(bicgqoi_precond *precond)
{
    const int n = precond->n;
    double *inverse = TEST_ARRAY(double, n *n), *dense = TEST_ARRAY(double, n *n);
    for (int j = 0; j < n; j++) {
        dense[j * (n + 1)] = 1;
        CHECK_OK(bicgqoi_precond_apply(precond, dense + j * n, inverse + j * n));
    }
    int info = 0;
    dgesv_(&n, &n, inverse, &n, TEST_ARRAY(int, n), dense, &n, &info);
    CHECK_EQUAL(info, 0);
    return dense;
}

TEST(ilu0_equals_the_matrix_on_its_pattern_in_every_order)
{
    for (int variant = 0; variant < 18; variant++) {
        bicgqoi_matrix *matrix = sample_matrix(variant % 6, 4, variant % 4 ? 1 : 0);
        bicgqoi_precond *precond = NULL;
        CHECK_OK(bicgqoi_precond_block_ilu0_ordered(&precond, matrix, (bicgqoi_ordering)(variant / 6), 0));
        const double *a = dense_copy(matrix), *p = dense_precond(precond);
        double on_pattern = 0, elsewhere = 0;
        for (int e = 0; e < matrix->rows * matrix->rows; e++)
            *(a[e] != 0 ? &on_pattern : &elsewhere) += fabs(p[e] - a[e]) / matrix->rows;
        /* Large pivot blocks are kept in single precision. */
        CHECK_AT_MOST(on_pattern, variant % 6 < 4 ? 1e-12 : 1e-5);
        CHECK_AT_LEAST(elsewhere, 1e-2);
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}

static bicgqoi_precond *sample_precond(int kind, bicgqoi_matrix *matrix)
{
    bicgqoi_precond *precond = NULL;
    if (kind < 3)
        CHECK_OK(bicgqoi_precond_block_ilu0_ordered(&precond, matrix, (bicgqoi_ordering)kind, 0.1 * kind));
    else
        CHECK_OK((kind == 3   ? bicgqoi_precond_block_jacobi
                  : kind == 4 ? exact_precond
                              : no_precond)(&precond, matrix));
    return precond;
}

TEST(every_preconditioner_has_its_exact_transpose)
{
    random_stream stream = {11};
    for (int variant = 0; variant < 72; variant++) {
        bicgqoi_matrix *matrix = sample_matrix(variant % 6, 6, variant < 36);
        bicgqoi_precond *precond = sample_precond(variant / 6 % 6, matrix);
        const int32_t n = matrix->rows;
        double *y = random_vector(&stream, n), *r = random_vector(&stream, n), *plain = TEST_ARRAY(double, n),
               *transposed = TEST_ARRAY(double, n);
        CHECK_OK(bicgqoi_precond_apply(precond, r, plain));
        CHECK_OK(bicgqoi_precond_apply_transpose(precond, y, transposed));
        CHECK_NEAR(dot_product(n, y, plain), dot_product(n, transposed, r),
                   1e-13 * euclidean_norm(n, y) * euclidean_norm(n, plain));
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}

/* Entering A x must give the split product of the vector that leaves as x, and likewise for the transpose. */
static void check_split_form(bicgqoi_matrix *matrix, const factors *parts, int threads)
{
    random_stream stream = {13};
    double *v[6][2];
    for (int k = 0; k < 12; k++)
        v[k / 2][k % 2] = random_vector(&stream, matrix->rows);
    const double *const start[2] = {v[0][0], v[0][1]}, *const left[2] = {v[1][0], v[1][1]},
                        *const product[2] = {v[2][0], v[2][1]};
    factors_leave(parts, (factor_operands){start, v[1], v[5], threads, false});
    CHECK_OK(matrix_apply_pair(matrix, 1, left, v[2]));
    factors_enter(parts, (factor_operands){product, v[3], v[5], threads, false});
    factors_split_product(parts, (factor_operands){start, v[4], v[5], threads, false});
    for (int side = 0; side < 2; side++)
        CHECK_AT_MOST(largest_difference(matrix->rows, v[3][side], v[4][side]), 1e-12);
}

TEST(the_split_form_is_exact_with_triangles_shifts_orders_and_subdomains)
{
    int with_remainder = 0, with_subdomains = 0;
    for (int variant = 0; variant < 24; variant++) {
        bicgqoi_matrix *matrix = sample_matrix(variant % 6, variant % 6 < 4 && variant >= 12 ? 40 : 6, 1);
        bicgqoi_precond *precond = NULL;
        CHECK_OK(precond_ilu(&precond, matrix,
                             (ilu_settings){.ordering = (bicgqoi_ordering)(variant / 6 % 3),
                                            .shift = 0.01 * variant,
                                            .split = true,
                                            .subdomains = 3}));
        const factors *parts = precond_split_form(precond, matrix);
        CHECK(parts || variant % 2);
        for (int threads = 1; parts && threads <= 6; threads += threads < 2 ? 1 : 4)
            check_split_form(matrix, parts, threads);
        with_remainder += parts && parts->remainder.values;
        with_subdomains += parts && parts->bounds;
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
    CHECK(with_remainder >= 3 && with_subdomains >= 4);
}

TEST(a_missing_or_singular_pivot_is_named_and_a_shift_gets_past_it)
{
    bicgqoi_matrix *missing = NULL, *cancels = NULL, *blocks = NULL;
    bicgqoi_precond *precond = NULL;
    CHECK_OK(bicgqoi_matrix_from_csr(&missing, 2, (int64_t[]){0, 2, 3}, (int32_t[]){0, 1, 0},
                                     (double[]){1, 1, 1}, BICGQOI_NO_BLOCKS));
    CHECK_OK(bicgqoi_matrix_from_csr(&cancels, 3, (int64_t[]){0, 1, 3, 5}, (int32_t[]){0, 1, 2, 1, 2},
                                     (double[]){1, 3, 1, 0.3, 0.1}, BICGQOI_NO_BLOCKS));
    CHECK_OK(bicgqoi_matrix_with_block_size(&blocks, cancels, 3));
    CHECK_FAILS(bicgqoi_precond_block_ilu0(&precond, missing), BICGQOI_ERROR_SINGULAR,
                "row 1 (counting from 0): the diagonal is missing");
    CHECK_FAILS(bicgqoi_precond_block_jacobi(&precond, missing), BICGQOI_ERROR_SINGULAR, "row 1");
    CHECK_FAILS(bicgqoi_precond_block_ilu0(&precond, cancels), BICGQOI_ERROR_SINGULAR,
                "row 2 (counting from 0): the pivot is zero");
    CHECK_FAILS(bicgqoi_precond_block_ilu0(&precond, blocks), BICGQOI_ERROR_SINGULAR, "rows 0..2");
    CHECK_FAILS(bicgqoi_precond_block_ilu0_ordered(&precond, blocks, BICGQOI_ORDERING_RCM, NAN),
                BICGQOI_ERROR_ARGUMENT, "shift");
    CHECK(precond == NULL);
    CHECK_OK(bicgqoi_precond_block_ilu0_ordered(&precond, cancels, BICGQOI_ORDERING_RCM, BICGQOI_SHIFT_AUTO));
    CHECK_NEAR(bicgqoi_precond_shift(precond), 1e-3, 0);
    CHECK_EQUAL(bicgqoi_precond_ordering(precond), BICGQOI_ORDERING_RCM);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(missing);
    bicgqoi_matrix_destroy(cancels);
    bicgqoi_matrix_destroy(blocks);
}

/* The largest error of inv(P) A x, for a random x. */
static double inversion_error(bicgqoi_precond *precond, const bicgqoi_matrix *matrix)
{
    random_stream stream = {17};
    double *x = random_vector(&stream, matrix->rows), *b = TEST_ARRAY(double, matrix->rows),
           *solved = TEST_ARRAY(double, matrix->rows);
    CHECK_OK(bicgqoi_matrix_apply(matrix, x, b));
    CHECK_OK(bicgqoi_precond_apply(precond, b, solved));
    return largest_difference(matrix->rows, x, solved);
}

static int32_t *random_permutation(random_stream *stream, int32_t n)
{
    int32_t *place = TEST_ARRAY(int32_t, n);
    for (int32_t i = 0; i < n; i++) {
        const int j = random_integer(stream, 0, i);
        place[i] = place[j];
        place[j] = i;
    }
    return place;
}

TEST(the_orderings_make_ilu_exact_on_a_shuffled_chain_and_on_shuffled_advection)
{
    random_stream stream = {19};
    for (int advection = 0; advection < 2; advection++) {
        triplets entries = stencil_triplets(
            advection ? (stencil){12, 12, .speed = 1e14} : (stencil){.nx = 90, .speed = 1}, &stream);
        const int32_t *place = random_permutation(&stream, entries.n);
        for (int64_t e = 0; e < entries.count; e++) {
            entries.rows[e] = place[entries.rows[e]];
            entries.columns[e] = place[entries.columns[e]];
        }
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        bicgqoi_precond *natural = sample_precond(0, matrix), *ordered = NULL;
        CHECK_OK(bicgqoi_precond_block_ilu0_ordered(
            &ordered, matrix, advection ? BICGQOI_ORDERING_MDF : BICGQOI_ORDERING_RCM, 0));
        CHECK_AT_LEAST(inversion_error(natural, matrix), 0.1);
        CHECK_AT_MOST(inversion_error(ordered, matrix), 1e-10);
        bicgqoi_precond_destroy(natural);
        bicgqoi_precond_destroy(ordered);
        bicgqoi_matrix_destroy(matrix);
    }
}

TEST(exact_lu_pivots_past_zero_diagonals_and_keeps_to_its_memory_limit)
{
    random_stream stream = {23};
    triplets entries = stencil_triplets((stencil){15, 15, .speed = 1}, &stream);
    const int32_t *place = random_permutation(&stream, entries.n);
    for (int64_t e = 0; e < entries.count; e++) {
        entries.values[e] *= pow(1e10, entries.rows[e] % 9);
        entries.rows[e] = place[entries.rows[e]];
    }
    bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
    bicgqoi_precond *precond = NULL;
    CHECK_FAILS(bicgqoi_precond_lu(&precond, matrix, 150000), BICGQOI_ERROR_LIMIT, "150000 bytes");
    CHECK_OK(bicgqoi_precond_lu(&precond, matrix, 2000000));
    CHECK_AT_MOST((double)bicgqoi_precond_bytes(precond), 2000000);
    CHECK_AT_MOST(inversion_error(precond, matrix), 1e-8);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
}

/* Unequal blocks. The shift makes the second matrix indefinite, though its diagonal stays positive. */
TEST(exact_lu_goes_by_blocks_only_where_it_needs_no_pivoting)
{
    for (int is_definite = 0; is_definite < 2; is_definite++) {
        random_stream stream = {29};
        const triplets cells = stencil_triplets((stencil){15, 15, .shift = is_definite ? 0 : -1.3}, &stream);
        const triplets entries = triplets_in_blocks(&cells, (const int[]){6, 10, 7}, 3, &stream);
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        factors parts;
        exact_order order = {0};
        CHECK_OK(factor_exact(&parts, matrix, &order, 0));
        CHECK_EQUAL(parts.pivots.view.rows, is_definite ? cells.n : entries.n);
        factors_release(&parts);
        free(order.rows);
        bicgqoi_precond *precond = NULL;
        CHECK_FAILS(bicgqoi_precond_lu(&precond, matrix, 1000000), BICGQOI_ERROR_LIMIT, "1000000 bytes");
        CHECK_OK(bicgqoi_precond_lu(&precond, matrix, 0));
        CHECK_AT_MOST(inversion_error(precond, matrix), 1e-9);
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}

static int64_t exact_bytes(const triplets *entries)
{
    bicgqoi_matrix *matrix = triplets_matrix(entries, 0);
    bicgqoi_precond *precond = sample_precond(4, matrix);
    CHECK_AT_MOST(inversion_error(precond, matrix), 1e-8);
    const int64_t bytes = bicgqoi_precond_bytes(precond);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
    return bytes;
}

TEST(shuffled_rows_and_a_dense_border_add_little_fill)
{
    random_stream stream = {29};
    const triplets cells = stencil_triplets((stencil){.nx = 50, .ny = 50}, &stream);
    const int32_t n = cells.n, *place = random_permutation(&stream, n);
    const int64_t plain = exact_bytes(&cells);
    triplets entries = triplets_create(n + 1, cells.count + 2 * n + 1);
    for (int64_t e = 0; e < cells.count; e++)
        triplets_add(&entries, 1 + place[cells.rows[e]], 1 + cells.columns[e], cells.values[e]);
    triplets_add(&entries, 0, 0, 1);
    CHECK_AT_MOST((double)exact_bytes(&entries), 2.0 * (double)plain);
    for (int32_t i = 1; i <= n; i++) {
        triplets_add(&entries, 0, i, 10);
        triplets_add(&entries, i, 0, 10);
    }
    CHECK_AT_MOST((double)exact_bytes(&entries), 2.5 * (double)plain);
}

TEST(ilu0_equals_an_arrow_matrix_on_its_pattern)
{
    random_stream stream = {31};
    const triplets cells = stencil_triplets((stencil){12, 12, .speed = 1, .shift = 1}, &stream);
    for (int32_t hub = 0; hub < cells.n; hub += 70) {
        triplets entries = triplets_create(cells.n, cells.count + 2 * cells.n);
        for (int64_t e = 0; e < cells.count; e++)
            triplets_add(&entries, cells.rows[e], cells.columns[e], cells.values[e]);
        for (int32_t i = 0; i < cells.n; i++) {
            triplets_add(&entries, hub, i, i == hub ? 50 : random_real(&stream, -0.3, -0.1));
            triplets_add(&entries, i, hub, -0.5);
        }
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        bicgqoi_precond *precond = sample_precond(0, matrix);
        const double *a = dense_copy(matrix), *p = dense_precond(precond);
        for (int e = 0; e < cells.n * cells.n; e++)
            CHECK(a[e] == 0 || fabs(p[e] - a[e]) < 1e-11);
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}

TEST(no_shift_is_spent_on_making_a_negative_matrix_positive)
{
    bicgqoi_matrix *matrix = sample_matrix(0, 6, 0);
    bicgqoi_precond *precond = NULL;
    CHECK_OK(precond_ilu(&precond, matrix, (ilu_settings){.raise_shift = true, .definite = true}));
    double *opposite = TEST_ARRAY(double, bicgqoi_matrix_entry_count(matrix));
    for (int64_t e = 0; e < bicgqoi_matrix_entry_count(matrix); e++)
        opposite[e] = -matrix->storage.view.values[e];
    CHECK_OK(bicgqoi_matrix_update_blocks(matrix, opposite, 0));
    CHECK_OK(bicgqoi_precond_update(precond));
    CHECK_NEAR(bicgqoi_precond_shift(precond), 0, 0);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
}

TEST(exact_lu_inverts_or_refuses_sparse_matrices_of_zeros_and_ones)
{
    int refused = 0;
    for (int seed = 0; seed < 600; seed++) {
        random_stream stream = {seed};
        const int32_t n = random_integer(&stream, 2, 40), *place = random_permutation(&stream, n);
        triplets entries = triplets_create(n, 3 * n);
        for (int32_t i = 0; i < n; i++) {
            triplets_add(&entries, i, place[i], 1);
            triplets_add(&entries, seed % 2 ? i : i / 3,
                         seed % 4 < 2 ? place[i ^ (i < n - n % 2)] : random_integer(&stream, 0, n - 1), 1);
        }
        bicgqoi_matrix *matrix = triplets_matrix(&entries, BICGQOI_NO_BLOCKS);
        bicgqoi_precond *precond = NULL;
        const int status = bicgqoi_precond_lu(&precond, matrix, 0);
        CHECK(status == BICGQOI_ERROR_SINGULAR ||
              (status == BICGQOI_OK && inversion_error(precond, matrix) < 1e-9));
        refused += status != BICGQOI_OK;
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
    CHECK(refused > 100 && refused < 500);
}

TEST(an_update_follows_new_values_or_leaves_the_old_factors)
{
    bicgqoi_matrix *matrix = sample_matrix(2, 5, 1), *other = sample_matrix(2, 5, 3);
    bicgqoi_precond *precond = sample_precond(4, matrix);
    CHECK_OK(bicgqoi_matrix_update_blocks(matrix, other->storage.view.values, 0));
    CHECK_AT_LEAST(inversion_error(precond, matrix), 1e-2);
    CHECK_OK(bicgqoi_precond_update(precond));
    CHECK_OK(bicgqoi_matrix_update_blocks(matrix, TEST_ARRAY(double, bicgqoi_matrix_entry_count(matrix)), 0));
    CHECK_FAILS(bicgqoi_precond_update(precond), BICGQOI_ERROR_SINGULAR, "row 0");
    CHECK_AT_MOST(inversion_error(precond, other), 1e-11);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
    bicgqoi_matrix_destroy(other);
}
