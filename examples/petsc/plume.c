/*
 * An ordinary PETSc program with two more calls. It solves the 3D convection-diffusion problem of plume.h.
 *
 *     mpirun -n 2 build/examples/petsc_plume -points 64 -speed 20 -ksp_bicgqoi_monitor
 *
 * Try -pc_type bicgqoi, or -ksp_type bcgs to compare.
 */
#include "plume.h"

#include <bicgqoi_petsc.h>

int main(int argc, char **argv)
{
    PetscInt points = 32, iterations = 0;
    PetscReal speed = 20, goal = 0, error = 0;
    PetscCall(PetscInitialize(&argc, &argv, NULL, "The mean concentration downstream of a source.\n"));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-points", &points, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-speed", &speed, NULL));

    plume system;
    Vec x = NULL;
    KSP ksp = NULL;
    PetscCall(plume_assemble(&system, points, speed));
    PetscCall(VecDuplicate(system.b, &x));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
    PetscCall(KSPSetOperators(ksp, system.matrix, system.matrix));
    PetscCall(bicgqoi_petsc_ksp_set_goal(ksp, system.c, NULL)); /* The first call. */
    PetscCall(KSPSetType(ksp, "bicgqoi"));                      /* Or -ksp_type bicgqoi. */
    PetscCall(KSPSetTolerances(ksp, 1e-8, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(KSPSetFromOptions(ksp));
    PetscCall(KSPSolve(ksp, system.b, x));
    PetscCall(bicgqoi_petsc_ksp_get_goal(ksp, &goal, &error)); /* The second. */

    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    PetscCall(KSPGetIterationNumber(ksp, &iterations));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.12e +- %.1e (%s after %" PetscInt_FMT " iterations)\n", goal,
                          error, KSPConvergedReasons[reason], iterations));

    PetscCall(KSPDestroy(&ksp));
    PetscCall(VecDestroy(&x));
    PetscCall(plume_destroy(&system));
    PetscCall(PetscFinalize());
    return reason < 0;
}
