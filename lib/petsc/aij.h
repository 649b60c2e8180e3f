/*
 * A u and A'v from one read of an AIJ matrix's own arrays; MatMult() and MatMultTranspose() take two. A
 * rank's rows are a diagonal block D and a coupling C to the columns of other ranks:
 *
 *     A u = D u + C (u gathered from the others),    A'v = D'v + (C'v sent to the others and added there).
 */
#ifndef PETSC_AIJ_H
#define PETSC_AIJ_H

#include <petscmat.h>

typedef struct {
    Mat diagonal;       /* Borrowed from the matrix. NULL if that must do its own products. */
    Mat coupling;       /* Borrowed too; NULL for a sequential matrix. */
    Vec gathered, sent; /* One entry for each column of the coupling. */
    VecScatter halo;
} aij_product;

/* Collective. `shape` is distributed as the columns are. The result is valid until the pattern changes. */
PetscErrorCode aij_prepare(aij_product *product, Mat matrix, Vec shape);
PetscErrorCode aij_release(aij_product *product);

/* out[0] = A in[0] and out[1] = A'in[1]. `shell` is a vector like `shape`, to place arrays in. Collective. */
PetscErrorCode aij_multiply_pair(const aij_product *product, Vec shell, const double *const in[2],
                                 double *const out[2]);

#endif
