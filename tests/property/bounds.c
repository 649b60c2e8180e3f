/* The bounds of CG against true errors, at every iteration and down to rounding level. */
#include "support/solving.h"

void dgeev_(const char *left, const char *right, const int *n, double *a, const int *height, double *real,
            double *imaginary, double *left_vectors, const int *left_height, double *right_vectors,
            const int *right_height, double *work, const int *work_size, int *info, size_t left_length,
            size_t right_length);

enum {
    MAX_STEPS = 2000,
    SEEDS = 60
};

typedef struct {
    test_system system;
    bicgqoi_precond *precond;
    double *x, *y;
    double noise; /* The energy error that the rounding of x and of the reference can account for. */
    double errors[MAX_STEPS];
    int delay, checked;
} trial;

static trial *random_trial(uint64_t seed)
{
    random_stream stream = {seed};
    const int side = random_integer(&stream, 3, 7);
    triplets entries =
        stencil_triplets((stencil){side, side + 1, .contrast = random_real(&stream, 0, 4),
                                   .anisotropy = random_real(&stream, -1, 1), .diagonals = seed % 5 == 0},
                         &stream);
    if (seed % 4 == 0)
        entries = triplets_in_blocks(&entries, (int[]){1, 2}, 2, &stream);
    trial *made = TEST_ARRAY(trial, 1);
    double *b = random_vector(&stream, entries.n);
    made->system = system_solved(&entries, b, seed % 2 ? b : random_vector(&stream, entries.n));
    made->x = seed % 7 < 3 ? random_vector(&stream, entries.n) : NULL;
    made->y = seed % 7 < 2 ? random_vector(&stream, entries.n) : NULL;
    for (int64_t e = 0; e < entries.count; e++)
        made->noise +=
            fabs(made->system.x[entries.rows[e]] * entries.values[e] * made->system.x[entries.columns[e]]);
    made->noise = 1e-15 * sqrt(made->noise);
    CHECK_OK((seed % 3 == 0   ? no_precond
              : seed % 3 == 1 ? bicgqoi_precond_block_jacobi
                              : bicgqoi_precond_block_ilu0)(&made->precond, made->system.matrix));
    return made;
}

static double smallest_eigenvalue(const trial *run)
{
    const int n = run->system.n, one = 1, work_size = 8 * n;
    double *a = dense_copy(run->system.matrix), *product = TEST_ARRAY(double, n *n),
           *real = TEST_ARRAY(double, n), smallest = INFINITY;
    for (int j = 0; j < n; j++)
        CHECK_OK(bicgqoi_precond_apply(run->precond, a + j * n, product + j * n));
    int info = 0;
    dgeev_("N", "N", &n, product, &n, real, TEST_ARRAY(double, n), a, &one, a, &one,
           TEST_ARRAY(double, work_size), &work_size, &info, 1, 1);
    CHECK_EQUAL(info, 0);
    for (int j = 0; j < n; j++)
        smallest = fmin(smallest, real[j]);
    return smallest;
}

static double energy_error(const test_system *system, const double *x)
{
    double *error = TEST_ARRAY(double, system->n), *product = TEST_ARRAY(double, system->n);
    for (int32_t i = 0; i < system->n; i++)
        error[i] = system->x[i] - x[i];
    CHECK_OK(bicgqoi_matrix_apply(system->matrix, error, product));
    return sqrt(dot_product(system->n, error, product));
}

static bicgqoi_solver *solver_with(trial *run, bicgqoi_stop *stop)
{
    bicgqoi_solver *solver = solver_for(run->system.matrix, BICGQOI_METHOD_AUTO, NULL);
    CHECK_OK(bicgqoi_solver_set_precond(solver, run->precond));
    CHECK_OK(bicgqoi_solver_set_max_iterations(solver, MAX_STEPS - 1));
    CHECK_OK(bicgqoi_solver_set_stop(solver, stop));
    bicgqoi_precond_destroy(run->precond);
    return solver;
}

static double *copy_or_zero(int32_t n, const double *v)
{
    double *copy = TEST_ARRAY(double, n);
    for (int32_t i = 0; v && i < n; i++)
        copy[i] = v[i];
    return copy;
}

TEST(the_golub_meurant_bound_is_never_below_the_error_wherever_the_solve_ends)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial *run = random_trial(seed);
        const test_system *system = &run->system;
        const double smallest = smallest_eigenvalue(run);
        bicgqoi_stop *stop = NULL;
        CHECK_OK(bicgqoi_stop_golub_meurant(&stop, 0, smallest * (seed % 8 < 4 ? 1 : 0.1)));
        CHECK_OK(bicgqoi_stop_set_target(stop, BICGQOI_TARGET_ENERGY));
        bicgqoi_solver *solver = solver_with(run, stop);
        bicgqoi_stop_destroy(stop);
        for (int limit = 0; limit == 0 || bicgqoi_solver_reason(solver) == BICGQOI_REASON_ITERATION_LIMIT;
             limit += 1 + limit / 8) {
            double *x = copy_or_zero(system->n, run->x);
            CHECK_OK(bicgqoi_solver_set_max_iterations(solver, limit));
            CHECK_OK(bicgqoi_solve(solver, system->b, system->c, x, copy_or_zero(system->n, run->y)));
            CHECK(bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_GOAL) &&
                  bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_ENERGY));
            CHECK_NEAR(bicgqoi_solver_goal(solver), system->goal, bicgqoi_solver_goal_error(solver));
            CHECK_AT_MOST(energy_error(system, x), bicgqoi_solver_energy_error(solver) + run->noise);
        }
        CHECK_REASON(solver, ROUNDING);
        CHECK_AT_MOST(bicgqoi_solver_energy_error(solver), 1e5 * run->noise);
        CHECK_NEAR(bicgqoi_solver_get(solver, BICGQOI_QUANTITY_RITZ_MIN, BICGQOI_PRIMAL), smallest,
                   1e-2 * smallest);
        bicgqoi_solver_destroy(solver);
    }
}

static bicgqoi_status check_lower_bound(void *context, bicgqoi_iteration *iteration)
{
    trial *run = context;
    const int64_t k = bicgqoi_iteration_number(iteration);
    const double estimate =
        bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR, BICGQOI_PRIMAL);
    run->errors[k] = energy_error(&run->system, bicgqoi_iteration_solution(iteration, BICGQOI_PRIMAL));
    if (isnan(estimate) || estimate < 1e4 * run->noise)
        return BICGQOI_OK;
    /* The estimate is the fall of the error since some earlier iterate: the one that a fixed delay names. */
    int64_t earlier = k - (run->delay > 0 ? run->delay : 1);
    while (run->delay == 0 && earlier > 0 && hypot(estimate, run->errors[k]) > 1.001 * run->errors[earlier])
        earlier--;
    CHECK_AT_MOST(estimate, run->errors[earlier] * (1 + 1e-3));
    CHECK_NEAR(hypot(estimate, run->errors[k]) / run->errors[earlier], 1, 2e-3);
    run->checked++;
    return BICGQOI_OK;
}

TEST(hestenes_stiefel_is_never_above_the_error_that_it_estimates)
{
    int checked = 0;
    for (uint64_t seed = 0; seed < 2 * SEEDS; seed++) {
        trial *run = random_trial(seed / 2);
        bicgqoi_stop *stop = NULL;
        run->delay = seed % 2 ? 1 + (int)(seed % 9) : 0;
        CHECK_OK(bicgqoi_stop_hestenes_stiefel(&stop, 0, run->delay));
        CHECK_OK(bicgqoi_stop_set_target(stop, BICGQOI_TARGET_ENERGY));
        bicgqoi_solver *solver = solver_with(run, stop);
        CHECK_OK(bicgqoi_solver_set_monitor(solver, check_lower_bound, run));
        CHECK_OK(bicgqoi_solve(solver, run->system.b, run->system.c, run->x, run->y));
        CHECK(!bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_ENERGY));
        checked += run->checked;
        bicgqoi_stop_destroy(stop);
        bicgqoi_solver_destroy(solver);
    }
    CHECK_AT_LEAST(checked, 2000);
}
