/* The life of a handle, and one solve. After each stage that can fail on a single rank, the ranks agree. */
#include "petsc/handle.h"

#include <stdlib.h>

static bicgqoi_status require_petsc(const char *caller)
{
    if (!PetscInitializeCalled || PetscFinalizeCalled)
        return REFUSE(BICGQOI_ERROR_ARGUMENT, "%s: PETSc is not initialised", caller);
    return BICGQOI_OK;
}

static PetscErrorCode check_shape(Mat matrix, PC pc, PetscInt *rows)
{
    PetscInt columns = 0, all_rows = 0, all_columns = 0;
    PetscCall(MatGetSize(matrix, &all_rows, &all_columns));
    PetscCall(MatGetLocalSize(matrix, rows, &columns));
    PetscCheck(all_rows == all_columns, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "the matrix is %" PetscInt_FMT " x %" PetscInt_FMT "; it must be square", all_rows,
               all_columns);
    PetscCheck(*rows == columns, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "this rank owns %" PetscInt_FMT " rows and %" PetscInt_FMT " columns; they must be as many",
               *rows, columns);
    PetscCheck(*rows >= 0, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONGSTATE, "the matrix is not set up");
    PetscCheck(*rows == (int32_t)*rows, PETSC_COMM_SELF, PETSC_ERR_SUP,
               "a rank can own at most 2^31 - 1 rows");
    int relation = MPI_IDENT;
    if (pc)
        PetscCallMPI(MPI_Comm_compare(PetscObjectComm((PetscObject)matrix), PetscObjectComm((PetscObject)pc),
                                      &relation));
    PetscCheck(relation == MPI_IDENT || relation == MPI_CONGRUENT, PETSC_COMM_SELF, PETSC_ERR_ARG_INCOMP,
               "the matrix and the PC are on different communicators");
    return 0;
}

static PetscErrorCode retain(bicgqoi_petsc *handle, Mat matrix, PC pc)
{
    PetscCall(PetscObjectReference((PetscObject)matrix));
    handle->matrix = matrix;
    PetscCall(MatCreateVecs(matrix, &handle->in, &handle->out));
    if (!pc)
        return 0;
    PetscCall(PetscObjectReference((PetscObject)pc));
    handle->pc = pc;
    PetscBool has_operators = PETSC_FALSE;
    PetscCall(PCGetOperatorsSet(pc, NULL, &has_operators));
    return has_operators ? 0 : PCSetOperators(pc, matrix, matrix);
}

static bicgqoi_status fill(bicgqoi_petsc *handle, MPI_Comm comm, Mat matrix, PC pc)
{
    error_trap trap;
    PetscInt rows = 0;
    trap_set(&trap);
    const bicgqoi_status checked = trap_release(&trap, check_shape(matrix, pc, &rows));
    const bicgqoi_status status =
        agree_on_status(comm, handle ? checked : REFUSE(BICGQOI_ERROR_MEMORY, "no memory for the handle"));
    if (status != BICGQOI_OK || !handle)
        return status;
    handle->comm = comm;
    trap_set(&trap);
    const bicgqoi_status retained = trap_release(&trap, retain(handle, matrix, pc));
    return agree_on_status(comm, retained == BICGQOI_OK ? handle_connect(handle, (int32_t)rows) : retained);
}

bicgqoi_status bicgqoi_petsc_create(bicgqoi_petsc **handle, Mat matrix, PC pc)
{
    TRY(require_petsc(__func__));
    if (!handle || !matrix)
        return REFUSE(BICGQOI_ERROR_ARGUMENT, "%s: %s is NULL", __func__, handle ? "matrix" : "handle");
    bicgqoi_petsc *made = calloc(1, sizeof *made);
    const bicgqoi_status status = fill(made, PetscObjectComm((PetscObject)matrix), matrix, pc);
    if (status == BICGQOI_OK)
        *handle = made;
    else
        bicgqoi_petsc_destroy(made);
    return status;
}

void bicgqoi_petsc_destroy(bicgqoi_petsc *handle)
{
    if (!handle)
        return;
    bicgqoi_solver_destroy(handle->solver);
    bicgqoi_operator_destroy(handle->product);
    bicgqoi_operator_destroy(handle->inverse);
    if (!PetscFinalizeCalled) {
        (void)VecDestroy(&handle->in);
        (void)VecDestroy(&handle->out);
        (void)VecDestroy(&handle->projected_goal);
        (void)PCDestroy(&handle->pc);
        (void)MatDestroy(&handle->matrix);
    }
    free(handle);
}

bicgqoi_solver *bicgqoi_petsc_solver(const bicgqoi_petsc *handle)
{
    return handle ? handle->solver : NULL;
}

static bicgqoi_status require_idle(const bicgqoi_petsc *handle, const char *caller)
{
    if (!handle || handle->running)
        return REFUSE(BICGQOI_ERROR_ARGUMENT, "%s: the handle is %s", caller, handle ? "in a solve" : "NULL");
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_petsc_set_symmetric(bicgqoi_petsc *handle, int symmetric)
{
    TRY(require_idle(handle, __func__));
    handle->symmetric = symmetric != 0;
    TRY(bicgqoi_operator_set_symmetric(handle->product, symmetric));
    return bicgqoi_operator_set_symmetric(handle->inverse, symmetric);
}

/* The caller's vectors by side, and the local arrays of those that are open. */
typedef struct {
    Vec rhs[2], solution[2];
    const double *rhs_array[2];
    double *solution_array[2];
    bool rhs_is_open[2], solution_is_open[2];
} vectors;

static PetscErrorCode check_length(const bicgqoi_petsc *handle, Vec vector, char name)
{
    PetscInt rows = 0, length = 0;
    PetscCall(VecGetLocalSize(handle->in, &rows));
    PetscCall(VecGetLocalSize(vector, &length));
    PetscCheck(length == rows, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "%c has %" PetscInt_FMT " local entries, and the matrix has %" PetscInt_FMT " local rows",
               name, length, rows);
    return 0;
}

static PetscErrorCode check_vectors(const bicgqoi_petsc *handle, const vectors *given)
{
    PetscCheck(given->rhs[BICGQOI_PRIMAL], PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "b is NULL");
    PetscCheck(!given->solution[0] || given->solution[0] != given->solution[1], PETSC_COMM_SELF,
               PETSC_ERR_ARG_IDN, "x and y are the same vector");
    for (int side = 0; side < 2; side++) {
        if (given->rhs[side])
            PetscCall(check_length(handle, given->rhs[side], "bc"[side]));
        if (given->solution[side])
            PetscCall(check_length(handle, given->solution[side], "xy"[side]));
    }
    return 0;
}

static PetscErrorCode open_vectors(vectors *given)
{
    for (int side = 0; side < 2; side++) {
        if (given->rhs[side]) {
            PetscCall(VecGetArrayRead(given->rhs[side], &given->rhs_array[side]));
            given->rhs_is_open[side] = true;
        }
        if (given->solution[side]) {
            PetscCall(VecGetArray(given->solution[side], &given->solution_array[side]));
            given->solution_is_open[side] = true;
        }
    }
    return 0;
}

static PetscErrorCode close_vectors(vectors *given)
{
    for (int side = 0; side < 2; side++) {
        if (given->rhs_is_open[side])
            PetscCall(VecRestoreArrayRead(given->rhs[side], &given->rhs_array[side]));
        if (given->solution_is_open[side])
            PetscCall(VecRestoreArray(given->solution[side], &given->solution_array[side]));
    }
    return 0;
}

static bicgqoi_status call_solver(bicgqoi_petsc *handle, const vectors *given)
{
    return bicgqoi_solve(handle->solver, given->rhs_array[BICGQOI_PRIMAL], given->rhs_array[BICGQOI_DUAL],
                         given->solution_array[BICGQOI_PRIMAL], given->solution_array[BICGQOI_DUAL]);
}

static bicgqoi_status solve_arrays(bicgqoi_petsc *handle, const vectors *given)
{
    error_trap trap;
    trap_set(&trap);
    TRY(agree_on_status(handle->comm,
                        trap_release(&trap, aij_prepare(&handle->aij, handle->matrix, handle->in))));
    handle->running = true;
    bicgqoi_status status = call_solver(handle, given);
    /* PETSc does not ask that the vectors be null for the transpose too, and the solver does. */
    if (status == BICGQOI_ERROR_ARGUMENT && handle->kernel_is_declared &&
        null_space_withdraw(handle) == BICGQOI_OK)
        status = call_solver(handle, given);
    handle->running = false;
    /* The ranks have the same status already, but not the same message. */
    return status == BICGQOI_OK ? status : agree_on_status(handle->comm, status);
}

bicgqoi_status bicgqoi_petsc_solve(bicgqoi_petsc *handle, Vec b, Vec c, Vec x, Vec y)
{
    TRY(require_petsc(__func__));
    TRY(require_idle(handle, __func__));
    handle->pc_state = PC_IS_UNCHECKED;
    handle->pc_failure = PC_NOERROR;
    vectors given = {.rhs = {b, c}, .solution = {x, y}};
    error_trap trap;
    trap_set(&trap);
    TRY(agree_on_status(handle->comm, trap_release(&trap, check_vectors(handle, &given))));
    TRY(null_space_apply(handle, &given.rhs[BICGQOI_DUAL]));
    trap_set(&trap);
    bicgqoi_status status = agree_on_status(handle->comm, trap_release(&trap, open_vectors(&given)));
    if (status == BICGQOI_OK)
        status = solve_arrays(handle, &given);
    trap_set(&trap);
    const PetscErrorCode released = aij_release(&handle->aij), closed = close_vectors(&given);
    const bicgqoi_status closing = trap_release(&trap, status != BICGQOI_OK ? 0
                                                       : closed != 0        ? closed
                                                                            : released);
    return status == BICGQOI_OK ? closing : status;
}
