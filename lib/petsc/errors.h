/* Failures on their way between PETSc, libbicgqoi and the ranks. */
#ifndef PETSC_ERRORS_H
#define PETSC_ERRORS_H

#include "common/status.h"

#include <bicgqoi_petsc.h>
#include <stdbool.h>

/* bicgqoi_fail() with a format. This library's own copy of lib/common has a message that no user can read. */
void error_describe(const char *format, ...) PRINTF_LIKE(1, 2);
#define REFUSE(status, ...) (error_describe(__VA_ARGS__), (bicgqoi_status)(status))

/*
 * Catches the first PETSc error between trap_set() and trap_release(). PETSc's own handler would print it,
 * and on all ranks but the first it may end the process.
 */
typedef struct {
    bool installed;
    char message[MESSAGE_CAPACITY];
} error_trap;

void trap_set(error_trap *trap);

/* The status for `code`, with the message that was caught. */
bicgqoi_status trap_release(error_trap *trap, PetscErrorCode code);

/* Collective: if any rank has failed, all get the status and the message of the first where it began. */
bicgqoi_status agree_on_status(MPI_Comm comm, bicgqoi_status status);

/* Raise the PETSc error for a status that all ranks of `comm` have. */
PetscErrorCode raise_status(MPI_Comm comm, bicgqoi_status status);

#endif
