/* The criteria of section 5 of Arioli, Georgoulis and Loghin, as criteria for CG. */
#include "bridge/energy.h"

#include "common/status.h"

#include <float.h>
#include <math.h>

#define REFUSE(...) (message_set(__VA_ARGS__), (int)bicgqoi_fail(BICGQOI_ERROR_UNSUPPORTED, message_get()))

static bool measures_energy(dgmesh_bicgqoi_stop stop)
{
    return stop == DGMESH_BICGQOI_STOP_SAFE || stop == DGMESH_BICGQOI_STOP_RESIDUAL ||
           stop == DGMESH_BICGQOI_STOP_PRECONDITIONED_RESIDUAL ||
           stop == DGMESH_BICGQOI_STOP_HESTENES_STIEFEL || stop == DGMESH_BICGQOI_STOP_GOLUB_MEURANT ||
           stop == DGMESH_BICGQOI_STOP_ANTI_GAUSS || stop == DGMESH_BICGQOI_STOP_TRUE_ERROR;
}

int bridge_check_target(const dgmesh_bicgqoi *options, const dgmesh_system *system)
{
    const bool is_energy = dgmesh_system_target(system) == DGMESH_TARGET_ENERGY;
    const char *stop = dgmesh_bicgqoi_stop_name(options->stop);
    const char *lambda = dgmesh_bicgqoi_lambda_name(options->lambda);
    if (is_energy && !measures_energy(options->stop))
        return REFUSE("the criterion %s is about the goal, and the method energy needs the energy norm",
                      stop);
    if (is_energy && options->method != BICGQOI_METHOD_AUTO && options->method != BICGQOI_METHOD_CG)
        return REFUSE("the method energy solves by cg, not by %s", bicgqoi_method_name(options->method));
    if (!is_energy && options->stop == DGMESH_BICGQOI_STOP_TRUE_ERROR)
        return REFUSE("the criterion %s is for the method energy", stop);
    if (options->lambda == DGMESH_BICGQOI_LAMBDA_LANCZOS)
        return BICGQOI_OK;
    if (!is_energy || options->stop != DGMESH_BICGQOI_STOP_GOLUB_MEURANT)
        return REFUSE("lambda = %s is for the method energy with the criterion golub-meurant", lambda);
    if (options->precond != DGMESH_BICGQOI_PRECOND_AUTO && options->precond != DGMESH_BICGQOI_PRECOND_NONE)
        return REFUSE(
            "lambda = %s is about the matrix itself, and says nothing once that is preconditioned by "
            "%s; use lambda = lanczos, or no preconditioner",
            lambda, dgmesh_bicgqoi_precond_name(options->precond));
    return BICGQOI_OK;
}

/* Where Gershgorin's bound proves nothing, that of the patches takes its place. */
static int find_lambda(const dgmesh_bicgqoi *options, energy_level *level, double *lambda, int *is_guaranteed)
{
    dgmesh_eigenvalue_bound kind = DGMESH_EIGENVALUE_PATCH;
    *is_guaranteed = 0;
    switch (options->lambda) {
    case DGMESH_BICGQOI_LAMBDA_LANCZOS:
        *lambda = options->ritz_min / 2; /* (4.13) */
        return BICGQOI_OK;
    case DGMESH_BICGQOI_LAMBDA_EXACT:
        return oracle_smallest_eigenvalue(level, lambda);
    case DGMESH_BICGQOI_LAMBDA_GERSHGORIN:
        TRY(oracle_gershgorin_bound(level, lambda));
        *is_guaranteed = 1;
        if (isnormal(*lambda))
            return BICGQOI_OK;
        break;
    case DGMESH_BICGQOI_LAMBDA_ADAPTIVE:
        kind = DGMESH_EIGENVALUE_ADAPTIVE;
        break;
    case DGMESH_BICGQOI_LAMBDA_POINCARE:
        kind = DGMESH_EIGENVALUE_POINCARE;
        break;
    default:
        break;
    }
    return from_dgmesh(dgmesh_system_eigenvalue_bound(level->system, kind, lambda, is_guaranteed));
}

static int golub_meurant(const dgmesh_bicgqoi *options, energy_level *level, double tolerance,
                         bicgqoi_stop **stop)
{
    double lambda;
    int is_guaranteed;
    TRY(find_lambda(options, level, &lambda, &is_guaranteed));
    TRY(is_guaranteed ? bicgqoi_stop_golub_meurant(stop, tolerance, lambda)
                      : bicgqoi_stop_golub_meurant_estimate(stop, tolerance, lambda));
    return bicgqoi_stop_set_target(*stop, BICGQOI_TARGET_ENERGY);
}

static int hestenes_stiefel(int32_t delay, double tolerance, bicgqoi_stop **stop)
{
    TRY(bicgqoi_stop_hestenes_stiefel(stop, tolerance, delay));
    return bicgqoi_stop_set_target(*stop, BICGQOI_TARGET_ENERGY);
}

/*
 * The default asks two estimates that fail in different ways: one trusts the spectrum seen so far, the other
 * the rate of convergence. A residual says nothing of the energy, so there the estimate only rides along.
 */
static int paired_criteria(const dgmesh_bicgqoi *options, energy_level *level, double tolerance,
                           bicgqoi_stop *pair[2])
{
    if (options->stop == DGMESH_BICGQOI_STOP_SAFE) {
        TRY(golub_meurant(options, level, tolerance, &pair[0]));
        return hestenes_stiefel(0, tolerance, &pair[1]);
    }
    TRY(golub_meurant(options, level, DBL_MAX, &pair[0]));
    return bridge_criterion(options, level->system, &pair[1]);
}

int bridge_energy_criterion(const dgmesh_bicgqoi *options, energy_level *level, bicgqoi_stop **stop)
{
    const double tolerance =
        options->tolerance > 0 ? options->tolerance : dgmesh_system_accuracy(level->system);
    switch (options->stop) {
    case DGMESH_BICGQOI_STOP_TRUE_ERROR:
        return oracle_true_error(level, tolerance, stop);
    case DGMESH_BICGQOI_STOP_GOLUB_MEURANT:
        return golub_meurant(options, level, tolerance, stop);
    case DGMESH_BICGQOI_STOP_HESTENES_STIEFEL:
        return hestenes_stiefel(options->delay, tolerance, stop);
    case DGMESH_BICGQOI_STOP_ANTI_GAUSS:
        TRY(bicgqoi_stop_anti_gauss(stop, tolerance));
        return bicgqoi_stop_set_target(*stop, BICGQOI_TARGET_ENERGY);
    default:
        break;
    }
    bicgqoi_stop *pair[2] = {NULL, NULL};
    int status = paired_criteria(options, level, tolerance, pair);
    if (status == BICGQOI_OK)
        status = bicgqoi_stop_all(stop, pair[0], pair[1]);
    bicgqoi_stop_destroy(pair[0]);
    bicgqoi_stop_destroy(pair[1]);
    return status;
}

int bridge_energy_report(dgmesh_bicgqoi *options, dgmesh_system *system, const bicgqoi_solver *solver)
{
    const double ritz = bicgqoi_solver_get(solver, BICGQOI_QUANTITY_RITZ_MIN, BICGQOI_PRIMAL);
    if (isnormal(ritz) && ritz > 0)
        options->ritz_min = ritz;
    const double error = bicgqoi_solver_energy_error(solver);
    const int64_t iterations = bicgqoi_solver_iterations(solver);
    if (isfinite(error) && bicgqoi_solver_is_guaranteed(solver, BICGQOI_TARGET_ENERGY))
        return from_dgmesh(dgmesh_system_report_bound(system, iterations, error));
    return from_dgmesh(dgmesh_system_report(system, iterations, isnan(error) ? INFINITY : error));
}
