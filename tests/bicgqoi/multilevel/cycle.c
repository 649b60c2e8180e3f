#include "bicgqoi/precond/precond.h"
#include "support/coarsenings.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

static const int MIXED_SIZES[] = {3, 1, 10, 4}, EQUAL_SIZES[] = {3};

/* Scalars, equal blocks and mixed blocks, in turn. */
static bicgqoi_matrix *matrix_of_kind(stencil shape, int kind)
{
    random_stream stream = {7};
    const triplets scalars = stencil_triplets(shape, &stream);
    if (kind == 0)
        return triplets_matrix(&scalars, BICGQOI_NO_BLOCKS);
    const triplets blocks = kind == 1 ? triplets_in_blocks(&scalars, EQUAL_SIZES, 1, &stream)
                                      : triplets_in_blocks(&scalars, MIXED_SIZES, 4, &stream);
    return triplets_matrix(&blocks, 0);
}

/* Checks v' (B u) = u' (B' v), where B' is B itself if the matrix is symmetric. */
static void check_transpose(stencil shape, int kind, bool with_prolongation)
{
    bicgqoi_matrix *matrix = matrix_of_kind(shape, kind);
    const int32_t n = bicgqoi_matrix_row_count(matrix);
    bicgqoi_coarsening *coarsening = with_prolongation ? coarsening_by_runs(n, 4) : NULL;
    bicgqoi_precond *precond;
    CHECK_OK(bicgqoi_precond_multilevel(&precond, matrix, coarsening));
    bicgqoi_coarsening_destroy(coarsening);
    bicgqoi_matrix_destroy(matrix);
    CHECK_AT_LEAST(bicgqoi_precond_level_count(precond), 2);
    double *u = TEST_ARRAY(double, n), *v = TEST_ARRAY(double, n), *image = TEST_ARRAY(double, n);
    smooth_sides(n, u, v);
    CHECK_OK(bicgqoi_precond_apply(precond, u, image));
    const double form = dot_product(n, v, image);
    CHECK_OK(shape.speed == 0 ? bicgqoi_precond_apply(precond, v, image)
                              : bicgqoi_precond_apply_transpose(precond, v, image));
    CHECK_NEAR(dot_product(n, u, image), form, 1e-11 * fabs(form));
    bicgqoi_precond_destroy(precond);
}

TEST(the_transpose_is_exact)
{
    for (int k = 0; k < 6; k++)
        check_transpose((stencil){.nx = 40, .ny = 37, .speed = 0.2, .contrast = 1, .diagonals = true}, k / 2,
                        k % 2);
}

TEST(a_symmetric_matrix_gets_a_symmetric_cycle)
{
    for (int k = 0; k < 6; k++)
        check_transpose((stencil){.nx = 40, .ny = 37, .contrast = 1, .diagonals = true}, k / 2, k % 2);
}

TEST(both_sides_together_give_what_each_gives_alone)
{
    for (int k = 0; k < 6; k++) {
        bicgqoi_matrix *matrix = matrix_of_kind((stencil){.nx = 70, .ny = 60, .speed = 0.3 * (k % 2)}, k / 2);
        const int32_t n = bicgqoi_matrix_row_count(matrix);
        bicgqoi_precond *precond;
        CHECK_OK(bicgqoi_precond_multilevel(&precond, matrix, NULL));
        double *u = TEST_ARRAY(double, n), *v = TEST_ARRAY(double, n), *alone = TEST_ARRAY(double, 2 * n),
               *together = TEST_ARRAY(double, 2 * n);
        smooth_sides(n, u, v);
        CHECK_OK(bicgqoi_precond_apply(precond, u, alone));
        CHECK_OK(bicgqoi_precond_apply_transpose(precond, v, alone + n));
        for (int threads = 1; threads <= 4; threads++) {
            CHECK_OK(precond->kind->apply(precond->state, threads, (const double *const[2]){u, v},
                                          (double *const[2]){together, together + n}));
            CHECK_AT_MOST(largest_difference(2 * n, alone, together),
                          1e-11 * sqrt(dot_product(n, alone, alone)));
        }
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}

static bicgqoi_precond *precond_of_kind(int kind, bicgqoi_matrix *matrix)
{
    bicgqoi_precond *precond = NULL;
    bicgqoi_coarsening *coarsening;
    CHECK_OK(bicgqoi_coarsening_create(&coarsening));
    CHECK_OK(bicgqoi_coarsening_set_threads(coarsening, 2));
    CHECK_OK(kind == 0   ? bicgqoi_precond_none(&precond, matrix->rows)
             : kind == 1 ? bicgqoi_precond_block_jacobi(&precond, matrix)
             : kind == 2 ? bicgqoi_precond_block_ilu0_ordered(&precond, matrix, BICGQOI_ORDERING_RCM, 0)
             : kind == 3 ? bicgqoi_precond_lu(&precond, matrix, 0)
                         : bicgqoi_precond_multilevel(&precond, matrix, coarsening));
    bicgqoi_coarsening_destroy(coarsening);
    return precond;
}

/* The product if `precond` is NULL. */
static void check_lanes(bicgqoi_matrix *matrix, bicgqoi_precond *precond, int threads)
{
    const int64_t n = matrix->rows, length = n * LANES;
    double *all = TEST_ARRAY(double, 4 * length + LANES), *one = TEST_ARRAY(double, 2 * n);
    all += (LANES - (uintptr_t)all / sizeof *all % LANES) % LANES;
    random_fill(&(random_stream){9}, 2 * length, all);
    const double *const in[2] = {all, all + length};
    double *const out[2] = {all + 2 * length, all + 3 * length};
    if (precond)
        CHECK_OK(precond_apply_lanes(precond, threads, in, out));
    else
        matrix_apply_lanes(matrix, threads, in, out);
    for (int k = 0; k < 2 * LANES; k += 3) {
        const int side = k / LANES, lane = k % LANES;
        for (int64_t i = 0; i < n; i++)
            one[i] = in[side][i * LANES + lane];
        CHECK_OK(precond
                     ? (side ? bicgqoi_precond_apply_transpose : bicgqoi_precond_apply)(precond, one, one + n)
                     : (side ? bicgqoi_matrix_apply_transpose : bicgqoi_matrix_apply)(matrix, one, one + n));
        for (int64_t i = 0; i < n; i++)
            one[i] = out[side][i * LANES + lane];
        CHECK_AT_MOST(largest_difference(n, one, one + n), 1e-11 * sqrt(dot_product((int32_t)n, one, one)));
    }
}

TEST(each_lane_gets_what_it_would_alone)
{
    for (int k = 0; k < 6; k++) {
        const int side = k < 2 ? 100 : 16;
        bicgqoi_matrix *matrix =
            matrix_of_kind((stencil){side, side, .speed = 0.3 * (k % 2), .contrast = 1}, k / 2);
        for (int kind = 0; kind < 5; kind++) {
            bicgqoi_precond *precond = precond_of_kind(kind, matrix);
            check_lanes(matrix, precond, 1 + kind / 2);
            bicgqoi_precond_destroy(precond);
        }
        check_lanes(matrix, NULL, 1 + k);
        bicgqoi_matrix_destroy(matrix);
    }
}
