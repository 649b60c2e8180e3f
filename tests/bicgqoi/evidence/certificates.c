/* The bounds on the goal's error, against the error of a reference solution. */
#include "bicgqoi/evidence/forest.h"
#include "support/hidden.h"
#include "support/honesty.h"
#include "support/media.h"
#include "support/quadruple.h"
#include "support/solving.h"

#include <stdlib.h>

static double failure_probability(const bicgqoi_solver *solver)
{
    return bicgqoi_solver_get(solver, BICGQOI_QUANTITY_FAILURE_PROBABILITY, BICGQOI_PRIMAL);
}

static test_system with_smooth_sides(const triplets *entries)
{
    double *b = TEST_ARRAY(double, entries->n), *c = TEST_ARRAY(double, entries->n);
    smooth_sides(entries->n, b, c);
    const test_system system = system_solved_in_quadruple(entries, b, c);
    CHECK(isfinite(system.goal));
    return system;
}

typedef enum {
    DOMINANT,
    NEGATED,
    H_MATRIX,
    INDEFINITE,
    KIND_COUNT
} matrix_kind;

/* The H-matrix has entries of either sign, and scaled columns that hide its dominance. */
static triplets matrix_of_kind(matrix_kind kind)
{
    random_stream stream = {3};
    triplets entries =
        stencil_triplets((stencil){14, 12, .speed = 0.7, .shift = kind == INDEFINITE ? -0.9 : 0}, &stream);
    for (int64_t e = 0; e < entries.count && kind == NEGATED; e++)
        entries.values[e] *= -1;
    for (int64_t e = 0; e < entries.count && kind == H_MATRIX; e++)
        entries.values[e] *= (random_integer(&stream, 0, 3) ? 1 : -1) * (1 + 10 * (entries.columns[e] % 3));
    return entries;
}

TEST(certified_is_a_proof_for_h_matrices_and_covers_the_error_at_every_iteration)
{
    for (int variant = 0; variant < 2 * KIND_COUNT; variant++) {
        const matrix_kind kind = (matrix_kind)(variant / 2);
        const honesty_setup setup = variant % 2 ? SETUP_OPERATOR : SETUP_AUTO;
        const triplets entries = matrix_of_kind(kind);
        const test_system system = with_smooth_sides(&entries);
        const bool is_proof = setup == SETUP_AUTO && kind != INDEFINITE;
        bicgqoi_solver *solver = honesty_solver(&system, setup, "certified", 1e-9);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-9);
        CHECK_EQUAL(bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_GOAL), is_proof);
        CHECK(is_proof ? failure_probability(solver) == 0 : failure_probability(solver) > 0);
        CHECK_AT_MOST(failure_probability(solver), 1e-6);
        CHECK_EQUAL(bicgqoi_solver_check_iterations(solver) == 0, is_proof && kind != H_MATRIX);
        for (int64_t limit = bicgqoi_solver_iterations(solver); limit >= 0; limit--) {
            CHECK_OK(bicgqoi_solver_set_max_iterations(solver, limit));
            CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
            CHECK(isfinite(bicgqoi_solver_goal_error(solver)));
            CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
            CHECK_EQUAL(bicgqoi_solver_check_iterations(solver), 0);
        }
        bicgqoi_solver_destroy(solver);
        bicgqoi_matrix_destroy(system.matrix);
    }
}

/* On a chain with one fixed end the forest is the whole graph, and with b = c Cauchy-Schwarz is sharp too. */
TEST(the_forest_of_a_chain_gives_the_error_itself)
{
    random_stream stream = {5};
    const medium chain = {{50, 1, 1}, 50, TEST_ARRAY(double, 50)};
    for (int32_t i = 0; i < chain.n; i++)
        chain.conductivity[i] = pow(10, random_real(&stream, 0, 8));
    const triplets entries = medium_triplets(&chain, 1, 0);
    double *b = random_vector(&stream, entries.n);
    const test_system system = system_solved_in_quadruple(&entries, b, b);
    bicgqoi_solver *solver = honesty_solver(&system, SETUP_JACOBI, "certified", 0);
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 7));
    CHECK_OK(bicgqoi_solve(solver, b, NULL, NULL, NULL));
    const double error = system.goal - bicgqoi_solver_goal(solver);
    CHECK_AT_LEAST(bicgqoi_solver_goal_error(solver), error);
    CHECK_AT_MOST(bicgqoi_solver_goal_error(solver), 1.001 * error);
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(system.matrix);
}

/* Nodes 0 and 1 have the grounds 3 and 7. From node 2, 1/3 + 1/3 is more than 1/2.5 + 1/7. */
TEST(among_like_edges_the_forest_takes_the_path_of_least_resistance)
{
    const int64_t offsets[] = {0, 2, 4, 7};
    const int32_t columns[] = {0, 2, 1, 2, 0, 1, 2};
    const double values[] = {6, -3, 9.5, -2.5, -3, -2.5, 5.5};
    bicgqoi_matrix *matrix = NULL;
    forest tree;
    CHECK_OK(bicgqoi_matrix_from_csr(&matrix, 3, offsets, columns, values, BICGQOI_NO_BLOCKS));
    CHECK_OK(forest_build(&tree, matrix));
    CHECK(tree.is_proof);
    CHECK_EQUAL(tree.nodes[2].row, 2);
    CHECK_EQUAL(tree.nodes[tree.nodes[2].parent].row, 1);
    free(tree.nodes);
    bicgqoi_matrix_destroy(matrix);
}

/* Block Jacobi alone takes 1,500 steps for the comparison system of this chain. */
TEST(a_weak_preconditioner_does_not_hold_up_the_proof_for_a_markov_chain)
{
    const test_system system = hidden_system(HIDDEN_MARKOV_CHAINS, 8, 600);
    bicgqoi_solver *solver = honesty_solver(&system, SETUP_JACOBI, "certified", 1e-4);
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 400));
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK(failure_probability(solver) == 0);
    CHECK_AT_MOST((double)bicgqoi_solver_check_iterations(solver), 399);
    CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(system.matrix);
}

static void copy_values(bicgqoi_matrix *target, const bicgqoi_matrix *source)
{
    double *values = TEST_ARRAY(double, bicgqoi_matrix_entry_count(source)), *next = values;
    for (int32_t row = 0, count = 0; row < bicgqoi_matrix_row_count(source); row++, next += count)
        CHECK_OK(bicgqoi_matrix_get_row(source, row, &count, NULL, next));
    CHECK_OK(bicgqoi_matrix_update_blocks(target, values, BICGQOI_COPY));
}

/* An operator changes without a word, and its preconditioner stays that of the plain medium. */
TEST(what_was_learnt_of_a_matrix_or_an_operator_does_not_outlive_its_values)
{
    const triplets plain = medium_central_island(12, 4, 1), island = medium_central_island(12, 4, 1e-7);
    for (int variant = 0; variant < 4; variant++) {
        const test_system before = with_smooth_sides(&plain), after = with_smooth_sides(&island);
        bicgqoi_solver *solver = honesty_solver(&before, variant % 2 ? SETUP_OPERATOR : SETUP_ILU0,
                                                variant / 2 ? "certified" : "safe", 1e-2);
        double *c = TEST_ARRAY(double, plain.n);
        for (int solve = 0; solve < 2; solve++)
            CHECK_OK(bicgqoi_solve(solver, before.b, before.c, NULL, NULL));
        copy_values(before.matrix, after.matrix);
        /* The source barely reaches into the poor conductor, but what does is kept there. */
        for (int32_t i = 0; i < plain.n; i++)
            c[i] = i == 5 * 12 + 5 ? 1e-3 : i == 0;
        const test_system changed = system_solved_in_quadruple(&island, c, c);
        CHECK_OK(bicgqoi_solve(solver, c, c, NULL, NULL));
        CHECK_GOAL(solver, changed.goal, 1e-2);
        bicgqoi_solver_destroy(solver);
        bicgqoi_matrix_destroy(before.matrix);
        bicgqoi_matrix_destroy(after.matrix);
        bicgqoi_matrix_destroy(changed.matrix);
    }
}

TEST(a_seed_changes_the_probes_and_the_same_seed_repeats_them)
{
    const triplets entries = matrix_of_kind(INDEFINITE);
    const test_system system = with_smooth_sides(&entries);
    bicgqoi_solver *solver = honesty_solver(&system, SETUP_ILU0, "certified", 1e-6);
    double figures[3];
    for (int k = 0; k < 3; k++) {
        CHECK_OK(bicgqoi_solver_set_seed(solver, k % 2));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-6);
        figures[k] = bicgqoi_solver_goal_error(solver);
    }
    CHECK(figures[0] != figures[1] && figures[0] == figures[2]);
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(system.matrix);
}

TEST(limits_end_the_search_for_a_certificate_and_leave_no_bound)
{
    const triplets entries = matrix_of_kind(INDEFINITE);
    const test_system system = with_smooth_sides(&entries);
    for (int by_time = 0; by_time < 2; by_time++) {
        bicgqoi_solver *solver = honesty_solver(&system, SETUP_JACOBI, "certified", 1e-6);
        bicgqoi_stop *certified = NULL, *clock = NULL, *both = NULL;
        CHECK_OK(bicgqoi_stop_certified(&certified, 1e-6));
        CHECK_OK(bicgqoi_stop_time_limit(&clock, by_time ? 0 : 1e9));
        CHECK_OK(bicgqoi_stop_any(&both, certified, clock));
        give_stop(solver, both);
        CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 5));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_EQUAL(bicgqoi_solver_reason(solver),
                    by_time ? BICGQOI_REASON_TIME_LIMIT : BICGQOI_REASON_ITERATION_LIMIT);
        CHECK_AT_MOST((double)bicgqoi_solver_check_iterations(solver), by_time ? 0 : 10);
        CHECK(isinf(bicgqoi_solver_goal_error(solver)) && isnan(failure_probability(solver)));
        bicgqoi_stop_destroy(certified);
        bicgqoi_stop_destroy(clock);
        bicgqoi_solver_destroy(solver);
    }
    bicgqoi_matrix_destroy(system.matrix);
}

TEST(extended_precision_reaches_tolerances_far_below_the_rounding_of_the_matrix)
{
    const triplets entries = medium_central_island(20, 8, 1e12);
    const test_system system = with_smooth_sides(&entries);
    for (int variant = 0; variant < 4; variant++) {
        bicgqoi_solver *solver =
            honesty_solver(&system, SETUP_AUTO, variant % 2 ? "certified" : "safe", 1e-14);
        bicgqoi_precond *lu = NULL;
        CHECK_OK(variant < 2 ? BICGQOI_OK : exact_precond(&lu, system.matrix));
        CHECK_OK(bicgqoi_solver_set_precond(solver, lu));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-14);
        for (int k = 0; k < 2; k++) {
            bicgqoi_stop *stop = NULL;
            CHECK_OK(bicgqoi_stop_from_names(&stop, k ? "residual" : "safe", 1e-25));
            give_stop(solver, stop);
            CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
            CHECK_REASON(solver, ROUNDING);
            CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
        }
        bicgqoi_precond_destroy(lu);
        bicgqoi_solver_destroy(solver);
    }
    bicgqoi_matrix_destroy(system.matrix);
}

/* Its goal is right to a relative 1e-4 at best, which |y|'|A x| does not show. */
TEST(the_rounding_of_an_operator_is_measured)
{
    const triplets entries = medium_central_island(12, 4, 1e11);
    test_system system = with_smooth_sides(&entries);
    bicgqoi_solver *solver = honesty_solver(&system, SETUP_OPERATOR, "safe", 1e-9);
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_REASON(solver, ROUNDING);
    CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
    CHECK_AT_MOST(bicgqoi_solver_goal_error(solver), 1e-2 * system.goal);
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(system.matrix);
}

static test_system stored_island(const char *name, bool has_sides, double goal)
{
    test_system system = {.name = name, .goal = goal};
    CHECK_OK(bicgqoi_matrix_read(&system.matrix, test_format("tests/data/%s.mtx", name), 0));
    system.n = bicgqoi_matrix_row_count(system.matrix);
    system.b = TEST_ARRAY(double, system.n);
    system.c = TEST_ARRAY(double, system.n);
    for (int32_t i = 0; i < system.n; i++) {
        system.b[i] = 1;
        system.c[i] = 1.0 / system.n;
    }
    for (int side = 0; side < 2 && has_sides; side++)
        CHECK_OK(bicgqoi_vector_read(side ? system.c : system.b, system.n,
                                     test_format("tests/data/%s-%c.mtx", name, "bc"[side])));
    return system;
}

TEST(both_islands_give_their_goals_at_any_tolerance_with_any_preconditioner)
{
    const test_system islands[] = {stored_island("island-4x4", false, 0.624999998673101),
                                   stored_island("island-12x12", true, 0.370895667964115)};
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (int k = 0; k < COUNT_OF(islands); k++) {
        for (int setup = 0; setup < SETUP_COUNT; setup++)
            for (int digits = 1; digits <= (setup == SETUP_OPERATOR ? 5 : 12); digits++)
                honesty_try(tally, &islands[k], (honesty_setup)setup, "safe", pow(10, -digits));
        bicgqoi_matrix_destroy(islands[k].matrix);
    }
    if (tally->false_stops + tally->unconverged > 0)
        test_fail(__FILE__, __LINE__, "%s%s", tally->first_false_stop, tally->first_unconverged);
    CHECK_EQUAL(tally->runs, 2 * (4 * 12 + 5));
}
