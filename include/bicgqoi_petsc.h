/**
 * @file
 * libbicgqoi on PETSc and MPI. Compile with `mpicc` and `pkg-config bicgqoi-petsc`.
 *
 * There are two ways in. A ::bicgqoi_petsc joins a Mat and a PC to a ::bicgqoi_solver, and reports failures
 * as the rest of libbicgqoi does. The KSP type "bicgqoi" does the same behind KSPSolve(), and raises PETSc
 * errors.
 */
#ifndef BICGQOI_PETSC_H
#define BICGQOI_PETSC_H

#include <petscconf.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "libbicgqoi-petsc needs PETSc with real scalars in double precision: not complex, single or quadruple"
#endif

#include <bicgqoi.h>
#include <petscksp.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The KSP type: the goal, from the primal and the dual system solved together. */
#define BICGQOI_PETSC_KSP "bicgqoi"

/** The PC type: block-ILU(0) of each rank's diagonal block. It serves any KSP. */
#define BICGQOI_PETSC_PC "bicgqoi"

/** A solver for a distributed matrix. */
typedef struct bicgqoi_petsc bicgqoi_petsc;

/**
 * A solver for a square @p matrix whose rows and columns are distributed alike. Collective.
 *
 * @param[out] handle  New handle; release it with bicgqoi_petsc_destroy().
 * @param matrix       Retained, not copied. Its values may change between solves.
 * @param pc           Retained; NULL for none. One without operators is given @p matrix.
 */
BICGQOI_API bicgqoi_status bicgqoi_petsc_create(bicgqoi_petsc **handle, Mat matrix, PC pc);

/** Free the handle and release what it retains. Collective; call it before PetscFinalize(). */
BICGQOI_API void bicgqoi_petsc_destroy(bicgqoi_petsc *handle);

/**
 * The solver inside, borrowed from the handle. Use it to choose the method, the criterion, the limits and the
 * monitor, to cancel, and to read the result. Leave its preconditioner and its sum as they are.
 */
BICGQOI_API bicgqoi_solver *bicgqoi_petsc_solver(const bicgqoi_petsc *handle);

/**
 * Declare, on all ranks, that the matrix and the PC are both symmetric (nonzero) or may not be (0, the
 * default). CG and its criteria need that, and no transpose is then called.
 */
BICGQOI_API bicgqoi_status bicgqoi_petsc_set_symmetric(bicgqoi_petsc *handle, int symmetric);

/**
 * bicgqoi_solve() for vectors that are distributed as the matrix is; @p c, @p x and @p y may be NULL as they
 * may there. It sets the PC up if need be, within the time of the solve. Collective.
 *
 * Every rank gets the same status, message, reason and goal. A PETSc error is not printed but returned.
 *
 * @retval BICGQOI_ERROR_UNSUPPORTED  The matrix or the PC has no transpose.
 * @retval BICGQOI_ERROR_SINGULAR     The PC reports a zero pivot.
 * @retval BICGQOI_ERROR_CALLBACK     The matrix or the PC failed in another way, or gave NaN or infinity.
 */
BICGQOI_API bicgqoi_status bicgqoi_petsc_solve(bicgqoi_petsc *handle, Vec b, Vec c, Vec x, Vec y);

/** Make ::BICGQOI_PETSC_KSP and ::BICGQOI_PETSC_PC known to PETSc. Calling it again does no harm. */
BICGQOI_API PetscErrorCode bicgqoi_petsc_register(void);

/**
 * Give a KSP of any type the goal c'x. It also calls bicgqoi_petsc_register(), so put it before
 * KSPSetFromOptions(). Logically collective.
 *
 * @param c  Retained, and read at each solve. NULL removes the goal.
 * @param y  Retained, or NULL. Under ::BICGQOI_PETSC_KSP it receives the dual solution, and holds its
 * starting guess after KSPSetInitialGuessNonzero().
 */
BICGQOI_API PetscErrorCode bicgqoi_petsc_ksp_set_goal(KSP ksp, Vec c, Vec y);

/**
 * The goal after KSPSolve(), and the estimate of its error; either pointer may be NULL. Both are NaN if the
 * solve had no result. A KSP of another type gives c'x, with NaN for the error. Collective.
 */
BICGQOI_API PetscErrorCode bicgqoi_petsc_ksp_get_goal(KSP ksp, PetscReal *goal, PetscReal *error);

/**
 * Use @p stop, which is retained, in place of the criterion that the options select; NULL goes back to that.
 * A KSP of another type ignores it. Logically collective.
 */
BICGQOI_API PetscErrorCode bicgqoi_petsc_ksp_set_stop(KSP ksp, bicgqoi_stop *stop);

/**
 * The solver inside a KSP, to read the whole result or to cancel. It is borrowed until the KSP gets another
 * matrix, PC or type, or is reset. It is NULL before KSPSetUp(), and for a KSP of another type.
 */
BICGQOI_API PetscErrorCode bicgqoi_petsc_ksp_get_solver(KSP ksp, bicgqoi_solver **solver);

#ifdef __cplusplus
}
#endif

#endif
