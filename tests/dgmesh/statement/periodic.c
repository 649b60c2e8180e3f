/* Periodic sides, and the given mean that often goes with them. */
#include "dgmesh/statement/question.h"

#include "support/meshes.h"

static void join_sides(question *q, int pairs)
{
    for (int k = 0; k < pairs; k++)
        CHECK_OK(dgmesh_problem_set_periodic(q->problem, test_format("%cmax", 'x' + k),
                                             test_format("%cmin", 'x' + k)));
}

/* Neither side is a line of symmetry, and the weight draws the refinement to one of them. */
static question torus(dgmesh_mesh *mesh, int pairs)
{
    question q = question_on(mesh);
    join_sides(&q, pairs);
    SET(q, SOURCE, NULL, "8*pi^2*sin(2*pi*(x + y) + 1)");
    SET(q, MEAN_VALUE, NULL, "3");
    ADD_GOAL(q, "moment", INTEGRAL, NULL);
    SET(q, GOAL_WEIGHT, NULL, "x*y");
    return q;
}

static double torus_moment(void)
{
    return 0.75 - sin(1) / (4 * M_PI * M_PI);
}

TEST(a_torus_with_a_given_mean_is_solved_by_each_method_and_refinement)
{
    for (int k = 0; k < 7; k++) {
        question q = torus(walled_box(2, 2), 2);
        const dgmesh_method method = k < 5 ? DGMESH_METHOD_DWR : k - 4;
        question_pose(&q, method, 3, method == DGMESH_METHOD_ENERGY ? 0.02 : 1e-5);
        CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, k < 5 ? k : 0));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK(dgmesh_adapt_converged(q.adapt));
        CHECK_NEAR(dgmesh_adapt_goal(q.adapt), torus_moment(), 1e-5);
        question_release(&q);
    }
}

/* Setting the sides again on the refined mesh makes the library match them from the coordinates alone. */
static void check_still_matched(const question *q, int pairs)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_copy(&mesh, dgmesh_field_mesh(dgmesh_adapt_solution(q->adapt))));
    check_mesh_is_valid(mesh);
    CHECK_AT_LEAST(test_worst_shape(mesh), 1e-3);
    question again = question_on(mesh);
    join_sides(&again, pairs);
    question_release(&again);
}

TEST(sides_stay_matched_as_a_point_on_their_corner_is_refined)
{
    for (int k = 0; k < 4; k++) {
        const int d = 2 + k % 2;
        dgmesh_mesh *mesh;
        CHECK_OK(dgmesh_mesh_box(&mesh, d, POINT(0, 0, 0), POINT(1, 1, 1), (int32_t[]){k < 2 ? 3 : 1, 2, 2}));
        question q = question_on(mesh);
        join_sides(&q, d);
        SET(q, REACTION, NULL, "1");
        CHECK_OK(dgmesh_problem_add_point_source(q.problem, "spot", POINT(0.01, 0.98, 0), 1));
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "corner", POINT(1, 1, 1), NULL));
        ADD_GOAL(q, "total", INTEGRAL, NULL);
        question_pose(&q, DGMESH_METHOD_DWR, 1, 1e-7);
        CHECK_OK(dgmesh_adapt_set_max_dofs(q.adapt, 10000));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_AT_LEAST(FIGURE(q, 0, CELLS), 500);
        CHECK_NEAR(FIGURE(q, 1, GOAL), 1, 1e-4);
        check_still_matched(&q, d);
        question_release(&q);
    }
}

/* Re (x + i y)^4 + Im (x + i y)^4 repeats after a quarter turn, and has a flux through the two sides. */
TEST(a_sector_that_reaches_its_axis_is_joined_by_a_rotation)
{
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *mesh;
        CHECK_OK(dgmesh_mesh_box(&mesh, d, POINT(0, 0, 0), POINT(1, 1, 1), (int32_t[]){2, 2, 1}));
        question q = question_on(mesh);
        SET(q, DIRICHLET, NULL, "x^4 - 6*x^2*y^2 + y^4 + 4*x*y*(x^2 - y^2)");
        CHECK_OK(dgmesh_problem_set_periodic(q.problem, "xmin", "ymin"));
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "slope", POINT(0.4, 0, 0.3), POINT(0, 1, 0)));
        question_solve_once(&q, DGMESH_METHOD_DWR, DGMESH_SCHEME_SIPG, 4);
        CHECK_NEAR(FIGURE(q, 0, GOAL), 4 * 0.064, 1e-9);
        question_pose(&q, DGMESH_METHOD_DWR, 2, d == 2 ? 1e-4 : 0.05);
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, 4 * 0.064);
        question_release(&q);
    }
}

TEST(sides_that_differ_or_have_a_condition_are_refused)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_grid(&mesh, 2, (double[]){0, 0.3, 1, 0, 0.4, 1}, (int32_t[]){2, 2}));
    question q = question_on(mesh);
    CHECK_FAILS(dgmesh_problem_set_periodic(q.problem, "xmin", "ymin"), DGMESH_ERROR_ARGUMENT,
                "Mesh them alike");
    CHECK_FAILS(dgmesh_problem_set_periodic(q.problem, "xmin", "xmin"), DGMESH_ERROR_ARGUMENT,
                "share the faces");
    SET(q, DIRICHLET, "ymin", "0");
    CHECK_FAILS(dgmesh_problem_set_periodic(q.problem, "ymax", "ymin"), DGMESH_ERROR_ARGUMENT,
                "has a condition");
    join_sides(&q, 1);
    CHECK_FAILS(dgmesh_problem_set_value(q.problem, DGMESH_NEUMANN, "xmax", 1), DGMESH_ERROR_ARGUMENT,
                "is periodic");
    question_release(&q);
}

TEST(a_given_mean_needs_data_that_balance)
{
    for (int method = 0; dgmesh_method_name(method); method++) {
        question q = question_on(walled_box(2, 2));
        SET(q, MEAN_VALUE, NULL, "1");
        SET(q, SOURCE, NULL, "-2");
        SET(q, NEUMANN, "xmax", "2");
        ADD_GOAL(q, "end", BOUNDARY_MEAN, "xmax");
        question_solve_once(&q, method, DGMESH_SCHEME_SIPG, 2);
        CHECK_NEAR(FIGURE(q, 0, GOAL), 5.0 / 3, 1e-10);
        SET(q, NEUMANN, "xmax", "2.001");
        CHECK_FAILS(question_try(&q, method), DGMESH_ERROR_ARGUMENT, "do not balance");
        CHECK_CONTAINS(test_message(), "sum to 0.001");
        question_release(&q);
    }
}
