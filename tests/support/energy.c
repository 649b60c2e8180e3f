#include "support/energy.h"

#include "gallery/energy_cover.h"
#include "support/test.h"

void dsyev_(const char *vectors, const char *triangle, const int *n, double *a, const int *lda,
            double *values, double *work, const int *work_size, int *info, size_t vectors_length,
            size_t triangle_length);
void dposv_(const char *triangle, const int *n, const int *count, double *a, const int *lda, double *b,
            const int *ldb, int *info, size_t triangle_length);

void energy_run_start(gallery_run *run, int degree, double tolerance)
{
    CHECK_OK(dgmesh_adapt_create(&run->adapt, run->known.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(run->adapt, &run->solver));
    CHECK_OK(dgmesh_adapt_set_method(run->adapt, DGMESH_METHOD_ENERGY));
    CHECK_OK(dgmesh_adapt_set_degree(run->adapt, degree));
    CHECK_OK(dgmesh_adapt_set_tolerance(run->adapt, tolerance));
}

void energy_run_create(gallery_run *run, const char *name, int degree, double tolerance)
{
    CHECK_OK(energy_gallery_create(name, &run->known));
    energy_run_start(run, degree, tolerance);
}

static double *dense_matrix(const dgmesh_system *system)
{
    const dgmesh_matrix *matrix = dgmesh_system_matrix(system);
    const int32_t n = matrix->row_count;
    double *dense = TEST_ARRAY(double, n *n);
    for (int32_t i = 0; i < n; i++)
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
            dense[i * n + matrix->columns[k]] = matrix->values[k];
    return dense;
}

double dense_smallest_eigenvalue(const dgmesh_system *system)
{
    const int n = dgmesh_system_size(system), work_size = 40 * n;
    double *values = TEST_ARRAY(double, n + work_size);
    int info;
    dsyev_("N", "U", &n, dense_matrix(system), &n, values, values + n, &work_size, &info, 1, 1);
    CHECK_EQUAL(info, 0);
    return values[0];
}

double *dense_solution(const dgmesh_system *system, const double *rhs)
{
    const int n = dgmesh_system_size(system), one = 1;
    double *solution = memcpy(TEST_ARRAY(double, n), rhs, sizeof(double) * n);
    int info;
    dposv_("U", &n, &one, dense_matrix(system), &n, solution, &n, &info, 1);
    CHECK_EQUAL(info, 0);
    return solution;
}
