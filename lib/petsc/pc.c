/* The PC type: P = the block-ILU(0) factors of each rank's diagonal block. Applying it needs no
 * communication. */
#include "petsc/errors.h"
#include "petsc/types.h"

#include <petsc/private/pcimpl.h>
#include <stdlib.h>

enum {
    ORDERING_COUNT = BICGQOI_ORDERING_MDF + 1
};

typedef struct {
    PetscInt ordering;
    PetscReal shift;
    bicgqoi_matrix *block; /* Both are NULL on a rank without rows, and after a failure. */
    bicgqoi_precond *factors;
} pc_state;

typedef struct {
    PetscInt count;
    int64_t *offsets;
    int32_t *columns;
    double *values;
} csr_rows;

/* Count the rows' entries, or copy them once there is room. Every assembled type of Mat gives its rows. */
static PetscErrorCode walk_rows(Mat block, csr_rows *rows)
{
    for (PetscInt i = 0; i < rows->count; i++) {
        PetscInt length = 0;
        const PetscInt *columns = NULL;
        const PetscScalar *values = NULL;
        PetscCall(MatGetRow(block, i, &length, &columns, &values));
        rows->offsets[i + 1] = rows->offsets[i] + length;
        for (PetscInt k = 0; rows->values && k < length; k++) {
            rows->columns[rows->offsets[i] + k] = (int32_t)columns[k];
            rows->values[rows->offsets[i] + k] = values[k];
        }
        PetscCall(MatRestoreRow(block, i, &length, &columns, &values));
    }
    return 0;
}

static PetscErrorCode read_rows(Mat matrix, csr_rows *rows)
{
    Mat block = NULL;
    PetscCall(MatGetDiagonalBlock(matrix, &block));
    PetscCall(MatGetLocalSize(block, &rows->count, NULL));
    PetscCheck(rows->count == (int32_t)rows->count, PETSC_COMM_SELF, PETSC_ERR_SUP,
               "a rank can own at most 2^31 - 1 rows");
    PetscCall(PetscCalloc1(rows->count + 1, &rows->offsets));
    PetscCall(walk_rows(block, rows));
    PetscCall(PetscMalloc1(rows->offsets[rows->count] + 1, &rows->columns));
    PetscCall(PetscMalloc1(rows->offsets[rows->count] + 1, &rows->values));
    return walk_rows(block, rows);
}

static PetscErrorCode reset(PC pc)
{
    pc_state *state = pc->data;
    bicgqoi_precond_destroy(state->factors);
    bicgqoi_matrix_destroy(state->block);
    state->factors = NULL;
    state->block = NULL;
    return 0;
}

static bicgqoi_status factor(PC pc, const csr_rows *rows)
{
    pc_state *state = pc->data;
    if (state->factors && pc->flag == SAME_NONZERO_PATTERN) {
        TRY(bicgqoi_matrix_update_csr(state->block, rows->offsets, rows->columns, rows->values,
                                      BICGQOI_COPY));
        return bicgqoi_precond_update(state->factors);
    }
    (void)reset(pc);
    if (rows->count == 0)
        return BICGQOI_OK;
    TRY(bicgqoi_matrix_from_csr(&state->block, (int32_t)rows->count, rows->offsets, rows->columns,
                                rows->values, BICGQOI_COPY));
    return bicgqoi_precond_block_ilu0_ordered(&state->factors, state->block,
                                              (bicgqoi_ordering)state->ordering, state->shift);
}

/* As with PETSc's own factorisations, bad numbers set a flag and other failures are errors: here on all
 * ranks. */
static PetscErrorCode set_up(PC pc)
{
    MPI_Comm comm = PetscObjectComm((PetscObject)pc);
    csr_rows rows = {0};
    error_trap trap;
    trap_set(&trap);
    const bicgqoi_status read = agree_on_status(comm, trap_release(&trap, read_rows(pc->pmat, &rows)));
    const bicgqoi_status status = read == BICGQOI_OK ? agree_on_status(comm, factor(pc, &rows)) : read;
    PetscCall(PetscFree(rows.offsets));
    PetscCall(PetscFree(rows.columns));
    PetscCall(PetscFree(rows.values));
    pc->failedreason = PC_NOERROR;
    if (status == BICGQOI_OK)
        return 0;
    PetscCall(reset(pc));
    if (read != BICGQOI_OK || pc->erroriffailure)
        return raise_status(comm, status);
    pc->failedreason = status == BICGQOI_ERROR_SINGULAR ? PC_FACTOR_NUMERIC_ZEROPIVOT
                       : status == BICGQOI_ERROR_MEMORY ? PC_FACTOR_OUTMEMORY
                                                        : PC_FACTOR_OTHER;
    return PetscInfo(pc, "%s\n", bicgqoi_error_message());
}

static PetscErrorCode solve(PC pc, bicgqoi_status (*method)(bicgqoi_precond *, const double *, double *),
                            Vec in, Vec out)
{
    const pc_state *state = pc->data;
    const PetscScalar *source = NULL;
    PetscScalar *target = NULL;
    PetscInt rows = 0;
    PetscCall(VecGetLocalSize(out, &rows));
    PetscCall(VecGetArrayRead(in, &source));
    PetscCall(VecGetArrayWrite(out, &target));
    const bicgqoi_status status = state->factors ? method(state->factors, source, target) : BICGQOI_OK;
    /* PETSc's solvers look at the flag when they meet an infinity. */
    for (PetscInt i = 0; !state->factors && i < rows; i++)
        target[i] = INFINITY;
    PetscCall(VecRestoreArrayWrite(out, &target));
    PetscCall(VecRestoreArrayRead(in, &source));
    return raise_status(PETSC_COMM_SELF, status);
}

static PetscErrorCode apply(PC pc, Vec in, Vec out)
{
    return solve(pc, bicgqoi_precond_apply, in, out);
}

static PetscErrorCode apply_transpose(PC pc, Vec in, Vec out)
{
    return solve(pc, bicgqoi_precond_apply_transpose, in, out);
}

static PetscErrorCode read_options(PC pc, option_items PetscOptionsObject)
{
    static const char page[] = "bicgqoi_precond_block_ilu0_ordered";
    pc_state *state = pc->data;
    const char *orderings[ORDERING_COUNT];
    for (int ordering = 0; ordering < ORDERING_COUNT; ordering++)
        orderings[ordering] = bicgqoi_ordering_name((bicgqoi_ordering)ordering);

    PetscFunctionBegin;
    PetscOptionsHeadBegin(PetscOptionsObject, "PC bicgqoi options");
    PetscCall(PetscOptionsEList("-pc_bicgqoi_ordering", "Order of elimination", page, orderings,
                                ORDERING_COUNT, orderings[state->ordering], &state->ordering, NULL));
    PetscCall(PetscOptionsReal("-pc_bicgqoi_shift", "Relative shift of the pivots; -1 shifts only if need be",
                               page, state->shift, &state->shift, NULL));
    PetscOptionsHeadEnd();
    PetscCheck((state->shift >= 0 && isfinite(state->shift)) || state->shift == BICGQOI_SHIFT_AUTO,
               PetscObjectComm((PetscObject)pc), PETSC_ERR_ARG_OUTOFRANGE,
               "-pc_bicgqoi_shift is %g; it must be -1, or finite and not negative", state->shift);
    PetscFunctionReturn(0);
}

static PetscErrorCode view(PC pc, PetscViewer viewer)
{
    const pc_state *state = pc->data;
    PetscBool is_text = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &is_text));
    if (is_text)
        PetscCall(PetscViewerASCIIPrintf(viewer, "  block-ILU(0) on each rank, %s order, shift %g\n",
                                         bicgqoi_ordering_name((bicgqoi_ordering)state->ordering),
                                         state->shift));
    return 0;
}

static PetscErrorCode destroy(PC pc)
{
    PetscCall(reset(pc));
    return PetscFree(pc->data);
}

PetscErrorCode pc_create(PC pc)
{
    pc_state *state = NULL;
    PetscCall(PetscNew(&state));
    pc->data = state;
    pc->ops->setup = set_up;
    pc->ops->apply = apply;
    pc->ops->applytranspose = apply_transpose;
    pc->ops->setfromoptions = read_options;
    pc->ops->view = view;
    pc->ops->reset = reset;
    pc->ops->destroy = destroy;
    return 0;
}
