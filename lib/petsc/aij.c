#include "petsc/aij.h"

#include <stdbool.h>
#include <string.h>

/* MatSetOperation() can give any matrix a product that its entries do not describe. */
static PetscErrorCode has_own_products(Mat matrix, MatType type, bool *own)
{
    static const MatOperation products[] = {MATOP_MULT, MATOP_MULT_TRANSPOSE};
    Mat fresh = NULL;
    PetscCall(MatCreate(PETSC_COMM_SELF, &fresh));
    PetscCall(MatSetType(fresh, type));
    *own = false;
    for (int k = 0; k < 2; k++) {
        void (*usual)(void) = NULL, (*present)(void) = NULL;
        PetscCall(MatGetOperation(fresh, products[k], &usual));
        PetscCall(MatGetOperation(matrix, products[k], &present));
        *own |= present != usual;
    }
    return MatDestroy(&fresh);
}

static PetscErrorCode make_halo(aij_product *product, const PetscInt *columns, Vec shape)
{
    PetscInt count = 0;
    IS wanted = NULL;
    PetscCall(MatGetSize(product->coupling, NULL, &count));
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, count, &product->gathered));
    PetscCall(VecDuplicate(product->gathered, &product->sent));
    PetscCall(ISCreateGeneral(PETSC_COMM_SELF, count, columns, PETSC_COPY_VALUES, &wanted));
    const PetscErrorCode code = VecScatterCreate(shape, wanted, product->gathered, NULL, &product->halo);
    PetscCall(ISDestroy(&wanted));
    return code;
}

PetscErrorCode aij_prepare(aij_product *product, Mat matrix, Vec shape)
{
    PetscBool sequential = PETSC_FALSE, distributed = PETSC_FALSE, assembled = PETSC_FALSE;
    MatFactorType factored = MAT_FACTOR_NONE;
    bool own = false;
    /* Derived types, such as those on a GPU, have other names. */
    PetscCall(PetscObjectTypeCompare((PetscObject)matrix, MATSEQAIJ, &sequential));
    PetscCall(PetscObjectTypeCompare((PetscObject)matrix, MATMPIAIJ, &distributed));
    PetscCall(MatAssembled(matrix, &assembled));
    PetscCall(MatGetFactorType(matrix, &factored));
    if (!(sequential || distributed) || !assembled || factored != MAT_FACTOR_NONE)
        return 0;
    PetscCall(has_own_products(matrix, sequential ? MATSEQAIJ : MATMPIAIJ, &own));
    if (own)
        return 0;
    if (sequential) {
        product->diagonal = matrix;
        return 0;
    }
    const PetscInt *columns = NULL;
    PetscCall(MatMPIAIJGetSeqAIJ(matrix, &product->diagonal, &product->coupling, &columns));
    return make_halo(product, columns, shape);
}

PetscErrorCode aij_release(aij_product *product)
{
    product->diagonal = product->coupling = NULL;
    PetscCall(VecScatterDestroy(&product->halo));
    PetscCall(VecDestroy(&product->gathered));
    return VecDestroy(&product->sent);
}

typedef struct {
    PetscInt count;
    const PetscInt *offsets, *columns;
    const double *values;
} aij_rows;

static inline void multiply_rows(aij_rows rows, bool add, const double *restrict u, double *restrict product,
                                 const double *restrict v, double *restrict transposed)
{
    for (PetscInt i = 0; i < rows.count; i++) {
        if (add && rows.offsets[i] == rows.offsets[i + 1])
            continue;
        double sum = add ? product[i] : 0;
        for (PetscInt k = rows.offsets[i]; k < rows.offsets[i + 1]; k++) {
            sum += rows.values[k] * u[rows.columns[k]];
            transposed[rows.columns[k]] += rows.values[k] * v[i];
        }
        product[i] = sum;
    }
}

/* out[0] = B in[0], or that is added to it; and out[1] = B'in[1]. */
static PetscErrorCode multiply_block(Mat block, bool add, const double *const in[2], double *const out[2])
{
    aij_rows rows = {0};
    PetscInt columns = 0;
    PetscBool done = PETSC_FALSE;
    PetscCall(MatGetSize(block, NULL, &columns));
    if (columns == 0)
        return 0;
    PetscCall(
        MatGetRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows.count, &rows.offsets, &rows.columns, &done));
    PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_PLIB, "an AIJ matrix did not give its rows");
    PetscCall(MatSeqAIJGetArrayRead(block, &rows.values));
    memset(out[1], 0, columns * sizeof *out[1]);
    if (add)
        multiply_rows(rows, true, in[0], out[0], in[1], out[1]);
    else
        multiply_rows(rows, false, in[0], out[0], in[1], out[1]);
    PetscCall(PetscLogFlops(4.0 * rows.offsets[rows.count]));
    PetscCall(MatSeqAIJRestoreArrayRead(block, &rows.values));
    return MatRestoreRowIJ(block, 0, PETSC_FALSE, PETSC_FALSE, &rows.count, &rows.offsets, &rows.columns,
                           &done);
}

static PetscErrorCode add_coupling(const aij_product *product, const double *v, double *out)
{
    const double *gathered = NULL;
    double *sent = NULL;
    PetscCall(VecGetArrayRead(product->gathered, &gathered));
    PetscCall(VecGetArrayWrite(product->sent, &sent));
    PetscCall(multiply_block(product->coupling, true, (const double *const[2]){gathered, v},
                             (double *const[2]){out, sent}));
    PetscCall(VecRestoreArrayWrite(product->sent, &sent));
    return VecRestoreArrayRead(product->gathered, &gathered);
}

PetscErrorCode aij_multiply_pair(const aij_product *product, Vec shell, const double *const in[2],
                                 double *const out[2])
{
    if (!product->coupling)
        return multiply_block(product->diagonal, false, in, out);
    PetscCall(VecPlaceArray(shell, in[0]));
    PetscCall(VecScatterBegin(product->halo, shell, product->gathered, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(multiply_block(product->diagonal, false, in, out));
    PetscCall(VecScatterEnd(product->halo, shell, product->gathered, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecResetArray(shell));
    PetscCall(add_coupling(product, in[1], out[0]));
    PetscCall(VecPlaceArray(shell, out[1]));
    PetscCall(VecScatterBegin(product->halo, product->sent, shell, ADD_VALUES, SCATTER_REVERSE));
    PetscCall(VecScatterEnd(product->halo, product->sent, shell, ADD_VALUES, SCATTER_REVERSE));
    return VecResetArray(shell);
}
