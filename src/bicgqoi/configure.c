/* From the names on the command line to the library's criteria and preconditioners. */
#include "cli/warnings.h"
#include "request.h"

#include <math.h>
#include <string.h>

typedef enum {
    PRECOND_AUTO,
    PRECOND_NONE,
    PRECOND_JACOBI,
    PRECOND_ILU0,
    PRECOND_MULTILEVEL,
    PRECOND_LU,
    PRECOND_COUNT
} precond_kind;

const char *precond_name(int precond)
{
    static const char *const names[PRECOND_COUNT] = {"auto", "none", "jacobi", "ilu0", "multilevel", "lu"};
    return precond < PRECOND_COUNT ? names[precond] : NULL;
}

static bool uses_coarsening(const request *asked)
{
    return asked->precond == PRECOND_MULTILEVEL || (asked->precond == PRECOND_AUTO && asked->coarse);
}

static int warn_if_unused(bool is_given, bool is_used, const char *option, const char *needs)
{
    return is_given && !is_used ? warn("--%s has no effect without %s", option, needs) : STATUS_OK;
}

static int set_parameter(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value,
                         const char *option, const char *needs)
{
    const bicgqoi_status status = bicgqoi_stop_set_parameter(stop, parameter, value);
    return status == BICGQOI_ERROR_UNSUPPORTED ? warn_if_unused(true, false, option, needs)
                                               : from_library(status);
}

double relative_tolerance(const request *asked)
{
    return asked->absolute > 0 || asked->relative > 0 ? asked->relative : 1e-8;
}

int create_stop(bicgqoi_stop **stop, const request *asked)
{
    const int status =
        from_library(bicgqoi_stop_from_names(stop, asked->stop ? asked->stop : bicgqoi_stop_name_at(0), 0));
    if (status != STATUS_OK)
        return FAIL_AT(status, "--stop");
    if (asked->delay >= 0)
        TRY(set_parameter(*stop, BICGQOI_STOP_DELAY, asked->delay, "delay",
                          "--stop sigma, zeta or hestenes-stiefel"));
    if (asked->factor > 0)
        TRY(set_parameter(*stop, BICGQOI_STOP_FACTOR, asked->factor, "factor", "--stop sigma, zeta or eta"));
    if (asked->lambda_min > 0)
        TRY(set_parameter(*stop, BICGQOI_STOP_LAMBDA_MIN, asked->lambda_min, "lambda-min",
                          "--stop golub-meurant"));
    return from_library(bicgqoi_stop_set_tolerance(*stop, asked->absolute, relative_tolerance(asked)));
}

static int set_null_space(bicgqoi_solver *solver, int32_t n, const char *source)
{
    if (strcmp(source, "constant") == 0)
        return from_library(bicgqoi_solver_set_null_space(solver, 1, NULL, NULL));
    double *vectors = NULL;
    int32_t count = 0;
    TRY(from_library(bicgqoi_vectors_read(&vectors, &count, n, source)));
    const int status = from_library(bicgqoi_solver_set_null_space(solver, count, vectors, NULL));
    bicgqoi_vectors_free(vectors);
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
    TRY(warn_if_unused(asked->ordering > 0, asked->precond == PRECOND_ILU0, "ordering", "--pc ilu0"));
    TRY(warn_if_unused(asked->coarse, uses_coarsening(asked), "coarse", "--pc multilevel or auto"));
    TRY(from_library(bicgqoi_solver_set_method(solver, (bicgqoi_method)asked->method)));
    TRY(from_library(bicgqoi_solver_set_threads(solver, asked->threads)));
    if (asked->max_iterations >= 0)
        TRY(from_library(bicgqoi_solver_set_max_iterations(solver, asked->max_iterations)));
    if (asked->restart > 0)
        TRY(from_library(bicgqoi_solver_set_restart(solver, asked->restart)));
    if (asked->lu_gigabytes > 0)
        TRY(from_library(bicgqoi_solver_set_max_lu_bytes(solver, lu_bytes(asked))));
    if (asked->null_space)
        TRY(set_null_space(solver, bicgqoi_matrix_row_count(matrix), asked->null_space));
    TRY(from_library(bicgqoi_solver_set_coarsening(solver, coarsening)));
    return set_precond(solver, matrix, coarsening, asked);
}
