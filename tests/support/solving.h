/* Short ways to set up and run a solver in a test. */
#ifndef TESTS_SUPPORT_SOLVING_H
#define TESTS_SUPPORT_SOLVING_H

#include "support/systems.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

/* A solver that has taken over the test's hold on the matrix. NULL leaves the preconditioner automatic. */
static inline bicgqoi_solver *solver_for(bicgqoi_matrix *matrix, bicgqoi_method method,
                                         bicgqoi_status (*build)(bicgqoi_precond **, bicgqoi_matrix *))
{
    bicgqoi_solver *solver = NULL;
    bicgqoi_precond *precond = NULL;
    CHECK_OK(bicgqoi_solver_create(&solver, matrix));
    CHECK_OK(bicgqoi_solver_set_method(solver, method));
    if (build)
        CHECK_OK(build(&precond, matrix));
    CHECK_OK(bicgqoi_solver_set_precond(solver, precond));
    bicgqoi_precond_destroy(precond);
    bicgqoi_matrix_destroy(matrix);
    return solver;
}

static inline bicgqoi_status no_precond(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    return bicgqoi_precond_none(precond, bicgqoi_matrix_row_count(matrix));
}

static inline bicgqoi_status exact_precond(bicgqoi_precond **precond, bicgqoi_matrix *matrix)
{
    return bicgqoi_precond_lu(precond, matrix, 0);
}

/* Hand the test's hold on the criterion to the solver. */
static inline void give_stop(bicgqoi_solver *solver, bicgqoi_stop *stop)
{
    CHECK_OK(bicgqoi_solver_set_stop(solver, stop));
    bicgqoi_stop_destroy(stop);
}

static inline void check_reason(const bicgqoi_solver *solver, bicgqoi_reason expected, const char *file,
                                int line)
{
    if (bicgqoi_solver_reason(solver) != expected)
        test_fail(file, line, "expected %s, not %s:\n%s", bicgqoi_reason_name(expected),
                  bicgqoi_reason_name(bicgqoi_solver_reason(solver)), bicgqoi_solver_attempts(solver));
}

#define CHECK_REASON(solver, reason) check_reason((solver), BICGQOI_REASON_##reason, __FILE__, __LINE__)

#define CHECK_GOAL(solver, expected, relative)                                                               \
    (CHECK_REASON((solver), CONVERGED),                                                                      \
     CHECK_NEAR(bicgqoi_solver_goal(solver), (expected), (relative)*fabs((double)(expected))))

/* Advection and diffusion on a square grid, with smooth sides. It is positive definite at speed 0. */
static inline test_system grid_system(int side, double speed)
{
    random_stream stream = {1};
    const triplets entries = stencil_triplets((stencil){side, side, .speed = speed, .contrast = 1}, &stream);
    return system_solved(&entries, NULL, NULL);
}

static inline double *random_vector(random_stream *stream, int64_t n)
{
    double *v = TEST_ARRAY(double, n);
    random_fill(stream, n, v);
    return v;
}

/* b - A x, or c - A'y. */
static inline double *true_residual(const test_system *system, bicgqoi_side side, const double *solution)
{
    double *residual = TEST_ARRAY(double, system->n);
    CHECK_OK((side == BICGQOI_DUAL ? bicgqoi_matrix_apply_transpose
                                   : bicgqoi_matrix_apply)(system->matrix, solution, residual));
    for (int32_t i = 0; i < system->n; i++)
        residual[i] = (side == BICGQOI_DUAL ? system->c : system->b)[i] - residual[i];
    return residual;
}

static inline double euclidean_norm(int32_t n, const double *v)
{
    return sqrt(dot_product(n, v, v));
}

#endif
