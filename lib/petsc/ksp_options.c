/* From PETSc's options database to the solver's settings. */
#include "petsc/ksp.h"

#include "common/input.h"

#include <math.h>
#include <string.h>

enum {
    METHOD_COUNT = BICGQOI_METHOD_GMRES + 1
};

ksp_options ksp_default_options(void)
{
    return (ksp_options){.restart = 45, .factor = 0.1, .time_limit = INFINITY};
}

static const char *criterion_in_force(const ksp_state *state)
{
    return state->options.criterion[0] ? state->options.criterion
           : state->has_goal           ? bicgqoi_stop_name_at(0)
                                       : "ksp";
}

static bool names_petsc_test(const char *criterion)
{
    return span_equals_any_case((span){criterion, (int64_t)strlen(criterion)}, "ksp");
}

static bicgqoi_status check_criterion(const char *criterion)
{
    bicgqoi_stop *stop = NULL;
    if (criterion[0] && !names_petsc_test(criterion) &&
        bicgqoi_stop_from_names(&stop, criterion, 0) != BICGQOI_OK)
        return REFUSE(BICGQOI_ERROR_ARGUMENT, "-ksp_bicgqoi_stop: %s, ksp", bicgqoi_error_message());
    bicgqoi_stop_destroy(stop);
    return BICGQOI_OK;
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
    PetscCall(PetscOptionsString("-ksp_bicgqoi_stop", "Stopping criteria (safe, or ksp if there is no goal)",
                                 "bicgqoi_stop_from_names", options->criterion, options->criterion,
                                 sizeof options->criterion, NULL));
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
    PetscCall(raise_status(PetscObjectComm((PetscObject)ksp), check_criterion(options->criterion)));
    PetscFunctionReturn(0);
}

PetscErrorCode ksp_view(KSP ksp, PetscViewer viewer)
{
    const ksp_state *state = ksp->data;
    PetscBool is_text = PETSC_FALSE;
    PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &is_text));
    if (!is_text)
        return 0;
    PetscCall(PetscViewerASCIIPrintf(viewer, "  method %s, criterion %s%s\n",
                                     bicgqoi_method_name((bicgqoi_method)state->options.method),
                                     state->chosen ? "set by the caller" : criterion_in_force(state),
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

/* An option that is not for this criterion is left unused. */
static bicgqoi_status offer_parameter(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value)
{
    const bicgqoi_status status = bicgqoi_stop_set_parameter(stop, parameter, value);
    return status == BICGQOI_ERROR_UNSUPPORTED ? BICGQOI_OK : status;
}

static bicgqoi_status create_criterion(bicgqoi_stop **stop, const char *names, const ksp_options *options)
{
    TRY(bicgqoi_stop_from_names(stop, names, 0));
    TRY(offer_parameter(*stop, BICGQOI_STOP_DELAY, (double)options->delay));
    TRY(offer_parameter(*stop, BICGQOI_STOP_LAMBDA_MIN, options->lambda_min));
    return offer_parameter(*stop, BICGQOI_STOP_FACTOR, options->factor);
}

typedef struct {
    bicgqoi_stop *named, *tested, *clock, *whole;
} criteria;

static bicgqoi_status set_criteria(KSP ksp, criteria *made)
{
    ksp_state *state = ksp->data;
    const char *names = criterion_in_force(state);
    bicgqoi_stop *stop = state->chosen ? state->chosen : state->test;
    /* PETSc's default test would stop on the residual, before or after the goal is known. A user's own
     * counts. */
    state->test_applies =
        (names_petsc_test(names) && !state->chosen) || ksp->converged != KSPConvergedDefault;
    if (!names_petsc_test(names) && !state->chosen) {
        TRY(create_criterion(&made->named, names, &state->options));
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
