#include "support/solving.h"

enum {
    MAX_STEPS = 400
};

/* P2 and the larger correction of each iterate, from x and y themselves. */
typedef struct {
    test_system system;
    double goal[MAX_STEPS], correction[MAX_STEPS];
} trace;

static bicgqoi_status write_trace(void *context, bicgqoi_iteration *iteration)
{
    trace *kept = context;
    const test_system *system = &kept->system;
    const int64_t k = bicgqoi_iteration_number(iteration);
    const double *x = bicgqoi_iteration_solution(iteration, BICGQOI_PRIMAL),
                 *y = bicgqoi_iteration_solution(iteration, BICGQOI_DUAL);
    const double primal = dot_product(system->n, y, true_residual(system, BICGQOI_PRIMAL, x));
    CHECK(k < MAX_STEPS);
    kept->goal[k] = dot_product(system->n, system->c, x) + primal;
    kept->correction[k] =
        fmax(fabs(primal), fabs(dot_product(system->n, x, true_residual(system, BICGQOI_DUAL, y))));
    return BICGQOI_OK;
}

static bicgqoi_solver *solve_from_a_warm_start(trace *kept, bicgqoi_stop *stop)
{
    random_stream stream = {3};
    kept->system = grid_system(20, 0.5);
    bicgqoi_solver *solver = solver_for(kept->system.matrix, BICGQOI_METHOD_BICG, NULL);
    give_stop(solver, stop);
    CHECK_OK(bicgqoi_solver_set_monitor(solver, write_trace, kept));
    CHECK_OK(bicgqoi_solve(solver, kept->system.b, kept->system.c, random_vector(&stream, 400),
                           random_vector(&stream, 400)));
    return solver;
}

TEST(sigma_zeta_and_eta_stop_at_the_first_iterate_that_their_formula_allows)
{
    for (int variant = 0; variant < 6; variant++) {
        const int delay = variant % 3 == 2 ? 0 : 3 + variant;
        const double tolerance = variant < 3 ? 1e-3 : 1e-7;
        bicgqoi_stop *stop = NULL;
        CHECK_OK(delay == 0
                     ? bicgqoi_stop_eta(&stop, tolerance, 0.1)
                     : (variant % 3 ? bicgqoi_stop_zeta : bicgqoi_stop_sigma)(&stop, tolerance, 0.1, delay));
        trace kept;
        bicgqoi_solver *solver = solve_from_a_warm_start(&kept, stop);
        CHECK_REASON(solver, CONVERGED);
        for (int64_t k = delay; k <= bicgqoi_solver_iterations(solver); k++) {
            const double value = fabs(kept.goal[k] - kept.goal[k - delay]) +
                                 (variant % 3 == 1 ? 0 : kept.correction[k - delay]);
            CHECK_EQUAL(value <= 0.1 * tolerance, k == bicgqoi_solver_iterations(solver));
        }
        bicgqoi_solver_destroy(solver);
    }
}

TEST(sigma_waits_for_its_delay)
{
    bicgqoi_stop *stop = NULL;
    trace kept;
    CHECK_OK(bicgqoi_stop_sigma(&stop, 1e30, 1, 7));
    bicgqoi_solver *solver = solve_from_a_warm_start(&kept, stop);
    CHECK_EQUAL(bicgqoi_solver_iterations(solver), 7);
    bicgqoi_solver_destroy(solver);
}

typedef struct {
    double value;
    int calls;
} estimator;

static bicgqoi_status estimate(void *context, const double *x, const double *y, double estimates[2])
{
    estimator *own = context;
    own->calls += x && y;
    estimates[0] = own->value;
    estimates[1] = -own->value;
    return BICGQOI_OK;
}

TEST(the_goal_oriented_criterion_asks_for_its_estimates_once_a_period)
{
    estimator own = {1e-4, 0};
    bicgqoi_stop *stop = NULL;
    trace kept;
    CHECK_OK(bicgqoi_stop_goal_oriented(&stop, 0.1, 4, estimate, &own));
    bicgqoi_solver *solver = solve_from_a_warm_start(&kept, stop);
    const int64_t last = bicgqoi_solver_iterations(solver);
    CHECK_REASON(solver, CONVERGED);
    CHECK_EQUAL(4 * own.calls, last);
    CHECK(kept.correction[last] <= 1e-5 && kept.correction[last - 4] > 1e-5);
    own.value = NAN;
    CHECK_FAILS(bicgqoi_solve(solver, kept.system.b, kept.system.c, NULL, NULL), BICGQOI_ERROR_CALLBACK,
                "must be finite");
    bicgqoi_solver_destroy(solver);
}

static bicgqoi_stop *combined(bool all, bicgqoi_stop *first, bicgqoi_stop *second)
{
    bicgqoi_stop *pair = NULL;
    CHECK_OK((all ? bicgqoi_stop_all : bicgqoi_stop_any)(&pair, first, second));
    bicgqoi_stop_destroy(first);
    bicgqoi_stop_destroy(second);
    return pair;
}

TEST(any_stops_with_the_earlier_criterion_and_all_with_the_later)
{
    int64_t iterations[4];
    for (int variant = 0; variant < 4; variant++) {
        bicgqoi_stop *goal = NULL, *residual = NULL;
        trace kept;
        if (variant != 1)
            CHECK_OK(bicgqoi_stop_observed(&goal, 1e-3));
        if (variant != 0)
            CHECK_OK(bicgqoi_stop_residual(&residual, 1e-8));
        bicgqoi_solver *solver = solve_from_a_warm_start(
            &kept, variant < 2 ? (goal ? goal : residual) : combined(variant == 3, goal, residual));
        CHECK_GOAL(solver, kept.system.goal, 1e-3);
        iterations[variant] = bicgqoi_solver_iterations(solver);
        CHECK_EQUAL(bicgqoi_solver_get(solver, BICGQOI_QUANTITY_RESIDUAL, BICGQOI_DUAL) <= 1e-8, variant % 2);
        bicgqoi_solver_destroy(solver);
    }
    CHECK(iterations[0] < iterations[1]);
    CHECK_EQUAL(iterations[2], iterations[0]);
    CHECK_NEAR((double)iterations[3], (double)iterations[1], 1);
}

TEST(a_limit_ends_either_combination_without_convergence)
{
    for (int variant = 0; variant < 4; variant++) {
        bicgqoi_stop *goal = NULL, *limit = NULL;
        trace kept;
        CHECK_OK(bicgqoi_stop_safe(&goal, 1e-9));
        CHECK_OK(variant < 2 ? bicgqoi_stop_iteration_limit(&limit, 6) : bicgqoi_stop_time_limit(&limit, 0));
        bicgqoi_solver *solver = solve_from_a_warm_start(&kept, combined(variant % 2, goal, limit));
        CHECK_EQUAL(bicgqoi_solver_reason(solver),
                    variant < 2 ? BICGQOI_REASON_ITERATION_LIMIT : BICGQOI_REASON_TIME_LIMIT);
        CHECK_EQUAL(bicgqoi_solver_iterations(solver), variant < 2 ? 6 : 0);
        bicgqoi_solver_destroy(solver);
    }
}

/*
 * Claims convergence at once, but only of the recurrence; at the fifth step it gives the verdict in its
 * context.
 */
static bicgqoi_status unconfirmed(void *last_word, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    if (bicgqoi_iteration_number(iteration) == 5)
        *verdict = (bicgqoi_reason) * (const int *)last_word;
    else if (!bicgqoi_iteration_is_recomputed(iteration))
        *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

TEST(a_verdict_must_be_valid_and_repeated_with_recomputed_residuals)
{
    int last_word = BICGQOI_REASON_CANCELLED;
    bicgqoi_stop *stop = NULL;
    trace kept;
    CHECK_OK(bicgqoi_stop_create(&stop, unconfirmed, &last_word, 0));
    CHECK_FAILS(bicgqoi_stop_set_tolerance(stop, 1, 0), BICGQOI_ERROR_ARGUMENT, "no tolerance");
    bicgqoi_solver *solver = solve_from_a_warm_start(&kept, stop);
    CHECK_REASON(solver, CANCELLED);
    CHECK_EQUAL(bicgqoi_solver_iterations(solver), 5);
    last_word = 15;
    CHECK_FAILS(bicgqoi_solve(solver, kept.system.b, kept.system.c, NULL, NULL), BICGQOI_ERROR_CALLBACK,
                "not a reason");
    bicgqoi_solver_destroy(solver);
}

TEST(the_criteria_for_cg_say_where_their_theory_fails)
{
    random_stream stream = {1};
    const stencil shapes[] = {
        {10, 10, .speed = 1}, {10, 10, .shift = -0.5}, {10, 10, .speed = 0}, {10, 10, .speed = 0}};
    const char *const causes[] = {"not symmetric", "indefinite", "lambda = 0.2 is too large",
                                  "the method is gmres"};
    for (int k = 0; k < 4; k++) {
        const triplets entries = stencil_triplets(shapes[k], &stream);
        const test_system system = system_solved(&entries, NULL, NULL);
        bicgqoi_solver *solver =
            solver_for(system.matrix, k == 3 ? BICGQOI_METHOD_GMRES : BICGQOI_METHOD_AUTO, NULL);
        bicgqoi_stop *stop = NULL;
        CHECK_OK(bicgqoi_stop_golub_meurant(&stop, 1e-9, k == 2 ? 0.2 : 1e-5));
        give_stop(solver, stop);
        CHECK_FAILS(bicgqoi_solve(solver, system.b, system.c, NULL, NULL), BICGQOI_ERROR_UNSUPPORTED,
                    causes[k]);
        bicgqoi_solver_destroy(solver);
    }
}

static bicgqoi_status given_tolerance(void *value, bicgqoi_iteration *iteration, double *tolerance)
{
    (void)iteration;
    *tolerance = *(const double *)value;
    return BICGQOI_OK;
}

static bicgqoi_stop *criterion_for_cg(int which)
{
    bicgqoi_stop *stop = NULL;
    if (which < 2)
        CHECK_OK(bicgqoi_stop_hestenes_stiefel(&stop, 0, 5 * which));
    else if (which < 4)
        CHECK_OK(bicgqoi_stop_golub_meurant_estimate(&stop, 0, which == 2 ? 0 : 50));
    else
        CHECK_OK(which == 4 ? bicgqoi_stop_anti_gauss(&stop, 0) : bicgqoi_stop_golub_meurant(&stop, 0, 0.04));
    CHECK_OK(bicgqoi_stop_set_target(stop, BICGQOI_TARGET_ENERGY));
    return stop;
}

TEST(the_criteria_for_cg_reach_an_energy_tolerance_from_a_callback)
{
    for (int which = 0; which < 6; which++) {
        const test_system system = grid_system(20, 0);
        double tolerance = 1e-6, *x = TEST_ARRAY(double, system.n);
        bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_AUTO, NULL);
        bicgqoi_stop *stop = criterion_for_cg(which);
        CHECK_OK(bicgqoi_stop_set_tolerance_callback(stop, 3, given_tolerance, &tolerance));
        give_stop(solver, stop);
        CHECK_OK(bicgqoi_solve(solver, system.b, NULL, x, NULL));
        CHECK_GOAL(solver, dot_product(system.n, system.b, system.x), 1e-12);
        const double *r = true_residual(&system, BICGQOI_PRIMAL, x);
        for (int32_t i = 0; i < system.n; i++)
            x[i] = system.x[i] - x[i];
        CHECK_AT_MOST(sqrt(dot_product(system.n, r, x)), (which == 4 ? 3 : 1) * tolerance);
        CHECK(bicgqoi_solver_energy_error(solver) <= tolerance &&
              bicgqoi_solver_energy_error(solver) > 1e-2 * tolerance);
        CHECK_EQUAL(bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_ENERGY), which == 5);
        tolerance = 0;
        CHECK_OK(bicgqoi_solve(solver, system.b, NULL, NULL, NULL));
        CHECK_REASON(solver, ROUNDING);
        tolerance = NAN;
        CHECK_FAILS(bicgqoi_solve(solver, system.b, NULL, NULL, NULL), BICGQOI_ERROR_CALLBACK,
                    "tolerance callback");
        bicgqoi_solver_destroy(solver);
    }
}

static bicgqoi_status check_anti_gauss(void *counts, bicgqoi_iteration *iteration)
{
    const bicgqoi_side side = BICGQOI_PRIMAL;
    const double last = bicgqoi_iteration_change(iteration, BICGQOI_QUANTITY_P3, side, 1);
    const double ratio = last / (bicgqoi_iteration_change(iteration, BICGQOI_QUANTITY_P3, side, 2) - last);
    const double reported = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR, side);
    CHECK_EQUAL(isnan(reported) != 0, !(ratio < 1));
    if (ratio < 1)
        CHECK_NEAR(reported * reported / last, (1 + ratio) / (1 - ratio), 1e-3 / (1 - ratio));
    ((int *)counts)[ratio < 1] += !isnan(ratio);
    return BICGQOI_OK;
}

TEST(anti_gauss_follows_its_formula_and_reports_nan_where_that_is_undefined)
{
    random_stream stream = {6};
    const triplets entries = stencil_triplets((stencil){12, 12, .contrast = 4}, &stream);
    const test_system system = system_solved(&entries, NULL, NULL);
    bicgqoi_solver *solver = solver_for(system.matrix, BICGQOI_METHOD_CG, no_precond);
    int counts[2] = {0, 0};
    give_stop(solver, criterion_for_cg(4));
    CHECK_OK(bicgqoi_solver_set_monitor(solver, check_anti_gauss, counts));
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, 60));
    CHECK_OK(bicgqoi_solve(solver, system.b, NULL, NULL, NULL));
    CHECK(counts[0] > 0 && counts[1] > 0);
    bicgqoi_solver_destroy(solver);
}
