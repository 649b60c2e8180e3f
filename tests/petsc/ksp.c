/* The KSP type, as a PETSc code sees it. */
#include "petsc/world.h"
#include "support/media.h"

#include <math.h>

static KSPConvergedReason reason_of(KSP ksp)
{
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    CHECK_PETSC(KSPGetConvergedReason(ksp, &reason));
    check_unanimous(reason);
    return reason;
}

static KSPConvergedReason solve(const spread_system *system)
{
    CHECK_PETSC(KSPSolve(system->ksp, system->b, system->x));
    return reason_of(system->ksp);
}

static KSPConvergedReason solve_with(spread_system *system, const char *options)
{
    spread_make_ksp(system, test_format("-ksp_type bicgqoi -pc_type bjacobi %s", options));
    return solve(system);
}

static PetscInt iterations_of(KSP ksp)
{
    PetscInt iterations = 0;
    CHECK_PETSC(KSPGetIterationNumber(ksp, &iterations));
    return iterations;
}

static double goal_of(KSP ksp)
{
    double goal = 0;
    CHECK_PETSC(bicgqoi_petsc_ksp_get_goal(ksp, &goal, NULL));
    return goal;
}

static bicgqoi_solver *solver_of(KSP ksp)
{
    bicgqoi_solver *solver = NULL;
    CHECK_PETSC(bicgqoi_petsc_ksp_get_solver(ksp, &solver));
    return solver;
}

TEST(the_same_two_calls_serve_our_ksp_type_and_others)
{
    spread_system system = spread_flow(2, LAYOUT_FIRST_EMPTY);
    const double exact = system.serial.goal;
    double goal = 0, error = 0;
    CHECK_EQUAL(solve_with(&system, "-ksp_rtol 1e-9"), KSP_CONVERGED_RTOL);
    CHECK_PETSC(bicgqoi_petsc_ksp_get_goal(system.ksp, &goal, &error));
    CHECK_NEAR(goal, exact, 1e-9 * exact);
    CHECK_AT_MOST(error, 1e-9 * exact);
    CHECK_AT_MOST(spread_error(&system, system.y, system.serial.y), 1e-3);
    CHECK_EQUAL(solve_with(&system, "-ksp_rtol 0 -ksp_atol 1e-6"), KSP_CONVERGED_ATOL);
    CHECK_NEAR(goal_of(system.ksp), exact, 1e-6);

    CHECK_EQUAL(solve_with(&system, "-ksp_type gmres -pc_type bicgqoi -ksp_rtol 1e-11"), KSP_CONVERGED_RTOL);
    CHECK_PETSC(bicgqoi_petsc_ksp_get_goal(system.ksp, &goal, &error));
    CHECK_NEAR(goal, exact, 1e-9 * exact);
    CHECK(isnan(error) && solver_of(system.ksp) == NULL);
    spread_release(&system);
}

TEST(options_choose_the_method_and_the_criterion)
{
    static const struct {
        const char *options;
        bicgqoi_method method;
    } cases[] = {
        {"-ksp_bicgqoi_stop residual -ksp_bicgqoi_method gmres -ksp_bicgqoi_restart 9", BICGQOI_METHOD_GMRES},
        {"-ksp_bicgqoi_stop preconditioned-residual", BICGQOI_METHOD_BICG},
        {"-ksp_bicgqoi_stop sigma -ksp_bicgqoi_delay 4 -ksp_bicgqoi_factor 0.5", BICGQOI_METHOD_BICG},
        {"-ksp_bicgqoi_stop zeta -pc_type bicgqoi -pc_bicgqoi_ordering rcm", BICGQOI_METHOD_BICG},
        {"-ksp_bicgqoi_symmetric -ksp_bicgqoi_stop hestenes-stiefel", BICGQOI_METHOD_CG},
        {"-ksp_bicgqoi_symmetric -ksp_bicgqoi_stop anti-gauss", BICGQOI_METHOD_CG},
        {"-ksp_bicgqoi_symmetric -ksp_bicgqoi_stop golub-meurant -ksp_bicgqoi_lambda_min 0.01",
         BICGQOI_METHOD_CG}};
    spread_system system = spread_flow(0, LAYOUT_EVEN);
    for (int k = 0; k < COUNT_OF(cases); k++) {
        CHECK_EQUAL(solve_with(&system, test_format("-ksp_rtol 1e-8 %s", cases[k].options)),
                    KSP_CONVERGED_RTOL);
        CHECK_NEAR(goal_of(system.ksp), system.serial.goal, 1e-7 * system.serial.goal);
        CHECK_EQUAL(bicgqoi_solver_method(solver_of(system.ksp)), cases[k].method);
    }
    CHECK(bicgqoi_solver_is_guaranteed(solver_of(system.ksp), BICGQOI_TARGET_GOAL));

    bicgqoi_stop *stop = NULL;
    CHECK_OK(bicgqoi_stop_residual(&stop, 1e-11));
    CHECK_PETSC(bicgqoi_petsc_ksp_set_stop(system.ksp, stop));
    bicgqoi_stop_destroy(stop);
    CHECK_AT_LEAST(solve(&system), 1);
    CHECK_AT_MOST(spread_error(&system, system.x, system.serial.x), 1e-10);
    spread_release(&system);
}

enum {
    MAX_HISTORY = 100
};

/* Without a goal the shadow residual is b, as it is in PETSc's own BiCG. */
TEST(without_a_goal_the_residuals_are_those_of_petscs_bicg)
{
    static const char *const norms[] = {"preconditioned", "unpreconditioned"}, *const types[] = {"bicg",
                                                                                                 "bicgqoi"};
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    for (int k = 0; k < COUNT_OF(norms); k++) {
        double history[2][MAX_HISTORY] = {{0}};
        PetscInt iterations[2], logged = 0;
        for (int ours = 0; ours < 2; ours++) {
            spread_make_ksp(
                &system, test_format("-ksp_type %s -ksp_norm_type %s -ksp_rtol 1e-7", types[ours], norms[k]));
            CHECK_PETSC(bicgqoi_petsc_ksp_set_goal(system.ksp, NULL, NULL));
            CHECK_PETSC(KSPSetResidualHistory(system.ksp, history[ours], MAX_HISTORY, PETSC_TRUE));
            CHECK_EQUAL(solve(&system), KSP_CONVERGED_RTOL);
            iterations[ours] = iterations_of(system.ksp);
        }
        CHECK_PETSC(KSPGetResidualHistory(system.ksp, NULL, &logged));
        CHECK_EQUAL(logged, iterations[1] + 1);
        CHECK_NEAR(iterations[1], iterations[0], world_size() > 1 ? 2 : 0);
        for (int i = 0; i <= iterations[0]; i++)
            CHECK_NEAR(history[1][i], history[0][i], 1e-4 * history[0][i]);
        CHECK_AT_MOST(spread_error(&system, system.x, system.serial.x), 1e-6);
    }
    spread_release(&system);
}

static PetscErrorCode compare_with_true_residual(KSP ksp, PetscInt number, PetscReal norm, void *calls)
{
    Vec residual = NULL;
    double true_norm = 0;
    CHECK_EQUAL(number, (*(int *)calls)++);
    CHECK_EQUAL(iterations_of(ksp), number);
    PetscCall(KSPBuildResidual(ksp, NULL, NULL, &residual));
    PetscCall(VecNorm(residual, NORM_2, &true_norm));
    CHECK_NEAR(norm, true_norm, 1e-10);
    return VecDestroy(&residual);
}

TEST(a_monitor_sees_each_iterate_once)
{
    spread_system system = spread_flow(2, LAYOUT_FIRST_EMPTY);
    int calls = 0;
    spread_make_ksp(&system, "-ksp_type bicgqoi -ksp_pc_side right");
    CHECK_PETSC(KSPMonitorSet(system.ksp, compare_with_true_residual, &calls, NULL));
    CHECK_EQUAL(solve(&system), KSP_CONVERGED_RTOL);
    CHECK_EQUAL(calls, iterations_of(system.ksp) + 1);
    spread_release(&system);
}

TEST(guesses_transposes_and_new_operators_work_as_in_petsc)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    const double exact = system.serial.goal;
    CHECK_EQUAL(solve_with(&system, "-ksp_bicgqoi_stop residual -ksp_rtol 1e-10"), KSP_CONVERGED_RTOL);
    const PetscInt cold = iterations_of(system.ksp);
    solve(&system);
    CHECK_EQUAL(iterations_of(system.ksp), cold);
    CHECK_PETSC(KSPSetInitialGuessNonzero(system.ksp, PETSC_TRUE));
    solve(&system);
    CHECK_EQUAL(iterations_of(system.ksp), 0);

    CHECK_PETSC(bicgqoi_petsc_ksp_set_goal(system.ksp, system.b, system.x));
    CHECK_PETSC(KSPSetInitialGuessNonzero(system.ksp, PETSC_FALSE));
    CHECK_PETSC(KSPSolveTranspose(system.ksp, system.c, system.y));
    CHECK_NEAR(goal_of(system.ksp), exact, 1e-10 * exact);
    CHECK_AT_MOST(spread_error(&system, system.y, system.serial.y), 1e-8);

    Mat doubled = NULL;
    CHECK_PETSC(MatDuplicate(system.matrix, MAT_COPY_VALUES, &doubled) || MatScale(doubled, 2) ||
                KSPSetOperators(system.ksp, doubled, doubled) || MatDestroy(&doubled));
    CHECK_PETSC(bicgqoi_petsc_ksp_set_goal(system.ksp, system.c, NULL));
    solve(&system);
    CHECK_NEAR(goal_of(system.ksp), exact / 2, 1e-10 * exact);
    spread_release(&system);
}

static PetscErrorCode diverge_on_last_rank(KSP ksp, PetscInt number, PetscReal norm,
                                           KSPConvergedReason *reason, void *context)
{
    (void)ksp, (void)norm, (void)context;
    *reason = is_last_rank() && number == 3 ? KSP_DIVERGED_DTOL : KSP_CONVERGED_ITERATING;
    return 0;
}

static PetscErrorCode cancel_on_last_rank(KSP ksp, PetscInt number, PetscReal norm, void *context)
{
    (void)norm, (void)context;
    if (is_last_rank() && number == 2)
        bicgqoi_solver_cancel(solver_of(ksp));
    return 0;
}

TEST(limits_and_verdicts_become_reasons_of_petsc)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    CHECK_EQUAL(solve_with(&system, "-ksp_max_it 3"), KSP_DIVERGED_ITS);
    CHECK_EQUAL(iterations_of(system.ksp), 3);
    CHECK_EQUAL(solve_with(&system, "-ksp_max_it 3 -ksp_convergence_test skip -ksp_norm_type none"),
                KSP_CONVERGED_ITS);
    CHECK_EQUAL(solve_with(&system, "-ksp_rtol 1e-20"), KSP_DIVERGED_BREAKDOWN);
    CHECK_EQUAL(bicgqoi_solver_reason(solver_of(system.ksp)), BICGQOI_REASON_ROUNDING);
    CHECK_EQUAL(solve_with(&system, "-ksp_bicgqoi_time_limit 0"), KSP_DIVERGED_ITS);
    CHECK_EQUAL(bicgqoi_solver_reason(solver_of(system.ksp)), BICGQOI_REASON_TIME_LIMIT);

    spread_make_ksp(&system, "-ksp_type bicgqoi");
    CHECK_PETSC(KSPSetConvergenceTest(system.ksp, diverge_on_last_rank, NULL, NULL));
    CHECK_EQUAL(solve(&system), KSP_DIVERGED_DTOL);
    CHECK_PETSC(KSPMonitorSet(system.ksp, cancel_on_last_rank, NULL, NULL));
    CHECK_AT_MOST(solve(&system), -1);
    CHECK_AT_MOST(iterations_of(system.ksp), 3);
    spread_release(&system);
}

TEST(bad_numbers_are_reasons_and_not_errors)
{
    spread_system system = spread_flow(0, LAYOUT_EVEN);
    CHECK_PETSC(MatShift(system.matrix, -1));
    CHECK_EQUAL(solve_with(&system, "-pc_type none -ksp_bicgqoi_symmetric -ksp_bicgqoi_method cg"),
                KSP_DIVERGED_INDEFINITE_MAT);
    CHECK_PETSC(MatShift(system.matrix, 1));
    spread_set_entry(&system, 0, 0, 0);
    CHECK_EQUAL(solve_with(&system, "-sub_pc_factor_shift_type none"), KSP_DIVERGED_PC_FAILED);
    CHECK_EQUAL(solve_with(&system, "-pc_type bicgqoi"), KSP_DIVERGED_PC_FAILED);
    CHECK(isnan(goal_of(system.ksp)));
    CHECK_EQUAL(solve_with(&system, "-pc_type bicgqoi -ksp_type gmres"), KSP_DIVERGED_PC_FAILED);
    CHECK_EQUAL(solve_with(&system, "-pc_type bicgqoi -pc_bicgqoi_shift -1"), KSP_CONVERGED_RTOL);
    spread_set_entry(&system, 0, 0, NAN);
    CHECK_EQUAL(solve_with(&system, "-pc_type none"), KSP_DIVERGED_NANORINF);
    spread_release(&system);
}

/* The Laplacian of a ring plus the identity, which LAPACK can solve with. */
static triplets shifted_ring(int n)
{
    triplets entries = triplets_create(n, 3 * n);
    for (int i = 0; i < n; i++) {
        triplets_add(&entries, i, i, 3);
        triplets_add(&entries, i, (i + 1) % n, -1);
        triplets_add(&entries, (i + 1) % n, i, -1);
    }
    return entries;
}

/* A ring has the constants as its null space. For b = c = e_0 - e_k the goal is k (n - k) / n. */
TEST(a_null_space_of_the_matrix_is_respected)
{
    const int n = 24, k = 6;
    const triplets entries = shifted_ring(n);
    double *b = TEST_ARRAY(double, n), mean = 1;
    b[0] = 1;
    b[k] = -1;
    spread_system system = spread(&entries, b, b, LAYOUT_EVEN, 1);
    MatNullSpace constants = NULL;
    CHECK_PETSC(MatShift(system.matrix, -1) ||
                MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_TRUE, 0, NULL, &constants) ||
                MatSetNullSpace(system.matrix, constants) ||
                MatSetTransposeNullSpace(system.matrix, constants) || MatNullSpaceDestroy(&constants));
    CHECK_EQUAL(solve_with(&system, "-ksp_rtol 1e-9"), KSP_CONVERGED_RTOL);
    CHECK_NEAR(goal_of(system.ksp), k * (n - k) / (double)n, 1e-8);
    CHECK_PETSC(VecSum(system.x, &mean));
    CHECK_NEAR(mean, 0, 1e-10);
    spread_release(&system);
}

/* With b = e_0 - e_k, the solution of mean zero has x_0 = k (n - k) / (2 n). */
TEST(a_point_goal_is_projected_with_the_null_space)
{
    const int n = 24, k = 6;
    static const char *const options[] = {"-ksp_rtol 1e-9", "-ksp_rtol 1e-9 -ksp_bicgqoi_stop certified"};
    const triplets entries = shifted_ring(n);
    double *b = TEST_ARRAY(double, n), *c = TEST_ARRAY(double, n);
    b[0] = c[0] = 1;
    b[k] = -1;
    for (int variant = 0; variant < 4; variant++) {
        spread_system system = spread(&entries, b, c, variant % 2 ? LAYOUT_FIRST_EMPTY : LAYOUT_EVEN, 1);
        MatNullSpace constants = NULL;
        CHECK_PETSC(MatShift(system.matrix, -1));
        CHECK_EQUAL(solve_with(&system, options[0]), KSP_DIVERGED_BREAKDOWN);
        bicgqoi_solver *solver = NULL;
        CHECK_PETSC(bicgqoi_petsc_ksp_get_solver(system.ksp, &solver));
        CHECK_EQUAL(bicgqoi_solver_reason(solver), BICGQOI_REASON_INCONSISTENT);
        CHECK_PETSC(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_TRUE, 0, NULL, &constants) ||
                    MatSetNullSpace(system.matrix, constants) ||
                    (variant % 2 && MatSetTransposeNullSpace(system.matrix, constants)) ||
                    MatNullSpaceDestroy(&constants));
        CHECK_EQUAL(solve_with(&system, options[variant / 2]), KSP_CONVERGED_RTOL);
        CHECK_NEAR(goal_of(system.ksp), k * (n - k) / (2.0 * n), 1e-8);
        spread_release(&system);
    }
}

TEST(an_island_does_not_mislead_the_default_criterion)
{
    const double goal = 0.624999998673101;
    double *b = TEST_ARRAY(double, 16), *c = TEST_ARRAY(double, 16);
    for (int i = 0; i < 16; i++) {
        b[i] = 1;
        c[i] = 1.0 / 16;
    }
    const triplets entries = medium_central_island(4, 2, 1e8);
    spread_system system = spread(&entries, b, c, LAYOUT_EVEN, 1);
    static const char *const preconditioners[] = {"jacobi", "bjacobi", "bicgqoi", "none"};
    for (int k = 0; k < COUNT_OF(preconditioners); k++) {
        CHECK_EQUAL(solve_with(&system, test_format("-ksp_rtol 1e-4 -pc_type %s", preconditioners[k])),
                    KSP_CONVERGED_RTOL);
        CHECK_NEAR(goal_of(system.ksp), goal, 1e-4 * goal);
    }
    spread_release(&system);
}

static PetscErrorCode copy(PC pc, Vec in, Vec out)
{
    (void)pc;
    return VecCopy(in, out);
}

static void check_solve_raises(const spread_system *system, PetscErrorCode code, const char *message)
{
    /* PETSc leaves b locked after an error. */
    Vec b = NULL;
    CHECK_PETSC(VecDuplicate(system->b, &b) || VecCopy(system->b, b));
    CHECK_RAISES(KSPSolve(system->ksp, b, system->x), code, message);
    CHECK_PETSC(VecDestroy(&b));
}

TEST(what_cannot_work_raises_a_clear_error_on_all_ranks)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    PC pc = NULL;
    spread_make_ksp(&system, "-ksp_type bicgqoi -pc_type shell");
    CHECK_PETSC(KSPGetPC(system.ksp, &pc) || PCShellSetApply(pc, copy));
    check_solve_raises(&system, PETSC_ERR_SUP, "preconditioner: it has no transpose");
    spread_make_ksp(&system, "-ksp_type bicgqoi -ksp_bicgqoi_stop golub-meurant");
    check_solve_raises(&system, PETSC_ERR_SUP, "not declared symmetric");
    spread_make_ksp(&system, "-ksp_type bicgqoi -ksp_bicgqoi_stop sigma -ksp_bicgqoi_factor -1");
    check_solve_raises(&system, PETSC_ERR_ARG_WRONG, "the factor is -1");
    spread_make_ksp(&system, "-ksp_type bicgqoi -ksp_diagonal_scale");
    check_solve_raises(&system, PETSC_ERR_SUP, "would change the goal");
    spread_make_ksp(&system, "-ksp_type bicgqoi -pc_type eisenstat");
    check_solve_raises(&system, PETSC_ERR_SUP, "would change the goal");
    CHECK_RAISES(bicgqoi_petsc_ksp_set_goal(system.ksp, system.c, system.c), PETSC_ERR_ARG_WRONG,
                 "different");
    CHECK_PETSC(bicgqoi_petsc_ksp_set_goal(system.ksp, NULL, NULL));
    CHECK_RAISES(bicgqoi_petsc_ksp_get_goal(system.ksp, NULL, NULL), PETSC_ERR_ORDER, "has no goal");
    spread_release(&system);
}
