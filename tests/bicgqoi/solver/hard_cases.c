/*
 * Inputs that are known to trouble Krylov solvers. Each is tried with every method and preconditioner that
 * applies.
 */
#include "support/solving.h"

enum {
    SETUPS = 10,
    GENERAL_SETUPS = 7 /* The others are for positive definite systems. */
};

static bicgqoi_solver *solver_with_setup(int setup, const triplets *entries)
{
    static const bicgqoi_method methods[] = {BICGQOI_METHOD_BICG, BICGQOI_METHOD_GMRES, BICGQOI_METHOD_CG};
    const int precond = (setup + 2) % 3;
    return solver_for(triplets_matrix(entries, BICGQOI_NO_BLOCKS),
                      setup ? methods[(setup - 1) / 3] : BICGQOI_METHOD_AUTO,
                      setup == 0 || precond == 0 ? NULL
                      : precond == 1             ? no_precond
                                                 : exact_precond);
}

static triplets laplacian(int side)
{
    random_stream stream = {1};
    return stencil_triplets((stencil){side, side, .contrast = 0.5}, &stream);
}

static test_system reference(const triplets *entries, double *b, double *c)
{
    test_system system = system_solved(entries, b, c);
    bicgqoi_matrix_destroy(system.matrix);
    system.matrix = NULL;
    return system;
}

static double *scaled(int64_t n, const double *v, double factor)
{
    double *result = TEST_ARRAY(double, n);
    for (int64_t i = 0; i < n; i++)
        result[i] = factor * v[i];
    return result;
}

static double *unit_vector(int32_t n, int32_t index)
{
    double *v = TEST_ARRAY(double, n);
    v[index] = 1;
    return v;
}

static void check_all_setups(const triplets *entries, double *b, double *c, int setups)
{
    const test_system system = reference(entries, b, c);
    for (int setup = 0; setup < setups; setup++) {
        bicgqoi_solver *solver = solver_with_setup(setup, entries);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_zero_right_hand_side_gives_exactly_zero_and_the_other_side_can_still_be_solved)
{
    const triplets entries = laplacian(8);
    const test_system system = reference(&entries, NULL, NULL);
    for (int variant = 0; variant < 3 * SETUPS; variant++) {
        bicgqoi_solver *solver = solver_with_setup(variant / 3, &entries);
        const double keep_b = variant % 3 == 1, keep_c = variant % 3 == 2;
        double *b = scaled(system.n, system.b, keep_b), *c = scaled(system.n, system.c, keep_c),
               *x = scaled(system.n, system.b, 1), *y = scaled(system.n, system.b, 1);
        CHECK_OK(bicgqoi_solve(solver, b, c, x, y));
        CHECK_GOAL(solver, 0, 0);
        CHECK_EQUAL(bicgqoi_solver_iterations(solver), 0);
        bicgqoi_stop *stop = NULL;
        CHECK_OK(bicgqoi_stop_residual(&stop, 1e-11));
        give_stop(solver, stop);
        CHECK_OK(bicgqoi_solve(solver, b, c, x, y));
        CHECK_GOAL(solver, 0, 0);
        CHECK_AT_MOST(largest_difference(system.n, x, scaled(system.n, system.x, keep_b)), 1e-9);
        CHECK_AT_MOST(largest_difference(system.n, y, scaled(system.n, system.y, keep_c)), 1e-9);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_goal_of_zero_ends_soon_under_a_relative_tolerance_and_converges_under_an_absolute_one)
{
    random_stream stream = {1};
    const triplets entries = stencil_triplets((stencil){.nx = 10, .ny = 10}, &stream);
    double *b = TEST_ARRAY(double, 100), *c = TEST_ARRAY(double, 100);
    for (int i = 0; i < 100; i++) {
        b[i] = 1;
        c[i] = i % 10 - 4.5;
    }
    for (int setup = 0; setup < SETUPS; setup++) {
        bicgqoi_solver *solver = solver_with_setup(setup, &entries);
        CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
        CHECK_REASON(solver, ROUNDING);
        CHECK_NEAR(bicgqoi_solver_goal(solver), 0, bicgqoi_solver_goal_error(solver));
        CHECK_AT_MOST(bicgqoi_solver_goal_error(solver), 1e-10);
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 100);
        CHECK_OK(bicgqoi_solver_set_tolerance(solver, 1e-9, 1e-8));
        CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
        CHECK_REASON(solver, CONVERGED);
        CHECK_NEAR(bicgqoi_solver_goal(solver), 0, 1e-9);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(scaling_the_data_by_a_hundred_orders_of_magnitude_scales_the_goal)
{
    const triplets plain = laplacian(7);
    const test_system system = reference(&plain, NULL, NULL);
    for (int variant = 0; variant < 27 * SETUPS; variant++) {
        const double matrix_scale = pow(1e100, variant % 3 - 1), b_scale = pow(1e100, variant / 3 % 3 - 1),
                     c_scale = pow(1e100, variant / 9 % 3 - 1);
        triplets entries = plain;
        entries.values = scaled(plain.count, plain.values, matrix_scale);
        bicgqoi_solver *solver = solver_with_setup(variant / 27, &entries);
        CHECK_OK(bicgqoi_solve(solver, scaled(system.n, system.b, b_scale),
                               scaled(system.n, system.c, c_scale), NULL, NULL));
        CHECK_GOAL(solver, system.goal * b_scale * c_scale / matrix_scale, 1e-8);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(the_identity_and_a_single_equation_are_solved)
{
    triplets identity = triplets_create(30, 30), single = triplets_create(1, 1);
    for (int32_t i = 0; i < 30; i++)
        triplets_add(&identity, i, i, 1);
    triplets_add(&single, 0, 0, 3);
    check_all_setups(&identity, NULL, NULL, SETUPS);
    check_all_setups(&identity, unit_vector(30, 0), unit_vector(30, 1), SETUPS);
    check_all_setups(&single, NULL, NULL, SETUPS);
    single.values[0] = -7;
    check_all_setups(&single, NULL, NULL, GENERAL_SETUPS);
}

TEST(an_exact_guess_is_kept_and_one_wrong_by_1e12_is_overcome)
{
    const triplets entries = laplacian(12);
    const test_system system = reference(&entries, NULL, NULL);
    random_stream stream = {2};
    for (int variant = 0; variant < 4 * SETUPS; variant++) {
        bicgqoi_solver *solver = solver_with_setup(variant / 4, &entries);
        double *x = variant & 1 ? scaled(system.n, random_vector(&stream, system.n), 1e12)
                                : scaled(system.n, system.x, 1);
        double *y = variant & 2 ? scaled(system.n, random_vector(&stream, system.n), 1e12)
                                : scaled(system.n, system.y, 1);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, x, y));
        CHECK_GOAL(solver, system.goal, 1e-8);
        CHECK(variant % 4 != 0 || bicgqoi_solver_iterations(solver) == 0);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_source_and_a_goal_with_disjoint_supports_meet)
{
    const triplets entries = laplacian(20);
    double *b = unit_vector(400, 21), *c = unit_vector(400, 378);
    check_all_setups(&entries, b, c, SETUPS);
    const double goal = reference(&entries, b, c).goal;
    for (int setup = 0; setup < SETUPS; setup++) {
        bicgqoi_solver *solver = solver_with_setup(setup, &entries);
        CHECK_OK(bicgqoi_solver_set_tolerance(solver, goal / 10, 0));
        CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
        CHECK_GOAL(solver, goal, 0.1);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_goal_that_is_exponentially_small_keeps_its_relative_accuracy)
{
    for (int k = 0; k < 3; k++) {
        random_stream stream = {1};
        const triplets entries = stencil_triplets(
            (stencil){60, 60, .speed = k == 1 ? 3 : 0, .shift = 5 * k * (k - 1) + (k == 0)}, &stream);
        const test_system system = system_solved(&entries, unit_vector(3600, 3538), unit_vector(3600, 61));
        bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
        CHECK_AT_MOST(system.goal, 1e-30);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(orthogonal_first_residuals_do_not_end_the_solve)
{
    const triplets entries = laplacian(8);
    double *b = TEST_ARRAY(double, 64), *c = TEST_ARRAY(double, 64);
    for (int i = 0; i < 64; i++) {
        b[i] = 1;
        c[i] = i < 32 ? 1 : -1;
    }
    check_all_setups(&entries, b, c, SETUPS);
}

TEST(skew_symmetric_and_permutation_matrices_are_solved)
{
    triplets skew = triplets_create(24, 48), shift = triplets_create(24, 24);
    for (int32_t i = 0; i < 24; i++) {
        triplets_add(&shift, i, (i + 1) % 24, 1);
        triplets_add(&skew, i, (i + 1) % 24, i < 23 ? 1 + 0.1 * i : 0);
        triplets_add(&skew, (i + 1) % 24, i, i < 23 ? -1 - 0.1 * i : 0);
    }
    check_all_setups(&skew, NULL, NULL, GENERAL_SETUPS);
    check_all_setups(&skew, unit_vector(24, 0), unit_vector(24, 5), GENERAL_SETUPS);
    check_all_setups(&shift, unit_vector(24, 0), unit_vector(24, 1), GENERAL_SETUPS);
    const test_system system = reference(&skew, NULL, NULL);
    for (int setup = 0; setup < GENERAL_SETUPS; setup++) {
        bicgqoi_solver *solver = solver_with_setup(setup, &skew);
        CHECK_OK(bicgqoi_solver_set_tolerance(solver, 1e-9, 0));
        CHECK_OK(bicgqoi_solve(solver, system.b, NULL, NULL, NULL));
        CHECK_REASON(solver, CONVERGED);
        CHECK_NEAR(bicgqoi_solver_goal(solver), 0, 1e-9);
        bicgqoi_solver_destroy(solver);
    }
}

/* Make every row sum to zero, or clear row 5. */
static triplets singular_matrix(int side, bool zero_row)
{
    triplets entries = laplacian(side);
    double *sums = TEST_ARRAY(double, entries.n);
    for (int64_t e = 0; e < entries.count; e++)
        sums[entries.rows[e]] += entries.values[e];
    for (int64_t e = 0; e < entries.count; e++)
        entries.values[e] -= zero_row ? (entries.rows[e] == 5) * entries.values[e]
                                      : (entries.rows[e] == entries.columns[e]) * sums[entries.rows[e]];
    return entries;
}

TEST(a_singular_matrix_never_converges_and_leaves_a_finite_result)
{
    for (int variant = 0; variant < 4 * GENERAL_SETUPS; variant++) {
        if (variant / 4 % 3 == 0 && variant >= 4)
            continue;
        const triplets entries = singular_matrix(variant & 2 ? 3 : 12, variant & 1);
        double *b = TEST_ARRAY(double, entries.n), *c = TEST_ARRAY(double, entries.n),
               *x = TEST_ARRAY(double, entries.n);
        smooth_sides(entries.n, b, c);
        bicgqoi_solver *solver = solver_with_setup(variant / 4, &entries);
        CHECK_OK(bicgqoi_solve(solver, b, c, x, NULL));
        if (bicgqoi_solver_converged(solver))
            test_fail(__FILE__, __LINE__, "variant %d: %s", variant, bicgqoi_solver_attempts(solver));
        CHECK(isfinite(bicgqoi_solver_goal(solver)) && isfinite(euclidean_norm(entries.n, x)));
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 10000);
        if (bicgqoi_solver_reason(solver) == BICGQOI_REASON_SINGULAR)
            CHECK(isinf(bicgqoi_solver_goal_error(solver)));
        if (variant == 1)
            CHECK_REASON(solver, SINGULAR);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_block_size_need_not_divide_the_number_of_rows)
{
    const test_system system = grid_system(10, 1);
    for (int32_t size = 3; size < 300; size = 2 * size + 1) {
        bicgqoi_matrix *blocked = NULL;
        CHECK_OK(bicgqoi_matrix_with_block_size(&blocked, system.matrix, size));
        bicgqoi_solver *solver = solver_for(blocked, BICGQOI_METHOD_BICG, bicgqoi_precond_block_ilu0);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        bicgqoi_solver_destroy(solver);
    }
    bicgqoi_matrix_destroy(system.matrix);
}

TEST(a_tolerance_below_rounding_ends_soon_and_says_so)
{
    const triplets entries = laplacian(12);
    const test_system system = reference(&entries, NULL, NULL);
    for (int variant = 0; variant < 4 * SETUPS; variant++) {
        bicgqoi_solver *solver = solver_with_setup(variant / 4, &entries);
        bicgqoi_stop *stop = NULL;
        if (variant % 4 == 3)
            CHECK_OK(bicgqoi_stop_sigma(&stop, 1e-30, 0.1, 10));
        else
            CHECK_OK((variant % 4 == 0   ? bicgqoi_stop_safe
                      : variant % 4 == 1 ? bicgqoi_stop_residual
                                         : bicgqoi_stop_preconditioned_residual)(&stop, 1e-30));
        give_stop(solver, stop);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_REASON(solver, ROUNDING);
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 200);
        CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
        CHECK_AT_MOST(bicgqoi_solver_goal_error(solver), 1e-12 * system.goal);
        bicgqoi_solver_destroy(solver);
    }
}
