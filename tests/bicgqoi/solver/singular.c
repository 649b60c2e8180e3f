/* Systems without a solution, and singular ones with a declared null space. */
#include "support/honesty.h"
#include "support/media.h"
#include "support/solving.h"

/* The Laplacian of a grid with no fixed edge. */
static triplets floating_grid(int nx, int ny, double decades)
{
    random_stream stream = {7};
    const medium grid = {{nx, ny, 1}, nx * ny, TEST_ARRAY(double, nx *ny)};
    for (int32_t i = 0; i < grid.n; i++)
        grid.conductivity[i] = pow(10, random_real(&stream, 0, decades));
    return medium_triplets(&grid, 0, 0);
}

/* b = e_0 - e_1 times `sink`, and c = e_0 - e_(n-1) times `reference`. */
static test_system dipoles(const triplets *entries, double sink, double reference)
{
    const int32_t n = entries->n;
    const test_system system = {.n = n,
                                .matrix = triplets_matrix(entries, 0),
                                .b = TEST_ARRAY(double, n),
                                .c = TEST_ARRAY(double, n)};
    system.b[0] = system.c[0] = 1;
    system.b[1] = -sink;
    system.c[n - 1] = -reference;
    return system;
}

static void check_inconsistent(bicgqoi_solver *solver, const test_system *system, int64_t most_iterations)
{
    CHECK_OK(bicgqoi_solve(solver, system->b, system->c, NULL, NULL));
    CHECK_REASON(solver, INCONSISTENT);
    CHECK(isinf(bicgqoi_solver_goal_error(solver)) && isfinite(bicgqoi_solver_goal(solver)));
    CHECK_AT_MOST((double)(bicgqoi_solver_iterations(solver) + bicgqoi_solver_check_iterations(solver)),
                  (double)most_iterations);
    bicgqoi_solver_destroy(solver);
}

TEST(unbalanced_data_on_a_floating_piece_end_before_the_first_iteration)
{
    static const int sizes[][2] = {{2, 1}, {1000, 1}, {150, 150}};
    for (int variant = 0; variant < 4 * COUNT_OF(sizes); variant++) {
        const triplets entries =
            floating_grid(sizes[variant / 4][0], sizes[variant / 4][1], variant & 2 ? 3 : 0);
        const test_system system = dipoles(&entries, variant % 2, !(variant % 2));
        check_inconsistent(honesty_solver(&system, SETUP_AUTO, variant & 2 ? "certified" : "safe", 1e-8),
                           &system, 0);
        bicgqoi_matrix_destroy(system.matrix);
    }
}

TEST(the_piece_without_a_solution_is_named_among_others)
{
    triplets entries = triplets_create(4, 6);
    triplets_add(&entries, 0, 0, 2);
    triplets_add(&entries, 2, 2, 3);
    for (int k = 0; k < 4; k++)
        triplets_add(&entries, 1 + 2 * (k / 2), 1 + 2 * (k % 2), k / 2 == k % 2 ? 1 : -1);
    bicgqoi_solver *solver =
        solver_for(triplets_matrix(&entries, BICGQOI_NO_BLOCKS), BICGQOI_METHOD_AUTO, NULL);
    CHECK_OK(bicgqoi_solve(solver, (double[]){1, 1, 1, -1}, (double[]){1, 1, 0, 0}, NULL, NULL));
    CHECK_REASON(solver, INCONSISTENT);
    CHECK_CONTAINS(bicgqoi_solver_attempts(solver),
                   "piece with row 1 (counting from 0) every row sums to zero, but c");
    CHECK_OK(bicgqoi_solve(solver, (double[]){1, 1, 1, -1}, (double[]){1, 1, 0, -1}, NULL, NULL));
    CHECK_GOAL(solver, 1.5, 1e-8);
    bicgqoi_solver_destroy(solver);
}

/* Scaled rows and columns hide the null vectors from the sums, and an operator has no entries at all. */
TEST(the_iteration_finds_null_vectors_that_the_entries_do_not_show)
{
    for (int variant = 0; variant < 12; variant++) {
        triplets entries = floating_grid(30, 20, variant % 2);
        for (int64_t e = 0; e < entries.count; e++)
            entries.values[e] *=
                (2 + sin(entries.rows[e])) * (2 + (variant & 2 ? cos : sin)(entries.columns[e]));
        const test_system system = dipoles(&entries, 0, 0);
        static const honesty_setup setups[] = {SETUP_AUTO, SETUP_JACOBI, SETUP_OPERATOR};
        check_inconsistent(honesty_solver(&system, setups[variant / 4], "safe", 1e-2), &system, 1000);
        bicgqoi_matrix_destroy(system.matrix);
    }
}

/* Grounding the last node changes no difference of potentials. */
static test_system grounded(const triplets *entries, double *b, double *c)
{
    triplets changed = *entries;
    changed.values = TEST_ARRAY(double, entries->count);
    for (int64_t e = 0; e < entries->count; e++)
        changed.values[e] =
            entries->values[e] + (entries->rows[e] + entries->columns[e] == 2 * (entries->n - 1));
    test_system system = system_solved(&changed, b, c);
    bicgqoi_matrix_destroy(system.matrix);
    system.matrix = NULL;
    return system;
}

TEST(balanced_data_converge_without_a_declaration_but_cannot_be_certified)
{
    const triplets entries = floating_grid(20, 15, 1);
    const test_system system = dipoles(&entries, 1, 1);
    for (int variant = 0; variant < 4; variant++) {
        bicgqoi_solver *solver = honesty_solver(&system, variant % 2 ? SETUP_OPERATOR : SETUP_AUTO,
                                                variant < 2 ? "safe" : "certified", 1e-8);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_EQUAL(bicgqoi_solver_reason(solver),
                    variant < 2 ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_SINGULAR);
        CHECK_NEAR(bicgqoi_solver_goal(solver) / grounded(&entries, system.b, system.c).goal, 1, 1e-8);
        bicgqoi_solver_destroy(solver);
    }
    bicgqoi_matrix_destroy(system.matrix);
}

static double mean_of(int32_t n, const double *v)
{
    double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += v[i];
    return sum / n;
}

TEST(with_a_declared_null_space_the_goal_is_that_of_the_solution_orthogonal_to_it)
{
    for (int variant = 0; variant < 4 * SETUP_COUNT; variant++) {
        const triplets entries = floating_grid(variant & 1 ? 200 : 20, variant & 1 ? 1 : 15, 2);
        const test_system system = dipoles(&entries, 1, 0);
        const double *shifted = grounded(&entries, system.b, system.c).x;
        double *x = TEST_ARRAY(double, system.n);
        x[3] = 5;
        /* On a chain ILU(0) is exact, and so has no last pivot. */
        const honesty_setup setup =
            variant & 1 ? (variant & 4 ? SETUP_JACOBI : SETUP_AUTO) : (honesty_setup)(variant / 4);
        bicgqoi_solver *solver = honesty_solver(&system, setup, variant & 2 ? "certified" : "safe", 1e-9);
        CHECK(solver != NULL);
        CHECK_OK(bicgqoi_solver_set_null_space(solver, 1, NULL, NULL));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, x, NULL));
        CHECK_GOAL(solver, shifted[0] - mean_of(system.n, shifted), 1e-9);
        CHECK_NEAR(mean_of(system.n, x), 0, 1e-12);
        system.b[1] = -0.99;
        check_inconsistent(solver, &system, 0);
        bicgqoi_matrix_destroy(system.matrix);
    }
}

/* I - P for two states has the right null vector (1, 1), and the stationary distribution (3, 1) on the left.
 */
TEST(left_null_vectors_may_differ_and_wrong_ones_are_refused)
{
    bicgqoi_matrix *matrix = NULL;
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, 2, (int64_t[]){0, 2, 4}, (int32_t[]){0, 1, 0, 1},
                                     (double[]){0.25, -0.25, -0.75, 0.75}, BICGQOI_NO_BLOCKS));
    bicgqoi_solver *solver = solver_for(matrix, BICGQOI_METHOD_AUTO, NULL);
    const double b[] = {1, -3}, c[] = {1, 0}, twice[] = {1, 1, 2, 2}, left[] = {3, 1, 3, 1};
    const int bad = BICGQOI_ERROR_ARGUMENT;
    CHECK_FAILS(bicgqoi_solver_set_null_space(solver, -1, NULL, NULL), bad, "negative");
    CHECK_FAILS(bicgqoi_solver_set_null_space(solver, 2, NULL, NULL), bad, "one constant");
    CHECK_FAILS(bicgqoi_solver_set_null_space(solver, 1, NULL, (double[]){1, NAN}), bad, "entry 1 of left");
    CHECK_OK(bicgqoi_solver_set_null_space(solver, 1, NULL, NULL));
    CHECK_FAILS(bicgqoi_solve(solver, b, c, NULL, NULL), bad, "no null vector of the transpose");
    CHECK_OK(bicgqoi_solver_set_null_space(solver, 2, twice, left));
    CHECK_FAILS(bicgqoi_solve(solver, b, c, NULL, NULL), bad,
                "null vector 1 (counting from 0) is zero or a comb");
    CHECK_OK(bicgqoi_solver_set_null_space(solver, 1, NULL, left));
    CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
    CHECK_GOAL(solver, 2, 1e-8);
    CHECK_OK(bicgqoi_solve(solver, b, twice, NULL, NULL));
    CHECK_GOAL(solver, 0, 0);
    CHECK_OK(bicgqoi_solver_set_null_space(solver, 0, NULL, NULL));
    CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
    CHECK_REASON(solver, INCONSISTENT);
    bicgqoi_solver_destroy(solver);
}
