/* Knowledge that costs solves of its own. They are preconditioned, and not counted as iterations. */
#include "bridge/energy.h"

#include "common/memory.h"

#include <math.h>

enum {
    MAX_INVERSE_ITERATIONS = 200
};

/* The Rayleigh quotient comes from above, and is left with less than this relative error. */
static const double EIGENVALUE_MARGIN = 1e-3;

static int create_helper(energy_level *level, double relative_tolerance)
{
    if (ALLOCATE(level->vectors, 3 * (int64_t)dgmesh_system_size(level->system)))
        return bicgqoi_fail(BICGQOI_ERROR_MEMORY, message_get());
    TRY(bicgqoi_solver_create(&level->helper, level->matrix));
    TRY(bicgqoi_solver_set_coarsening(level->helper, level->coarsening));
    TRY(bicgqoi_solver_set_threads(level->helper, dgmesh_system_threads(level->system)));
    bicgqoi_stop *stop;
    TRY(bicgqoi_stop_residual(&stop, 0));
    int status = bicgqoi_stop_set_tolerance(stop, 0, relative_tolerance);
    if (status == BICGQOI_OK)
        status = bicgqoi_solver_set_stop(level->helper, stop);
    bicgqoi_stop_destroy(stop);
    return status;
}

static int solve_with_helper(energy_level *level, const double *rhs, double *solution)
{
    TRY(bicgqoi_solve(level->helper, rhs, NULL, solution, NULL));
    const bicgqoi_reason reason = bicgqoi_solver_reason(level->helper);
    if (reason == BICGQOI_REASON_CONVERGED || reason == BICGQOI_REASON_ROUNDING)
        return BICGQOI_OK;
    message_set("the criterion needs an exact solve, and %s", bicgqoi_reason_text(reason));
    return bicgqoi_fail(BICGQOI_ERROR_SINGULAR, message_get());
}

static double dot(int32_t n, const double *a, const double *b)
{
    double sum = 0;
    for (int32_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

static bicgqoi_status judge_true_error(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    const energy_level *level = context;
    const int32_t n = dgmesh_system_size(level->system);
    const double *exact = level->vectors, *x = bicgqoi_iteration_solution(iteration, BICGQOI_PRIMAL);
    double *error = level->vectors + n, *product = error + n;
    for (int32_t i = 0; i < n; i++)
        error[i] = exact[i] - x[i];
    TRY(bicgqoi_matrix_apply(level->matrix, error, product));
    const double energy = sqrt(fabs(dot(n, error, product)));
    bicgqoi_iteration_report(iteration, BICGQOI_TARGET_ENERGY, energy, 0);
    if (energy <= level->tolerance)
        *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

int oracle_true_error(energy_level *level, double tolerance, bicgqoi_stop **stop)
{
    level->tolerance = tolerance;
    TRY(create_helper(level, 1e-15));
    TRY(solve_with_helper(level, dgmesh_system_rhs(level->system), level->vectors));
    return bicgqoi_stop_create(stop, judge_true_error, level, BICGQOI_STOP_NEEDS_CG);
}

int oracle_smallest_eigenvalue(energy_level *level, double *lambda)
{
    const int32_t n = dgmesh_system_size(level->system);
    TRY(create_helper(level, 1e-8));
    double *v = level->vectors, *w = v + n, quotient = INFINITY;
    for (int32_t i = 0; i < n; i++)
        v[i] = 1 + sin(i) / 2; /* no symmetry of the mesh hides an eigenvector from this */
    for (int k = 0; k < MAX_INVERSE_ITERATIONS; k++) {
        TRY(solve_with_helper(level, v, w));
        const double square = dot(n, w, w), before = quotient;
        quotient = dot(n, v, w) / square;
        if (before - quotient <= EIGENVALUE_MARGIN / 100 * quotient)
            break;
        for (int32_t i = 0; i < n; i++) {
            v[i] = w[i] / sqrt(square);
            w[i] = v[i] / quotient;
        }
    }
    *lambda = (1 - EIGENVALUE_MARGIN) * quotient;
    return BICGQOI_OK;
}

int oracle_gershgorin_bound(energy_level *level, double *lambda)
{
    const int32_t n = dgmesh_system_size(level->system);
    TRY(create_helper(level, 0.05 / sqrt(n))); /* so that no entry of A w is below 0.95 */
    double *ones = level->vectors, *weights = ones + n;
    for (int32_t i = 0; i < n; i++)
        ones[i] = 1;
    TRY(solve_with_helper(level, ones, weights));
    return from_dgmesh(dgmesh_system_gershgorin_bound(level->system, weights, lambda));
}

void energy_level_release(energy_level *level)
{
    bicgqoi_solver_destroy(level->helper);
    free(level->vectors);
}
