/* Several sources and goals in one solve. */
#include "support/honesty.h"
#include "support/media.h"
#include "support/quadruple.h"
#include "support/solving.h"

#include <string.h>

typedef struct {
    test_system system;
    int32_t sources, goals;
    double *b, *c;
    double *exact; /* Goal after goal. */
} many_system;

/* Smooth and point-like vectors in turn. */
static double *columns_of(int32_t count, int32_t n, random_stream *stream)
{
    double *v = TEST_ARRAY(double, count *n);
    for (int32_t k = 0; k < count; k++) {
        for (int32_t i = 0; i < n && k % 2 == 0; i++)
            v[k * n + i] = 1 + sin((k + 1) * i) / 2;
        v[k * n + random_integer(stream, 0, n - 1)] += 1;
    }
    return v;
}

static many_system many_of(const triplets *entries, int32_t sources, int32_t goals)
{
    random_stream stream = {9};
    const int32_t n = entries->n;
    many_system many = {.sources = sources,
                        .goals = goals,
                        .b = columns_of(sources, n, &stream),
                        .c = columns_of(goals, n, &stream),
                        .exact = TEST_ARRAY(double, sources *goals)};
    for (int32_t k = 0; k < sources * goals; k++) {
        bicgqoi_matrix_destroy(many.system.matrix);
        many.system = system_solved_in_quadruple(entries, many.b + k % sources * n, many.c + k / sources * n);
        many.exact[k] = many.system.goal;
    }
    return many;
}

static double entry(const bicgqoi_solver *solver, int32_t goal, int32_t source, bicgqoi_quantity quantity)
{
    return bicgqoi_solver_entry_get(solver, goal, source, quantity, BICGQOI_PRIMAL);
}

static void check_entries(const bicgqoi_solver *solver, const many_system *many, double tolerance)
{
    CHECK_REASON(solver, CONVERGED);
    for (int32_t k = 0; k < many->sources * many->goals; k++) {
        const int32_t j = k / many->sources, i = k % many->sources;
        const double size = fabs(many->exact[k]), figure = entry(solver, j, i, BICGQOI_QUANTITY_GOAL_ERROR);
        CHECK_EQUAL(bicgqoi_solver_entry_reason(solver, j, i), BICGQOI_REASON_CONVERGED);
        CHECK_NEAR(entry(solver, j, i, BICGQOI_QUANTITY_GOAL), many->exact[k], figure + 2e-16 * size);
        CHECK_AT_MOST(figure, tolerance * size);
    }
    CHECK_NEAR(bicgqoi_solver_goal(solver), entry(solver, 0, 0, BICGQOI_QUANTITY_GOAL), 0);
}

static triplets matrix_number(int k)
{
    random_stream stream = {2};
    const triplets plain =
        stencil_triplets((stencil){k == 2 ? 6 : 14, 9, .speed = k % 3, .contrast = 1}, &stream);
    return k == 2   ? triplets_in_blocks(&plain, (int[]){3}, 1, &stream)
           : k == 3 ? medium_central_island(12, 4, 1e7)
                    : plain;
}

TEST(every_entry_is_within_its_own_figure_for_any_shape_and_preconditioner)
{
    static const int32_t shapes[][2] = {{8, 8}, {1, 11}, {19, 3}, {2, 1}};
    for (int variant = 0; variant < 4 * COUNT_OF(shapes); variant++) {
        const triplets entries = matrix_number(variant % 4);
        const many_system many = many_of(&entries, shapes[variant / 4][0], shapes[variant / 4][1]);
        for (int run = 0; run < 2 * SETUP_COUNT; run++) {
            const double tolerance = run % 4 < 2 ? 1e-2 : 1e-5;
            bicgqoi_solver *solver = honesty_solver(&many.system, (honesty_setup)(run / 2),
                                                    run % 2 ? "certified" : "safe", tolerance);
            CHECK_OK(bicgqoi_solve_many(solver, many.sources, many.b, many.goals, many.c, NULL, NULL));
            check_entries(solver, &many, tolerance);
            bicgqoi_solver_destroy(solver);
        }
        bicgqoi_matrix_destroy(many.system.matrix);
    }
}

TEST(sixty_four_entries_take_the_steps_of_about_two_solves)
{
    for (int k = 0; k < 3; k++) {
        const triplets entries = matrix_number(k);
        const many_system many = many_of(&entries, 8, 8);
        bicgqoi_solver *solver = honesty_solver(&many.system, SETUP_ILU0, "safe", 1e-8);
        CHECK_OK(bicgqoi_solve(solver, many.b, many.c, NULL, NULL));
        const double alone = (double)bicgqoi_solver_iterations(solver);
        CHECK_OK(bicgqoi_solve_many(solver, 8, many.b, 8, many.c, NULL, NULL));
        check_entries(solver, &many, 1e-8);
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 3.5 * alone);
        bicgqoi_solver_destroy(solver);
        bicgqoi_matrix_destroy(many.system.matrix);
    }
}

TEST(every_criterion_serves_and_residual_makes_all_solutions_accurate)
{
    const triplets entries = matrix_number(0);
    const many_system many = many_of(&entries, 3, 4);
    const int32_t n = entries.n;
    for (int which = 0; bicgqoi_stop_name_at(which); which++) {
        bicgqoi_solver *solver = honesty_solver(
            &many.system, SETUP_ILU0, which == 0 ? "safe,residual" : bicgqoi_stop_name_at(which), 1e-10);
        double *x = TEST_ARRAY(double, 3 * n);
        CHECK_OK(bicgqoi_solve_many(solver, 3, many.b, 4, many.c, x, NULL));
        CHECK_REASON(solver, CONVERGED);
        /* From a cold start eta says nothing. */
        for (int k = 0; k < 12 && strcmp(bicgqoi_stop_name_at(which), "eta") != 0; k++)
            CHECK_NEAR(entry(solver, k / 3, k % 3, BICGQOI_QUANTITY_GOAL) / many.exact[k], 1, 1e-7);
        if (which == 0) {
            CHECK_AT_MOST(euclidean_norm(n, true_residual(&many.system, BICGQOI_PRIMAL, x + 2 * n)),
                          2e-10 * euclidean_norm(n, many.system.b));
            CHECK_AT_MOST(entry(solver, 0, 2, BICGQOI_QUANTITY_RESIDUAL),
                          1e-10 * entry(solver, 0, 2, BICGQOI_QUANTITY_RHS));
        }
        bicgqoi_solver_destroy(solver);
    }
    bicgqoi_matrix_destroy(many.system.matrix);
}

TEST(only_the_entries_of_an_unbalanced_source_are_inconsistent)
{
    const medium chain = {{3, 1, 1}, 3, (double[]){1, 1, 1}};
    const triplets entries = medium_triplets(&chain, 0, 0);
    const double b[] = {1, 0, 0, 1, 0, -1, 1, -1, 0}, c[] = {1, 0, -1, 0, 1, -1};
    const double expected[] = {NAN, 2, 1, NAN, 1, 0};
    for (int declared = 0; declared < 2; declared++) {
        bicgqoi_solver *solver =
            solver_for(triplets_matrix(&entries, BICGQOI_NO_BLOCKS), BICGQOI_METHOD_AUTO, no_precond);
        CHECK_OK(bicgqoi_solver_set_null_space(solver, declared, NULL, NULL));
        CHECK_OK(bicgqoi_solver_set_tolerance(solver, 1e-9, 0));
        CHECK_OK(bicgqoi_solve_many(solver, 3, b, 2, c, NULL, NULL));
        CHECK_REASON(solver, INCONSISTENT);
        for (int k = 0; k < 6; k++) {
            CHECK_EQUAL(bicgqoi_solver_entry_reason(solver, k / 3, k % 3),
                        k % 3 ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_INCONSISTENT);
            CHECK(k % 3 ? fabs(entry(solver, k / 3, k % 3, BICGQOI_QUANTITY_GOAL) - expected[k]) <= 1e-9
                        : isinf(entry(solver, k / 3, 0, BICGQOI_QUANTITY_GOAL_ERROR)));
        }
        bicgqoi_solver_destroy(solver);
    }
}

TEST(a_limit_leaves_each_entry_a_value_that_its_figure_covers_and_bad_input_changes_nothing)
{
    const triplets entries = matrix_number(1);
    const many_system many = many_of(&entries, 4, 5);
    bicgqoi_solver *solver = honesty_solver(&many.system, SETUP_JACOBI, "safe", 1e-10);
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 4));
    CHECK_OK(bicgqoi_solve_many(solver, 4, many.b, 5, many.c, NULL, NULL));
    CHECK_REASON(solver, ITERATION_LIMIT);
    CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 4 * (4 + 5));
    many.c[3 * entries.n + 7] = NAN;
    CHECK_FAILS(bicgqoi_solve_many(solver, 4, many.b, 5, many.c, NULL, NULL), BICGQOI_ERROR_ARGUMENT,
                "goal 3 (counting from 0): entry 7 of c");
    CHECK_FAILS(bicgqoi_solve_many(solver, 0, many.b, 5, many.c, NULL, NULL), BICGQOI_ERROR_ARGUMENT,
                "at least one");
    CHECK_FAILS(bicgqoi_solve_many(solver, 4, many.b, 5, NULL, NULL, NULL), BICGQOI_ERROR_ARGUMENT,
                "c is NULL");
    CHECK_FAILS(bicgqoi_solve_many(solver, 4, NULL, 5, many.c, NULL, NULL), BICGQOI_ERROR_ARGUMENT,
                "b is NULL");
    for (int k = 0; k < 20; k++)
        CHECK_NEAR(entry(solver, k / 4, k % 4, BICGQOI_QUANTITY_GOAL), many.exact[k],
                   entry(solver, k / 4, k % 4, BICGQOI_QUANTITY_GOAL_ERROR));
    CHECK(isnan(entry(solver, 5, 0, BICGQOI_QUANTITY_GOAL)) &&
          isnan(entry(solver, 0, 0, BICGQOI_QUANTITY_STEP)));
    CHECK_EQUAL(bicgqoi_solver_entry_reason(solver, 0, -1), BICGQOI_REASON_NONE);
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(many.system.matrix);
}
