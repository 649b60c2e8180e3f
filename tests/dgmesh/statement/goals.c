/* Several goals in one run, and their tolerances. */
#include "dgmesh/statement/question.h"

enum {
    MOMENTS = 11 /* more than the estimator takes in one pass */
};

/* u = sin(pi x) sin(pi y), and goal k is its integral times y^k. */
static question with_moments(int count)
{
    question q = question_on(walled_box(2, 2));
    SET(q, VELOCITY, NULL, "3, 0");
    SET(q, SOURCE, NULL, "(2*pi*sin(pi*x) + 3*cos(pi*x))*pi*sin(pi*y)");
    SET(q, DIRICHLET, NULL, "0");
    for (int k = 0; k < count; k++) {
        ADD_GOAL(q, test_format("m%d", k), INTEGRAL, NULL);
        SET(q, GOAL_WEIGHT, test_format("m%d", k), test_format("y^%d", k));
    }
    return q;
}

static double moment(int k)
{
    double integral = (k % 2 ? 1 : 2) / M_PI;
    for (int power = 2 + k % 2; power <= k; power += 2)
        integral = 1 / M_PI - power * (power - 1) / (M_PI * M_PI) * integral;
    return 2 / M_PI * integral;
}

TEST(each_goal_meets_its_own_tolerance_and_then_keeps_its_result)
{
    question q = with_moments(MOMENTS);
    question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-5);
    CHECK_OK(dgmesh_adapt_set_threads(q.adapt, 2));
    CHECK_OK(dgmesh_adapt_set_goal_tolerances(q.adapt, 0, 1e-2, 0));
    CHECK_OK(dgmesh_adapt_set_goal_tolerances(q.adapt, 9, 0, 1e-6));
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    for (int k = 0; k < MOMENTS; k++) {
        CHECK_ANSWER(q, k, moment(k));
        CHECK_AT_MOST(FIGURE(q, k, ERROR_ESTIMATE), k == 0 ? 1e-2 : k == 9 ? 1e-6 * moment(k) : 1e-5);
    }
    const int before = dgmesh_adapt_level_count(q.adapt) - 2;
    CHECK(dgmesh_adapt_figure(q.adapt, before, DGMESH_FIGURE_GOAL) == dgmesh_adapt_goal(q.adapt));
    CHECK(dgmesh_mesh_cell_count(dgmesh_field_mesh(dgmesh_adapt_goal_adjoint(q.adapt, 0))) <
          dgmesh_mesh_cell_count(dgmesh_field_mesh(dgmesh_adapt_goal_adjoint(q.adapt, 9))));

    CHECK_OK(dgmesh_adapt_set_goal_tolerances(q.adapt, 0, 1e-8, 0));
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_ANSWER(q, 0, moment(0));
    CHECK_AT_MOST(dgmesh_adapt_error_estimate(q.adapt), 1e-8);
    question_release(&q);
}

TEST(several_goals_work_with_each_refinement_with_asfem_and_with_a_rule_for_one_goal)
{
    for (int k = 0; k < 7; k++) {
        question q = with_moments(3);
        question_pose(&q, k == 5 ? DGMESH_METHOD_ASFEM : DGMESH_METHOD_DWR, 2, 1e-4);
        CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, k < 5 ? k : 0));
        if (k == 6)
            CHECK_OK(dgmesh_bicgqoi_set_stop(q.solver, DGMESH_BICGQOI_STOP_GOAL_ORIENTED));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        for (int goal = 0; goal < 3; goal++)
            CHECK_ANSWER(q, goal, moment(goal));
        question_release(&q);
    }
}

TEST(a_relative_tolerance_follows_the_size_of_the_goal_or_of_the_energy)
{
    for (int method = 0; dgmesh_method_name(method); method++) {
        question q = with_moments(1);
        SET(q, VELOCITY, NULL, "0, 0");
        SET(q, SOURCE, NULL, "2e-9*pi^2*sin(pi*x)*sin(pi*y)");
        question_pose(&q, method, 2, 0);
        CHECK_OK(dgmesh_adapt_set_relative_tolerance(q.adapt, 5e-3));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        const double size = 1e-9 * (method == DGMESH_METHOD_ENERGY ? M_PI / sqrt(2) : moment(0));
        CHECK(dgmesh_adapt_converged(q.adapt));
        CHECK_NEAR(FIGURE(q, 0, TOLERANCE), 5e-3 * size, 1e-4 * size);
        CHECK_NEAR(dgmesh_adapt_goal(q.adapt), 1e-9 * moment(0), 5e-3 * size);
        question_release(&q);
    }
}

TEST(a_goal_of_zero_ends_early_with_advice_and_spares_the_others)
{
    question q = with_moments(2);
    SET(q, GOAL_WEIGHT, "m1", "x^2*cos(pi*y)");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 0);
    CHECK_OK(dgmesh_adapt_set_relative_tolerance(q.adapt, 1e-4));
    CHECK_OK(dgmesh_adapt_set_max_levels(q.adapt, 1));
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_CONTAINS(dgmesh_adapt_advice(q.adapt), "has no digit yet");

    CHECK_OK(dgmesh_adapt_set_max_levels(q.adapt, 50));
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(q.adapt), DGMESH_REASON_ZERO_GOAL);
    CHECK_CONTAINS(dgmesh_adapt_advice(q.adapt), "goal \"m1\": the goal is zero to within");
    CHECK_AT_MOST(FIGURE(q, 1, DOFS), 20000);
    CHECK_ANSWER(q, 0, moment(0));
    question_release(&q);
}

TEST(names_and_numbers_of_goals_are_checked)
{
    question q = with_moments(2);
    CHECK_FAILS(dgmesh_problem_add_goal(q.problem, "m1", DGMESH_GOAL_MEAN, NULL), DGMESH_ERROR_ARGUMENT,
                "there is a goal \"m1\" already");
    CHECK_FAILS(dgmesh_problem_set_value(q.problem, DGMESH_GOAL_WEIGHT, "m2", 1), DGMESH_ERROR_ARGUMENT,
                "no goal is named \"m2\"");
    CHECK(!dgmesh_problem_goal_name(q.problem, 2));
    question_solve_once(&q, DGMESH_METHOD_DWR, DGMESH_SCHEME_SIPG, 1);
    CHECK_FAILS(dgmesh_adapt_set_goal_tolerances(q.adapt, 2, 1, 0), DGMESH_ERROR_ARGUMENT, "no goal 2");
    CHECK_FAILS(dgmesh_adapt_set_relative_tolerance(q.adapt, NAN), DGMESH_ERROR_ARGUMENT, "finite");
    CHECK(isnan(FIGURE(q, 2, GOAL)) && isnan(FIGURE(q, -1, GOAL)));
    CHECK(!dgmesh_adapt_goal_adjoint(q.adapt, 2));
    question_release(&q);
}
