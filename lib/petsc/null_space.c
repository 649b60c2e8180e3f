/*
 * The null space of a Mat. The solution is kept orthogonal to it, so its goal is that of c without its part
 * in the null space, and only for that c has A'y = c a solution.
 */
#include "petsc/handle.h"

#include <petsc/private/matimpl.h>
#include <stdlib.h>
#include <string.h>

/* Of the system's matrix and of its transpose. Either may be NULL. */
static PetscErrorCode get_spaces(const bicgqoi_petsc *handle, MatNullSpace spaces[2], PetscObjectId ids[2])
{
    PetscCall(MatGetNullSpace(handle->matrix, &spaces[handle->transposed]));
    PetscCall(MatGetTransposeNullSpace(handle->matrix, &spaces[!handle->transposed]));
    for (int side = 0; side < 2; side++)
        if (spaces[side])
            PetscCall(PetscObjectGetId((PetscObject)spaces[side], &ids[side]));
    return 0;
}

static PetscErrorCode project_goal(bicgqoi_petsc *handle, MatNullSpace space, Vec goal)
{
    if (!handle->projected_goal)
        PetscCall(VecDuplicate(handle->in, &handle->projected_goal));
    PetscCall(VecCopy(goal, handle->projected_goal));
    return MatNullSpaceRemove(space, handle->projected_goal);
}

/* 0 for a space that is known only through a function. */
static int32_t dimension_of(MatNullSpace space)
{
    return space->remove ? 0 : (int32_t)space->n + (space->has_cnst ? 1 : 0);
}

static PetscErrorCode copy_basis(MatNullSpace space, PetscInt rows, double *basis)
{
    for (PetscInt k = 0; k < space->n; k++, basis += rows) {
        const PetscScalar *entries = NULL;
        PetscCall(VecGetArrayRead(space->vecs[k], &entries));
        if (rows > 0)
            memcpy(basis, entries, rows * sizeof *basis);
        PetscCall(VecRestoreArrayRead(space->vecs[k], &entries));
    }
    for (PetscInt i = 0; i < rows && space->has_cnst; i++)
        basis[i] = 1;
    return 0;
}

static bicgqoi_status declare(bicgqoi_petsc *handle, MatNullSpace right, MatNullSpace left)
{
    const int32_t count = dimension_of(right);
    PetscInt rows = 0;
    if (count == 0 || dimension_of(left) != count || VecGetLocalSize(handle->in, &rows) != 0)
        return BICGQOI_OK;
    handle->kernel_is_declared = true;
    const size_t size = (size_t)count * rows;
    double *bases = malloc((2 * size + 1) * sizeof *bases);
    if (!bases)
        return REFUSE(BICGQOI_ERROR_MEMORY, "no memory for the null space");
    error_trap trap;
    trap_set(&trap);
    const PetscErrorCode code = copy_basis(right, rows, bases);
    bicgqoi_status status = trap_release(&trap, code != 0 ? code : copy_basis(left, rows, bases + size));
    if (status == BICGQOI_OK)
        status = bicgqoi_solver_set_null_space(handle->solver, count, bases, bases + size);
    free(bases);
    return status;
}

bicgqoi_status null_space_withdraw(bicgqoi_petsc *handle)
{
    const bool was_declared = handle->kernel_is_declared;
    handle->kernel_is_declared = false;
    return was_declared ? bicgqoi_solver_set_null_space(handle->solver, 0, NULL, NULL) : BICGQOI_OK;
}

/* The solver keeps its probes while the declaration stands, so it is repeated only for new spaces. */
static bicgqoi_status offer(bicgqoi_petsc *handle, MatNullSpace spaces[2], const PetscObjectId ids[2])
{
    if (memcmp(ids, handle->kernel_ids, sizeof handle->kernel_ids) == 0)
        return BICGQOI_OK;
    memset(handle->kernel_ids, 0, sizeof handle->kernel_ids);
    bicgqoi_status status = null_space_withdraw(handle);
    if (status == BICGQOI_OK && ids[0] != 0)
        status = declare(handle, spaces[0], spaces[1] ? spaces[1] : spaces[0]);
    TRY(agree_on_status(handle->comm, status));
    memcpy(handle->kernel_ids, ids, sizeof handle->kernel_ids);
    return BICGQOI_OK;
}

bicgqoi_status null_space_apply(bicgqoi_petsc *handle, Vec *c)
{
    MatNullSpace spaces[2] = {NULL, NULL};
    PetscObjectId ids[2] = {0, 0};
    error_trap trap;
    trap_set(&trap);
    TRY(trap_release(&trap, get_spaces(handle, spaces, ids)));
    TRY(offer(handle, spaces, *c ? ids : (PetscObjectId[2]){0, 0}));
    if (!spaces[0] || !*c)
        return BICGQOI_OK;
    trap_set(&trap);
    TRY(agree_on_status(handle->comm, trap_release(&trap, project_goal(handle, spaces[0], *c))));
    *c = handle->projected_goal;
    return BICGQOI_OK;
}
