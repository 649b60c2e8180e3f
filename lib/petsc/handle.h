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
    enum {
        PC_IS_UNCHECKED,
        PC_IS_READY,
        PC_IS_UNUSABLE
    } pc_state;                /* In this solve, and the same on all ranks. */
    PCFailedReason pc_failure; /* In this solve, on this rank. */
};

/* Make the operators and the solver for `rows` local rows. Not collective. */
bicgqoi_status handle_connect(bicgqoi_petsc *handle, int32_t rows);

#endif
