/* What a running solve shows, against the same quantities computed from x and y. */
#include "support/solving.h"

typedef struct {
    test_system system;
    bicgqoi_precond *precond;
    const double *start[2];
    double first_p1;
    int calls;
} witness;

static double get(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, int side)
{
    return bicgqoi_iteration_get(iteration, quantity, (bicgqoi_side)side);
}

static void check_side(witness *seen, bicgqoi_iteration *iteration, int side)
{
    const test_system *system = &seen->system;
    const int32_t n = system->n;
    const double *own = bicgqoi_iteration_solution(iteration, (bicgqoi_side)side),
                 *other = bicgqoi_iteration_solution(iteration, (bicgqoi_side)!side);
    const double *residual = true_residual(system, (bicgqoi_side)side, own),
                 tolerance = 1e-10 * fabs(system->goal);
    const double p1 = dot_product(n, side ? system->b : system->c, own),
                 correction = dot_product(n, other, residual);
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_P1, side), p1, tolerance);
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_CORRECTION, side), correction, tolerance);
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_P2, side), p1 + correction, tolerance);
    /* The first equalities of (62) and (63) in Dolejší and Tichý. */
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_P3, side), p1 + correction, tolerance);

    double *preconditioned = TEST_ARRAY(double, n), *moved = TEST_ARRAY(double, n);
    CHECK_OK((side ? bicgqoi_precond_apply_transpose : bicgqoi_precond_apply)(seen->precond, residual,
                                                                              preconditioned));
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_RESIDUAL, side) / euclidean_norm(n, residual), 1, 1e-7);
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL, side) /
                   euclidean_norm(n, preconditioned),
               1, 1e-7);
    for (int32_t i = 0; i < n; i++)
        moved[i] = other[i] - seen->start[!side][i];
    const double cosine = fabs(dot_product(n, moved, residual)) /
                          fmax(euclidean_norm(n, moved) * euclidean_norm(n, residual), 1e-300);
    CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_ORTHOGONALITY_LOSS, side), cosine, 1e-7);
    /* Their second equalities, which rest on biorthogonality. */
    if (bicgqoi_iteration_method(iteration) == BICGQOI_METHOD_BICG)
        CHECK_NEAR(get(iteration, BICGQOI_QUANTITY_P3, side),
                   p1 + dot_product(n, seen->start[!side], residual), 100 * tolerance);
}

static bicgqoi_status check_iteration(void *context, bicgqoi_iteration *iteration)
{
    witness *seen = context;
    CHECK_EQUAL(bicgqoi_iteration_number(iteration), seen->calls);
    check_side(seen, iteration, BICGQOI_PRIMAL);
    check_side(seen, iteration, BICGQOI_DUAL);
    const double p1 = get(iteration, BICGQOI_QUANTITY_P1, BICGQOI_PRIMAL);
    seen->first_p1 = seen->calls == 0 ? p1 : seen->first_p1;
    CHECK_NEAR(bicgqoi_iteration_change(iteration, BICGQOI_QUANTITY_P1, BICGQOI_PRIMAL, seen->calls),
               p1 - seen->first_p1, 0);
    CHECK(isnan(bicgqoi_iteration_past(iteration, BICGQOI_QUANTITY_P3, BICGQOI_PRIMAL, ++seen->calls)));
    return BICGQOI_OK;
}

TEST(every_quantity_matches_its_definition_from_a_warm_start)
{
    for (int variant = 0; variant < 12; variant++) {
        const bicgqoi_method method = (bicgqoi_method)(1 + variant % 3);
        random_stream stream = {variant}, again = {variant};
        witness seen = {.system = grid_system(14, method == BICGQOI_METHOD_CG ? 0 : 1)};
        const int32_t n = seen.system.n;
        double *x = random_vector(&stream, n), *y = random_vector(&stream, n);
        seen.start[0] = random_vector(&again, n);
        seen.start[1] = random_vector(&again, n);
        if (variant < 6)
            CHECK_OK(bicgqoi_precond_block_ilu0_ordered(&seen.precond, seen.system.matrix,
                                                        (bicgqoi_ordering)(variant / 3), 0));
        else
            CHECK_OK(
                (variant < 9 ? bicgqoi_precond_block_jacobi : no_precond)(&seen.precond, seen.system.matrix));
        bicgqoi_solver *solver = solver_for(seen.system.matrix, method, NULL);
        CHECK_OK(bicgqoi_solver_set_precond(solver, seen.precond));
        CHECK_OK(bicgqoi_solver_set_monitor(solver, check_iteration, &seen));
        CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 9));
        CHECK_OK(bicgqoi_solver_set_restart(solver, 4));
        CHECK_OK(bicgqoi_solve(solver, seen.system.b, seen.system.c, x, y));
        CHECK_REASON(solver, ITERATION_LIMIT);
        CHECK_EQUAL(seen.calls, 10);
        const double *r = true_residual(&seen.system, BICGQOI_PRIMAL, x);
        CHECK_NEAR(bicgqoi_solver_goal(solver), dot_product(n, seen.system.c, x) + dot_product(n, y, r),
                   1e-12 * fabs(seen.system.goal));
        CHECK_NEAR(bicgqoi_solver_get(solver, BICGQOI_QUANTITY_RESIDUAL, BICGQOI_PRIMAL),
                   euclidean_norm(n, r), 1e-11);
        bicgqoi_precond_destroy(seen.precond);
        bicgqoi_solver_destroy(solver);
    }
}

static bicgqoi_status read_everything(void *context, bicgqoi_iteration *iteration)
{
    (void)context;
    for (int k = 0; k <= 2 * BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR + 1; k++)
        get(iteration, (bicgqoi_quantity)(k / 2), k % 2);
    return BICGQOI_OK;
}

TEST(reading_quantities_does_not_change_the_result)
{
    for (bicgqoi_method method = BICGQOI_METHOD_BICG; method <= BICGQOI_METHOD_GMRES; method++) {
        const test_system system = grid_system(20, 0);
        bicgqoi_solver *solver = solver_for(system.matrix, method, NULL);
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, system.goal, 1e-8);
        const double unobserved = bicgqoi_solver_goal(solver);
        CHECK_OK(bicgqoi_solver_set_monitor(solver, read_everything, NULL));
        CHECK_OK(bicgqoi_solve(solver, system.b, system.c, NULL, NULL));
        CHECK_GOAL(solver, unobserved, 0);
        bicgqoi_solver_destroy(solver);
    }
}

TEST(one_to_eight_threads_agree_repeat_themselves_and_cost_few_iterations)
{
    for (int variant = 0; variant < 3; variant++) {
        random_stream stream = {variant};
        const triplets cells = stencil_triplets(
            (stencil){56, 56, .speed = variant ? 0.1 : 0, .diagonals = variant == 2}, &stream);
        const triplets entries = triplets_in_blocks(&cells, (int[]){4, 3}, 2, &stream);
        double *b = TEST_ARRAY(double, entries.n), *c = TEST_ARRAY(double, entries.n), serial_goal = 0;
        smooth_sides(entries.n, b, c);
        bicgqoi_solver *solver = solver_for(triplets_matrix(&entries, 0), BICGQOI_METHOD_AUTO, NULL);
        int64_t serial_iterations = 0;
        for (int threads = 1; threads <= 8; threads += variant == 1 ? 1 : 7) {
            CHECK_OK(bicgqoi_solver_set_threads(solver, threads));
            CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
            serial_goal = threads == 1 ? bicgqoi_solver_goal(solver) : serial_goal;
            serial_iterations = threads == 1 ? bicgqoi_solver_iterations(solver) : serial_iterations;
            CHECK_GOAL(solver, serial_goal, 2e-8);
            CHECK_AT_MOST((double)bicgqoi_solver_iterations(solver), 1.3 * (double)serial_iterations);
        }
        const double first = bicgqoi_solver_goal(solver);
        CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
        CHECK_GOAL(solver, first, 0);
        bicgqoi_solver_destroy(solver);
    }
}
