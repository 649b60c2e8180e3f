#include "bicgqoi/multilevel/linear.h"

#include "support/quadratic.h"
#include "support/solving.h"

TEST(the_hats_of_quadratic_elements_are_found_with_and_without_continuity)
{
    for (int continuous = 0; continuous < 2; continuous++) {
        const triplets entries = quadratic_squares(continuous);
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0), *hats = NULL;
        CHECK_OK(linear_prolongation(&hats, matrix));
        CHECK_EQUAL(bicgqoi_matrix_column_count(hats), (QUADRATIC_CELLS - 1) * (QUADRATIC_CELLS - 1));
        /* Nine nodes of a cell in the middle: each lies between 1, 2 or 4 vertices, at equal distances. */
        for (int k = 0; k < 9; k++) {
            int32_t count = 0;
            double weights[4];
            CHECK_OK(bicgqoi_matrix_get_row(hats, quadratic_unknown(21 + k % 3, 21 + k / 3, continuous),
                                            &count, NULL, weights));
            CHECK_EQUAL(count, (1 + k % 3 % 2) * (1 + k / 3 % 2));
            for (int32_t e = 0; e < count; e++)
                CHECK_NEAR(weights[e], 1.0 / count, 0.01);
        }
        bicgqoi_matrix_destroy(hats);
        bicgqoi_matrix_destroy(matrix);
    }
}

static bicgqoi_status multilevel(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    return bicgqoi_precond_multilevel(precond, matrix, NULL);
}

TEST(a_dg_matrix_needs_few_iterations_without_a_prolongation)
{
    const triplets entries = quadratic_squares(false);
    const test_system known = system_solved(&entries, NULL, NULL);
    bicgqoi_solver *solver = solver_for(known.matrix, BICGQOI_METHOD_AUTO, multilevel);
    CHECK_OK(bicgqoi_solve(solver, known.b, known.c, NULL, NULL));
    CHECK_GOAL(solver, known.goal, 1e-8);
    CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 12);
    bicgqoi_solver_destroy(solver);
}

TEST(stencils_and_systems_of_equations_get_no_hats)
{
    random_stream stream = {3};
    const triplets cells = stencil_triplets((stencil){30, 30, .diagonals = true}, &stream),
                   quadratic = quadratic_squares(true);
    const triplets cases[] = {cells, triplets_in_blocks(&cells, (const int[]){3}, 1, &stream),
                              triplets_in_blocks(&quadratic, (const int[]){2}, 1, &stream)};
    for (int k = 0; k < 2 * COUNT_OF(cases); k++) {
        bicgqoi_matrix *matrix = triplets_matrix(&cases[k / 2], k % 2 ? BICGQOI_NO_BLOCKS : 0), *hats = NULL;
        CHECK_OK(linear_prolongation(&hats, matrix));
        CHECK(!hats);
        bicgqoi_matrix_destroy(matrix);
    }
}
