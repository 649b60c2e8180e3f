/* From PETSc's options database to the solver's settings. */
#include "petsc/ksp.h"

#include <math.h>

typedef enum {
    STOP_KSP,
    STOP_SAFE,
    STOP_RESIDUAL,
    STOP_PRECONDITIONED_RESIDUAL,
    STOP_SIGMA,
    STOP_ZETA,
    STOP_ETA,
    STOP_HESTENES_STIEFEL,
    STOP_GOLUB_MEURANT,
    STOP_ANTI_GAUSS,
    STOP_COUNT
} criterion;

static const char *const criterion_names[STOP_COUNT] = {
    "ksp",  "safe", "residual",         "preconditioned-residual", "sigma",
    "zeta", "eta",  "hestenes-stiefel", "golub-meurant",           "anti-gauss"};

enum {
    METHOD_COUNT = BICGQOI_METHOD_GMRES + 1,
    SIGMA_DELAY = 10
};

ksp_options ksp_default_options(void)
{
    return (ksp_options){.criterion = -1, .restart = 45, .factor = 0.1, .time_limit = INFINITY};
}

static criterion criterion_in_force(const ksp_state *state)
{
    return state->options.criterion >= 0 ? (criterion)state->options.criterion
           : state->has_goal             ? STOP_SAFE
                                         : STOP_KSP;
}

PetscErrorCode ksp_read_options(KSP ksp, option_items PetscOptionsObject)
{
    static const char page[] = "bicgqoi_petsc_ksp_set_goal";
    ksp_options *options = &((ksp_state *)ksp->data)->options;
    const char *methods[METHOD_COUNT];
    for (int method = 0; method < METHOD_COUNT; method++)
        methods[method] = bicgqoi_method_name((bicgqoi_method)method);

    PetscFunctionBegin;
    PetscOptionsHeadBegin(PetscOptionsObject, "KSP bicgqoi options");
    PetscCall(PetscOptionsEList("-ksp_bicgqoi_method", "Krylov method", page, methods, METHOD_COUNT,
                                methods[options->method], &options->method, NULL));
    PetscCall(PetscOptionsEList("-ksp_bicgqoi_stop", "Stopping criterion (ksp if there is no goal)", page,
                                criterion_names, STOP_COUNT,
                                criterion_names[options->criterion < 0 ? STOP_SAFE : options->criterion],
                                &options->criterion, NULL));
    PetscCall(PetscOptionsRangeInt("-ksp_bicgqoi_delay", "Delay of sigma, zeta and hestenes-stiefel", page,
                                   options->delay, &options->delay, NULL, 0, INT32_MAX));
    PetscCall(PetscOptionsReal("-ksp_bicgqoi_factor", "Safety factor of sigma, zeta and eta", page,
                               options->factor, &options->factor, NULL));
    PetscCall(PetscOptionsReal("-ksp_bicgqoi_lambda_min", "Lower bound of the spectrum, for golub-meurant",
                               page, options->lambda_min, &options->lambda_min, NULL));
    PetscCall(PetscOptionsRangeInt("-ksp_bicgqoi_restart", "Steps between restarts of GMRES", page,
                                   options->restart, &options->restart, NULL, 1, INT32_MAX));
    PetscCall(PetscOptionsReal("-ksp_bicgqoi_time_limit", "Limit on the seconds of a solve", page,
                               options->time_limit, &options->time_limit, NULL));
    PetscCall(PetscOptionsBool("-ksp_bicgqoi_symmetric", "The matrix and the PC are symmetric", page,
                               options->symmetric, &options->symmetric, NULL));
    PetscCall(PetscOptionsBool("-ksp_bicgqoi_monitor", "Print the goal and its error at each iteration", page,
                               options->monitor, &options->monitor, NULL));
    PetscOptionsHeadEnd();
    PetscFunctionReturn(0);
}

PetscErrorCode ksp_view(KSP ksp, PetscViewer viewer)
{
    const ksp_state *state = ksp->data;
    PetscBool is_text = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &is_text));
    if (!is_text)
        return 0;
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "  method %s, criterion %s%s\n", bicgqoi_method_name((bicgqoi_method)state->options.method),
        state->chosen ? "set by the caller" : criterion_names[criterion_in_force(state)],
        state->options.symmetric ? ", declared symmetric" : ""));
    if (!state->has_result)
        return 0;
    const bicgqoi_solver *solver = state->handle->solver;
    PetscCall(PetscViewerASCIIPrintf(viewer, "  ended with %s: %s\n",
                                     bicgqoi_method_name(bicgqoi_solver_method(solver)),
                                     bicgqoi_reason_text(bicgqoi_solver_reason(solver))));
    if (state->has_goal)
        PetscCall(PetscViewerASCIIPrintf(viewer, "  goal %.15e +- %.1e\n", bicgqoi_solver_goal(solver),
                                         bicgqoi_solver_goal_error(solver)));
    return 0;
}

static bicgqoi_status create_criterion(bicgqoi_stop **stop, criterion which, const ksp_options *options)
{
    const int32_t delay = (int32_t)options->delay, sigma_delay = delay > 0 ? delay : SIGMA_DELAY;
    switch (which) {
    case STOP_RESIDUAL:
        return bicgqoi_stop_residual(stop, 0);
    case STOP_PRECONDITIONED_RESIDUAL:
        return bicgqoi_stop_preconditioned_residual(stop, 0);
    case STOP_SIGMA:
        return bicgqoi_stop_sigma(stop, 0, options->factor, sigma_delay);
    case STOP_ZETA:
        return bicgqoi_stop_zeta(stop, 0, options->factor, sigma_delay);
    case STOP_ETA:
        return bicgqoi_stop_eta(stop, 0, options->factor);
    case STOP_HESTENES_STIEFEL:
        return bicgqoi_stop_hestenes_stiefel(stop, 0, delay);
    case STOP_GOLUB_MEURANT:
        return options->lambda_min == 0 ? bicgqoi_stop_golub_meurant_estimate(stop, 0, 0)
                                        : bicgqoi_stop_golub_meurant(stop, 0, options->lambda_min);
    case STOP_ANTI_GAUSS:
        return bicgqoi_stop_anti_gauss(stop, 0);
    default:
        return bicgqoi_stop_safe(stop, 0);
    }
}

typedef struct {
    bicgqoi_stop *named, *tested, *clock, *whole;
} criteria;

static bicgqoi_status set_criteria(KSP ksp, criteria *made)
{
    ksp_state *state = ksp->data;
    const criterion which = criterion_in_force(state);
    bicgqoi_stop *stop = state->chosen ? state->chosen : state->test;
    /* PETSc's default test would stop on the residual, before or after the goal is known. A user's own
     * counts. */
    state->test_applies = (which == STOP_KSP && !state->chosen) || ksp->converged != KSPConvergedDefault;
    if (which != STOP_KSP && !state->chosen) {
        TRY(create_criterion(&made->named, which, &state->options));
        TRY(bicgqoi_stop_set_tolerance(made->named, ksp->abstol, ksp->rtol));
        TRY(bicgqoi_stop_any(&made->tested, state->test, made->named));
        stop = made->tested;
    }
    TRY(bicgqoi_stop_time_limit(&made->clock, state->options.time_limit));
    TRY(bicgqoi_stop_any(&made->whole, stop, made->clock));
    return bicgqoi_solver_set_stop(state->handle->solver, made->whole);
}

bicgqoi_status ksp_apply_options(KSP ksp)
{
    const ksp_state *state = ksp->data;
    bicgqoi_solver *solver = state->handle->solver;
    TRY(bicgqoi_petsc_set_symmetric(state->handle, state->options.symmetric));
    TRY(bicgqoi_solver_set_method(solver, (bicgqoi_method)state->options.method));
    TRY(bicgqoi_solver_set_restart(solver, (int32_t)state->options.restart));
    TRY(bicgqoi_solver_set_max_iterations(solver, ksp->max_it));
    criteria made = {0};
    const bicgqoi_status status = set_criteria(ksp, &made);
    bicgqoi_stop_destroy(made.named);
    bicgqoi_stop_destroy(made.tested);
    bicgqoi_stop_destroy(made.clock);
    bicgqoi_stop_destroy(made.whole);
    return status;
}
