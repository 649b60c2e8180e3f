/* Distributed solves against LAPACK and against the serial solver. */
#include "petsc/traffic.h"
#include "petsc/world.h"

#include <math.h>

static void check_goal(const spread_system *system, double relative)
{
    CHECK_EQUAL(bicgqoi_solver_reason(system->solver), BICGQOI_REASON_CONVERGED);
    CHECK_NEAR(bicgqoi_solver_goal(system->solver), system->serial.goal,
               relative * fabs(system->serial.goal));
}

/* Takes over the hold on `stop`. */
static void use_stop(const spread_system *system, bicgqoi_stop *stop)
{
    CHECK_OK(bicgqoi_solver_set_stop(system->solver, stop));
    bicgqoi_stop_destroy(stop);
}

TEST(the_goal_agrees_with_the_serial_one_however_the_rows_are_shared)
{
    for (layout shares = LAYOUT_EVEN; shares <= LAYOUT_ALL_ON_FIRST; shares++) {
        spread_system system = spread_flow(2, shares);
        bicgqoi_solver *serial = NULL;
        CHECK_OK(bicgqoi_solver_create(&serial, system.serial.matrix));
        CHECK_OK(bicgqoi_solve(serial, system.serial.b, system.serial.c, NULL, NULL));
        spread_make_pc(&system, "-pc_type bicgqoi");
        spread_connect(&system);
        CHECK_OK(spread_solve(&system));
        check_goal(&system, 1e-8);
        CHECK_NEAR(bicgqoi_solver_goal(system.solver), bicgqoi_solver_goal(serial),
                   1e-8 * system.serial.goal);
        CHECK_AT_MOST(bicgqoi_solver_goal_error(system.solver), 1e-8 * system.serial.goal);
        bicgqoi_solver_destroy(serial);
        spread_release(&system);
    }
}

TEST(preconditioners_of_petsc_give_the_goal)
{
    static const char *const choices[] = {
        "-pc_type jacobi",    "-pc_type bjacobi",
        "-pc_type asm",       "-pc_type asm -sub_pc_type bicgqoi",
        "-pc_type redundant", "-pc_type gamg -mg_levels_ksp_type richardson -mg_levels_pc_type jacobi"};
    spread_system system = spread_flow(1, LAYOUT_EVEN);
    for (int k = -1; k < COUNT_OF(choices); k++) {
        if (k >= 0)
            spread_make_pc(&system, choices[k]);
        spread_connect(&system);
        CHECK_OK(spread_solve(&system));
        check_goal(&system, 1e-8);
    }
    spread_release(&system);
}

/* Stands for a discretisation estimate, and is collective as a real one would be. */
static bicgqoi_status estimate(void *context, const double *x, const double *y, double estimates[2])
{
    (void)context, (void)x, (void)y;
    estimates[0] = estimates[1] = 1e-8;
    MPI_Barrier(PETSC_COMM_WORLD);
    return BICGQOI_OK;
}

enum {
    GENERAL_CRITERIA = 7,
    ALL_CRITERIA = 11
};

static bicgqoi_status create_criterion(bicgqoi_stop **stop, int which)
{
    const double tolerance = 1e-8;
    switch (which) {
    case 0:
        return bicgqoi_stop_safe(stop, tolerance);
    case 1:
        return bicgqoi_stop_residual(stop, 1e-5);
    case 2:
        return bicgqoi_stop_preconditioned_residual(stop, 1e-5);
    case 3:
        return bicgqoi_stop_sigma(stop, tolerance, 0.1, 3);
    case 4:
        return bicgqoi_stop_zeta(stop, tolerance, 0.1, 3);
    case 5:
        return bicgqoi_stop_eta(stop, tolerance, 0.1);
    case 6:
        return bicgqoi_stop_goal_oriented(stop, 0.1, 4, estimate, NULL);
    case 7:
        return bicgqoi_stop_hestenes_stiefel(stop, tolerance, 0);
    case 8:
        return bicgqoi_stop_golub_meurant(stop, tolerance, 0.01);
    case 9:
        return bicgqoi_stop_golub_meurant_estimate(stop, tolerance, 0);
    default:
        return bicgqoi_stop_anti_gauss(stop, tolerance);
    }
}

typedef struct {
    int64_t last, steps, costlier_steps;
} reduction_watch;

/* Reads every quantity, which must not communicate. The first step of a cycle also pays for its start. */
static bicgqoi_status watch_reductions(void *context, bicgqoi_iteration *iteration)
{
    reduction_watch *watch = context;
    for (int quantity = 0; quantity <= BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR; quantity++)
        for (bicgqoi_side side = BICGQOI_PRIMAL; side <= BICGQOI_DUAL; side++)
            bicgqoi_iteration_get(iteration, (bicgqoi_quantity)quantity, side);
    const int64_t now = reductions_so_far().count;
    if (bicgqoi_iteration_age(iteration) > 1) {
        watch->costlier_steps += now - watch->last > (world_size() > 1 ? 2 : 0);
        watch->steps++;
    }
    watch->last = now;
    return BICGQOI_OK;
}

static void start_warm(spread_system *system)
{
    CHECK_PETSC(PCApply(system->pc, system->b, system->x));
    CHECK_PETSC(PCApplyTranspose(system->pc, system->c, system->y));
}

TEST(every_method_and_criterion_converges_with_two_reductions_an_iteration)
{
    for (bicgqoi_method method = BICGQOI_METHOD_BICG; method <= BICGQOI_METHOD_GMRES; method++) {
        const bool is_cg = method == BICGQOI_METHOD_CG;
        spread_system system =
            spread_flow(is_cg ? 0 : 2, world_size() > 2 ? LAYOUT_FIRST_EMPTY : LAYOUT_EVEN);
        spread_make_pc(&system, "-pc_type bicgqoi");
        spread_connect(&system);
        CHECK_OK(bicgqoi_petsc_set_symmetric(system.handle, is_cg));
        CHECK_OK(bicgqoi_solver_set_method(system.solver, method));
        CHECK_OK(bicgqoi_solver_set_restart(system.solver, 7));
        for (int which = 0; which < (is_cg ? ALL_CRITERIA : GENERAL_CRITERIA); which++) {
            bicgqoi_stop *stop = NULL;
            reduction_watch watch = {0};
            CHECK_OK(create_criterion(&stop, which));
            use_stop(&system, stop);
            CHECK_OK(bicgqoi_solver_set_monitor(system.solver, watch_reductions, &watch));
            start_warm(&system);
            const int64_t before = reductions_so_far().count;
            CHECK_OK(bicgqoi_petsc_solve(system.handle, system.b, system.c, system.x, system.y));
            const int64_t spent = reductions_so_far().count - before;
            check_goal(&system, 1e-8);
            CHECK_AT_LEAST((double)watch.steps, 4);
            /* Only `safe` may look at recomputed residuals and go on, every fifth step at most, or solve for
             * probes. */
            const int64_t checks = bicgqoi_solver_check_iterations(system.solver);
            CHECK_AT_MOST((double)watch.costlier_steps,
                          which == 0 && world_size() > 1 ? 1 + (double)watch.steps / 5 : 0);
            CHECK(which == 0 || checks == 0);
            CHECK_AT_MOST((double)(spent - 2 * (bicgqoi_solver_iterations(system.solver) + checks)),
                          30 + 5 * (double)watch.costlier_steps + (checks > 0 ? 30 : 0));
            CHECK_EQUAL(bicgqoi_solver_is_guaranteed(system.solver, BICGQOI_TARGET_GOAL), which == 8);
        }
        spread_release(&system);
    }
}

TEST(both_solutions_reach_the_callers_vectors)
{
    spread_system system = spread_flow(2, LAYOUT_FIRST_EMPTY);
    bicgqoi_stop *stop = NULL;
    spread_make_pc(&system, "-pc_type bjacobi");
    spread_connect(&system);
    CHECK_OK(bicgqoi_stop_residual(&stop, 1e-11));
    use_stop(&system, stop);
    CHECK_OK(spread_solve(&system));
    CHECK_AT_MOST(spread_error(&system, system.x, system.serial.x), 1e-9);
    CHECK_AT_MOST(spread_error(&system, system.y, system.serial.y), 1e-9);
    CHECK_OK(bicgqoi_petsc_solve(system.handle, system.b, system.c, system.x, system.y));
    CHECK_EQUAL(bicgqoi_solver_iterations(system.solver), 0);
    spread_release(&system);
}

TEST(c_and_the_solutions_may_be_left_out)
{
    spread_system system = spread_flow(0, LAYOUT_FIRST_EMPTY);
    const double energy = dot_product(system.serial.n, system.serial.b, system.serial.x);
    spread_connect(&system);
    CHECK_OK(bicgqoi_petsc_set_symmetric(system.handle, 1));
    CHECK_OK(bicgqoi_petsc_solve(system.handle, system.b, NULL, NULL, NULL));
    CHECK_EQUAL(bicgqoi_solver_method(system.solver), BICGQOI_METHOD_CG);
    CHECK_NEAR(bicgqoi_solver_goal(system.solver), energy, 1e-8 * energy);
    spread_release(&system);
}

TEST(the_matrix_is_not_copied_so_new_values_count)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    bicgqoi_stop *stop = NULL; /* one that treats a second solve like the first */
    CHECK_OK(bicgqoi_stop_residual(&stop, 1e-7));
    use_stop(&system, stop);
    CHECK_OK(spread_solve(&system));
    const int64_t iterations = bicgqoi_solver_iterations(system.solver);
    CHECK_PETSC(MatScale(system.matrix, 4));
    system.serial.goal /= 4;
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-8);
    CHECK_EQUAL(bicgqoi_solver_iterations(system.solver), iterations);
    spread_release(&system);
}

/* The product of the entries, doubled. */
static PetscErrorCode doubled(Mat matrix, Vec in, Vec out)
{
    PetscCall(VecZeroEntries(out));
    PetscCall(MatMultAdd(matrix, in, out, out));
    return VecScale(out, 2);
}

TEST(a_product_that_the_caller_has_replaced_is_used)
{
    spread_system system = spread_flow(0, LAYOUT_EVEN);
    CHECK_PETSC(MatSetOperation(system.matrix, MATOP_MULT, (void (*)(void))doubled) ||
                MatSetOperation(system.matrix, MATOP_MULT_TRANSPOSE, (void (*)(void))doubled));
    system.serial.goal /= 2;
    spread_connect(&system);
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-8);
    spread_release(&system);
}

TEST(a_new_pattern_between_solves_is_followed)
{
    random_stream stream = {1};
    triplets entries = stencil_triplets((stencil){.nx = 8, .ny = 5, .speed = 1}, &stream);
    spread_system system = spread(&entries, NULL, NULL, LAYOUT_EVEN, 1);
    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    CHECK_OK(spread_solve(&system));
    for (int32_t row = 0; row < 2; row++) {
        const int32_t column = row == 0 ? entries.n - 1 : 3;
        triplets_add(&entries, row, column, -0.5);
        spread_set_entry(&system, row, column, -0.5);
    }
    bicgqoi_matrix_destroy(system.serial.matrix);
    system.serial = system_solved(&entries, NULL, NULL);
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-8);
    spread_release(&system);
}

TEST(a_matrix_of_blocks_gives_the_goal)
{
    const int block_size = 4;
    random_stream stream = {3};
    const triplets cells = stencil_triplets((stencil){.nx = 6, .ny = 5, .speed = 1}, &stream);
    const triplets entries = triplets_in_blocks(&cells, &block_size, 1, &stream);
    spread_system system = spread(&entries, NULL, NULL, LAYOUT_FIRST_EMPTY, block_size);
    spread_make_pc(&system, "-pc_type bicgqoi -pc_bicgqoi_ordering mdf");
    spread_connect(&system);
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-8);
    spread_release(&system);
}

/* Without a preconditioner s'r = 0 at once, and all ranks must recover together. */
TEST(a_source_and_a_goal_on_different_ranks_are_solved)
{
    random_stream stream = {1};
    const triplets entries = stencil_triplets((stencil){.nx = 6, .ny = 6, .speed = 1}, &stream);
    double *b = TEST_ARRAY(double, entries.n), *c = TEST_ARRAY(double, entries.n);
    b[0] = 1e-100;
    c[entries.n - 1] = 1e100;
    spread_system system = spread(&entries, b, c, LAYOUT_EVEN, 1);
    spread_connect(&system);
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-8);
    spread_release(&system);
}

TEST(one_unknown_is_solved_on_any_number_of_ranks)
{
    triplets entries = triplets_create(1, 1);
    triplets_add(&entries, 0, 0, 4);
    spread_system system = spread(&entries, NULL, NULL, LAYOUT_EVEN, 1);
    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 1e-15);
    CHECK_PETSC(VecZeroEntries(system.b));
    system.serial.goal = 0;
    CHECK_OK(spread_solve(&system));
    check_goal(&system, 0);
    spread_release(&system);
}

TEST(a_tolerance_below_rounding_ends_soon_on_all_ranks)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    CHECK_OK(bicgqoi_solver_set_tolerance(system.solver, 0, 1e-20));
    CHECK_OK(spread_solve(&system));
    CHECK_EQUAL(bicgqoi_solver_reason(system.solver), BICGQOI_REASON_ROUNDING);
    CHECK_AT_MOST((double)bicgqoi_solver_iterations(system.solver), 60);
    CHECK_NEAR(bicgqoi_solver_goal(system.solver), system.serial.goal, 1e-13 * system.serial.goal);
    spread_release(&system);
}

static spread_system spread_generated(uint64_t seed)
{
    const test_system source = system_generated(seed, 0.03);
    const double *dense = dense_copy(source.matrix);
    triplets entries = triplets_create(source.n, bicgqoi_matrix_entry_count(source.matrix));
    for (int32_t i = 0; i < source.n; i++)
        for (int32_t j = 0; j < source.n; j++)
            if (dense[j * source.n + i] != 0)
                triplets_add(&entries, i, j, dense[j * source.n + i]);
    bicgqoi_matrix_destroy(source.matrix);
    return spread(&entries, source.b, source.c, (layout)(seed % 2), 1);
}

TEST(generated_systems_have_no_false_stop)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        spread_system system = spread_generated(seed);
        spread_make_pc(&system, "-pc_type bicgqoi -pc_bicgqoi_shift -1");
        spread_connect(&system);
        CHECK_OK(bicgqoi_solver_set_tolerance(system.solver, 0, 1e-6));
        CHECK_OK(spread_solve(&system));
        check_goal(&system, 1e-6);
        spread_release(&system);
    }
}

/* Its range is the vectors whose last entry is zero, and b is not one of them. */
TEST(a_singular_system_is_given_up_by_all_ranks_together)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    const PetscInt last = system.serial.n - 1;
    CHECK_PETSC(MatZeroRows(system.matrix, is_last_rank(), &last, 0, NULL, NULL));
    spread_connect(&system);
    CHECK_OK(bicgqoi_solver_set_max_iterations(system.solver, 400));
    CHECK_OK(spread_solve(&system));
    CHECK(!bicgqoi_solver_converged(system.solver));
    spread_release(&system);
}

/* PETSc's ILU(0) of a BAIJ matrix is the same factorisation. */
TEST(our_ilu_equals_that_of_petsc_on_each_rank)
{
    for (int block_size = 1; block_size <= 3; block_size += 2) {
        random_stream stream = {2};
        const triplets cells =
            stencil_triplets((stencil){.nx = 7, .ny = 6, .speed = 1, .diagonals = true}, &stream);
        const triplets entries = triplets_in_blocks(&cells, &block_size, 1, &stream);
        spread_system system = spread(&entries, NULL, NULL, LAYOUT_FIRST_EMPTY, block_size);
        for (int transpose = 0; transpose < 2; transpose++) {
            double size = 0, difference = 0;
            spread_make_pc(&system, "-pc_type bicgqoi");
            CHECK_PETSC((transpose ? PCApplyTranspose : PCApply)(system.pc, system.b, system.x));
            spread_make_pc(&system, "-pc_type bjacobi -sub_pc_type ilu");
            CHECK_PETSC((transpose ? PCApplyTranspose : PCApply)(system.pc, system.b, system.y));
            CHECK_PETSC(VecAXPY(system.x, -1, system.y) || VecNorm(system.x, NORM_2, &difference) ||
                        VecNorm(system.y, NORM_2, &size));
            CHECK_AT_MOST(difference / size, 1e-13);
        }
        spread_release(&system);
    }
}

TEST(the_handle_keeps_what_it_needs_and_petsc_gets_all_its_memory_back)
{
    PetscLogDouble used[2] = {0, 0};
    for (int round = 0; round < 2; round++) {
        spread_system system = spread_flow(2, LAYOUT_EVEN);
        spread_make_ksp(&system, "-ksp_type bicgqoi -pc_type bicgqoi");
        CHECK_PETSC(KSPSolve(system.ksp, system.b, system.x));
        CHECK_PETSC(PCCreate(PETSC_COMM_WORLD, &system.pc) || PCSetType(system.pc, PCBJACOBI));
        spread_connect(&system);
        CHECK_PETSC(KSPDestroy(&system.ksp) || PCDestroy(&system.pc) || MatDestroy(&system.matrix));
        CHECK_OK(spread_solve(&system));
        check_goal(&system, 1e-8);
        spread_release(&system);
        CHECK_PETSC(PetscMallocGetCurrentUsage(&used[round]));
    }
    CHECK_AT_LEAST(used[0], 1);
    CHECK_NEAR(used[1], used[0], 0);
}
