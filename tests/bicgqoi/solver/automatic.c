/* The solver's own choices, its reuse of them, and its refusals. */
#include "support/solving.h"

#include <string.h>

static bool used(const bicgqoi_solver *solver, bicgqoi_method method, const char *precond)
{
    return bicgqoi_solver_method(solver) == method &&
           strcmp(bicgqoi_precond_name(bicgqoi_solver_precond(solver)), precond) == 0;
}

static test_system stencil_system(stencil shape)
{
    random_stream stream = {4};
    const triplets entries = stencil_triplets(shape, &stream);
    return system_solved(&entries, NULL, NULL);
}

TEST(the_method_follows_symmetry_and_definiteness)
{
    const stencil shapes[] = {{12, 12, .speed = 0}, {12, 12, .speed = 1}, {12, 12, .shift = -0.3}};
    for (int k = 0; k < 3; k++) {
        const test_system system = stencil_system(shapes[k]);
        bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        CHECK(used(solver, k == 0 ? BICGQOI_METHOD_CG : BICGQOI_METHOD_BICG, "ilu0"));
        if (k == 2)
            CHECK_CONTAINS(bicgqoi_solver_attempts(solver), "cg with ilu0: not positive definite");
        CHECK_OK(bicgqoi_solver_set_method(solver, BICGQOI_METHOD_CG));
        if (k > 0)
            CHECK_FAILS(bicgqoi_solve(solver, system.b, system.c, NULL, NULL), BICGQOI_ERROR_UNSUPPORTED,
                        k == 1 ? "not symmetric" : "not positive definite");
        bicgqoi_solver_destroy(solver);
    }
}

/* So many negative eigenvalues that ILU(0) is of no use. */
static test_system waves(void)
{
    return stencil_system((stencil){30, 30, .speed = 0.05, .shift = -2.3});
}

TEST(a_stalled_solve_escalates_to_exact_lu_unless_that_is_too_large)
{
    const test_system system = waves();
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_GOAL(solver, system.goal, 1e-8);
    CHECK(used(solver, BICGQOI_METHOD_BICG, "lu"));
    CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 100);
    CHECK_OK(bicgqoi_solve(solver, system.c, system.b, NULL, NULL));
    CHECK(bicgqoi_solver_converged(solver) && bicgqoi_solver_iterations(solver) <= 2);

    CHECK_OK(bicgqoi_solver_set_max_lu_bytes(solver, 1000));
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 3000));
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_CONTAINS(bicgqoi_solver_attempts(solver), "more than the 1000 bytes allowed");
    CHECK_CONTAINS(bicgqoi_solver_attempts(solver), "mdf order");
    CHECK(!strstr(bicgqoi_solver_attempts(solver), "with lu"));
    bicgqoi_solver_destroy(solver);
}

TEST(explicit_choices_are_kept_when_they_fail)
{
    const test_system system = waves();
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_GMRES, bicgqoi_precond_block_ilu0);
    CHECK_OK(bicgqoi_solver_set_restart(solver, 2));
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_REASON(solver, STAGNATION);
    CHECK(used(solver, BICGQOI_METHOD_GMRES, "ilu0"));
    bicgqoi_solver_destroy(solver);
}

TEST(a_large_diffusion_problem_starts_with_a_multilevel_cycle_and_an_indefinite_one_with_lu)
{
    for (int k = 0; k < 2; k++) {
        test_system system = stencil_system((stencil){90, 90, .shift = k ? -4 : 0, .contrast = k ? 0.1 : 1});
        bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        CHECK_CONTAINS(bicgqoi_precond_name(bicgqoi_solver_precond(solver)), k ? "lu" : "multilevel");
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), k ? 100 : 20);
        bicgqoi_solver_destroy(solver);
    }
}

static bicgqoi_status note_least_estimate(void *least, bicgqoi_iteration *iteration)
{
    *(double *)least =
        fmin(*(double *)least, bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL));
    return BICGQOI_OK;
}

TEST(an_interrupted_solve_returns_a_result_that_its_estimate_covers)
{
    const test_system system = stencil_system((stencil){24, 24, .speed = 0.1, .shift = -0.1});
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_BICG, no_precond);
    CHECK_OK(bicgqoi_solver_set_tolerance(solver, 0, 0));
    int with_estimate = 0;
    for (int limit = 0; limit < 100; limit += 3) {
        double least = INFINITY;
        CHECK_OK(bicgqoi_solver_set_monitor(solver, note_least_estimate, &least));
        CHECK_OK(bicgqoi_solver_set_max_iterations(solver, limit));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_REASON(solver, ITERATION_LIMIT);
        CHECK_EQUAL(bicgqoi_solver_iterations(solver), limit);
        CHECK_NEAR(bicgqoi_solver_goal(solver), system.goal, bicgqoi_solver_goal_error(solver));
        CHECK_AT_MOST(bicgqoi_solver_goal_error(solver), 100 * least);
        with_estimate += isfinite(least);
    }
    CHECK_AT_LEAST(with_estimate, 5);
    bicgqoi_solver_destroy(solver);
}

TEST(new_sides_and_new_values_reuse_the_preconditioner)
{
    random_stream stream = {4};
    const triplets first = stencil_triplets((stencil){12, 12, .speed = 1}, &stream),
                   second = stencil_triplets((stencil){12, 12, .speed = 5}, &stream);
    const test_system before = system_solved(&first, NULL, NULL), after = system_solved(&second, NULL, NULL);
    bicgqoi_solver *automatic = NULL;
    CHECK_OK(bicgqoi_solver_create(&automatic, before.matrix));
    bicgqoi_solver *stale = solver_for(before.matrix, BICGQOI_METHOD_BICG, bicgqoi_precond_block_ilu0);
    CHECK_OK(bicgqoi_solve(automatic, before.c, before.b, NULL, NULL));
    const bicgqoi_precond *precond = bicgqoi_solver_precond(automatic);

    double *values = TEST_ARRAY(double, second.count), *next = values;
    for (int32_t row = 0, count = 0; row < second.n; row++, next += count)
        CHECK_OK(bicgqoi_matrix_get_row(after.matrix, row, &count, NULL, next));
    CHECK_OK(bicgqoi_matrix_update_blocks(before.matrix, values, BICGQOI_BORROW));
    CHECK_OK(bicgqoi_solve(automatic, after.b, after.c, NULL, NULL));
    CHECK_OK(bicgqoi_solve(stale, after.b, after.c, NULL, NULL));
    CHECK_GOAL(automatic, after.goal, 1e-8);
    CHECK_GOAL(stale, after.goal, 1e-8);
    CHECK(bicgqoi_solver_precond(automatic) == precond);
    CHECK(bicgqoi_solver_iterations(automatic) < bicgqoi_solver_iterations(stale));
    bicgqoi_solver_destroy(automatic);
    bicgqoi_solver_destroy(stale);
    bicgqoi_matrix_destroy(after.matrix);
}

TEST(bad_arguments_leave_the_solver_and_the_vectors_as_they_were)
{
    const test_system system = grid_system(6, 1);
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
    double *x = TEST_ARRAY(double, 36), *y = TEST_ARRAY(double, 36);
    const int bad = BICGQOI_ERROR_ARGUMENT;
    CHECK(isnan(bicgqoi_solver_goal(solver)) && isnan(bicgqoi_solver_goal(NULL)));
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
    CHECK_FAILS(bicgqoi_solve(NULL, system.b, system.c, x, y), bad, "NULL");
    CHECK_FAILS(bicgqoi_solve(solver, NULL, system.c, x, y), bad, "b is NULL");
    CHECK_FAILS(bicgqoi_solve(solver, system.b, system.c, x, x), bad, "same vector");
    y[7] = INFINITY;
    CHECK_FAILS(bicgqoi_solve(solver, system.b, system.c, x, y), bad, "entry 7 of y");
    y[7] = NAN;
    CHECK_FAILS(bicgqoi_solve(solver, system.b, y, x, NULL), bad, "entry 7 of c");
    CHECK_FAILS(bicgqoi_solver_set_tolerance(solver, -1, 0), bad, "tolerance is -1");
    CHECK_FAILS(bicgqoi_solver_set_tolerance(solver, 0, NAN), bad, "relative tolerance");
    CHECK_FAILS(bicgqoi_solver_set_restart(solver, 0), bad, "restart");
    CHECK_FAILS(bicgqoi_solver_set_threads(solver, -1), bad, "threads");
    bicgqoi_precond *small = NULL;
    CHECK_OK(bicgqoi_precond_none(&small, 5));
    CHECK_FAILS(bicgqoi_solver_set_precond(solver, small), bad, "5 rows");
    bicgqoi_precond_destroy(small);
    CHECK_NEAR(euclidean_norm(36, x), 0, 0);
    CHECK_GOAL(solver, system.goal, 1e-8);
    CHECK_OK(bicgqoi_solve(solver, system.b, system.c, x, NULL));
    CHECK_GOAL(solver, system.goal, 1e-8);
    bicgqoi_solver_destroy(solver);
}
