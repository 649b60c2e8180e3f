/* Terms that depend on the solution, as callbacks. */
#include "dgmesh/statement/question.h"

enum {
    BOTH = DGMESH_USES_VALUE | DGMESH_USES_GRADIENT
};

/* 1 + |u| + ux^2, which has a kink where the solution changes sign. The context multiplies the last
 * derivative. */
static dgmesh_status conductivity(void *context, int32_t count, const double *points, const double *u,
                                  const double *gradients, double *values, double *derivatives)
{
    (void)points;
    for (int32_t q = 0; q < count; q++) {
        values[q] = 1 + fabs(u[q]) + gradients[2 * q] * gradients[2 * q];
        if (derivatives) {
            derivatives[3 * q] = copysign(1, u[q]);
            derivatives[3 * q + 1] = *(const double *)context * gradients[2 * q];
        }
    }
    return context ? DGMESH_OK : dgmesh_fail(DGMESH_ERROR_CALLBACK, "no table");
}

static question plate(void)
{
    question q = question_on(walled_box(2, 4));
    SET(q, DIRICHLET, NULL, "x*x - y/2");
    ADD_GOAL(q, "mean", MEAN, NULL);
    return q;
}

static dgmesh_status try_callback(question *q, double *factor, unsigned flags)
{
    CHECK_OK(dgmesh_problem_set_nonlinear_function(q->problem, DGMESH_DIFFUSION, NULL, conductivity, factor,
                                                   flags));
    question_pose(q, DGMESH_METHOD_DWR, 2, 1e-9);
    return dgmesh_adapt_step(q->adapt);
}

TEST(with_derivatives_or_without_it_gives_what_the_formula_does)
{
    question q = plate();
    SET(q, DIFFUSION, NULL, "1 + abs(u) + ux^2 + 1e-300*x");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-9);
    CHECK_OK(dgmesh_adapt_step(q.adapt));
    const double goal = dgmesh_adapt_goal(q.adapt), steps = FIGURE(q, 0, NEWTON_STEPS);
    for (int gives = 0; gives < 2; gives++) {
        CHECK_OK(try_callback(&q, &(double){2}, BOTH | gives * DGMESH_GIVES_DERIVATIVES));
        CHECK_NEAR(dgmesh_adapt_goal(q.adapt), goal, 1e-8);
        CHECK_AT_MOST(FIGURE(q, 0, NEWTON_STEPS), steps + 1);
    }
    question_release(&q);
}

TEST(a_wrong_derivative_a_missing_flag_and_a_failure_are_reported)
{
    question q = plate();
    CHECK_FAILS(try_callback(&q, &(double){2.02}, BOTH | DGMESH_GIVES_DERIVATIVES), DGMESH_ERROR_CALLBACK,
                "by the first component of the gradient, but its values change at the rate");
    CHECK_FAILS(try_callback(&q, &(double){2}, DGMESH_USES_GRADIENT), DGMESH_ERROR_CALLBACK,
                "the callback of the diffusion gives the derivative 0 by u");
    CHECK_FAILS(try_callback(&q, NULL, BOTH), DGMESH_ERROR_CALLBACK, "no table");
    CHECK_FAILS(dgmesh_problem_set_nonlinear_function(q.problem, DGMESH_SOURCE, NULL, conductivity, NULL,
                                                      DGMESH_GIVES_DERIVATIVES),
                DGMESH_ERROR_ARGUMENT, "DGMESH_USES_VALUE");
    question_release(&q);
}
