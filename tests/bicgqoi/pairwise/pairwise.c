#include "bicgqoi/pairwise/pairwise.h"

#include "support/solving.h"

static triplets grid(stencil shape)
{
    return stencil_triplets(shape, &(random_stream){5});
}

static void connect(triplets *entries, int32_t i, int32_t j, double from_j, double from_i)
{
    triplets_add(entries, i, j, -from_j);
    triplets_add(entries, i, i, from_j);
    triplets_add(entries, j, i, -from_i);
    triplets_add(entries, j, j, from_i);
}

/* Squares of 5 x 5 cells conduct `contrast` times as well as what lies around them. One side is held at 0. */
static triplets islands(int side, double contrast)
{
    const int32_t n = side * side;
    triplets entries = triplets_create(n, 9 * n);
    for (int32_t i = 0; i < n; i++) {
        const int x = i % side, y = i / side;
        const bool inside = x % 9 >= 2 && x % 9 < 7 && y % 9 >= 2 && y % 9 < 7;
        const double right = inside && x % 9 < 6 ? contrast : 1, up = inside && y % 9 < 6 ? contrast : 1;
        if (x + 1 < side)
            connect(&entries, i, i + 1, right, right);
        if (y + 1 < side)
            connect(&entries, i, i + side, up, up);
        triplets_add(&entries, i, i, x == 0);
    }
    return entries;
}

/* An upwinded flow around the centre. */
static triplets vortex(int side, double speed)
{
    triplets entries = triplets_create(side * side, 9 * side * side);
    for (int32_t i = 0; i < side * side; i++) {
        const int x = i % side, y = i / side;
        const double u = speed * (side / 2.0 - y) * (x + 1) * (side - x - 1) / pow(side, 3),
                     v = speed * (x - side / 2.0) * (y + 1) * (side - y - 1) / pow(side, 3);
        if (x + 1 < side)
            connect(&entries, i, i + 1, 1 + fmax(-u, 0), 1 + fmax(u, 0));
        if (y + 1 < side)
            connect(&entries, i, i + side, 1 + fmax(-v, 0), 1 + fmax(v, 0));
        triplets_add(&entries, i, i, x == 0);
    }
    return entries;
}

static triplets transposed(triplets entries)
{
    int32_t *rows = entries.rows;
    entries.rows = entries.columns;
    entries.columns = rows;
    return entries;
}

static pairwise levels_of(const triplets *entries, int threads)
{
    bicgqoi_matrix *matrix = triplets_matrix(entries, BICGQOI_NO_BLOCKS);
    pairwise levels = {0};
    CHECK_OK(pairwise_build(&levels, matrix, NULL, SKEW_CONSERVING, threads));
    bicgqoi_matrix_destroy(matrix);
    return levels;
}

static bicgqoi_status multilevel(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    return bicgqoi_precond_multilevel(precond, matrix, NULL);
}

static double iterations_for(const triplets *entries, double tolerance)
{
    const test_system known = system_solved(entries, NULL, NULL);
    bicgqoi_solver *solver = solver_for(known.matrix, BICGQOI_METHOD_AUTO, multilevel);
    CHECK_OK(bicgqoi_solver_set_tolerance(solver, 0, tolerance));
    CHECK_OK(bicgqoi_solve(solver, known.b, known.c, NULL, NULL));
    CHECK_GOAL(solver, known.goal, tolerance);
    const int64_t iterations = bicgqoi_solver_iterations(solver);
    bicgqoi_solver_destroy(solver);
    return (double)iterations;
}

/* The factor by which the last of 12 cycles on A x = 0 shrinks x. Hidden slow modes would show here. */
static double contraction(const triplets *entries, int threads)
{
    const int32_t n = entries->n;
    pairwise levels = levels_of(entries, threads);
    CHECK_AT_LEAST(levels.count, 3);
    bicgqoi_matrix *matrix = triplets_matrix(entries, BICGQOI_NO_BLOCKS);
    double *x = TEST_ARRAY(double, n), *r = TEST_ARRAY(double, n), *step = TEST_ARRAY(double, n), before = 0;
    smooth_sides(n, x, r);
    for (int k = 0; k < 12; k++) {
        before = euclidean_norm(n, x);
        CHECK_OK(bicgqoi_matrix_apply(matrix, x, r));
        pairwise_apply(&levels, threads, (const double *const[2]){r, NULL}, (double *const[2]){step, NULL});
        for (int32_t i = 0; i < n; i++)
            x[i] -= 0.8 * step[i];
    }
    pairwise_release(&levels);
    bicgqoi_matrix_destroy(matrix);
    return euclidean_norm(n, x) / before;
}

TEST(no_island_is_slow_at_any_contrast)
{
    for (int decades = -12; decades <= 12; decades += 6) {
        const triplets entries = islands(60, pow(10, decades));
        CHECK_AT_MOST(contraction(&entries, 1), 0.8);
    }
}

TEST(regions_hardly_slow_the_cycle)
{
    const triplets entries = islands(250, 1e8);
    for (int threads = 2; threads <= 8; threads *= 4)
        CHECK_AT_MOST(contraction(&entries, threads), 0.8);
}

TEST(the_transpose_is_exact_with_regions_one_way_entries_and_dominant_columns)
{
    triplets one_way = grid((stencil){.nx = 200, .ny = 200, .speed = 0.3});
    for (int64_t k = 0; k < one_way.count; k++)
        one_way.columns[k] =
            one_way.rows[k] % 200 == 0 && one_way.values[k] < 0 ? one_way.rows[k] + 100 : one_way.columns[k];
    const triplets cases[] = {one_way, transposed(vortex(200, 50))};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const int32_t n = cases[k].n;
        pairwise levels = levels_of(&cases[k], 4);
        CHECK(levels.count > 2 && levels.stages[0]->nodes.count == 4 && levels.form.transposed == (k == 1));
        double *u = TEST_ARRAY(double, n), *v = TEST_ARRAY(double, n), *images = TEST_ARRAY(double, 4 * n);
        smooth_sides(n, u, v);
        for (int64_t run = 0; run < 2; run++)
            pairwise_apply(&levels, run ? 4 : 1, (const double *const[2]){u, v},
                           (double *const[2]){images + 2 * n * run, images + 2 * n * run + n});
        pairwise_release(&levels);
        CHECK_NEAR(dot_product(n, v, images) / dot_product(n, u, images + n), 1, 1e-11);
        CHECK_NEAR(largest_difference(2 * n, images, images + 2 * n), 0, 0);
    }
}

TEST(closed_streamlines_need_few_iterations)
{
    for (int decades = 1; decades <= 5; decades += 2) {
        const triplets flow = vortex(50, pow(10, decades)), adjoint = transposed(flow);
        CHECK_AT_MOST(iterations_for(&flow, 1e-6), 30);
        CHECK_AT_MOST(iterations_for(&adjoint, 1e-6), 30);
    }
}

TEST(advection_adds_few_iterations)
{
    const triplets still = grid((stencil){.nx = 100, .ny = 100}),
                   flow = grid((stencil){.nx = 100, .ny = 100, .speed = 0.2});
    CHECK_AT_MOST(iterations_for(&flow, 1e-8), iterations_for(&still, 1e-8) + 2);
}

TEST(scaled_rows_or_columns_add_few_iterations)
{
    const stencil shape = {.nx = 50, .ny = 50, .contrast = 2};
    const triplets plain = grid(shape), rows = grid(shape), columns = transposed(rows);
    const double *exponents = random_vector(&(random_stream){8}, rows.n);
    for (int64_t k = 0; k < rows.count; k++)
        rows.values[k] *= pow(1e6, exponents[rows.rows[k]]);
    const double usual = iterations_for(&plain, 1e-8);
    CHECK_AT_MOST(iterations_for(&rows, 1e-8), 2 * usual);
    CHECK_AT_MOST(iterations_for(&columns, 1e-8), 2 * usual);
}

TEST(entries_beyond_the_range_of_a_float_change_nothing)
{
    const triplets entries = grid((stencil){.nx = 40, .ny = 40, .contrast = 2});
    const double usual = iterations_for(&entries, 1e-8);
    for (int step = 0; step < 2; step++) {
        for (int64_t k = 0; k < entries.count; k++)
            entries.values[k] = ldexp(entries.values[k], step ? -800 : 400);
        CHECK_NEAR(iterations_for(&entries, 1e-8), usual, 1);
    }
    /* Two separate halves, 1e100 apart. */
    triplets halves = triplets_create(2 * entries.n, 2 * entries.count);
    for (int64_t k = 0; k < entries.count; k++) {
        triplets_add(&halves, entries.rows[k], entries.columns[k], entries.values[k]);
        triplets_add(&halves, entries.n + entries.rows[k], entries.n + entries.columns[k],
                     1e100 * entries.values[k]);
    }
    CHECK_AT_MOST(iterations_for(&halves, 1e-8), 2 * usual);
}

TEST(a_hub_keeps_every_kind_of_hierarchy_small)
{
    const triplets cells = grid((stencil){.nx = 70, .ny = 70});
    for (int kind = 0; kind < 4; kind++) {
        const int32_t hub = kind % 2 ? cells.n - 1 : 0;
        triplets entries = triplets_create(cells.n, cells.count + 4 * cells.n + 2);
        for (int64_t k = 0; k < cells.count; k++)
            triplets_add(&entries, cells.rows[k], cells.columns[k], cells.values[k]);
        for (int32_t i = 0; i < cells.n; i++)
            connect(&entries, hub, i, 1e-3, 1e-3);
        /* A coupling of the wrong sign leads to smoothed aggregation. */
        triplets_add(&entries, 1, 7, kind / 2 ? 0.5 : 0);
        triplets_add(&entries, 7, 1, kind / 2 ? 0.5 : 0);
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        bicgqoi_precond *precond = NULL;
        CHECK_OK(multilevel(&precond, matrix));
        CHECK_AT_LEAST(bicgqoi_precond_level_count(precond), 3);
        CHECK_AT_MOST((double)bicgqoi_precond_bytes(precond), 6.0 * (double)bicgqoi_matrix_bytes(matrix));
        bicgqoi_precond_destroy(precond);
        bicgqoi_matrix_destroy(matrix);
    }
}
