/*
 * What the Krylov loop calls. Products communicate with the neighbouring ranks, so a rank that has failed
 * still takes part in each of them, until the next sum tells everybody.
 */
#include "petsc/handle.h"

#include <math.h>
#include <string.h>

typedef PetscErrorCode (*vector_map)(bicgqoi_petsc *handle, bool transpose);

static PetscErrorCode multiply(bicgqoi_petsc *handle, bool transpose)
{
    return (transpose ? MatMultTranspose : MatMult)(handle->matrix, handle->in, handle->out);
}

static PetscErrorCode precondition(bicgqoi_petsc *handle, bool transpose)
{
    MatNullSpace kernel = NULL;
    PetscCall(!handle->pc ? VecCopy(handle->in, handle->out)
                          : (transpose ? PCApplyTranspose : PCApply)(handle->pc, handle->in, handle->out));
    PetscCall((transpose ? MatGetTransposeNullSpace : MatGetNullSpace)(handle->matrix, &kernel));
    return kernel ? MatNullSpaceRemove(kernel, handle->out) : 0;
}

/* PETSc leaves the input of a product locked if that fails. */
static PetscErrorCode take_back(Vec shell)
{
    PetscInt locks = 0;
    PetscCall(VecLockGet(shell, &locks));
    for (; locks > 0; locks--)
        PetscCall(VecLockReadPop(shell));
    return VecResetArray(shell);
}

static PetscErrorCode map_arrays(bicgqoi_petsc *handle, vector_map map, bool transpose, const double *in,
                                 double *out)
{
    PetscInt rows = 0;
    PetscCall(VecGetLocalSize(handle->out, &rows));
    PetscCall(VecPlaceArray(handle->in, in));
    PetscCall(VecPlaceArray(handle->out, out));
    const PetscErrorCode code = map(handle, transpose);
    PetscCall(take_back(handle->in));
    PetscCall(take_back(handle->out));
    if (code != 0)
        memset(out, 0, rows * sizeof *out);
    return code;
}

static bicgqoi_status map_pair(bicgqoi_petsc *handle, vector_map map, const double *const in[2],
                               double *const out[2])
{
    error_trap trap;
    PetscErrorCode first = 0;
    bool lacks_transpose = false;
    trap_set(&trap);
    for (int side = 0; side < 2; side++) {
        const bool transpose = !handle->symmetric && (side == BICGQOI_DUAL) != handle->transposed;
        const PetscErrorCode code = in[side] ? map_arrays(handle, map, transpose, in[side], out[side]) : 0;
        if (first == 0) {
            first = code;
            lacks_transpose = transpose && code == PETSC_ERR_SUP;
        }
    }
    const bicgqoi_status status = trap_release(&trap, first);
    return lacks_transpose
               ? REFUSE(status, "it has no transpose, and the system is not declared symmetric (%s)",
                        bicgqoi_error_message())
               : status;
}

static bicgqoi_status apply_matrix(void *context, int threads, const double *const in[2],
                                   double *const out[2])
{
    (void)threads;
    bicgqoi_petsc *handle = context;
    if (!handle->aij.diagonal || !in[BICGQOI_PRIMAL] || !in[BICGQOI_DUAL])
        return map_pair(handle, multiply, in, out);
    const int plain = handle->transposed ? BICGQOI_DUAL : BICGQOI_PRIMAL;
    error_trap trap;
    trap_set(&trap);
    return trap_release(&trap, aij_multiply_pair(&handle->aij, handle->in,
                                                 (const double *const[2]){in[plain], in[!plain]},
                                                 (double *const[2]){out[plain], out[!plain]}));
}

static bool is_finite(Vec shape, const double *v)
{
    PetscInt rows = 0;
    (void)VecGetLocalSize(shape, &rows);
    for (PetscInt i = 0; i < rows; i++)
        if (!isfinite(v[i]))
            return false;
    return true;
}

/*
 * A factorisation reports a zero pivot by a flag, on its own rank, and fills its solutions with infinity. The
 * flag alone proves nothing, since it can outlive the matrix that raised it.
 */
static bicgqoi_status check_pc(bicgqoi_petsc *handle, const double *out)
{
    PCFailedReason reason = PC_NOERROR;
    if (PCGetFailedReason(handle->pc, &reason) != 0 || reason == PC_NOERROR || is_finite(handle->out, out))
        return BICGQOI_OK;
    handle->pc_failure = reason = reason == PC_SETUP_ERROR ? PC_FACTOR_OTHER : reason;
    const bool pivot = reason == PC_FACTOR_STRUCT_ZEROPIVOT || reason == PC_FACTOR_NUMERIC_ZEROPIVOT;
    return REFUSE(pivot                           ? BICGQOI_ERROR_SINGULAR
                  : reason == PC_FACTOR_OUTMEMORY ? BICGQOI_ERROR_MEMORY
                                                  : BICGQOI_ERROR_CALLBACK,
                  "PETSc reports %s", PCFailedReasons[reason]);
}

static bicgqoi_status set_up_stage(const bicgqoi_petsc *handle, PetscErrorCode (*stage)(PC))
{
    error_trap trap;
    trap_set(&trap);
    return agree_on_status(handle->comm, trap_release(&trap, stage(handle->pc)));
}

/*
 * The set-up happens inside the solve, so that a time limit covers it and a cancellation during it is kept.
 * The ranks agree on it at once: applying the PC would repeat a failed set-up, which is collective, on one
 * alone.
 */
static bicgqoi_status set_up_pc(bicgqoi_petsc *handle)
{
    bicgqoi_status status = set_up_stage(handle, PCSetUp);
    if (status == BICGQOI_OK)
        status = set_up_stage(handle, PCSetUpOnBlocks);
    handle->pc_state = status == BICGQOI_OK ? PC_IS_READY : PC_IS_UNUSABLE;
    return status;
}

static bicgqoi_status apply_pc(void *context, int threads, const double *const in[2], double *const out[2])
{
    (void)threads;
    bicgqoi_petsc *handle = context;
    if (!handle->pc)
        return map_pair(handle, precondition, in, out);
    if (handle->pc_state == PC_IS_UNCHECKED)
        TRY(set_up_pc(handle));
    if (handle->pc_state == PC_IS_UNUSABLE)
        return REFUSE(BICGQOI_ERROR_CALLBACK, "it could not be set up");
    TRY(map_pair(handle, precondition, in, out));
    return check_pc(handle, out[in[BICGQOI_PRIMAL] ? BICGQOI_PRIMAL : BICGQOI_DUAL]);
}

static bicgqoi_status sum_over_ranks(void *context, int32_t count, double *values)
{
    const bicgqoi_petsc *handle = context;
    if (MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, handle->comm) != MPI_SUCCESS)
        return REFUSE(BICGQOI_ERROR_CALLBACK, "MPI_Allreduce failed");
    return BICGQOI_OK;
}

bicgqoi_status handle_connect(bicgqoi_petsc *handle, int32_t rows)
{
    int size = 1, rank = 0;
    MPI_Comm_rank(handle->comm, &rank);
    MPI_Comm_size(handle->comm, &size);
    TRY(bicgqoi_operator_create_paired(&handle->product, rows, apply_matrix, handle));
    TRY(bicgqoi_operator_create_paired(&handle->inverse, rows, apply_pc, handle));
    TRY(bicgqoi_solver_from_operator(&handle->solver, handle->product));
    /* The cores belong to the ranks. */
    TRY(bicgqoi_solver_set_threads(handle->solver, 1));
    TRY(bicgqoi_solver_set_seed(handle->solver, (uint64_t)rank));
    TRY(bicgqoi_solver_set_sum(handle->solver, size > 1 ? sum_over_ranks : NULL, handle));

    bicgqoi_precond *precond = NULL;
    TRY(bicgqoi_precond_from_operator(&precond, handle->inverse));
    const bicgqoi_status status = bicgqoi_solver_set_precond(handle->solver, precond);
    bicgqoi_precond_destroy(precond);
    return status;
}
