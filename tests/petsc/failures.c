/* Trouble on one rank. spread_solve() checks that all ranks end alike, and the time-out that none hangs. */
#include "petsc/world.h"

#include <math.h>

/* Goes off on the last rank only, at one call. */
typedef struct {
    int countdown;
    enum {
        RAISE,
        POISON,
        CANCEL,
        DAWDLE
    } kind;
    Mat matrix;
    bicgqoi_solver *solver;
} fault;

static const double short_time = 0.05;

static PetscErrorCode strike(fault *trouble, Vec out)
{
    if (!is_last_rank() || trouble->countdown-- != 0)
        return 0;
    PetscCheck(trouble->kind != RAISE, PETSC_COMM_SELF, PETSC_ERR_MEM, "the injected fault");
    if (trouble->kind == CANCEL)
        bicgqoi_solver_cancel(trouble->solver);
    if (trouble->kind == DAWDLE)
        PetscCall(PetscSleep(2 * short_time));
    if (trouble->kind == POISON) {
        double *entries = NULL;
        PetscCall(VecGetArray(out, &entries));
        entries[0] = NAN;
        PetscCall(VecRestoreArray(out, &entries));
    }
    return 0;
}

static PetscErrorCode faulty_product(Mat shell, Vec in, Vec out)
{
    fault *trouble = NULL;
    PetscCall(MatShellGetContext(shell, &trouble));
    PetscCall(MatMult(trouble->matrix, in, out));
    return strike(trouble, out);
}

static PetscErrorCode faulty_transpose(Mat shell, Vec in, Vec out)
{
    fault *trouble = NULL;
    PetscCall(MatShellGetContext(shell, &trouble));
    PetscCall(MatMultTranspose(trouble->matrix, in, out));
    return strike(trouble, out);
}

/* The barriers make these collective, as a preconditioner with overlap or a coarse level is. */
static PetscErrorCode faulty_identity(PC pc, Vec in, Vec out)
{
    fault *trouble = NULL;
    PetscCall(PCShellGetContext(pc, &trouble));
    PetscCall(VecCopy(in, out));
    PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
    return strike(trouble, out);
}

static PetscErrorCode faulty_set_up(PC pc)
{
    fault *trouble = NULL;
    PetscCall(PCShellGetContext(pc, &trouble));
    PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
    return strike(trouble, NULL);
}

static void make_faulty_pc(spread_system *system, fault *trouble)
{
    spread_make_pc(system, "-pc_type shell");
    CHECK_PETSC(PCShellSetContext(system->pc, trouble) || PCShellSetApply(system->pc, faulty_identity) ||
                PCShellSetApplyTranspose(system->pc, faulty_identity));
}

static void make_faulty_matrix(spread_system *system, fault *trouble, bool with_transpose)
{
    const PetscInt rows = system->end - system->first, n = system->serial.n;
    trouble->matrix = system->matrix;
    CHECK_PETSC(MatCreateShell(PETSC_COMM_WORLD, rows, rows, n, n, trouble, &system->matrix));
    CHECK_PETSC(MatShellSetOperation(system->matrix, MATOP_MULT, (void (*)(void))faulty_product));
    if (with_transpose)
        CHECK_PETSC(
            MatShellSetOperation(system->matrix, MATOP_MULT_TRANSPOSE, (void (*)(void))faulty_transpose));
}

static void check_blames_last_rank(const char *cause)
{
    CHECK_CONTAINS(test_message(), cause);
    if (world_size() > 1)
        CHECK_CONTAINS(test_message(), test_format("rank %d: ", world_size() - 1));
}

static void check_vectors_are_untouched(const spread_system *system)
{
    double x = 1, y = 1;
    CHECK_PETSC(VecNorm(system->x, NORM_1, &x) || VecNorm(system->y, NORM_1, &y));
    CHECK(x == 0 && y == 0);
}

/* Every call of a short solve fails in turn: in its start, its steps and the recomputation at its end. */
TEST(an_error_in_any_product_on_one_rank_ends_all)
{
    for (bicgqoi_method method = BICGQOI_METHOD_BICG; method <= BICGQOI_METHOD_GMRES; method++) {
        spread_system system = spread_flow(0, LAYOUT_FIRST_EMPTY);
        fault trouble = {.kind = RAISE};
        make_faulty_matrix(&system, &trouble, true);
        make_faulty_pc(&system, &trouble);
        spread_connect(&system);
        CHECK_OK(bicgqoi_petsc_set_symmetric(system.handle, method == BICGQOI_METHOD_CG));
        CHECK_OK(bicgqoi_solver_set_method(system.solver, method));
        CHECK_OK(bicgqoi_solver_set_max_iterations(system.solver, 2));
        trouble.countdown = -1;
        CHECK_OK(spread_solve(&system));
        int calls = -1 - trouble.countdown;
        MPI_Bcast(&calls, 1, MPI_INT, world_size() - 1, PETSC_COMM_WORLD);
        CHECK_AT_LEAST(calls, 12);
        for (int call = 0; call < calls; call++) {
            trouble.countdown = call;
            CHECK_EQUAL(spread_solve(&system), BICGQOI_ERROR_MEMORY);
            check_blames_last_rank("the injected fault");
        }
        check_vectors_are_untouched(&system);
        CHECK_OK(spread_solve(&system));
        CHECK_PETSC(MatDestroy(&trouble.matrix));
        spread_release(&system);
    }
}

TEST(a_nan_on_one_rank_ends_all)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    fault trouble = {.countdown = 9, .kind = POISON};
    make_faulty_pc(&system, &trouble);
    spread_connect(&system);
    CHECK_EQUAL(spread_solve(&system), BICGQOI_ERROR_CALLBACK);
    check_blames_last_rank("not finite");
    trouble.countdown = 0;
    CHECK_PETSC(strike(&trouble, system.c));
    CHECK_EQUAL(spread_solve(&system), BICGQOI_ERROR_ARGUMENT);
    check_blames_last_rank("entry 0 of c");
    spread_release(&system);
}

TEST(a_cancellation_on_one_rank_ends_all_with_a_result)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    fault trouble = {.kind = CANCEL};
    make_faulty_pc(&system, &trouble);
    spread_connect(&system);
    trouble.solver = system.solver;
    for (int call = 0; call < 12; call += 3) {
        trouble.countdown = call;
        CHECK_OK(spread_solve(&system));
        CHECK_EQUAL(bicgqoi_solver_reason(system.solver), BICGQOI_REASON_CANCELLED);
        CHECK_AT_MOST((double)bicgqoi_solver_iterations(system.solver), call / 2.0 + 1);
        CHECK(isfinite(bicgqoi_solver_goal(system.solver)));
    }
    spread_release(&system);
}

/* The other ranks get a limit that they cannot reach, so the verdict must come from the last. */
static void limit_time_on_last_rank(const spread_system *system)
{
    bicgqoi_stop *limit = NULL;
    CHECK_OK(bicgqoi_stop_time_limit(&limit, is_last_rank() ? short_time : 1e9));
    CHECK_OK(bicgqoi_solver_set_stop(system->solver, limit));
    bicgqoi_stop_destroy(limit);
}

TEST(a_time_limit_on_one_rank_ends_all)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    fault trouble = {.countdown = 10, .kind = DAWDLE};
    make_faulty_pc(&system, &trouble);
    spread_connect(&system);
    limit_time_on_last_rank(&system);
    CHECK_OK(spread_solve(&system));
    CHECK_EQUAL(bicgqoi_solver_reason(system.solver), BICGQOI_REASON_TIME_LIMIT);
    CHECK_AT_MOST((double)bicgqoi_solver_iterations(system.solver), 6);
    spread_release(&system);
}

static bicgqoi_status solve_with_trouble_in_set_up(spread_system *system, fault *trouble)
{
    make_faulty_pc(system, trouble);
    CHECK_PETSC(PCShellSetSetUp(system->pc, faulty_set_up));
    spread_connect(system);
    trouble->solver = system->solver;
    if (trouble->kind == DAWDLE)
        limit_time_on_last_rank(system);
    return spread_solve(system);
}

TEST(trouble_during_the_set_up_of_one_rank_ends_all)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    CHECK_EQUAL(solve_with_trouble_in_set_up(&system, &(fault){.kind = RAISE}), BICGQOI_ERROR_MEMORY);
    check_blames_last_rank("the injected fault");
    CHECK_OK(solve_with_trouble_in_set_up(&system, &(fault){.kind = CANCEL}));
    CHECK_EQUAL(bicgqoi_solver_reason(system.solver), BICGQOI_REASON_CANCELLED);
    CHECK_EQUAL(bicgqoi_solver_iterations(system.solver), 0);
    CHECK_OK(solve_with_trouble_in_set_up(&system, &(fault){.kind = DAWDLE}));
    CHECK_EQUAL(bicgqoi_solver_reason(system.solver), BICGQOI_REASON_TIME_LIMIT);
    CHECK_EQUAL(bicgqoi_solver_iterations(system.solver), 0);
    spread_release(&system);
}

static bicgqoi_status fail_at(const int *number, const bicgqoi_iteration *iteration)
{
    return is_last_rank() && bicgqoi_iteration_number(iteration) == *number
               ? bicgqoi_fail(BICGQOI_ERROR_IO, "the disk is full")
               : BICGQOI_OK;
}

static bicgqoi_status faulty_criterion(void *number, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    *verdict = BICGQOI_REASON_NONE;
    return fail_at(number, iteration);
}

static bicgqoi_status collective_monitor(void *number, bicgqoi_iteration *iteration)
{
    MPI_Barrier(PETSC_COMM_WORLD);
    return fail_at(number, iteration);
}

TEST(a_criterion_or_a_monitor_that_fails_on_one_rank_ends_all)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    bicgqoi_stop *stop = NULL;
    int numbers[2];
    spread_connect(&system);
    CHECK_OK(bicgqoi_stop_create(&stop, faulty_criterion, &numbers[0], 0));
    CHECK_OK(bicgqoi_solver_set_stop(system.solver, stop));
    CHECK_OK(bicgqoi_solver_set_monitor(system.solver, collective_monitor, &numbers[1]));
    CHECK_OK(bicgqoi_solver_set_max_iterations(system.solver, 2));
    for (int k = 0; k < 6; k++) {
        numbers[k % 2] = k / 2;
        numbers[!(k % 2)] = -1;
        CHECK_EQUAL(spread_solve(&system), BICGQOI_ERROR_IO);
        check_blames_last_rank("the disk is full");
    }
    bicgqoi_stop_destroy(stop);
    spread_release(&system);
}

TEST(a_zero_pivot_on_one_rank_ends_all_and_is_forgotten_once_mended)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    int row = (int)system.first;
    MPI_Bcast(&row, 1, MPI_INT, world_size() - 1, PETSC_COMM_WORLD);
    spread_set_entry(&system, row, row, 0);
    spread_make_pc(&system, "-pc_type bjacobi -sub_pc_factor_shift_type none");
    spread_connect(&system);
    CHECK_EQUAL(spread_solve(&system), BICGQOI_ERROR_CALLBACK);
    check_blames_last_rank("SUBPC_ERROR");

    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    CHECK_FAILS(spread_solve(&system), BICGQOI_ERROR_SINGULAR, "ZEROPIVOT");
    spread_set_entry(&system, row, row, dense_copy(system.serial.matrix)[row * (system.serial.n + 1)]);
    CHECK_OK(spread_solve(&system));
    CHECK_NEAR(bicgqoi_solver_goal(system.solver), system.serial.goal, 1e-8 * system.serial.goal);
    spread_release(&system);
}

TEST(a_missing_transpose_is_named)
{
    spread_system system = spread_flow(0, LAYOUT_EVEN);
    fault none = {.countdown = -1};
    spread_make_pc(&system, "-pc_type shell");
    CHECK_PETSC(PCShellSetContext(system.pc, &none) || PCShellSetApply(system.pc, faulty_identity));
    spread_connect(&system);
    CHECK_FAILS(spread_solve(&system), BICGQOI_ERROR_UNSUPPORTED, "preconditioner: it has no transpose");

    make_faulty_matrix(&system, &none, false);
    CHECK_PETSC(PCShellSetApplyTranspose(system.pc, faulty_identity));
    spread_connect(&system);
    CHECK_FAILS(spread_solve(&system), BICGQOI_ERROR_UNSUPPORTED, "operator: it has no transpose");
    CHECK_OK(bicgqoi_petsc_set_symmetric(system.handle, 1));
    CHECK_OK(spread_solve(&system));
    CHECK_NEAR(bicgqoi_solver_goal(system.solver), system.serial.goal, 1e-8 * system.serial.goal);
    CHECK_PETSC(MatDestroy(&none.matrix));
    spread_release(&system);
}

TEST(arguments_that_are_wrong_on_one_rank_are_refused_on_all)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    const PetscInt rows = system.end - system.first;
    Vec longer = NULL;
    Mat oblong = NULL;
    bicgqoi_petsc *other = NULL;
    spread_connect(&system);
    CHECK_PETSC(VecCreateMPI(PETSC_COMM_WORLD, rows + is_last_rank(), PETSC_DETERMINE, &longer));
    CHECK_EQUAL(bicgqoi_petsc_solve(system.handle, system.b, system.c, system.x, longer),
                BICGQOI_ERROR_ARGUMENT);
    check_blames_last_rank("y has");
    CHECK_EQUAL(bicgqoi_petsc_solve(system.handle, is_last_rank() ? NULL : system.b, NULL, NULL, NULL),
                BICGQOI_ERROR_ARGUMENT);
    check_blames_last_rank("b is NULL");
    CHECK_FAILS(bicgqoi_petsc_solve(system.handle, system.b, system.c, system.x, system.x),
                BICGQOI_ERROR_ARGUMENT, "the same vector");
    CHECK_FAILS(bicgqoi_petsc_solve(NULL, system.b, NULL, NULL, NULL), BICGQOI_ERROR_ARGUMENT,
                "handle is NULL");
    CHECK_PETSC(MatCreateShell(PETSC_COMM_WORLD, 2, 3, PETSC_DETERMINE, PETSC_DETERMINE, NULL, &oblong));
    CHECK_FAILS(bicgqoi_petsc_create(&other, oblong, NULL), BICGQOI_ERROR_ARGUMENT, "must be square");
    CHECK_FAILS(bicgqoi_petsc_create(&other, NULL, NULL), BICGQOI_ERROR_ARGUMENT, "matrix is NULL");
    CHECK(other == NULL);
    CHECK_OK(spread_solve(&system));
    CHECK_PETSC(VecDestroy(&longer) || MatDestroy(&oblong));
    spread_release(&system);
}

/* The ranks learn of a verdict with the next sum, which the last iteration does not have. */
TEST(convergence_in_the_last_iteration_allowed_counts)
{
    spread_system system = spread_flow(2, LAYOUT_EVEN);
    spread_make_pc(&system, "-pc_type bicgqoi");
    spread_connect(&system);
    /* The second solve gathers evidence, with which all later ones end sooner. */
    for (int solve = 0; solve < 3; solve++)
        CHECK_OK(spread_solve(&system));
    const int64_t needed = bicgqoi_solver_iterations(system.solver) - (world_size() > 1);
    for (int64_t limit = needed - 1; limit <= needed; limit++) {
        CHECK_OK(bicgqoi_solver_set_max_iterations(system.solver, limit));
        CHECK_OK(spread_solve(&system));
        CHECK_EQUAL(bicgqoi_solver_iterations(system.solver), limit);
        CHECK_EQUAL(bicgqoi_solver_reason(system.solver),
                    limit == needed ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_ITERATION_LIMIT);
    }
    spread_release(&system);
}
