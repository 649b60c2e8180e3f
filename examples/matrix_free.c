/*
 * A goal without a matrix: the mean of u, where -u'' + v u' = 1 on (0, 1) and u(0) = u(1) = 0.
 *
 * The operator is a stencil of central differences. The preconditioner is the caller's own too: it solves
 * with the diffusion part alone, which is symmetric and so needs no transpose.
 */
#include <bicgqoi.h>

#include <math.h>
#include <stdio.h>

enum {
    POINTS = 1999
};

static const double spacing = 1.0 / (POINTS + 1);

/* The equations are multiplied by the square of the spacing. */
static void apply_stencil(double speed, const double *in, double *out)
{
    for (int i = 0; i < POINTS; i++) {
        const double left = i > 0 ? in[i - 1] : 0, right = i + 1 < POINTS ? in[i + 1] : 0;
        out[i] = 2 * in[i] - left - right + speed * spacing * (right - left) / 2;
    }
}

static bicgqoi_status apply(void *speed, const double *in, double *out)
{
    apply_stencil(*(const double *)speed, in, out);
    return BICGQOI_OK;
}

/* The transpose is the same flow, backwards. */
static bicgqoi_status apply_transpose(void *speed, const double *in, double *out)
{
    apply_stencil(-*(const double *)speed, in, out);
    return BICGQOI_OK;
}

/* The pivots of the stencil (-1, 2, -1) are (i + 2) / (i + 1). */
static bicgqoi_status solve_diffusion(void *context, const double *in, double *out)
{
    (void)context;
    for (int i = 0; i < POINTS; i++)
        out[i] = (in[i] + (i > 0 ? out[i - 1] : 0)) * (i + 1) / (i + 2);
    for (int i = POINTS - 2; i >= 0; i--)
        out[i] += out[i + 1] * (i + 1) / (i + 2);
    return BICGQOI_OK;
}

int main(void)
{
    static double b[POINTS], c[POINTS];
    for (int i = 0; i < POINTS; i++) {
        b[i] = spacing * spacing;
        c[i] = spacing;
    }

    double speed = 10;
    bicgqoi_operator *op = NULL, *inverse = NULL;
    bicgqoi_precond *precond = NULL;
    bicgqoi_solver *solver = NULL;
    const int failed = bicgqoi_operator_create(&op, POINTS, apply, apply_transpose, &speed) ||
                       bicgqoi_operator_create(&inverse, POINTS, solve_diffusion, NULL, NULL) ||
                       bicgqoi_operator_set_symmetric(inverse, 1) ||
                       bicgqoi_precond_from_operator(&precond, inverse) ||
                       bicgqoi_solver_from_operator(&solver, op) ||
                       bicgqoi_solver_set_precond(solver, precond) || bicgqoi_solve(solver, b, c, NULL, NULL);
    if (failed) {
        fprintf(stderr, "%s\n", bicgqoi_error_message());
    } else {
        printf("mean %.9f +- %.1e\n%s", bicgqoi_solver_goal(solver), bicgqoi_solver_goal_error(solver),
               bicgqoi_solver_attempts(solver));
        printf("that of the differential equation is %.9f\n", (0.5 - 1 / speed + 1 / expm1(speed)) / speed);
    }

    const int converged = bicgqoi_solver_converged(solver);
    bicgqoi_solver_destroy(solver);
    bicgqoi_precond_destroy(precond);
    bicgqoi_operator_destroy(inverse);
    bicgqoi_operator_destroy(op);
    return converged ? 0 : 1;
}
