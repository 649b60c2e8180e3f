/* Parameters, and formulas as the terms of a problem. */
#include "dgmesh/formula/formula.h"
#include "dgmesh/problem/problem.h"
#include "support/test.h"

#include <dgmesh_bicgqoi.h>
#include <stddef.h>

TEST(a_parameter_is_refused_if_it_shadows_a_name_or_uses_itself)
{
    static const char *const cases[][3] = {
        {"x", "1", "shadow the variable"},
        {"ux", "1", "shadow the variable"},
        {"pi", "3", "shadow the constant"},
        {"sin", "1", "shadow the function"},
        {"k", "1", "k is defined already"},
        {"2k", "1", "cannot name"},
        {"a b", "1", "cannot name"},
        {"", "1", "cannot name"},
        {"m", "k + m", "position 5: the parameter m uses itself"},
        {"m", "later", "only those before it"},
        {"m", "2*x", "position 3: a parameter is a number"},
        {"m", "1, 2", "takes 1"},
        {"m", "1/(k - 2)", "m is infinite"},
    };
    dgmesh_parameters *parameters;
    CHECK_OK(dgmesh_parameters_create(&parameters));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "k", 2));
    for (int k = 0; k < COUNT_OF(cases); k++) {
        CHECK(dgmesh_parameters_add_formula(parameters, cases[k][0], cases[k][1], NULL) != DGMESH_OK);
        CHECK_CONTAINS(test_message(), cases[k][2]);
    }
    CHECK_FAILS(dgmesh_parameters_add_value(parameters, "m", NAN), DGMESH_ERROR_ARGUMENT, "m is NaN");
    for (int k = 1; k < 1000; k++)
        CHECK_OK(dgmesh_parameters_add_value(parameters, test_format("K%d", k), k));
    CHECK_FAILS(dgmesh_parameters_add_value(parameters, "m", 1), DGMESH_ERROR_LIMIT, "at most 1000");
    dgmesh_parameters_destroy(parameters);
}

static dgmesh_problem *problem_on_square(void)
{
    dgmesh_mesh *mesh;
    dgmesh_problem *problem;
    CHECK_OK(
        dgmesh_mesh_box(&mesh, 2, (const double[]){0, 0}, (const double[]){1, 1}, (const int32_t[]){2, 2}));
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    dgmesh_mesh_destroy(mesh);
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL));
    return problem;
}

/* The loop outlives the problem, which this destroys. */
static dgmesh_status solve(dgmesh_problem *problem, double *goal)
{
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-10));
    const dgmesh_status status = dgmesh_adapt_run(adapt);
    *goal = dgmesh_adapt_goal(adapt);
    dgmesh_adapt_destroy(adapt);
    return status;
}

TEST(strings_with_parameters_state_a_problem)
{
    dgmesh_problem *problem = problem_on_square();
    dgmesh_parameters *parameters;
    CHECK_OK(dgmesh_parameters_create(&parameters));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "k", 3));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_DIFFUSION, NULL, "x", NULL));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_DIFFUSION, NULL, "k, 1, 1, k", parameters));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_VELOCITY, NULL, "y, -x", NULL));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_SOURCE, "bulk", "y^2 - x^2 - 2", NULL));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_DIRICHLET, NULL, "x*y", NULL));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_GOAL_WEIGHT, NULL, "k*x", parameters));
    dgmesh_parameters_destroy(parameters);

    const term_set *terms = terms_of_cell(problem, problem->mesh, 0);
    CHECK(has_tensor_diffusion(terms) && !terms_vary(terms, PART_DIFFUSION));
    enclosure source;
    CHECK_OK(
        formula_enclose(terms->of[DGMESH_SOURCE].formula, 2, (const interval[]){{0, 1}, {0, 1}}, &source));
    CHECK(source.range.low == -3 && source.range.high == -1);
    double goal;
    CHECK_OK(solve(problem, &goal));
    CHECK_NEAR(goal, 0.5, 1e-10);
}

TEST(a_bad_term_is_blamed_on_its_formula)
{
    dgmesh_problem *problem = problem_on_square();
    CHECK_FAILS(dgmesh_problem_set_formula(problem, DGMESH_VELOCITY, NULL, "x", NULL), DGMESH_ERROR_ARGUMENT,
                "\"x\": it takes 2 components");
    CHECK_FAILS(dgmesh_problem_set_formula(problem, DGMESH_DIFFUSION, NULL, "-1", NULL),
                DGMESH_ERROR_ARGUMENT, "negative");
    CHECK_FAILS(dgmesh_problem_set_formula(problem, DGMESH_EXACT, NULL, "exp(u)", NULL),
                DGMESH_ERROR_ARGUMENT, "cannot depend on u");
    CHECK_FAILS(dgmesh_problem_set_formula(problem, DGMESH_SOURCE, NULL, "k", NULL), DGMESH_ERROR_FORMAT,
                "position 1");
    CHECK_FAILS(dgmesh_problem_set_formula(problem, (dgmesh_term)99, NULL, "1", NULL), DGMESH_ERROR_ARGUMENT,
                "99");
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_REACTION, NULL, "1", NULL));
    CHECK_OK(dgmesh_problem_set_formula(problem, DGMESH_SOURCE, NULL, "log(x - 2)", NULL));
    double goal;
    CHECK_FAILS(solve(problem, &goal), DGMESH_ERROR_ARGUMENT, "\"log(x - 2)\": at (");
}
