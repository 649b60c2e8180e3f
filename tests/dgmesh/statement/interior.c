/* Conditions and goals on interior faces, and floating conductors. */
#include "dgmesh/statement/question.h"

/* The solutions below have degree 2 on each side, so every consistent form finds them on the first mesh. */
static question two_materials(int dimension, const char *left, const char *right)
{
    question q = question_on(walled_box(dimension, 2));
    SET(q, DIFFUSION, "left", "2");
    SET(q, DIFFUSION, "right", "5");
    SET(q, DIRICHLET, NULL, test_format("x < 0.5 ? %s : %s", left, right));
    ADD_GOAL(q, "flux", FLUX, "wall");
    ADD_GOAL(q, "flux from the right", FLUX, "wall");
    ADD_GOAL(q, "mean", BOUNDARY_MEAN, "wall");
    ADD_GOAL(q, "mean on the left", BOUNDARY_MEAN, "wall");
    CHECK_OK(dgmesh_problem_set_goal_side(q.problem, "flux from the right", "right"));
    CHECK_OK(dgmesh_problem_set_goal_side(q.problem, "mean on the left", "left"));
    return q;
}

static void check_goals(question *q, dgmesh_method method, dgmesh_scheme scheme, const double truths[4])
{
    question_solve_once(q, method, scheme, 2);
    for (int goal = 0; goal < 4; goal++)
        CHECK_NEAR(FIGURE(*q, goal, GOAL), truths[goal], 1e-9 * (1 + fabs(truths[goal])));
}

TEST(a_resistance_of_any_size_drops_the_value_by_the_flux)
{
    const double sizes[] = {0, 1e-13, 0.3, 100};
    for (int k = 0; k < 2 * COUNT_OF(sizes); k++) {
        const double size = sizes[k / 2];
        question q =
            two_materials(2 + k % 2, "x*(1 + y)/2", test_format("((x - 0.5)/5 + 0.25 + %g)*(1 + y)", size));
        CHECK_OK(dgmesh_problem_set_value(q.problem, DGMESH_RESISTANCE, "wall", size));
        check_goals(&q, DGMESH_METHOD_DWR, k % 3, (double[]){-1.5, 1.5, 0.375 + 0.75 * size, 0.375});
        question_release(&q);
    }
}

TEST(a_sheet_takes_up_the_fluxes_of_both_sides_under_each_method)
{
    for (int k = 0; k < 9; k++) {
        question q = two_materials(k == 0 || k == 4 || k == 8 ? 3 : 2, "x*(1 + y)", "(1 - x)*(1 + y)");
        if (k % 3 == 0)
            SET(q, DIRICHLET, "wall", "(1 + y)/2");
        else
            SET(q, NEUMANN, "wall", k % 3 == 1 ? "7*(1 + y)" : "8.5*(1 + y)");
        if (k % 3 == 2)
            SET(q, ROBIN, "wall", "3");
        const dgmesh_method method = k / 3;
        for (int scheme = 0; scheme < (method == DGMESH_METHOD_DWR ? 3 : 1); scheme++)
            check_goals(&q, method, scheme, (double[]){-10.5, -7.5, 0.75, 0.75});
        question_release(&q);
    }
}

TEST(a_flux_through_plain_faces_counts_from_the_lower_tag_or_along_its_direction)
{
    question q = two_materials(2, "x*(1 + y)/2", "((x - 0.5)/5 + 0.25)*(1 + y)");
    for (int method = 0; dgmesh_method_name(method); method++)
        check_goals(&q, method, DGMESH_SCHEME_SIPG, (double[]){-1.5, 1.5, 0.375, 0.375});
    CHECK_CONTAINS(dgmesh_adapt_warning(q.adapt, 0), "counts from the region");
    SET(q, GOAL_DIRECTION, "flux", "-1, 0.3");
    check_goals(&q, DGMESH_METHOD_DWR, DGMESH_SCHEME_SIPG, (double[]){1.5, 1.5, 0.375, 0.375});
    SET(q, GOAL_DIRECTION, "flux", "0, 1");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT, "chooses neither side");
    question_release(&q);
}

TEST(a_floating_sheet_rises_until_it_sheds_its_charge)
{
    for (int k = 0; k < 4; k++) {
        question q = two_materials(2 + k % 2, "0", "0");
        SET(q, NEUMANN, NULL, "0");
        SET(q, DIRICHLET, "xmin", "0");
        SET(q, DIRICHLET, "xmax", "0");
        SET(q, FLOATING, "wall", "28");
        check_goals(&q, k < 2 ? DGMESH_METHOD_DWR : DGMESH_METHOD_ENERGY, k % 3, (double[]){-28, -20, 2, 2});
        CHECK_FAILS(question_try(&q, DGMESH_METHOD_ASFEM), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
        SET(q, DIRICHLET, "ymin", "0");
        CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_ARGUMENT, "touches a Dirichlet");
        question_release(&q);
    }
}

TEST(a_resistance_is_refused_where_it_has_no_meaning)
{
    question q = two_materials(2, "x", "x");
    CHECK_FAILS(dgmesh_problem_set_value(q.problem, DGMESH_RESISTANCE, "xmin", 1), DGMESH_ERROR_ARGUMENT,
                "Robin condition takes its place");
    CHECK_FAILS(dgmesh_problem_set_value(q.problem, DGMESH_RESISTANCE, "wall", -1), DGMESH_ERROR_ARGUMENT,
                "negative");
    SET(q, RESISTANCE, "wall", "1");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_ASFEM), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_ENERGY), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
    SET(q, VELOCITY, NULL, "1, 0");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_UNSUPPORTED, "resistance");
    question_release(&q);
}
