/* The generalised conjugate residual method, with the residual weighted by the diagonal. */
#include "support/quadruple.h"

#include "support/test.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#if LDBL_MANT_DIG >= 113
typedef long double quad;
#else
__extension__ typedef __float128 quad;
#endif

enum {
    MAX_STEPS = 40
};

typedef struct {
    bicgqoi_matrix *matrix;
    bicgqoi_precond *lu;
    bool transposed;
    int32_t n, *columns;
    double *values, *weights, *in, *out;
} quad_system;

static quad weighted_dot(const quad_system *system, const quad *u, const quad *v)
{
    quad sum = 0;
    for (int32_t i = 0; i < system->n; i++)
        sum += system->weights[i] * u[i] * v[i];
    return sum;
}

static void add_multiple(int32_t n, quad factor, const quad *u, quad *v)
{
    for (int32_t i = 0; i < n; i++)
        v[i] += factor * u[i];
}

/* direction = inv(LU) residual, and product = A direction, which comes zeroed. */
static void find_direction(const quad_system *system, const quad *residual, quad *direction, quad *product)
{
    for (int32_t i = 0; i < system->n; i++)
        system->in[i] = (double)residual[i];
    CHECK_OK((system->transposed ? bicgqoi_precond_apply_transpose
                                 : bicgqoi_precond_apply)(system->lu, system->in, system->out));
    for (int32_t i = 0; i < system->n; i++)
        direction[i] = system->out[i];
    for (int32_t i = 0, count = 0; i < system->n; i++) {
        bicgqoi_matrix_get_row(system->matrix, i, &count, system->columns, system->values);
        for (int32_t k = 0; k < count; k++) {
            const int32_t j = system->columns[k];
            product[system->transposed ? j : i] += system->values[k] * direction[system->transposed ? i : j];
        }
    }
}

/* other'inv(A) rhs, or the same with A'. */
static quad goal_by_one_side(const quad_system *system, const double *rhs, const double *other)
{
    const int64_t n = system->n;
    quad *residual = calloc(n * (2 * MAX_STEPS + 1), sizeof *residual), squares[MAX_STEPS], goal = 0;
    CHECK(residual != NULL);
    for (int32_t i = 0; i < n; i++)
        residual[i] = rhs[i];
    for (int k = 0, settled = 0; k < MAX_STEPS && settled < 2; k++) {
        quad *direction = residual + (2 * k + 1) * n, *product = direction + n, change = 0;
        find_direction(system, residual, direction, product);
        for (int j = 0; j < k; j++) {
            const quad *earlier = residual + (2 * j + 1) * n;
            const quad share = weighted_dot(system, earlier + n, product) / squares[j];
            add_multiple(system->n, -share, earlier, direction);
            add_multiple(system->n, -share, earlier + n, product);
        }
        squares[k] = weighted_dot(system, product, product);
        if (squares[k] == 0)
            break;
        const quad step = weighted_dot(system, product, residual) / squares[k];
        add_multiple(system->n, -step, product, residual);
        for (int32_t i = 0; i < n; i++)
            change += step * other[i] * direction[i];
        goal += change;
        settled = fabs((double)change) <= 1e-21 * fabs((double)goal) ? settled + 1 : 0;
    }
    free(residual);
    return goal;
}

test_system system_solved_in_quadruple(const triplets *entries, double *b, double *c)
{
    const int32_t n = entries->n;
    test_system solved = {
        .name = "", .n = n, .matrix = triplets_matrix(entries, 0), .b = b, .c = c, .goal = NAN};
    quad_system system = {solved.matrix,
                          NULL,
                          false,
                          n,
                          TEST_ARRAY(int32_t, n),
                          TEST_ARRAY(double, n),
                          TEST_ARRAY(double, n),
                          TEST_ARRAY(double, n),
                          TEST_ARRAY(double, n)};
    if (bicgqoi_precond_lu(&system.lu, solved.matrix, 0) != BICGQOI_OK)
        return solved;
    for (int64_t e = 0; e < entries->count; e++)
        system.weights[entries->rows[e]] += fabs(entries->values[e]);
    for (int32_t i = 0; i < n; i++)
        system.weights[i] = 1 / system.weights[i];
    const quad primal = goal_by_one_side(&system, b, c);
    system.transposed = true;
    const quad dual = goal_by_one_side(&system, c, b);
    bicgqoi_precond_destroy(system.lu);
    if (primal != 0 && fabs((double)(primal - dual)) <= 1e-17 * fabs((double)primal))
        solved.goal = (double)primal;
    return solved;
}
