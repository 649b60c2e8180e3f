/* Derivatives of goals by parameters, against differences. */
#include "dgmesh/statement/question.h"

static const char *const NAMES[] = {"k", "b", "c", "f", "g", "h", "alpha", "sheet", "w", "q", "at"};

enum {
    COUNT = COUNT_OF(NAMES),
    GOALS = 4
};

typedef enum {
    WITH_SHEET,
    WITH_RESISTANCE,
    WITH_CONDUCTOR,
    ABOUT_AXIS,
    WITHOUT_POINTS
} variant;

static question solved_with(variant kind, int changed, double change)
{
    question q = question_on(walled_box(2, 4));
    for (int k = 0; k < COUNT; k++)
        CHECK_OK(dgmesh_parameters_add_value(q.parameters, NAMES[k], 1 + (k == changed ? change : 0)));
    CHECK_OK(dgmesh_parameters_add_formula(q.parameters, "k2", "k^2", NULL));
    SET(q, DIFFUSION, "left", "k2*(1 + y)");
    SET(q, DIFFUSION, "right", "2, k/4, k/4, 1 + k");
    SET(q, VELOCITY, NULL, "b*(x - 0.5)*y*(1 - y), b*x*y*(1 - y)");
    SET(q, REACTION, NULL, "c*x");
    SET(q, SOURCE, NULL, "exp(f*y)");
    SET(q, DIRICHLET, "xmax", "g*cos(pi*y)");
    SET(q, NEUMANN, "ymax", "h*(1 - x)^2");
    SET(q, ROBIN, "ymax", "alpha*(1 - x)^2");
    if (kind == WITH_RESISTANCE)
        SET(q, RESISTANCE, "wall", "sheet*(1 + y)");
    else if (kind == WITH_CONDUCTOR)
        SET(q, FLOATING, "wall", "sheet");
    else
        SET(q, NEUMANN, "wall", "sheet*y");
    if (kind == ABOUT_AXIS)
        CHECK_OK(dgmesh_problem_set_coordinates(q.problem, DGMESH_COORDINATES_AXISYMMETRIC));
    ADD_GOAL(q, "mean", MEAN, "left");
    SET(q, GOAL_WEIGHT, "mean", "1 + w*x");
    ADD_GOAL(q, "flux", FLUX, "xmax");
    ADD_GOAL(q, "top", BOUNDARY_INTEGRAL, "ymax");
    if (kind == WITHOUT_POINTS) {
        ADD_GOAL(q, "wall", BOUNDARY_MEAN, "wall");
    } else {
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "probe", POINT(0, 0), NULL));
        SET(q, GOAL_POSITION, "probe", "0.8, 0.35*at");
        CHECK_OK(dgmesh_problem_add_point_source(q.problem, "well", POINT(0, 0), 0));
        SET(q, SOURCE_POSITION, "well", "0.2*at, 0.6");
        SET(q, SOURCE_STRENGTH, "well", "q/10");
    }
    question_solve_once(&q, kind == WITHOUT_POINTS ? DGMESH_METHOD_ASFEM : DGMESH_METHOD_DWR,
                        DGMESH_SCHEME_SIPG, 3);
    return q;
}

/* Differences also move the penalty and the weights of the scheme, which changes the goal by its error. */
TEST(every_term_has_its_derivative)
{
    const double step = 1e-5;
    for (variant kind = WITH_SHEET; kind <= WITHOUT_POINTS; kind++) {
        question q = solved_with(kind, 0, 0);
        double values[GOALS][COUNT];
        for (int goal = 0; goal < GOALS; goal++)
            CHECK_OK(dgmesh_adapt_sensitivities(q.adapt, goal, COUNT, NAMES, values[goal]));
        for (int k = 0; k < COUNT; k++) {
            question moved = solved_with(kind, k, step);
            for (int goal = 0; goal < GOALS; goal++)
                CHECK_NEAR(values[goal][k], (FIGURE(moved, goal, GOAL) - FIGURE(q, goal, GOAL)) / step,
                           k < 2 || kind == WITHOUT_POINTS ? 2e-3 : 1e-4);
            question_release(&moved);
        }
        question_release(&q);
    }
}

TEST(a_derivative_that_the_adjoint_cannot_give_is_refused)
{
    question q = question_on(walled_box(2, 2));
    CHECK_OK(dgmesh_parameters_add_value(q.parameters, "a", 0.5));
    SET(q, SOURCE, NULL, "x < a ? 1 : 2");
    SET(q, DIRICHLET, NULL, "0");
    ADD_GOAL(q, "mean", MEAN, NULL);
    question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-3);
    CHECK_FAILS(dgmesh_adapt_sensitivities(q.adapt, 0, 1, (const char *[]){"a"}, NULL),
                DGMESH_ERROR_UNSUPPORTED, "moves a jump");
    CHECK_FAILS(dgmesh_adapt_sensitivities(q.adapt, 0, 1, (const char *[]){"b"}, NULL), DGMESH_ERROR_ARGUMENT,
                "\"b\" is not a parameter");
    question_pose(&q, DGMESH_METHOD_ENERGY, 2, 1e-3);
    CHECK_FAILS(dgmesh_adapt_sensitivities(q.adapt, 0, 1, (const char *[]){"a"}, NULL),
                DGMESH_ERROR_UNSUPPORTED, "use the method dwr or asfem");
    question_release(&q);
}
