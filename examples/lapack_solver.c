/* The solver slot of libdgmesh filled with LAPACK's dense LU. This program does not use libbicgqoi. */
#include <dgmesh.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void dgetrf_(const int *m, const int *n, double *a, const int *lda, int *pivots, int *info);
void dgetrs_(const char *transpose, const int *n, const int *count, const double *a, const int *lda,
             const int *pivots, double *b, const int *ldb, int *info, size_t transpose_length);

/* Without block starts, all blocks are 1 x 1. */
static int32_t start_of(const int32_t *starts, int32_t block)
{
    return starts ? starts[block] : block;
}

static void expand(const dgmesh_matrix *matrix, size_t n, double *dense)
{
    const int32_t *starts = dgmesh_matrix_block_starts(matrix), *columns = dgmesh_matrix_columns(matrix);
    const int64_t *offsets = dgmesh_matrix_offsets(matrix);
    const double *value = dgmesh_matrix_values(matrix);
    for (int32_t row = 0; row < dgmesh_matrix_block_row_count(matrix); row++)
        for (int64_t k = offsets[row]; k < offsets[row + 1]; k++)
            for (int32_t j = start_of(starts, columns[k]); j < start_of(starts, columns[k] + 1); j++)
                for (int32_t i = start_of(starts, row); i < start_of(starts, row + 1); i++)
                    dense[j * n + i] = *value++;
}

static dgmesh_status solve_densely(void *context, dgmesh_system *system)
{
    (void)context;
    const int n = dgmesh_system_size(system), one = 1;
    double *dense = calloc((size_t)n * n, sizeof *dense);
    int *pivots = calloc(n, sizeof *pivots), info = 0;
    dgmesh_status status = DGMESH_OK;
    if (dense && pivots) {
        expand(dgmesh_system_matrix(system), n, dense);
        dgetrf_(&n, &n, dense, &n, pivots, &info);
    }
    if (!dense || !pivots) {
        status = dgmesh_fail(DGMESH_ERROR_MEMORY, "the dense matrix does not fit");
    } else if (info != 0) {
        status = dgmesh_fail(DGMESH_ERROR_SINGULAR, "dgetrf found a zero pivot");
    } else {
        double *x = memcpy(dgmesh_system_primal(system), dgmesh_system_rhs(system), n * sizeof *x);
        double *y = memcpy(dgmesh_system_dual(system), dgmesh_system_goal(system), n * sizeof *y);
        dgetrs_("N", &n, &one, dense, &n, pivots, x, &n, &info, 1);
        dgetrs_("T", &n, &one, dense, &n, pivots, y, &n, &info, 1);
    }
    free(dense);
    free(pivots);
    return status;
}

/* The integral of u for -div(grad u) = 1 on the unit square, which is 0.0351442537... */
int main(void)
{
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    dgmesh_adapt *adapt = NULL;

    /* clang-format off */
    const int failed = dgmesh_mesh_box(&mesh, 2, (double[]){0, 0}, (double[]){1, 1}, (int32_t[]){2, 2})
        || dgmesh_problem_create(&problem, mesh)
        || dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_SOURCE, "all", 1)
        || dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "all", 0)
        || dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, "all")
        || dgmesh_adapt_create(&adapt, problem)
        || dgmesh_adapt_set_tolerance(adapt, 1e-6)
        || dgmesh_adapt_set_max_dofs(adapt, 3000)
        || dgmesh_adapt_set_solver(adapt, solve_densely, NULL, NULL)
        || dgmesh_adapt_run(adapt);
    /* clang-format on */

    const int converged = dgmesh_adapt_converged(adapt);
    if (failed)
        fprintf(stderr, "lapack_solver: %s\n", dgmesh_error_message());
    else
        printf("%.10f +- %.1e (%s)\n", dgmesh_adapt_goal(adapt), dgmesh_adapt_error_estimate(adapt),
               dgmesh_reason_name(dgmesh_adapt_reason(adapt)));

    dgmesh_adapt_destroy(adapt);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return failed ? 2 : !converged;
}
