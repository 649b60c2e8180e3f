#include "support/coarsenings.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    double goal;
    int64_t iterations;
    bicgqoi_method method;
    int levels;
} outcome;

/* By the multilevel preconditioner alone, to a relative 1e-10, with the sides of smooth_sides(). */
static outcome solve(const triplets *entries, const bicgqoi_coarsening *coarsening, int threads)
{
    bicgqoi_matrix *matrix = triplets_matrix(entries, 0);
    bicgqoi_precond *precond;
    bicgqoi_solver *solver;
    double *b = TEST_ARRAY(double, entries->n), *c = TEST_ARRAY(double, entries->n);
    smooth_sides(entries->n, b, c);
    CHECK_OK(bicgqoi_precond_multilevel(&precond, matrix, coarsening));
    CHECK_OK(bicgqoi_solver_create(&solver, matrix));
    CHECK_OK(bicgqoi_solver_set_precond(solver, precond));
    CHECK_OK(bicgqoi_solver_set_threads(solver, threads));
    CHECK_OK(bicgqoi_solver_set_tolerance(solver, 0, 1e-10));
    CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
    CHECK(bicgqoi_solver_converged(solver));
    const outcome result = {bicgqoi_solver_goal(solver), bicgqoi_solver_iterations(solver),
                            bicgqoi_solver_method(solver), bicgqoi_precond_level_count(precond)};
    bicgqoi_solver_destroy(solver);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
    return result;
}

static triplets grid(stencil shape)
{
    random_stream stream = {3};
    return stencil_triplets(shape, &stream);
}

static outcome solve_and_compare(const triplets *entries, const bicgqoi_coarsening *coarsening)
{
    const outcome result = solve(entries, coarsening, 1);
    const test_system known = system_solved(entries, NULL, NULL);
    CHECK_NEAR(result.goal, known.goal, 1e-10 * fabs(known.goal));
    bicgqoi_matrix_destroy(known.matrix);
    return result;
}

TEST(aggregation_solves_jumps_anisotropy_and_advection_in_few_iterations)
{
    const stencil shapes[] = {{.nx = 50, .ny = 50},
                              {.nx = 12, .ny = 12, .nz = 12},
                              {.nx = 50, .ny = 50, .contrast = 6},
                              {.nx = 50, .ny = 50, .anisotropy = 4},
                              {.nx = 50, .ny = 50, .anisotropy = -4},
                              {.nx = 50, .ny = 50, .speed = 0.1},
                              {.nx = 50, .ny = 50, .speed = 1, .central = true},
                              {.nx = 50, .ny = 50, .speed = 10}};
    for (int k = 0; k < COUNT_OF(shapes); k++) {
        const triplets entries = grid(shapes[k]);
        const outcome result = solve_and_compare(&entries, NULL);
        CHECK_AT_MOST((double)result.iterations, 20);
        CHECK_EQUAL(result.method, shapes[k].speed == 0 ? BICGQOI_METHOD_CG : BICGQOI_METHOD_BICG);
    }
}

TEST(a_negative_definite_matrix_is_as_easy_as_its_opposite)
{
    const triplets entries = grid((stencil){.nx = 50, .ny = 50, .contrast = 2});
    const outcome positive = solve(&entries, NULL, 1);
    for (int64_t k = 0; k < entries.count; k++)
        entries.values[k] *= -1;
    CHECK_AT_MOST((double)solve_and_compare(&entries, NULL).iterations, (double)positive.iterations + 2);
}

TEST(iterations_hardly_grow_with_the_grid)
{
    const triplets small = grid((stencil){.nx = 40, .ny = 40}), large = grid((stencil){.nx = 200, .ny = 200});
    const outcome few = solve(&small, NULL, 1), many = solve(&large, NULL, 1);
    CHECK(many.levels > few.levels);
    CHECK_AT_MOST((double)many.iterations, (double)few.iterations + 2);
}

TEST(each_component_of_a_block_system_gets_its_coarse_functions)
{
    /* The Laplacian times a dense 2 x 2 matrix. The vector of ones alone would miss (1, -1). */
    const triplets scalars = grid((stencil){.nx = 90, .ny = 90});
    const double coupling[2][2] = {{2, 1}, {1, 3}};
    triplets entries = triplets_create(2 * scalars.n, 4 * scalars.count);
    for (int64_t k = 0; k < scalars.count; k++)
        for (int e = 0; e < 4; e++)
            triplets_add(&entries, 2 * scalars.rows[k] + e / 2, 2 * scalars.columns[k] + e % 2,
                         coupling[e / 2][e % 2] * scalars.values[k]);
    const outcome result = solve(&entries, NULL, 1);
    CHECK_AT_LEAST(result.levels, 3);
    CHECK_AT_MOST((double)result.iterations, 12);
}

TEST(a_smoother_that_would_diverge_is_shifted)
{
    /* Diffusion mostly along (2, 1), whose mixed derivative has positive entries. */
    const int side = 50, n = side * side;
    const double xx = 4.001, yy = 1.001, xy = 2;
    const double weights[3][3] = {{-xy / 2, -yy, xy / 2}, {-xx, 2 * (xx + yy), -xx}, {xy / 2, -yy, -xy / 2}};
    triplets entries = triplets_create(n, 9 * n);
    for (int i = 0; i < 9 * n; i++) {
        const int row = i / 9, x = row % side + i % 3 - 1, y = row / side + i / 3 % 3 - 1;
        if (x >= 0 && x < side && y >= 0 && y < side)
            triplets_add(&entries, row, x + side * y, weights[i / 3 % 3][i % 3]);
    }
    CHECK_EQUAL(solve_and_compare(&entries, NULL).method, BICGQOI_METHOD_CG);
    bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
    bicgqoi_precond *precond;
    CHECK_OK(bicgqoi_precond_multilevel(&precond, matrix, NULL));
    CHECK(bicgqoi_precond_shift(precond) > 0);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
}

TEST(pure_advection_and_small_matrices_get_no_coarse_level)
{
    const triplets flow = grid((stencil){.nx = 40, .ny = 40, .speed = -1e6}),
                   tiny = grid((stencil){.nx = 9, .ny = 9});
    const outcome results[] = {solve_and_compare(&flow, NULL), solve_and_compare(&tiny, NULL)};
    for (int k = 0; k < 2; k++) {
        CHECK_EQUAL(results[k].levels, 1);
        CHECK_AT_MOST((double)results[k].iterations, 3);
    }
}

TEST(empty_and_repeated_columns_of_a_prolongation_do_no_harm)
{
    const triplets entries = grid((stencil){.nx = 20, .ny = 20});
    triplets basis = triplets_create(entries.n, 2 * entries.n);
    for (int32_t i = 0; i < entries.n; i++) {
        triplets_add(&basis, i, i / 20, 1);
        if (i < 20)
            triplets_add(&basis, i, 21, 1);
    }
    bicgqoi_coarsening *coarsening = coarsening_from(&basis, 23);
    CHECK_EQUAL(solve_and_compare(&entries, coarsening).levels, 2);
    bicgqoi_coarsening_destroy(coarsening);
}

TEST(threads_change_neither_the_goal_nor_much_the_iterations)
{
    const triplets entries = grid((stencil){.nx = 190, .ny = 190, .speed = 0.05});
    bicgqoi_coarsening *coarsening;
    CHECK_OK(bicgqoi_coarsening_create(&coarsening));
    CHECK_OK(bicgqoi_coarsening_set_threads(coarsening, 1));
    const outcome serial = solve(&entries, coarsening, 1);
    for (int threads = 2; threads <= 8; threads += 3) {
        CHECK_OK(bicgqoi_coarsening_set_threads(coarsening, threads));
        const outcome result = solve(&entries, coarsening, threads);
        CHECK_NEAR(result.goal, serial.goal, 2e-10 * serial.goal);
        CHECK_AT_MOST((double)result.iterations, 1.3 * (double)serial.iterations);
    }
    bicgqoi_coarsening_destroy(coarsening);
}

TEST(an_update_follows_the_values_and_keeps_the_levels)
{
    enum {
        N = 2000
    };
    /*
     * Twice the matrix gives half the result. Much more on the diagonal would make aggregation stop at once.
     */
    int64_t *offsets = TEST_ARRAY(int64_t, N + 1);
    int32_t *columns = TEST_ARRAY(int32_t, 3 * N);
    double *values = TEST_ARRAY(double, 3 * N), *b = TEST_ARRAY(double, N), *before = TEST_ARRAY(double, N),
           *after = TEST_ARRAY(double, N);
    for (int32_t i = 0, count = 0; i < N; offsets[++i] = count) {
        for (int32_t j = i - (i > 0); j <= i + (i < N - 1); j++) {
            columns[count] = j;
            values[count++] = i == j ? 2 : -1;
        }
    }
    bicgqoi_matrix *matrix;
    bicgqoi_precond *precond;
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, N, offsets, columns, values, BICGQOI_COPY));
    CHECK_OK(bicgqoi_precond_multilevel(&precond, matrix, NULL));
    const int32_t coarse_size = bicgqoi_precond_level_size(precond, 1);
    CHECK(coarse_size > 0 && coarse_size < N / 2);
    smooth_sides(N, b, after);
    CHECK_OK(bicgqoi_precond_apply(precond, b, before));
    for (int64_t k = 0; k < offsets[N]; k++)
        values[k] *= 2;
    CHECK_OK(bicgqoi_matrix_update_csr(matrix, offsets, columns, values, BICGQOI_COPY));
    CHECK_OK(bicgqoi_precond_update(precond));
    CHECK_OK(bicgqoi_precond_apply(precond, b, after));
    CHECK_NEAR(2 * dot_product(N, b, after) / dot_product(N, b, before), 1, 1e-9);
    for (int64_t k = 0; k < offsets[N]; k++)
        values[k] += values[k] > 0 ? 1000 : 0;
    CHECK_OK(bicgqoi_matrix_update_csr(matrix, offsets, columns, values, BICGQOI_COPY));
    CHECK_OK(bicgqoi_precond_update(precond));
    CHECK_EQUAL(bicgqoi_precond_level_size(precond, 1), coarse_size);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
}

/* The attempts of a solver that is given a coarsening, on a system whose goal it must find. */
static const char *attempts_on(const triplets *entries)
{
    const test_system known = system_solved(entries, NULL, NULL);
    bicgqoi_coarsening *coarsening;
    bicgqoi_solver *solver;
    CHECK_OK(bicgqoi_coarsening_create(&coarsening));
    CHECK_OK(bicgqoi_solver_create(&solver, known.matrix));
    CHECK_OK(bicgqoi_solver_set_coarsening(solver, coarsening));
    bicgqoi_coarsening_destroy(coarsening);
    CHECK_OK(bicgqoi_solve(solver, known.b, known.c, NULL, NULL));
    CHECK(bicgqoi_solver_converged(solver));
    CHECK_NEAR(bicgqoi_solver_goal(solver), known.goal, 1e-8 * fabs(known.goal));
    const char *attempts = test_format("%s", bicgqoi_solver_attempts(solver));
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(known.matrix);
    return attempts;
}

TEST(a_solver_starts_with_its_coarsening_and_leaves_it_without_progress)
{
    const triplets easy = grid((stencil){.nx = 40, .ny = 40}),
                   waves = grid((stencil){.nx = 40, .ny = 40, .shift = -3});
    const char *attempts = attempts_on(&easy);
    CHECK_CONTAINS(attempts, "cg with multilevel: converged");
    CHECK(!strstr(attempts, "ilu0"));
    attempts = attempts_on(&waves);
    CHECK_CONTAINS(attempts, "multilevel");
    CHECK_CONTAINS(attempts, "ilu0");
}

TEST(prolongations_that_do_not_fit_are_refused)
{
    const triplets entries = grid((stencil){.nx = 5, .ny = 5});
    bicgqoi_matrix *matrix = triplets_matrix(&entries, 0), *tall;
    bicgqoi_coarsening *coarsening = coarsening_by_runs(30, 3);
    bicgqoi_precond *precond = NULL;
    bicgqoi_solver *solver;
    CHECK_OK(bicgqoi_solver_create(&solver, matrix));
    CHECK_OK(bicgqoi_matrix_from_triplets(&tall, 9, 2, 1, entries.rows, entries.columns, entries.values, 0));
    CHECK_FAILS(bicgqoi_precond_multilevel(&precond, matrix, coarsening), BICGQOI_ERROR_ARGUMENT,
                "has 30 rows");
    CHECK_FAILS(bicgqoi_solver_set_coarsening(solver, coarsening), BICGQOI_ERROR_ARGUMENT, "25 unknowns");
    CHECK_FAILS(bicgqoi_precond_multilevel(&precond, tall, NULL), BICGQOI_ERROR_ARGUMENT, "square");
    CHECK_FAILS(bicgqoi_coarsening_add_prolongation(coarsening, matrix), BICGQOI_ERROR_ARGUMENT, "more rows");
    CHECK_FAILS(bicgqoi_coarsening_add_prolongation(coarsening, tall), BICGQOI_ERROR_ARGUMENT, "10 unknowns");
    CHECK_FAILS(bicgqoi_coarsening_set_threads(coarsening, -1), BICGQOI_ERROR_ARGUMENT, "negative");
    CHECK(!precond);
    bicgqoi_solver_destroy(solver);
    bicgqoi_coarsening_destroy(coarsening);
    bicgqoi_matrix_destroy(tall);
    bicgqoi_matrix_destroy(matrix);
}
