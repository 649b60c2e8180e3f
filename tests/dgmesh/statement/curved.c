/* Conditions on a round interface, and points on a round edge. */
#include "dgmesh/statement/question.h"

#include "gallery/round_meshes.h"

/* A core of radius 1/2 in a disc or ball of radius 1, whose rim is at zero. */
static question cored_body(int dimension)
{
    dgmesh_mesh *straight, *curved;
    dgmesh_shapes *shapes;
    CHECK_OK(
        round_mesh(&straight, &(round_body){.dimension = dimension, .sides = 7, .inner = 0.5, .outer = 1}));
    CHECK_OK(dgmesh_shapes_create(&shapes));
    CHECK_OK(dgmesh_shapes_set_formula(shapes, "inner", "x^2 + y^2 + z^2 - 0.25", NULL));
    CHECK_OK(dgmesh_shapes_set_formula(shapes, "outer", "x^2 + y^2 + z^2 - 1", NULL));
    CHECK_OK(dgmesh_mesh_curve(&curved, straight, shapes));
    dgmesh_shapes_destroy(shapes);
    dgmesh_mesh_destroy(straight);
    question q = question_on(curved);
    SET(q, DIRICHLET, "outer", "0");
    return q;
}

TEST(a_heated_core_behind_a_resistance_is_solved_under_each_refinement)
{
    for (int refinement = 0; dgmesh_refinement_name(refinement); refinement++) {
        question q = cored_body(2);
        SET(q, SOURCE, "core", "4");
        SET(q, RESISTANCE, "inner", "0.3");
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "centre", POINT(0), NULL));
        CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "rim", POINT(0.6, 0.8), POINT(3, 4)));
        question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-3);
        CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, refinement));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, log(2) / 2 + 0.3 + 0.25);
        CHECK_ANSWER(q, 1, -0.5);
        question_release(&q);
    }
}

STUDY(a_floating_ball_has_the_potential_of_its_charge)
{
    question q = cored_body(3);
    SET(q, FLOATING, "inner", "4*pi");
    ADD_GOAL(q, "potential", BOUNDARY_MEAN, "inner");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 0.02);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_ANSWER(q, 0, 1);
    question_release(&q);
}
