#include "support/systems.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

/* Stokes flow on a staggered grid of m x m cells, slightly compressible so that the pressure is unique. */
typedef struct {
    triplets whole, viscous;
    int32_t velocities, pressures;
} stokes;

static void add_viscous(stokes *flow, int32_t row, int32_t column, double value)
{
    triplets_add(&flow->whole, row, column, value);
    triplets_add(&flow->viscous, row, column, value);
}

/* The velocity along `axis`, between the cells i and i + 1 of line j. `drift` breaks the symmetry. */
static void add_velocity(stokes *flow, int m, int axis, int i, int j, double drift)
{
    const int32_t row = (axis * m + j) * (m - 1) + i;
    add_viscous(flow, row, row, 4);
    for (int step = -1; step <= 1; step += 2) {
        if (i + step >= 0 && i + step < m - 1)
            add_viscous(flow, row, row + step, -1 + step * drift);
        if (j + step >= 0 && j + step < m)
            add_viscous(flow, row, row + step * (m - 1), -1);
        const int along = i + (step > 0);
        const int32_t pressure = flow->velocities + (axis == 0 ? j * m + along : along * m + j);
        triplets_add(&flow->whole, row, pressure, step);
        triplets_add(&flow->whole, pressure, row, step + drift);
    }
}

static stokes stokes_create(int m, double drift)
{
    stokes flow = {.velocities = 2 * m * (m - 1), .pressures = m * m};
    flow.whole = triplets_create(flow.velocities + flow.pressures, 20 * (int64_t)m * m);
    flow.viscous = triplets_create(flow.velocities, 10 * (int64_t)m * m);
    for (int axis = 0; axis < 2; axis++)
        for (int j = 0; j < m; j++)
            for (int i = 0; i < m - 1; i++)
                add_velocity(&flow, m, axis, i, j, drift);
    for (int32_t k = flow.velocities; k < flow.whole.n; k++)
        triplets_add(&flow.whole, k, k, -0.01);
    return flow;
}

/* Exact in the velocity; for the Schur complement, the pressure's mass matrix, which here is I. */
static bicgqoi_precond *stokes_precond(const stokes *flow, bicgqoi_matrix *matrix)
{
    bicgqoi_matrix *viscous = triplets_matrix(&flow->viscous, 0);
    bicgqoi_precond *gram, *schur, *precond;
    CHECK_OK(bicgqoi_precond_lu(&gram, viscous, 0));
    CHECK_OK(bicgqoi_precond_none(&schur, flow->pressures));
    CHECK_OK(bicgqoi_precond_saddle_point(&precond, matrix, gram, schur));
    bicgqoi_precond_destroy(gram);
    bicgqoi_precond_destroy(schur);
    bicgqoi_matrix_destroy(viscous);
    return precond;
}

TEST(it_inverts_the_block_triangle_and_its_transpose_wherever_the_blocks_are_cut)
{
    const stokes flow = stokes_create(4, 0.3);
    const int32_t n = flow.whole.n;
    bicgqoi_matrix *scalars = triplets_matrix(&flow.whole, BICGQOI_NO_BLOCKS);
    double *triangle = dense_copy(scalars);
    for (int32_t j = flow.velocities; j < n; j++)
        for (int32_t i = 0; i < n; i++)
            triangle[j * n + i] = i == j ? -1 : 0;

    for (int32_t block_size = 1; block_size <= 7; block_size += 3) {
        bicgqoi_matrix *matrix;
        CHECK_OK(bicgqoi_matrix_with_block_size(&matrix, scalars, block_size));
        bicgqoi_precond *precond = stokes_precond(&flow, matrix);
        double *b = TEST_ARRAY(double, n), *c = TEST_ARRAY(double, n);
        double *x = TEST_ARRAY(double, n), *y = TEST_ARRAY(double, n);
        smooth_sides(n, b, c);
        CHECK_OK(bicgqoi_precond_apply(precond, b, x));
        CHECK_OK(bicgqoi_precond_apply_transpose(precond, c, y));
        for (int32_t j = 0; j < n; j++) {
            CHECK_NEAR(dot_product(n, triangle + j * n, y), c[j], 1e-13);
            for (int32_t i = 0; i < n; i++)
                b[i] -= triangle[j * n + i] * x[j];
        }
        CHECK_AT_MOST(sqrt(dot_product(n, b, b)), 1e-12);
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
    bicgqoi_matrix_destroy(scalars);
}

static int64_t solve_stokes(const stokes *flow, const double *b, const double *c, double *goal)
{
    bicgqoi_matrix *matrix = triplets_matrix(&flow->whole, 0);
    bicgqoi_precond *precond = stokes_precond(flow, matrix);
    bicgqoi_solver *solver;
    CHECK_OK(bicgqoi_solver_create(&solver, matrix));
    CHECK_OK(bicgqoi_solver_set_precond(solver, precond));
    CHECK_OK(bicgqoi_solve(solver, b, c, NULL, NULL));
    CHECK(bicgqoi_solver_converged(solver));
    *goal = bicgqoi_solver_goal(solver);
    const int64_t iterations = bicgqoi_solver_iterations(solver);
    bicgqoi_solver_destroy(solver);
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
    return iterations;
}

/* With the source in one unknown and the goal in the other, one of the two orders breaks down at once. */
TEST(the_goal_is_right_with_the_source_and_the_goal_in_either_unknown)
{
    const stokes flow = stokes_create(8, 0);
    for (int parts = 0; parts < 4; parts++) {
        double *b = TEST_ARRAY(double, flow.whole.n), *c = TEST_ARRAY(double, flow.whole.n), goal;
        b[5 + (parts & 1 ? flow.velocities : 0)] = c[19 + (parts & 2 ? flow.velocities : 0)] = 1;
        const test_system exact = system_solved(&flow.whole, b, c);
        solve_stokes(&flow, b, c, &goal);
        CHECK_NEAR(goal, exact.goal, 1e-8 * fabs(exact.goal));
        bicgqoi_matrix_destroy(exact.matrix);
    }
}

TEST(stokes_flow_takes_few_iterations_on_any_grid)
{
    for (int m = 8; m <= 64; m *= 2) {
        const stokes flow = stokes_create(m, 0);
        double *b = TEST_ARRAY(double, flow.whole.n), *c = TEST_ARRAY(double, flow.whole.n), goal;
        smooth_sides(flow.whole.n, b, c);
        CHECK_AT_MOST((double)solve_stokes(&flow, b, c, &goal), 25);
    }
}

/* Eliminating the pressures too early forces row exchanges, which more than double these factors. */
TEST(exact_lu_of_a_saddle_point_stays_sparse)
{
    const stokes flow = stokes_create(40, 0);
    triplets constrained = flow.whole;
    constrained.count -= flow.pressures - 1; /* one diagonal entry stays, and fixes the pressure */
    bicgqoi_matrix *matrix = triplets_matrix(&constrained, BICGQOI_NO_BLOCKS);
    bicgqoi_precond *exact;
    CHECK_OK(bicgqoi_precond_lu(&exact, matrix, 0));
    CHECK_AT_MOST((double)bicgqoi_precond_bytes(exact) / (double)bicgqoi_matrix_bytes(matrix), 22);
    bicgqoi_precond_destroy(exact);
    bicgqoi_matrix_destroy(matrix);
}

TEST(parts_of_the_wrong_size_are_refused)
{
    const stokes flow = stokes_create(3, 0);
    bicgqoi_matrix *matrix = triplets_matrix(&flow.whole, 0);
    bicgqoi_precond *part, *precond = NULL;
    CHECK_OK(bicgqoi_precond_none(&part, 12));
    CHECK_FAILS(bicgqoi_precond_saddle_point(&precond, matrix, part, part), BICGQOI_ERROR_ARGUMENT,
                "size 12 and 12 do not make up a 21 x 21");
    CHECK_FAILS(bicgqoi_precond_saddle_point(&precond, matrix, part, NULL), BICGQOI_ERROR_ARGUMENT, "schur");
    CHECK(precond == NULL);
    bicgqoi_precond_destroy(part);
    bicgqoi_matrix_destroy(matrix);
}
