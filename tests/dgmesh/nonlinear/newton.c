/* Newton's method in the adaptive loop. */
#include "dgmesh/statement/question.h"

/* -u'' = lambda exp(u) has its fold at 3.513830719. */
static question bratu_slab(double lambda, int32_t divisions)
{
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_box(&mesh, 2, POINT(0, 0), POINT(1, 0.25), (int32_t[]){divisions, 1}));
    question q = question_on(mesh);
    CHECK_OK(dgmesh_parameters_add_value(q.parameters, "lambda", lambda));
    SET(q, SOURCE, NULL, "lambda*exp(u)");
    SET(q, DIRICHLET, "xmin", "0");
    SET(q, DIRICHLET, "xmax", "0");
    CHECK_OK(dgmesh_problem_add_point_goal(q.problem, "peak", POINT(0.5, 0.1), NULL));
    return q;
}

/* The peak is 2 log cosh(t) at this lambda. */
static double lambda_of(double t)
{
    return 8 * pow(t / cosh(t), 2);
}

TEST(each_refinement_solves_it_with_few_steps_a_level)
{
    for (int refinement = 0; dgmesh_refinement_name(refinement); refinement++) {
        question q = bratu_slab(lambda_of(0.8), 4);
        ADD_GOAL(q, "loss", FLUX, "xmax");
        question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-6);
        CHECK_OK(dgmesh_adapt_set_refinement(q.adapt, refinement));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, 2 * log(cosh(0.8)));
        CHECK_ANSWER(q, 1, 0.8 * tanh(0.8));
        CHECK_AT_MOST(FIGURE(q, 0, NEWTON_STEPS), 2);
        CHECK_AT_MOST(FIGURE(q, 0, NEWTON_ERROR), FIGURE(q, 0, ALGEBRAIC_ERROR));
        question_release(&q);
    }
}

TEST(a_population_that_dies_out_ends_at_zero)
{
    question q = bratu_slab(5, 4);
    SET(q, SOURCE, NULL, "lambda*u*(1 - u)");
    SET(q, INITIAL, NULL, "sin(pi*x)");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-8);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_ANSWER(q, 0, 0);
    question_release(&q);
}

TEST(the_initial_guess_chooses_the_branch_for_good)
{
    question q = bratu_slab(lambda_of(2), 4);
    SET(q, INITIAL, NULL, "3*sin(pi*x)");
    ADD_GOAL(q, "loss", FLUX, "xmax");
    question_pose(&q, DGMESH_METHOD_DWR, 3, 1e-6);
    for (int again = 0; again < 2; again++) {
        CHECK_OK(dgmesh_adapt_set_goal_tolerances(q.adapt, 0, again ? 1e-5 : 0.1, 0));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, 2 * log(cosh(2)));
    }
    question_release(&q);
}

TEST(a_solution_that_only_coarse_meshes_have_is_not_converged_at_any_tolerance)
{
    const double tolerances[] = {10, 0.3};
    for (int k = 0; k < 2 * COUNT_OF(tolerances); k++) {
        question q = bratu_slab(k % 2 ? 3.52 : 3.56, 2);
        question_pose(&q, DGMESH_METHOD_DWR, 1, tolerances[k / 2]);
        CHECK_OK(dgmesh_adapt_set_max_dofs(q.adapt, 600));
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK(isfinite(dgmesh_adapt_figure(q.adapt, 0, DGMESH_FIGURE_GOAL)));
        CHECK(!dgmesh_adapt_converged(q.adapt));
        question_release(&q);
    }
}

TEST(past_the_fold_the_reason_is_nonlinear_and_there_is_no_goal)
{
    question q = bratu_slab(4, 2);
    question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-3);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(q.adapt), DGMESH_REASON_NONLINEAR);
    CHECK(isnan(dgmesh_adapt_goal(q.adapt)) && isinf(dgmesh_adapt_error_estimate(q.adapt)));
    CHECK_CONTAINS(dgmesh_adapt_advice(q.adapt), "its residual went");
    CHECK_FAILS(dgmesh_adapt_sensitivities(q.adapt, 0, 1, (const char *[]){"lambda"}, &(double){0}),
                DGMESH_ERROR_ARGUMENT, "no solution");
    question_release(&q);
}

/* The cold branch has ended, and Newton's method swings about its fold. */
TEST(a_solution_beyond_a_fold_is_found)
{
    question q = question_on(walled_box(2, 2));
    SET(q, REACTION, NULL, "1");
    SET(q, SOURCE, NULL, "3*u - u^3 - 2");
    ADD_GOAL(q, "mean", MEAN, NULL);
    question_pose(&q, DGMESH_METHOD_DWR, 1, 1e-8);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    const double u = dgmesh_adapt_goal(q.adapt);
    CHECK(dgmesh_adapt_converged(q.adapt));
    CHECK_NEAR(u * u * u - 2 * u + 2, 0, 1e-7);

    SET(q, SOURCE, NULL, "0.6*exp(u/(1 + u/10))");
    question_pose(&q, DGMESH_METHOD_DWR, 1, 1e-4);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    const double hot = dgmesh_adapt_goal(q.adapt);
    CHECK(dgmesh_adapt_converged(q.adapt));
    CHECK_NEAR(0.6 * exp(hot / (1 + hot / 10)), hot, 1e-4);
    question_release(&q);
}

TEST(a_guess_at_which_a_term_vanishes_or_is_undefined_is_replaced)
{
    const char *const sources[] = {"8 - u^3", "-ln(u/2)", "1/u - 0.5"};
    for (int k = 0; k < COUNT_OF(sources); k++) {
        question q = question_on(walled_box(2, 2));
        SET(q, SOURCE, NULL, sources[k]);
        SET(q, INITIAL, NULL, "0");
        ADD_GOAL(q, "mean", MEAN, NULL);
        question_pose(&q, DGMESH_METHOD_DWR, 1, 1e-8);
        CHECK_OK(dgmesh_adapt_run(q.adapt));
        CHECK_ANSWER(q, 0, 2);
        SET(q, SOURCE, NULL, "sqrt(-1 - u^2)");
        CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_SINGULAR,
                    "for u = 0: the source is NaN");
        question_release(&q);
    }
}

TEST(a_narrow_feature_of_a_nonlinear_source_is_found)
{
    question q = question_on(walled_box(2, 2));
    SET(q, SOURCE, NULL, "1e8/pi*exp(-1e8*((x - 0.31)^2 + (y - 0.42)^2))*(1 + 1e-9*u^2)");
    SET(q, DIRICHLET, NULL, "0");
    ADD_GOAL(q, "loss", FLUX, NULL);
    question_pose(&q, DGMESH_METHOD_DWR, 1, 1e-2);
    CHECK_OK(dgmesh_adapt_run(q.adapt));
    CHECK(dgmesh_adapt_converged(q.adapt));
    CHECK_NEAR(dgmesh_adapt_goal(q.adapt), 1, 1e-2);
    question_release(&q);
}

TEST(what_cannot_depend_on_the_solution_is_refused)
{
    question q = bratu_slab(1, 2);
    CHECK_FAILS(dgmesh_problem_set_formula(q.problem, DGMESH_DIRICHLET, "xmin", "u", NULL),
                DGMESH_ERROR_ARGUMENT, "the Dirichlet value cannot depend on u");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_ASFEM), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_ENERGY), DGMESH_ERROR_UNSUPPORTED, "use the method dwr");
    question_pose(&q, DGMESH_METHOD_DWR, 2, 1e-3);
    CHECK_OK(dgmesh_adapt_set_estimate(q.adapt, DGMESH_ESTIMATE_GUARANTEED));
    CHECK_FAILS(dgmesh_adapt_step(q.adapt), DGMESH_ERROR_UNSUPPORTED,
                "no guaranteed bound: the source depends on u");
    question_release(&q);
    q = question_on(walled_box(2, 2));
    CHECK_FAILS(dgmesh_problem_set_formula(q.problem, DGMESH_NEUMANN, "wall", "ux", NULL),
                DGMESH_ERROR_ARGUMENT, "the gradient has two values");
    ADD_GOAL(q, "out", OUTFLOW, "xmax");
    SET(q, SOURCE, NULL, "ux^2");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_UNSUPPORTED, "carries u too");
    SET(q, MEAN_VALUE, NULL, "0");
    CHECK_FAILS(question_try(&q, DGMESH_METHOD_DWR), DGMESH_ERROR_UNSUPPORTED, "a given mean is for linear");
    question_release(&q);
}
