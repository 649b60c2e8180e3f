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
