/* Goals and sources at points. */
#include "dgmesh/statement/question.h"

static double wave(const double *p)
{
    return exp(p[0]) * sin(2 * p[1] + 0.3);
}

static question wave_on_box(int dimension)
{
    question q = question_on(walled_box(dimension, 2));
    SET(q, SOURCE, NULL, "3*exp(x)*sin(2*y + 0.3)");
    SET(q, DIRICHLET, NULL, "exp(x)*sin(2*y + 0.3)");
    return q;
}

TEST(values_and_derivatives_are_found_in_cells_on_faces_at_vertices_and_on_the_boundary)
{
    const double points[][3] = {
        {0.31, 0.77, 0.4}, {0.5, 0.2, 0.3}, {0.5, 0.5, 0.5}, {1, 0.3, 0.5}, {1, 1, 1}};
    for (int d = 2; d <= 3; d++) {
        question q = wave_on_box(d);
        SET(q, NEUMANN, "xmax", "exp(x)*sin(2*y + 0.3)");
        for (int k = 0; k < 2 * COUNT_OF(points); k++)
            CHECK_OK(dgmesh_problem_add_point_goal(q.problem, test_format("at %d", k), points[k / 2],
                                                   k % 2 ? POINT(3, 4) : NULL));
        question_pose(&q, DGMESH_METHOD_DWR, 3, d == 2 ? 1e-4 : 0.1);
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        for (int k = 0; k < 2 * COUNT_OF(points); k++) {
            const double *p = points[k / 2], slope = 0.6 * wave(p) + 1.6 * exp(p[0]) * cos(2 * p[1] + 0.3);
            CHECK_ANSWER(q, k, k % 2 ? slope : wave(p));
        }
        question_release(&q);
    }
}

/* In 2D the order 2p is a slope of p against the unknowns, where uniform meshes have (p + 1)/2. */
STUDY(a_value_converges_at_twice_the_degree)
{
    const double *point = POINT(0.31, 0.77);
    for (int degree = 2; degree <= 3; degree++) {
        question q = wave_on_box(2);
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "value", point, NULL));
        question_pose(&q, DGMESH_METHOD_DWR, degree, degree == 2 ? 3e-7 : 1e-9);
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, wave(point));
        const int middle = dgmesh_adapt_level_count(q.adapt) / 2;
        const double gain = dgmesh_adapt_figure(q.adapt, middle, DGMESH_FIGURE_ERROR_ESTIMATE) /
                            FIGURE(q, 0, ERROR_ESTIMATE),
                     growth = FIGURE(q, 0, DOFS) / dgmesh_adapt_figure(q.adapt, middle, DGMESH_FIGURE_DOFS);
        CHECK_AT_LEAST(log(gain) / log(growth), 0.85 * degree);
        question_release(&q);
    }
}

TEST(a_source_has_the_fundamental_solution_and_half_of_the_space_on_a_wall)
{
    const char *const fundamental[] = {"-log((x - 0.3)^2 + (y - 0.4)^2)/(4*pi)",
                                       "-log((x - 0.3)^2 + y^2)/(2*pi)",
                                       "1/(4*pi*sqrt((x - 0.3)^2 + (y - 0.4)^2 + (z - 0.5)^2))"};
    const double truths[] = {-log(0.25) / (4 * M_PI), -log(0.65) / (2 * M_PI), 1 / (2 * M_PI)};
    for (int k = 0; k < 3; k++) {
        question q = question_on(walled_box(k < 2 ? 2 : 3, 2));
        SET(q, DIRICHLET, NULL, fundamental[k]);
        if (k == 1)
            SET(q, NEUMANN, "ymin", "0");
        CHECK_OK(dgmesh_problem_add_point_source(q.problem, "well", POINT(0.3, k == 1 ? 0 : 0.4, 0.5), 1));
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "head", POINT(0.7, 0.7, 0.5), NULL));
        question_pose(&q, DGMESH_METHOD_DWR, 2, k < 2 ? 1e-5 : 1e-2);
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, truths[k]);
        question_release(&q);
    }
}

TEST(a_point_outside_is_refused_unless_it_only_lacks_digits)
{
    question q = wave_on_box(2);
    CHECK_FAILS(dgmesh_problem_add_point_goal(q.problem, "far", POINT(1.01, 0.5), NULL),
                DGMESH_ERROR_ARGUMENT, "(1.01, 0.5) is outside the domain");
    CHECK_FAILS(dgmesh_problem_add_point_source(q.problem, "far", POINT(-1, 0), 1), DGMESH_ERROR_ARGUMENT,
                "outside the domain");
    CHECK_FAILS(dgmesh_problem_add_point_goal(q.problem, "flat", POINT(0, 0), POINT(0, 0)),
                DGMESH_ERROR_ARGUMENT, "the direction is zero");
    CHECK_EQUAL(dgmesh_problem_goal_count(q.problem), 0);
    CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "near", POINT(1 + 1e-7, 0.5), NULL));
    CHECK_OK(question_try(&q, DGMESH_METHOD_DWR));
    CHECK_CONTAINS(dgmesh_adapt_warning(q.adapt, 0), "is taken on its boundary");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_ASFEM), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
    question_release(&q);
}

TEST(a_point_with_two_values_or_none_is_refused_by_name)
{
    question q = wave_on_box(2);
    SET(q, DIFFUSION, "right", "4");
    CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "probe", POINT(0.5, 0.3), POINT(0, 1)));
    CHECK_OK(question_try(&q, DGMESH_METHOD_DWR));
    SET(q, GOAL_DIRECTION, "probe", "1, 1");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT,
                "\"probe\" is a derivative across a jump in the diffusion at (0.5, 0.3)");
    SET(q, RESISTANCE, "wall", "1");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT, "lies on a contact resistance");
    SET(q, GOAL_POSITION, "probe", "0.2, 0.3");
    CHECK_OK(dgmesh_problem_add_point_source(q.problem, "well", POINT(0.2, 0.3), 1));
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT,
                "\"probe\" lies at the point source \"well\"");
    question_release(&q);
}
