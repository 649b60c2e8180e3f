/* The public calls on a KSP. The goal is composed with the KSP, so it outlasts a change of type. */
#include "petsc/ksp.h"

#include <math.h>

static const char goal_key[] = "bicgqoi_goal", dual_key[] = "bicgqoi_dual";

PetscErrorCode bicgqoi_petsc_register(void)
{
    PetscCheck(PetscInitializeCalled, PETSC_COMM_SELF, PETSC_ERR_ORDER, "call PetscInitialize() first");
    PetscCall(KSPRegister(BICGQOI_PETSC_KSP, ksp_create));
    return PCRegister(BICGQOI_PETSC_PC, pc_create);
}

/* NULL for a KSP of another type. */
static PetscErrorCode state_of(KSP ksp, ksp_state **state)
{
    PetscBool is_ours = PETSC_FALSE;
    PetscCheck(ksp, PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "the KSP is NULL");
    PetscCall(PetscObjectTypeCompare((PetscObject)ksp, BICGQOI_PETSC_KSP, &is_ours));
    *state = is_ours ? ksp->data : NULL;
    return 0;
}

PetscErrorCode bicgqoi_petsc_ksp_set_goal(KSP ksp, Vec c, Vec y)
{
    ksp_state *state = NULL;
    PetscCall(state_of(ksp, &state));
    PetscCheck(!y || (c && c != y), PetscObjectComm((PetscObject)ksp), PETSC_ERR_ARG_WRONG,
               "y needs a c, and the two must be different vectors");
    PetscCall(bicgqoi_petsc_register());
    if (state)
        state->has_result = false;
    PetscCall(PetscObjectCompose((PetscObject)ksp, goal_key, (PetscObject)c));
    return PetscObjectCompose((PetscObject)ksp, dual_key, (PetscObject)y);
}

PetscErrorCode ksp_goal_vectors(KSP ksp, Vec *c, Vec *y)
{
    PetscCall(PetscObjectQuery((PetscObject)ksp, goal_key, (PetscObject *)c));
    return PetscObjectQuery((PetscObject)ksp, dual_key, (PetscObject *)y);
}

PetscErrorCode bicgqoi_petsc_ksp_get_goal(KSP ksp, PetscReal *goal, PetscReal *error)
{
    ksp_state *state = NULL;
    Vec c = NULL, y = NULL;
    PetscCall(state_of(ksp, &state));
    PetscCall(ksp_goal_vectors(ksp, &c, &y));
    PetscCheck(c, PetscObjectComm((PetscObject)ksp), PETSC_ERR_ORDER,
               "the KSP has no goal; call bicgqoi_petsc_ksp_set_goal() before KSPSolve()");
    const bicgqoi_solver *solver = state && state->has_result ? state->handle->solver : NULL;
    PetscReal value = bicgqoi_solver_goal(solver);
    if (!state && ksp->vec_sol && ksp->reason != KSP_CONVERGED_ITERATING)
        PetscCall(VecDot(c, ksp->vec_sol, &value));
    if (goal)
        *goal = value;
    if (error)
        *error = bicgqoi_solver_goal_error(solver);
    return 0;
}

PetscErrorCode bicgqoi_petsc_ksp_set_stop(KSP ksp, bicgqoi_stop *stop)
{
    ksp_state *state = NULL;
    bicgqoi_stop *chosen = NULL;
    PetscCall(state_of(ksp, &state));
    if (!state)
        return 0;
    if (stop)
        PetscCall(raise_status(PETSC_COMM_SELF, bicgqoi_stop_any(&chosen, state->test, stop)));
    bicgqoi_stop_destroy(state->chosen);
    state->chosen = chosen;
    return 0;
}

PetscErrorCode bicgqoi_petsc_ksp_get_solver(KSP ksp, bicgqoi_solver **solver)
{
    ksp_state *state = NULL;
    PetscCall(state_of(ksp, &state));
    PetscCheck(solver, PETSC_COMM_SELF, PETSC_ERR_ARG_NULL, "the place for the solver is NULL");
    *solver = state ? bicgqoi_petsc_solver(state->handle) : NULL;
    return 0;
}
