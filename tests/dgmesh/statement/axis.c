/* Axisymmetric problems. */
#include "dgmesh/statement/question.h"

static question cylinder(double inner_radius)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_box(&mesh, 2, POINT(inner_radius, 0), POINT(1, 1), (int32_t[]){2, 2}));
    question q = question_on(mesh);
    CHECK_OK(dgmesh_problem_set_coordinates(q.problem, DGMESH_COORDINATES_AXISYMMETRIC));
    return q;
}

TEST(integrals_are_over_the_whole_revolution_and_the_axis_takes_no_condition)
{
    for (int method = 0; dgmesh_method_name(method); method++) {
        question q = cylinder(0);
        SET(q, SOURCE, NULL, "2");
        SET(q, DIRICHLET, NULL, "x == 0 && y > 0 && y < 1 ? 7 : y^2 - x^2");
        ADD_GOAL(q, "integral", INTEGRAL, NULL);
        ADD_GOAL(q, "mantle", FLUX, "xmax");
        ADD_GOAL(q, "lid", BOUNDARY_MEAN, "ymax");
        question_solve_once(&q, method, DGMESH_SCHEME_SIPG, 2);
        CHECK_NEAR(FIGURE(q, 0, GOAL), -M_PI / 6, 1e-10);
        CHECK_NEAR(FIGURE(q, 1, GOAL), 4 * M_PI, 1e-9);
        CHECK_NEAR(FIGURE(q, 2, GOAL), 0.5, 1e-10);
        question_release(&q);
    }
}

TEST(a_source_on_the_axis_is_a_point_of_space)
{
    question q = cylinder(0);
    SET(q, DIRICHLET, NULL, "1/(4*pi*sqrt(x^2 + (y - 0.4)^2))");
    CHECK_OK(dgmesh_problem_add_point_source(q.problem, "spot", POINT(0, 0.4), 1));
    CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "above", POINT(0, 0.9), NULL));
    question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-5);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_ANSWER(q, 0, 1 / (2 * M_PI));
    question_release(&q);
}

/* A cell that is much wider than the wire sees almost nothing of it. */
TEST(a_thin_wire_is_resolved_before_its_flux_converges)
{
    question q = cylinder(1e-4);
    SET(q, DIRICHLET, "xmin", "1");
    SET(q, DIRICHLET, "xmax", "0");
    ADD_GOAL(q, "loss", FLUX, "xmax");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 0.05);
    CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, DGMESH_REFINEMENT_ANISOTROPIC));
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_ANSWER(q, 0, 2 * M_PI / log(1e4));
    question_release(&q);
}

TEST(a_negative_radius_and_a_goal_on_the_axis_are_refused)
{
    question q = cylinder(0);
    SET(q, DIRICHLET, "xmax", "0");
    ADD_GOAL(q, "core", BOUNDARY_MEAN, "xmin");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT, "lies on the axis");
    question_release(&q);
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *mesh;
        CHECK_OK(dgmesh_mesh_box(&mesh, d, POINT(-0.25, 0, 0), POINT(1, 1, 1), (int32_t[]){1, 1, 1}));
        q = question_on(mesh);
        CHECK_FAILS(dgmesh_problem_set_coordinates(q.problem, DGMESH_COORDINATES_AXISYMMETRIC),
                    DGMESH_ERROR_ARGUMENT,
                    d == 2 ? "the radius is negative at (-0.25, " : "needs a plane mesh");
        question_release(&q);
    }
}
