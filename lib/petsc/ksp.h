/* The state behind the KSP type. */
#ifndef PETSC_KSP_H
#define PETSC_KSP_H

#include "petsc/handle.h"
#include "petsc/types.h"

#include <petsc/private/kspimpl.h>

/* What the options database sets. */
typedef struct {
    PetscInt method;     /* A bicgqoi_method. */
    char criterion[128]; /* Names, or empty to let the presence of a goal decide. */
    PetscInt delay, restart;
    PetscReal factor, lambda_min, time_limit;
    PetscBool symmetric, monitor;
} ksp_options;

typedef struct {
    ksp_options options;
    bicgqoi_petsc *handle;
    bicgqoi_stop *test;   /* The KSP's convergence test, as a criterion. */
    bicgqoi_stop *chosen; /* That or the caller's criterion; NULL if the options decide. */
    Vec iterate;          /* For KSPBuildSolution() during a solve. */

    /* Of the running or the last solve. */
    bicgqoi_iteration *iteration; /* Only while a monitor or the test runs. */
    bool has_goal, has_result, test_applies;
    KSPConvergedReason test_reason;
} ksp_state;

/* The vectors of bicgqoi_petsc_ksp_set_goal(), or NULL. */
PetscErrorCode ksp_goal_vectors(KSP ksp, Vec *c, Vec *y);

ksp_options ksp_default_options(void);
PetscErrorCode ksp_read_options(KSP ksp, option_items PetscOptionsObject);
PetscErrorCode ksp_view(KSP ksp, PetscViewer viewer);

/* Give the solver the method, the limits and the criterion. Not collective. */
bicgqoi_status ksp_apply_options(KSP ksp);

#endif
