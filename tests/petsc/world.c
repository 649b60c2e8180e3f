#include "petsc/world.h"

#include <CUnit/CUnit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names. */
__typeof__(CU_assertImplementation) __real_CU_assertImplementation, __wrap_CU_assertImplementation;

/* A rank that went on to the next test would leave the others waiting. */
CU_BOOL __wrap_CU_assertImplementation(CU_BOOL holds, unsigned line, const char *condition, const char *file,
                                       const char *function, CU_BOOL fatal)
{
    if (!holds) {
        fprintf(stderr, "%s:%u: in %s, rank %d of %d: %s\n", file, line, CU_get_current_test()->pName,
                world_rank(), world_size(), condition);
        MPI_Abort(PETSC_COMM_WORLD, EXIT_FAILURE);
    }
    return __real_CU_assertImplementation(holds, line, condition, file, function, fatal);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void finish(void)
{
    if (PetscOptionsClear(NULL) || PetscFinalize())
        _exit(EXIT_FAILURE);
}

__attribute__((constructor)) static void start(void)
{
    if (PetscOptionsSetValue(NULL, "-malloc_debug", NULL) || PetscInitializeNoArguments() || atexit(finish) ||
        (world_rank() > 0 && !freopen("/dev/null", "w", stdout)))
        _exit(EXIT_FAILURE);
}

static char caught[2048];

static PetscErrorCode keep_message(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode code, PetscErrorType type, const char *message,
                                   void *context)
{
    (void)comm, (void)line, (void)function, (void)file, (void)context;
    if (type == PETSC_ERROR_INITIAL)
        snprintf(caught, sizeof caught, "%s", message);
    return code;
}

void errors_catch(void)
{
    caught[0] = '\0';
    CHECK_PETSC(PetscPushErrorHandler(keep_message, NULL));
}

const char *errors_release(void)
{
    CHECK_PETSC(PetscPopErrorHandler());
    return caught;
}

int world_rank(void)
{
    int rank = 0;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    return rank;
}

int world_size(void)
{
    int size = 1;
    MPI_Comm_size(PETSC_COMM_WORLD, &size);
    return size;
}

bool is_last_rank(void)
{
    return world_rank() == world_size() - 1;
}

void check_unanimous_text(const char *text)
{
    char first[2048];
    snprintf(first, sizeof first, "%s", text);
    MPI_Bcast(first, (int)sizeof first, MPI_CHAR, 0, PETSC_COMM_WORLD);
    CHECK_CONTAINS(first, text);
    CHECK_CONTAINS(text, first);
}

void check_unanimous(double value)
{
    check_unanimous_text(test_format("%a", value));
}

void set_options(const char *options)
{
    CHECK_PETSC(PetscOptionsClear(NULL));
    CHECK_PETSC(PetscOptionsInsertString(NULL, options));
}

static PetscInt share_of(PetscInt total, layout shares)
{
    const int idle = shares == LAYOUT_FIRST_EMPTY && world_size() > 1, rank = world_rank() - idle,
              size = shares == LAYOUT_ALL_ON_FIRST ? 1 : world_size() - idle;
    return rank < 0 || rank >= size ? 0 : total * (rank + 1) / size - total * rank / size;
}

static Vec spread_vector(const spread_system *system, const double *entries)
{
    Vec vector = NULL;
    double *own = NULL;
    CHECK_PETSC(MatCreateVecs(system->matrix, &vector, NULL));
    CHECK_PETSC(VecGetArray(vector, &own));
    for (PetscInt i = system->first; i < system->end; i++)
        own[i - system->first] = entries ? entries[i] : 0;
    CHECK_PETSC(VecRestoreArray(vector, &own));
    return vector;
}

static void assemble(Mat matrix)
{
    CHECK_PETSC(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    CHECK_PETSC(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

spread_system spread(const triplets *entries, double *b, double *c, layout shares, int block_size)
{
    spread_system system = {.serial = system_solved(entries, b, c)};
    const PetscInt rows = block_size * share_of(entries->n / block_size, shares);
    CHECK_PETSC(MatCreate(PETSC_COMM_WORLD, &system.matrix));
    CHECK_PETSC(MatSetSizes(system.matrix, rows, rows, entries->n, entries->n));
    CHECK_PETSC(MatSetBlockSize(system.matrix, block_size));
    CHECK_PETSC(MatSetType(system.matrix, block_size > 1 ? MATBAIJ : MATAIJ));
    CHECK_PETSC(MatSetUp(system.matrix));
    CHECK_PETSC(MatSetOption(system.matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    CHECK_PETSC(MatGetOwnershipRange(system.matrix, &system.first, &system.end));
    for (int64_t k = 0; k < entries->count; k++)
        if (entries->rows[k] >= system.first && entries->rows[k] < system.end)
            CHECK_PETSC(MatSetValue(system.matrix, entries->rows[k], entries->columns[k], entries->values[k],
                                    ADD_VALUES));
    assemble(system.matrix);
    system.b = spread_vector(&system, system.serial.b);
    system.c = spread_vector(&system, system.serial.c);
    system.x = spread_vector(&system, NULL);
    system.y = spread_vector(&system, NULL);
    return system;
}

spread_system spread_flow(double speed, layout shares)
{
    random_stream stream = {1};
    const triplets entries = stencil_triplets((stencil){.nx = 12, .ny = 10, .speed = speed}, &stream);
    return spread(&entries, NULL, NULL, shares, 1);
}

void spread_make_pc(spread_system *system, const char *options)
{
    set_options(options);
    CHECK_PETSC(bicgqoi_petsc_register());
    CHECK_PETSC(PCDestroy(&system->pc));
    CHECK_PETSC(PCCreate(PETSC_COMM_WORLD, &system->pc));
    CHECK_PETSC(PCSetOperators(system->pc, system->matrix, system->matrix));
    CHECK_PETSC(PCSetFromOptions(system->pc));
}

void spread_make_ksp(spread_system *system, const char *options)
{
    set_options(options);
    CHECK_PETSC(KSPDestroy(&system->ksp));
    CHECK_PETSC(KSPCreate(PETSC_COMM_WORLD, &system->ksp));
    CHECK_PETSC(KSPSetOperators(system->ksp, system->matrix, system->matrix));
    CHECK_PETSC(bicgqoi_petsc_ksp_set_goal(system->ksp, system->c, system->y));
    CHECK_PETSC(KSPSetFromOptions(system->ksp));
}

void spread_connect(spread_system *system)
{
    bicgqoi_petsc_destroy(system->handle);
    CHECK_OK(bicgqoi_petsc_create(&system->handle, system->matrix, system->pc));
    system->solver = bicgqoi_petsc_solver(system->handle);
}

bicgqoi_status spread_solve(spread_system *system)
{
    CHECK_PETSC(VecZeroEntries(system->x));
    CHECK_PETSC(VecZeroEntries(system->y));
    const bicgqoi_status status =
        bicgqoi_petsc_solve(system->handle, system->b, system->c, system->x, system->y);
    check_unanimous_text(
        test_format("%d %s %d %d %a %a", status, status ? bicgqoi_error_message() : "",
                    bicgqoi_solver_reason(system->solver), (int)bicgqoi_solver_iterations(system->solver),
                    bicgqoi_solver_goal(system->solver), bicgqoi_solver_goal_error(system->solver)));
    return status;
}

double spread_error(const spread_system *system, Vec solution, const double *exact)
{
    Vec difference = spread_vector(system, exact);
    double size = 0, error = 0;
    CHECK_PETSC(VecNorm(difference, NORM_INFINITY, &size));
    CHECK_PETSC(VecAXPY(difference, -1, solution));
    CHECK_PETSC(VecNorm(difference, NORM_INFINITY, &error));
    CHECK_PETSC(VecDestroy(&difference));
    return error / size;
}

void spread_set_entry(spread_system *system, PetscInt row, PetscInt column, double value)
{
    if (row >= system->first && row < system->end)
        CHECK_PETSC(MatSetValue(system->matrix, row, column, value, INSERT_VALUES));
    assemble(system->matrix);
}

void spread_release(spread_system *system)
{
    bicgqoi_petsc_destroy(system->handle);
    bicgqoi_matrix_destroy(system->serial.matrix);
    CHECK_PETSC(KSPDestroy(&system->ksp) || PCDestroy(&system->pc) || MatDestroy(&system->matrix));
    CHECK_PETSC(VecDestroy(&system->b) || VecDestroy(&system->c) || VecDestroy(&system->x) ||
                VecDestroy(&system->y));
}
