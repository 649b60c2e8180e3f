/* Allocations that fail in libbicgqoi. */
#include "faults/sweep.h"

#include "support/media.h"
#include "support/quadratic.h"

typedef enum {
    AUTOMATIC,
    AUTOMATIC_MULTILEVEL,
    NONE,
    JACOBI,
    ILU,
    ILU_RCM,
    ILU_MDF,
    ILU_SUBDOMAINS,
    EXACT,
    MULTILEVEL,
    SADDLE
} precond_choice;

typedef struct {
    triplets entries, halves; /* The second is for the parts of a saddle point, or is a prolongation. */
    double *b, *c;
    bicgqoi_method method;
    precond_choice precond;
    int (*make_stop)(handles *made); /* Into stops[0]; NULL for the default. */
} solve_case;

static solve_case case_of(triplets entries)
{
    const solve_case made = {
        .entries = entries, .b = TEST_ARRAY(double, entries.n), .c = TEST_ARRAY(double, entries.n)};
    smooth_sides(entries.n, made.b, made.c);
    return made;
}

static triplets grid(int side, double speed, bool diagonals)
{
    return stencil_triplets((stencil){side, side, .speed = speed, .diagonals = diagonals},
                            &(random_stream){1});
}

static triplets in_blocks(triplets entries)
{
    return triplets_in_blocks(&entries, (const int[]){3, 6}, 2, &(random_stream){2});
}

static int from_triplets(bicgqoi_matrix **matrix, int32_t rows, const triplets *entries)
{
    return bicgqoi_matrix_from_triplets(matrix, rows, entries->n, entries->count, entries->rows,
                                        entries->columns, entries->values, 0);
}

static int make_coarsening(handles *made, const solve_case *given)
{
    STEP(bicgqoi_coarsening_create(&made->coarsening));
    if (given->halves.count > 0) {
        STEP(from_triplets(&made->matrices[1], given->entries.n, &given->halves));
        STEP(bicgqoi_coarsening_add_prolongation(made->coarsening, made->matrices[1]));
    }
    return STATUS_OK;
}

static int make_precond(handles *made, const solve_case *given)
{
    bicgqoi_matrix *matrix = made->matrices[0];
    bicgqoi_precond **precond = &made->preconds[0];
    switch (given->precond) {
    case AUTOMATIC:
        break;
    case AUTOMATIC_MULTILEVEL:
        TRY(make_coarsening(made, given));
        STEP(bicgqoi_solver_set_coarsening(made->solver, made->coarsening));
        break;
    case NONE:
        STEP(bicgqoi_precond_none(precond, given->entries.n));
        break;
    case JACOBI:
        STEP(bicgqoi_precond_block_jacobi(precond, matrix));
        break;
    case ILU:
    case ILU_SUBDOMAINS:
        STEP(bicgqoi_precond_block_ilu0(precond, matrix));
        STEP(bicgqoi_precond_set_threads(*precond, given->precond == ILU ? 1 : 4));
        break;
    case ILU_RCM:
    case ILU_MDF:
        STEP(bicgqoi_precond_block_ilu0_ordered(
            precond, matrix, given->precond == ILU_RCM ? BICGQOI_ORDERING_RCM : BICGQOI_ORDERING_MDF,
            BICGQOI_SHIFT_AUTO));
        break;
    case EXACT:
        STEP(bicgqoi_precond_lu(precond, matrix, 0));
        break;
    case MULTILEVEL:
        TRY(make_coarsening(made, given));
        STEP(bicgqoi_precond_multilevel(precond, matrix, made->coarsening));
        break;
    case SADDLE:
        STEP(from_triplets(&made->matrices[1], given->halves.n, &given->halves));
        STEP(bicgqoi_precond_block_ilu0(&made->preconds[1], made->matrices[1]));
        STEP(bicgqoi_precond_none(&made->preconds[2], given->entries.n - given->halves.n));
        STEP(bicgqoi_precond_saddle_point(precond, matrix, made->preconds[1], made->preconds[2]));
        break;
    }
    return STATUS_OK;
}

static int finish_solve(handles *made, const solve_case *given)
{
    if (given->make_stop)
        TRY(given->make_stop(made));
    STEP(bicgqoi_solver_set_stop(made->solver, made->stops[0]));
    STEP(bicgqoi_solver_set_precond(made->solver, made->preconds[0]));
    STEP(bicgqoi_solver_set_method(made->solver, given->method));
    STEP(bicgqoi_solver_set_threads(made->solver, 1));
    STEP(bicgqoi_solve(made->solver, given->b, given->c, NULL, NULL));
    /* With no room for exact LU the solver goes on without, and may have to give up. */
    if (!bicgqoi_solver_converged(made->solver))
        return FAIL(STATUS_MEMORY, "%s", bicgqoi_solver_attempts(made->solver));
    made->result = bicgqoi_solver_goal(made->solver);
    return STATUS_OK;
}

static int solve(handles *made, const void *context)
{
    const solve_case *given = context;
    STEP(from_triplets(&made->matrices[0], given->entries.n, &given->entries));
    STEP(bicgqoi_solver_create(&made->solver, made->matrices[0]));
    TRY(make_precond(made, given));
    return finish_solve(made, given);
}

static void sweep_solve(solve_case given, bicgqoi_method method, precond_choice precond)
{
    given.method = method;
    given.precond = precond;
    sweep_allocations(
        test_format("%s, preconditioner %d, %d rows", bicgqoi_method_name(method), precond, given.entries.n),
        solve, &given);
}

TEST(each_method_and_preconditioner_survives_each_failure)
{
    const solve_case definite = case_of(in_blocks(grid(4, 0, true))), flow = case_of(grid(6, 5, false));
    for (int method = 0; bicgqoi_method_name(method); method++) {
        for (int precond = AUTOMATIC; precond <= MULTILEVEL; precond++) {
            sweep_solve(definite, method, precond);
            if (method != BICGQOI_METHOD_CG)
                sweep_solve(flow, method, precond);
        }
    }
}

TEST(subdomains_survive_each_failure)
{
    const triplets cells = grid(16, 1, false);
    const solve_case large = case_of(triplets_in_blocks(&cells, (const int[]){10}, 1, &(random_stream){3}));
    sweep_solve(large, BICGQOI_METHOD_BICG, ILU_SUBDOMAINS);
}

TEST(coarse_levels_survive_each_failure)
{
    solve_case definite = case_of(grid(40, 0, false));
    sweep_solve(definite, BICGQOI_METHOD_CG, MULTILEVEL);
    sweep_solve(case_of(in_blocks(grid(12, 0, true))), BICGQOI_METHOD_CG, MULTILEVEL);
    sweep_solve(case_of(grid(12, 1e3, false)), BICGQOI_METHOD_BICG, MULTILEVEL);
    for (int continuous = 0; continuous < 2; continuous++)
        sweep_solve(case_of(quadratic_squares(continuous)), BICGQOI_METHOD_CG, MULTILEVEL);
    const triplets scaled = grid(12, 0, false);
    for (int64_t k = 0; k < scaled.count; k++)
        scaled.values[k] *= 1 + scaled.columns[k] % 7;
    sweep_solve(case_of(scaled), BICGQOI_METHOD_BICG, MULTILEVEL);
    solve_case flow = case_of(grid(30, 20, false));
    flow.halves = triplets_create(flow.entries.n / 2, flow.entries.n);
    for (int32_t i = 0; i < flow.entries.n; i++)
        triplets_add(&flow.halves, i, i / 2, 1);
    sweep_solve(flow, BICGQOI_METHOD_AUTO, AUTOMATIC_MULTILEVEL);
}

TEST(exact_lu_by_blocks_survives_each_failure)
{
    const triplets cells = grid(15, 0, false);
    sweep_solve(case_of(triplets_in_blocks(&cells, (const int[]){6}, 1, &(random_stream){3})),
                BICGQOI_METHOD_CG, EXACT);
}

TEST(exact_lu_without_diagonal_pivots_survives_each_failure)
{
    const triplets shifted = grid(6, 1, false);
    for (int64_t k = 0; k < shifted.count; k++)
        shifted.rows[k] = (shifted.rows[k] + 15) % shifted.n;
    sweep_solve(case_of(shifted), BICGQOI_METHOD_BICG, EXACT);
}

static int from_one_triangle(handles *made, const void *context)
{
    (void)context;
    static const int64_t offsets[] = {0, 2, 3}, rows[] = {0, 1, 1};
    static const double values[] = {2, -1, 3};
    const unsigned flags = BICGQOI_BY_COLUMNS | BICGQOI_ONE_TRIANGLE;
    STEP(bicgqoi_matrix_from_triplets(&made->matrices[0], 2, 2, 3, (int32_t[]){0, 1, 1}, (int32_t[]){0, 0, 1},
                                      values, BICGQOI_ONE_TRIANGLE));
    STEP(bicgqoi_matrix_update_csr64(made->matrices[0], offsets, rows, values, flags));
    STEP(bicgqoi_matrix_from_csr64(&made->matrices[1], 2, offsets, rows, values, flags));
    made->result = (double)bicgqoi_matrix_entry_count(made->matrices[1]);
    return STATUS_OK;
}

TEST(converted_arrays_survive_each_failure)
{
    sweep_allocations("one triangle", from_one_triangle, NULL);
}

/* The constraints come first or last. First, they leave ILU no pivot, and the solver has to climb on. */
static solve_case saddle_point(bool constraints_first)
{
    const triplets gram = grid(4, 0, false);
    const int32_t count = gram.n / 2, shift = constraints_first ? count : 0;
    triplets entries = triplets_create(gram.n + count, gram.count + 2 * gram.n);
    for (int64_t k = 0; k < gram.count; k++)
        triplets_add(&entries, shift + gram.rows[k], shift + gram.columns[k], gram.values[k]);
    for (int32_t i = 0; i < gram.n; i++) {
        triplets_add(&entries, shift + i, (constraints_first ? 0 : gram.n) + i / 2, 1);
        triplets_add(&entries, (constraints_first ? 0 : gram.n) + i / 2, shift + i, 1);
    }
    solve_case made = case_of(entries);
    made.halves = gram;
    return made;
}

TEST(saddle_points_survive_each_failure)
{
    sweep_solve(saddle_point(false), BICGQOI_METHOD_GMRES, SADDLE);
    sweep_solve(saddle_point(true), BICGQOI_METHOD_AUTO, AUTOMATIC);
}

static int sigma_and_residual(handles *made)
{
    STEP(bicgqoi_stop_sigma(&made->stops[1], 1e-8, 0.1, 40));
    STEP(bicgqoi_stop_preconditioned_residual(&made->stops[2], 1e-8));
    STEP(bicgqoi_stop_all(&made->stops[0], made->stops[1], made->stops[2]));
    return STATUS_OK;
}

static int lower_estimate_or_limit(handles *made)
{
    STEP(bicgqoi_stop_hestenes_stiefel(&made->stops[1], 1e-8, 0));
    STEP(bicgqoi_stop_iteration_limit(&made->stops[2], 1000));
    STEP(bicgqoi_stop_any(&made->stops[0], made->stops[1], made->stops[2]));
    return STATUS_OK;
}

static int upper_estimates(handles *made)
{
    STEP(bicgqoi_stop_golub_meurant_estimate(&made->stops[1], 1e-8, 0));
    STEP(bicgqoi_stop_anti_gauss(&made->stops[2], 1e-8));
    STEP(bicgqoi_stop_all(&made->stops[0], made->stops[1], made->stops[2]));
    return STATUS_OK;
}

TEST(criteria_and_their_histories_survive_each_failure)
{
    int (*const makers[])(handles *) = {sigma_and_residual, lower_estimate_or_limit, upper_estimates};
    solve_case definite = case_of(grid(24, 0, false));
    for (int k = 0; k < COUNT_OF(makers); k++) {
        definite.make_stop = makers[k];
        sweep_solve(definite, BICGQOI_METHOD_CG, NONE);
    }
}

static int certified_and_safe(handles *made)
{
    STEP(bicgqoi_stop_from_names(&made->stops[0], "certified,safe", 1e-8));
    return STATUS_OK;
}

static int beyond_rounding(handles *made)
{
    STEP(bicgqoi_stop_safe(&made->stops[0], 1e-6));
    return STATUS_OK;
}

static int certified_with_null_space(handles *made)
{
    STEP(bicgqoi_solver_set_null_space(made->solver, 1, NULL, NULL));
    return certified_and_safe(made);
}

/* The matrices take a forest, a comparison matrix, probes, extended precision and a null space. */
TEST(evidence_survives_each_failure)
{
    solve_case cases[] = {case_of(grid(5, 2, false)), case_of(grid(5, 2, false)),
                          case_of(in_blocks(grid(3, 1, false))), case_of(medium_central_island(6, 2, 1e12)),
                          case_of(triplets_create(2, 4))};
    for (int64_t e = 0; e < cases[1].entries.count; e++)
        cases[1].entries.values[e] *= cases[1].entries.columns[e] % 2 ? 9 : -1;
    cases[3].entries = triplets_in_blocks(&cases[3].entries, (const int[]){2}, 1, &(random_stream){2});
    cases[3] = case_of(cases[3].entries);
    for (int k = 0; k < 4; k++)
        triplets_add(&cases[4].entries, k / 2, k % 2, k / 2 == k % 2 ? 1 : -1);
    cases[4].b[0] = -cases[4].b[1];
    for (int k = 0; k < COUNT_OF(cases); k++) {
        cases[k].make_stop = k == 3   ? beyond_rounding
                             : k == 4 ? certified_with_null_space
                                      : certified_and_safe;
        sweep_solve(cases[k], BICGQOI_METHOD_AUTO, k == 4 ? NONE : ILU);
    }
}

static int solve_many(handles *made, const void *context)
{
    const solve_case *given = context;
    STEP(from_triplets(&made->matrices[0], given->entries.n, &given->entries));
    STEP(bicgqoi_solver_create(&made->solver, made->matrices[0]));
    STEP(bicgqoi_solver_set_threads(made->solver, 1));
    TRY(make_precond(made, given));
    STEP(bicgqoi_solver_set_precond(made->solver, made->preconds[0]));
    STEP(bicgqoi_solve_many(made->solver, 4, given->b, 3, given->c, NULL, NULL));
    made->result = bicgqoi_solver_entry_get(made->solver, 2, 3, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
    return STATUS_OK;
}

TEST(many_goals_survive_each_failure)
{
    for (int k = 0; k < 4; k++) {
        solve_case given = {.entries = k % 2 ? in_blocks(grid(4, 1, false)) : grid(30, 0, false),
                            .precond = k < 2 ? ILU : MULTILEVEL};
        given.b = TEST_ARRAY(double, 4 * given.entries.n);
        given.c = TEST_ARRAY(double, 4 * given.entries.n);
        smooth_sides(4 * given.entries.n, given.b, given.c);
        sweep_allocations(test_format("many goals, case %d", k), solve_many, &given);
    }
}

static bicgqoi_status apply_matrix(void *matrix, const double *in, double *out)
{
    return bicgqoi_matrix_apply(matrix, in, out);
}

static int solve_without_matrix(handles *made, const void *context)
{
    const solve_case *given = context;
    STEP(from_triplets(&made->matrices[0], given->entries.n, &given->entries));
    STEP(bicgqoi_operator_create(&made->op, given->entries.n, apply_matrix, NULL, made->matrices[0]));
    STEP(bicgqoi_operator_set_symmetric(made->op, 1));
    STEP(bicgqoi_precond_from_operator(&made->preconds[0], made->op));
    STEP(bicgqoi_solver_from_operator(&made->solver, made->op));
    return finish_solve(made, given);
}

TEST(operators_survive_each_failure)
{
    const solve_case definite = case_of(grid(4, 0, false));
    sweep_allocations("operators", solve_without_matrix, &definite);
}

static int solve_with_new_values(handles *made, const void *context)
{
    const solve_case *given = context;
    static const int32_t offsets[] = {0, 2, 4, 6, 8}, columns[] = {1, 0, 0, 1, 2, 3, 2, 3};
    static const double first[] = {1, 4, 1, 3, 5, 1, 2, 6}, second[] = {2, 7, 1, 5, 3, 1, 1, 4};
    STEP(bicgqoi_matrix_from_csr32(&made->matrices[2], 4, offsets, columns, first, BICGQOI_COPY));
    STEP(bicgqoi_matrix_with_block_size(&made->matrices[0], made->matrices[2], 3));
    STEP(bicgqoi_solver_create(&made->solver, made->matrices[0]));
    TRY(make_precond(made, given));
    TRY(finish_solve(made, given));
    STEP(bicgqoi_matrix_update_csr32(made->matrices[0], offsets, columns, second, BICGQOI_COPY));
    if (made->preconds[0])
        STEP(bicgqoi_precond_update(made->preconds[0]));
    return finish_solve(made, given);
}

TEST(updates_survive_each_failure)
{
    solve_case given = case_of(triplets_create(4, 0));
    for (int precond = AUTOMATIC; precond <= MULTILEVEL; precond++) {
        given.precond = precond;
        sweep_allocations(test_format("update, preconditioner %d", precond), solve_with_new_values, &given);
    }
}
