/* The constructors that PETSc calls for our KSP and PC types. */
#ifndef PETSC_TYPES_H
#define PETSC_TYPES_H

#include <bicgqoi_petsc.h>

#if PETSC_VERSION_GE(3, 23, 0)
typedef PetscOptionItems option_items;
#else
typedef PetscOptionItems *option_items;
#endif

PetscErrorCode ksp_create(KSP ksp);
PetscErrorCode pc_create(PC pc);

#endif
