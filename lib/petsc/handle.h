/* A Mat, a PC and a communicator as the operator, the preconditioner and the sum of a bicgqoi_solver. */
#ifndef PETSC_HANDLE_H
#define PETSC_HANDLE_H

#include "petsc/aij.h"
#include "petsc/errors.h"

struct bicgqoi_petsc {
    MPI_Comm comm;
    Mat matrix;
    PC pc;           /* NULL for none. */
    Vec in, out;     /* The solver's arrays are placed in these for each product. */
    aij_product aij; /* During a solve. */
    bicgqoi_operator *product, *inverse;
    bicgqoi_solver *solver;
    bool symmetric;
    bool transposed; /* The system's matrix is the transpose of `matrix`. */
    bool running;
    Vec projected_goal;          /* NULL until the matrix has a null space. */
    PetscObjectId kernel_ids[2]; /* Of the null spaces that the solver was last offered, or 0. */
    bool kernel_is_declared;
    enum {
        PC_IS_UNCHECKED,
        PC_IS_READY,
        PC_IS_UNUSABLE
    } pc_state;                /* In this solve, and the same on all ranks. */
    PCFailedReason pc_failure; /* In this solve, on this rank. */
};

/* Make the operators and the solver for `rows` local rows. Not collective. */
bicgqoi_status handle_connect(bicgqoi_petsc *handle, int32_t rows);

/*
 * If there is a goal and the system's matrix has a null space, replace *c by its projection and tell the
 * solver of the space. Collective.
 */
bicgqoi_status null_space_apply(bicgqoi_petsc *handle, Vec *c);

/* Solve without that declaration from now on. */
bicgqoi_status null_space_withdraw(bicgqoi_petsc *handle);

#endif
