/* The KSP type: KSPSolve() on a bicgqoi_petsc, with PETSc's monitors, convergence test and reasons. */
#include "petsc/ksp.h"

#include <math.h>
#include <petsc/private/pcimpl.h>
#include <string.h>

static bicgqoi_quantity norm_in_use(KSP ksp)
{
    return ksp->normtype == KSP_NORM_PRECONDITIONED ? BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL
                                                    : BICGQOI_QUANTITY_RESIDUAL;
}

/* Run the user's PETSc callbacks with the KSP showing this iteration. */
static bicgqoi_status visit(KSP ksp, bicgqoi_iteration *iteration, PetscErrorCode (*visitor)(KSP))
{
    ksp_state *state = ksp->data;
    error_trap trap;
    ksp->its = (PetscInt)bicgqoi_iteration_number(iteration);
    ksp->rnorm = ksp->normtype == KSP_NORM_NONE
                     ? 0
                     : bicgqoi_iteration_get(iteration, norm_in_use(ksp), BICGQOI_PRIMAL);
    state->iteration = iteration;
    trap_set(&trap);
    const PetscErrorCode code = visitor(ksp);
    state->iteration = NULL;
    return trap_release(&trap, code);
}

static PetscErrorCode run_monitors(KSP ksp)
{
    const ksp_state *state = ksp->data;
    if (state->options.monitor)
        PetscCall(PetscPrintf(
            state->handle->comm, "%3" PetscInt_FMT " KSP Goal %.15e error estimate %.3e\n", ksp->its,
            bicgqoi_iteration_get(state->iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL),
            bicgqoi_iteration_get(state->iteration, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL)));
    PetscCall(KSPLogResidualHistory(ksp, ksp->rnorm));
    return KSPMonitor(ksp, ksp->its, ksp->rnorm);
}

static bicgqoi_status monitor(void *ksp, bicgqoi_iteration *iteration)
{
    return visit(ksp, iteration, run_monitors);
}

static PetscErrorCode run_test(KSP ksp)
{
    ksp_state *state = ksp->data;
    state->test_reason = KSP_CONVERGED_ITERATING;
    return ksp->converged(ksp, ksp->its, ksp->rnorm, &state->test_reason, ksp->cnvP);
}

/* Convergence must be confirmed with recomputed residuals, but a verdict of divergence stands. */
static bicgqoi_status judge(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    KSP ksp = context;
    ksp_state *state = ksp->data;
    if (!state->test_applies)
        return BICGQOI_OK;
    const KSPConvergedReason earlier = state->test_reason;
    TRY(visit(ksp, iteration, run_test));
    if (earlier < 0)
        state->test_reason = earlier;
    if (state->test_reason != KSP_CONVERGED_ITERATING)
        *verdict = state->test_reason > 0 ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_CANCELLED;
    return BICGQOI_OK;
}

static PetscErrorCode build_solution(KSP ksp, Vec target, Vec *result)
{
    ksp_state *state = ksp->data;
    if (!target && state->iteration && !state->iterate)
        PetscCall(VecDuplicate(ksp->vec_sol, &state->iterate));
    if (!target)
        target = state->iteration ? state->iterate : ksp->vec_sol;
    if (result)
        *result = target;
    if (!state->iteration)
        return VecCopy(ksp->vec_sol, target);
    PetscScalar *entries = NULL;
    PetscInt rows = 0;
    PetscCall(VecGetLocalSize(target, &rows));
    PetscCall(VecGetArrayWrite(target, &entries));
    if (rows > 0)
        memcpy(entries, bicgqoi_iteration_solution(state->iteration, BICGQOI_PRIMAL), rows * sizeof *entries);
    return VecRestoreArrayWrite(target, &entries);
}

static PetscErrorCode reset(KSP ksp)
{
    ksp_state *state = ksp->data;
    bicgqoi_petsc_destroy(state->handle);
    state->handle = NULL;
    state->has_result = false;
    return VecDestroy(&state->iterate);
}

/* Each of these changes the matrix or b behind the solver's back, and leaves c as it is. */
static PetscErrorCode check_goal_survives(KSP ksp)
{
    MPI_Comm comm = PetscObjectComm((PetscObject)ksp);
    PetscCheck(!ksp->dscale, comm, PETSC_ERR_SUP, "-ksp_diagonal_scale would change the goal");
    PetscCheck(!ksp->pc->ops->presolve, comm, PETSC_ERR_SUP,
               "PC %s transforms the system before KSPSolve(), which would change the goal; use "
               "bicgqoi_petsc_solve()",
               ((PetscObject)ksp->pc)->type_name);
    return 0;
}

static PetscErrorCode set_up(KSP ksp)
{
    ksp_state *state = ksp->data;
    Mat matrix = NULL;
    Vec c = NULL, y = NULL;
    PetscCall(ksp_goal_vectors(ksp, &c, &y));
    if (c)
        PetscCall(check_goal_survives(ksp));
    PetscCall(PCGetOperators(ksp->pc, &matrix, NULL));
    if (state->handle && state->handle->matrix == matrix && state->handle->pc == ksp->pc)
        return 0;
    PetscCall(reset(ksp));
    return raise_status(PetscObjectComm((PetscObject)ksp),
                        bicgqoi_petsc_create(&state->handle, matrix, ksp->pc));
}

static KSPConvergedReason translate_reason(KSP ksp, KSPConvergedReason tested)
{
    const bicgqoi_solver *solver = ((const ksp_state *)ksp->data)->handle->solver;
    switch (bicgqoi_solver_reason(solver)) {
    case BICGQOI_REASON_CONVERGED:
        return tested > 0                                                     ? tested
               : ksp->abstol >= ksp->rtol * fabs(bicgqoi_solver_goal(solver)) ? KSP_CONVERGED_ATOL
                                                                              : KSP_CONVERGED_RTOL;
    case BICGQOI_REASON_ITERATION_LIMIT:
    case BICGQOI_REASON_TIME_LIMIT:
    case BICGQOI_REASON_CANCELLED:
        return tested < 0 || tested == KSP_CONVERGED_ITS ? tested : KSP_DIVERGED_ITS;
    case BICGQOI_REASON_BREAKDOWN:
        return bicgqoi_solver_method(solver) == BICGQOI_METHOD_BICG ? KSP_DIVERGED_BREAKDOWN_BICG
                                                                    : KSP_DIVERGED_BREAKDOWN;
    default:
        return KSP_DIVERGED_BREAKDOWN;
    }
}

static PetscErrorCode conclude(KSP ksp)
{
    ksp_state *state = ksp->data;
    const bicgqoi_solver *solver = state->handle->solver;
    /* The user's test may have spoken on one rank only. Divergence goes first. */
    int extremes[2] = {-state->test_reason, state->test_reason};
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_INT, MPI_MAX, state->handle->comm));
    ksp->reason = translate_reason(ksp, (KSPConvergedReason)(extremes[0] > 0 ? -extremes[0] : extremes[1]));
    ksp->its = (PetscInt)bicgqoi_solver_iterations(solver);
    const double norm = bicgqoi_solver_get(solver, norm_in_use(ksp), BICGQOI_PRIMAL);
    if (ksp->normtype != KSP_NORM_NONE && !isnan(norm))
        ksp->rnorm = norm;
    state->has_result = true;
    return 0;
}

/* PETSc has reasons, not errors, for trouble with the numbers. A nonlinear solver recovers from those. */
static PetscErrorCode conclude_failure(KSP ksp, bicgqoi_status status)
{
    MPI_Comm comm = PetscObjectComm((PetscObject)ksp);
    int failure = ((const ksp_state *)ksp->data)->handle->pc_failure;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &failure, 1, MPI_INT, MPI_MAX, comm));
    if (failure != PC_NOERROR) {
        PetscCall(PCSetFailedReason(ksp->pc, (PCFailedReason)failure));
        ksp->reason = KSP_DIVERGED_PC_FAILED;
    } else if (strstr(bicgqoi_error_message(), "is not finite")) {
        ksp->reason = KSP_DIVERGED_NANORINF;
    } else if (status == BICGQOI_ERROR_UNSUPPORTED && strstr(bicgqoi_error_message(), "is indefinite")) {
        ksp->reason = KSP_DIVERGED_INDEFINITE_MAT;
    } else {
        return raise_status(comm, status);
    }
    return PetscInfo(ksp, "%s\n", bicgqoi_error_message());
}

static PetscErrorCode solve(KSP ksp)
{
    ksp_state *state = ksp->data;
    MPI_Comm comm = PetscObjectComm((PetscObject)ksp);
    Vec c = NULL, y = NULL;
    PetscCall(set_up(ksp));
    PetscCall(ksp_goal_vectors(ksp, &c, &y));
    state->has_goal = c != NULL;
    state->has_result = false;
    state->test_reason = ksp->reason = KSP_CONVERGED_ITERATING;
    state->handle->transposed = ksp->transpose_solve;
    ksp->its = 0;
    if (y && ksp->guess_zero)
        PetscCall(VecZeroEntries(y));
    PetscCall(raise_status(comm, bicgqoi_solver_set_monitor(state->handle->solver, monitor, ksp)));
    PetscCall(raise_status(comm, agree_on_status(comm, ksp_apply_options(ksp))));
    const bicgqoi_status status = bicgqoi_petsc_solve(state->handle, ksp->vec_rhs, c, ksp->vec_sol, y);
    return status == BICGQOI_OK ? conclude(ksp) : conclude_failure(ksp, status);
}

static PetscErrorCode destroy(KSP ksp)
{
    ksp_state *state = ksp->data;
    PetscCall(reset(ksp));
    bicgqoi_stop_destroy(state->test);
    bicgqoi_stop_destroy(state->chosen);
    return PetscFree(ksp->data);
}

PetscErrorCode ksp_create(KSP ksp)
{
    ksp_state *state = NULL;
    PetscCall(PetscNew(&state));
    state->options = ksp_default_options();
    ksp->data = state;
    ksp->setupnewmatrix = PETSC_TRUE;
    ksp->ops->setup = set_up;
    ksp->ops->solve = solve;
    ksp->ops->reset = reset;
    ksp->ops->destroy = destroy;
    ksp->ops->view = ksp_view;
    ksp->ops->setfromoptions = ksp_read_options;
    ksp->ops->buildsolution = build_solution;
    /* The defaults are those of KSPBICG. The side changes only which norm is offered. */
    PetscCall(KSPSetSupportedNorm(ksp, KSP_NORM_PRECONDITIONED, PC_LEFT, 3));
    PetscCall(KSPSetSupportedNorm(ksp, KSP_NORM_UNPRECONDITIONED, PC_LEFT, 2));
    PetscCall(KSPSetSupportedNorm(ksp, KSP_NORM_UNPRECONDITIONED, PC_RIGHT, 2));
    PetscCall(KSPSetSupportedNorm(ksp, KSP_NORM_NONE, PC_LEFT, 1));
    return raise_status(PETSC_COMM_SELF, bicgqoi_stop_create(&state->test, judge, ksp, 0));
}
