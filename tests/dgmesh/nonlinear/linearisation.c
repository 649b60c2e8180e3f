/*
 * The linearised form and goals. A sensitivity is right only if the Jacobian, its transpose and the
 * derivative of the goal all are, so each kind of term is checked against differences of whole solves.
 */
#include "dgmesh/statement/question.h"

typedef struct {
    const char *diffusion, *condition;
    dgmesh_term on_wall;
    int dimension;
} variant;

static const variant VARIANTS[] = {{"p + u^2", "-q*u^2", DGMESH_NEUMANN, 2},
                                   {"p + ux^2/4 + u*uy/8", "0.2", DGMESH_RESISTANCE, 2},
                                   {"p + u, uy/8, uy/8, 1 + ux^2/4", "0.1*q", DGMESH_FLOATING, 2},
                                   {"p + (ux + 2*uz)^2/8", "q*u", DGMESH_ROBIN, 3}};

static void add_goals(question *q, const variant *kind)
{
    const char *const weights[] = {"1 + q*u + ux*uy", "u^2 + uy", "p + u",   "1 + ux",
                                   "exp(u)",          "1 + u",    "u + q*uy"};
    ADD_GOAL(*q, "0", MEAN, "left");
    ADD_GOAL(*q, "1", BOUNDARY_INTEGRAL, "ymax");
    ADD_GOAL(*q, "2", FLUX, "xmax");
    ADD_GOAL(*q, "3", FLUX, "ymax");
    ADD_GOAL(*q, "4", OUTFLOW, "ymax");
    ADD_GOAL(*q, "5", FLUX, "wall");
    CHECK_OK(dgmesh_problem_set_goal_side(q->problem, "5", "left"));
    CHECK_OK(dgmesh_problem_add_point_goal(q->problem, "6", POINT(0.8, 0.3, 0.4), NULL));
    for (int goal = 0; goal < COUNT_OF(weights); goal++)
        if (goal != 5 || kind->on_wall != DGMESH_RESISTANCE)
            SET(*q, GOAL_WEIGHT, test_format("%d", goal), weights[goal]);
}

/* The data vanish towards the corners, which keeps the solution smooth. */
static question solved_with(const variant *kind, double p, double other)
{
    question q = question_on(walled_box(kind->dimension, kind->dimension == 2 ? 4 : 2));
    CHECK_OK(dgmesh_parameters_add_value(q.parameters, "p", p));
    CHECK_OK(dgmesh_parameters_add_value(q.parameters, "q", other));
    SET(q, DIFFUSION, NULL, kind->diffusion);
    SET(q, VELOCITY, NULL, kind->dimension == 2 ? "0, q*u*y" : "0, q*u*y, 0");
    SET(q, REACTION, NULL, "p*u");
    SET(q, SOURCE, NULL, "(2 + y)*exp(-q*u)");
    SET(q, DIRICHLET, "xmax", "0.3*q");
    SET(q, NEUMANN, "ymax", "(q - u^2 + ux/2)*sin(2*pi*x)^2/4");
    SET(q, ROBIN, "ymax", "p*u*sin(2*pi*x)^2/4");
    CHECK_OK(dgmesh_problem_set_formula(q.problem, kind->on_wall, "wall", kind->condition, q.parameters));
    add_goals(&q, kind);
    question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-9);
    CHECK_OK(dgmesh_adapt_step(q.adapt));
    CHECK_AT_MOST(FIGURE(q, 0, NEWTON_STEPS), 9);
    return q;
}

TEST(every_term_and_goal_has_its_derivative)
{
    const double step = 1e-4;
    for (const variant *kind = VARIANTS; kind < VARIANTS + COUNT_OF(VARIANTS); kind++) {
        question q = solved_with(kind, 1, 1), moved = solved_with(kind, 1 + step, 1 - 2 * step);
        for (int goal = 0; goal < dgmesh_problem_goal_count(q.problem); goal++) {
            double slopes[2];
            CHECK_OK(dgmesh_adapt_sensitivities(q.adapt, goal, 2, (const char *[]){"p", "q"}, slopes));
            CHECK_NEAR(slopes[0] - 2 * slopes[1], (FIGURE(moved, goal, GOAL) - FIGURE(q, goal, GOAL)) / step,
                       1e-3);
        }
        question_release(&q);
        question_release(&moved);
    }
}

/* u = x + 2 y + 1, with a flux that is quadratic, so that the rules are exact. */
TEST(a_solution_of_the_space_is_found_under_each_scheme)
{
    for (int scheme = 0; dgmesh_scheme_name(scheme); scheme++) {
        question q = question_on(walled_box(2, 2));
        SET(q, DIFFUSION, NULL, "u^2 + ux^2/8");
        SET(q, VELOCITY, NULL, "u, uy");
        SET(q, SOURCE, NULL, "4 - 9*(x + 2*y + 1) + ux*uy - 2");
        SET(q, DIRICHLET, NULL, "x + 2*y + 1");
        SET(q, NEUMANN, "xmax", "u*(2 + 2*y) + uy/16");
        ADD_GOAL(q, "flux", FLUX, "ymin");
        question_solve_once(&q, DGMESH_METHOD_DWR, scheme, 2);
        CHECK_NEAR(FIGURE(q, 0, GOAL), 14.0 / 3 + 0.25, 1e-9);
        question_release(&q);
    }
}

typedef struct {
    const char *diffusion, *source, *exact, *weight;
    double mean;
} smooth_case;

/* On uniform meshes the goal's error falls by 2^(2p) a level; without adjoint consistency it would be 2^p. */
STUDY(the_goal_converges_at_twice_the_degree)
{
    const smooth_case cases[] = {
        {"exp(u)", "0", "ln(2 + 4*x*y)", "exp(u)/u*sin(pi*x)*sin(pi*y)", 12 / (M_PI * M_PI)},
        {"1/sqrt(1 + ux^2 + uy^2)", "0", "ln(cos(y)/cos(x)) + 1", "exp(u - 1)/u*cos(x)*x^2*(1 - x)*y*(1 - y)",
         (2 * sin(1) - cos(1) - 1) / 12},
        {"1", "-ux^2 - uy^2", "-ln(2 + 4*x*y)", "exp(-u)*ux/u*(x*y*(1 - x)*(1 - y))", -1.0 / 18}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        question q = question_on(walled_box(2, 4));
        SET(q, DIFFUSION, NULL, cases[k].diffusion);
        SET(q, SOURCE, NULL, cases[k].source);
        SET(q, DIRICHLET, NULL, cases[k].exact);
        ADD_GOAL(q, "moment", MEAN, NULL);
        SET(q, GOAL_WEIGHT, NULL, cases[k].weight);
        question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-13);
        CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, DGMESH_REFINEMENT_UNIFORM));
        CHECK_OK(dgmesh_adapt_set_max_levels(q.adapt, 3));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        const double before = dgmesh_adapt_figure(q.adapt, 1, DGMESH_FIGURE_GOAL) - cases[k].mean;
        CHECK_AT_LEAST(log2(fabs(before / (dgmesh_adapt_goal(q.adapt) - cases[k].mean))), 3.6);
        question_release(&q);
    }
}
