/* From the names on the command line to the library's criteria and preconditioners. */
#include "request.h"

#include <math.h>
#include <stdio.h>

typedef enum {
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
} stop_kind;

typedef enum {
    PRECOND_AUTO,
    PRECOND_NONE,
    PRECOND_JACOBI,
    PRECOND_ILU0,
    PRECOND_MULTILEVEL,
    PRECOND_LU,
    PRECOND_COUNT
} precond_kind;

const char *stop_name(int stop)
{
    static const char *const names[STOP_COUNT] = {
        "safe", "residual",         "preconditioned-residual", "sigma",     "zeta",
        "eta",  "hestenes-stiefel", "golub-meurant",           "anti-gauss"};
    return stop < STOP_COUNT ? names[stop] : NULL;
}

const char *precond_name(int precond)
{
    static const char *const names[PRECOND_COUNT] = {"auto", "none", "jacobi", "ilu0", "multilevel", "lu"};
    return precond < PRECOND_COUNT ? names[precond] : NULL;
}

static bool uses_coarsening(const request *asked)
{
    return asked->precond == PRECOND_MULTILEVEL || (asked->precond == PRECOND_AUTO && asked->coarse);
}

static void warn_if_unused(bool is_given, bool is_used, const char *option, const char *needs)
{
    if (is_given && !is_used)
        fprintf(stderr, "bicgqoi: warning: --%s has no effect without %s\n", option, needs);
}

static void warn_of_unused_options(const request *asked)
{
    const int stop = asked->stop;
    const bool is_delayed = stop == STOP_SIGMA || stop == STOP_ZETA;
    warn_if_unused(asked->delay >= 0, is_delayed || stop == STOP_HESTENES_STIEFEL, "delay",
                   "--stop sigma, zeta or hestenes-stiefel");
    warn_if_unused(asked->factor > 0, is_delayed || stop == STOP_ETA, "factor", "--stop sigma, zeta or eta");
    warn_if_unused(asked->lambda_min > 0, stop == STOP_GOLUB_MEURANT, "lambda-min", "--stop golub-meurant");
    warn_if_unused(asked->ordering > 0, asked->precond == PRECOND_ILU0, "ordering", "--pc ilu0");
    warn_if_unused(asked->coarse, uses_coarsening(asked), "coarse", "--pc multilevel or auto");
}

static bicgqoi_status create_stop(bicgqoi_stop **stop, const request *asked)
{
    const double tolerance = 1; /* The caller sets the real ones. */
    const double factor = asked->factor > 0 ? asked->factor : 0.1;
    const int delay = asked->delay >= 0 ? asked->delay : asked->stop == STOP_HESTENES_STIEFEL ? 0 : 10;
    switch (asked->stop) {
    case STOP_RESIDUAL:
        return bicgqoi_stop_residual(stop, tolerance);
    case STOP_PRECONDITIONED_RESIDUAL:
        return bicgqoi_stop_preconditioned_residual(stop, tolerance);
    case STOP_SIGMA:
        return bicgqoi_stop_sigma(stop, tolerance, factor, delay);
    case STOP_ZETA:
        return bicgqoi_stop_zeta(stop, tolerance, factor, delay);
    case STOP_ETA:
        return bicgqoi_stop_eta(stop, tolerance, factor);
    case STOP_HESTENES_STIEFEL:
        return bicgqoi_stop_hestenes_stiefel(stop, tolerance, delay);
    case STOP_GOLUB_MEURANT:
        return asked->lambda_min > 0 ? bicgqoi_stop_golub_meurant(stop, tolerance, asked->lambda_min)
                                     : bicgqoi_stop_golub_meurant_estimate(stop, tolerance, 0);
    case STOP_ANTI_GAUSS:
        return bicgqoi_stop_anti_gauss(stop, tolerance);
    default:
        return bicgqoi_stop_safe(stop, tolerance);
    }
}

static int set_stop(bicgqoi_solver *solver, const request *asked)
{
    const double relative = asked->absolute > 0 || asked->relative > 0 ? asked->relative : 1e-8;
    bicgqoi_stop *stop;
    TRY(from_library(create_stop(&stop, asked)));
    int status = from_library(bicgqoi_stop_set_tolerance(stop, asked->absolute, relative));
    if (status == STATUS_OK)
        status = from_library(bicgqoi_solver_set_stop(solver, stop));
    bicgqoi_stop_destroy(stop);
    return status;
}

static int64_t lu_bytes(const request *asked)
{
    return (int64_t)fmin(ceil(asked->lu_gigabytes * 0x1p30), 0x1p62);
}

int read_coarsening(bicgqoi_coarsening **coarsening, int32_t n, const request *asked)
{
    if (!uses_coarsening(asked))
        return STATUS_OK;
    TRY(from_library(bicgqoi_coarsening_create(coarsening)));
    TRY(from_library(bicgqoi_coarsening_set_threads(*coarsening, asked->threads)));
    if (!asked->coarse)
        return STATUS_OK;
    bicgqoi_matrix *prolongation;
    TRY(from_library(bicgqoi_matrix_read(&prolongation, asked->coarse, BICGQOI_NO_BLOCKS)));
    const int32_t rows = bicgqoi_matrix_row_count(prolongation);
    const int status =
        rows == n ? from_library(bicgqoi_coarsening_add_prolongation(*coarsening, prolongation))
                  : FAIL(STATUS_ARGUMENT, "the prolongation has %d rows, but the matrix has %d", rows, n);
    bicgqoi_matrix_destroy(prolongation);
    return status == STATUS_OK ? STATUS_OK : FAIL_AT(status, "%s", asked->coarse);
}

static bicgqoi_status create_precond(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                     const bicgqoi_coarsening *coarsening, const request *asked)
{
    switch (asked->precond) {
    case PRECOND_NONE:
        return bicgqoi_precond_none(precond, bicgqoi_matrix_row_count(matrix));
    case PRECOND_JACOBI:
        return bicgqoi_precond_block_jacobi(precond, matrix);
    case PRECOND_ILU0:
        return bicgqoi_precond_block_ilu0_ordered(precond, matrix, (bicgqoi_ordering)asked->ordering, 0);
    case PRECOND_MULTILEVEL:
        return bicgqoi_precond_multilevel(precond, matrix, coarsening);
    case PRECOND_LU:
        return bicgqoi_precond_lu(precond, matrix, lu_bytes(asked));
    default:
        *precond = NULL;
        return BICGQOI_OK;
    }
}

static int set_precond(bicgqoi_solver *solver, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening,
                       const request *asked)
{
    bicgqoi_precond *precond;
    TRY(from_library(create_precond(&precond, matrix, coarsening, asked)));
    int status = precond ? from_library(bicgqoi_precond_set_threads(precond, asked->threads)) : 0;
    if (status == 0)
        status = from_library(bicgqoi_solver_set_precond(solver, precond));
    bicgqoi_precond_destroy(precond);
    return status;
}

int configure_solver(bicgqoi_solver *solver, bicgqoi_matrix *matrix, const bicgqoi_coarsening *coarsening,
                     const request *asked)
{
    warn_of_unused_options(asked);
    TRY(from_library(bicgqoi_solver_set_method(solver, (bicgqoi_method)asked->method)));
    TRY(from_library(bicgqoi_solver_set_threads(solver, asked->threads)));
    if (asked->max_iterations >= 0)
        TRY(from_library(bicgqoi_solver_set_max_iterations(solver, asked->max_iterations)));
    if (asked->restart > 0)
        TRY(from_library(bicgqoi_solver_set_restart(solver, asked->restart)));
    if (asked->lu_gigabytes > 0)
        TRY(from_library(bicgqoi_solver_set_max_lu_bytes(solver, lu_bytes(asked))));
    TRY(set_stop(solver, asked));
    TRY(from_library(bicgqoi_solver_set_coarsening(solver, coarsening)));
    return set_precond(solver, matrix, coarsening, asked);
}
