#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void create_poisson(gallery_case *c)
{
    *c = (gallery_case){0};
    CHECK_OK(gallery_unit_mesh(c, 2, 2));
    CHECK_OK(dgmesh_problem_create(&c->problem, c->mesh));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, "xmin", 2));
    CHECK_OK(dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL));
}

/* *goal may be NULL. */
static dgmesh_status solve(const dgmesh_problem *problem, double *goal)
{
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_threads(adapt, 2));
    const dgmesh_status status = dgmesh_adapt_run(adapt);
    if (goal) {
        CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_CONVERGED);
        *goal = dgmesh_adapt_goal(adapt);
    }
    dgmesh_adapt_destroy(adapt);
    return status;
}

static void check_goal(const dgmesh_problem *problem, double expected)
{
    double goal;
    CHECK_OK(solve(problem, &goal));
    CHECK_NEAR(goal, expected, 1e-6);
}

TEST(bad_terms_are_refused_and_leave_the_problem_as_it_was)
{
    gallery_case c;
    create_poisson(&c);
    dgmesh_problem *p = c.problem;
    const dgmesh_status bad = DGMESH_ERROR_ARGUMENT;
    CHECK_FAILS(dgmesh_problem_set_value(p, DGMESH_DIFFUSION, NULL, -1), bad, "negative");
    CHECK_FAILS(dgmesh_problem_set_value(p, DGMESH_SOURCE, NULL, INFINITY), bad, "source is infinite");
    CHECK_FAILS(dgmesh_problem_set_value(p, DGMESH_VELOCITY, NULL, 1), bad, "2 components");
    CHECK_FAILS(dgmesh_problem_set_value(p, DGMESH_DIRICHLET, "top", 1), bad, "ymax");
    CHECK_FAILS(dgmesh_problem_set_value(p, DGMESH_GOAL_WEIGHT, "bulk", 1), bad, "NULL");
    CHECK_FAILS(dgmesh_problem_set_value(p, (dgmesh_term)77, NULL, 1), bad, "77");
    CHECK_FAILS(dgmesh_problem_set_values(p, DGMESH_DIFFUSION_TENSOR, NULL, (double[]){1, 0.5, 0, 1}), bad,
                "not symmetric");
    CHECK_FAILS(dgmesh_problem_set_values(p, DGMESH_DIFFUSION_TENSOR, NULL, (double[]){1, 2, 2, 1}), bad,
                "negative eigenvalue");
    CHECK_FAILS(dgmesh_problem_set_function(p, DGMESH_SOURCE, NULL, NULL, NULL), bad, "NULL");
    CHECK_FAILS(dgmesh_problem_set_goal(p, DGMESH_GOAL_MEAN, "xmin"), bad, "bulk");
    CHECK_FAILS(dgmesh_problem_set_goal(p, (dgmesh_goal)6, NULL), bad, "6");
    CHECK_EQUAL(dgmesh_problem_unset_face_count(p), 6);
    check_goal(p, 2);
    gallery_release(&c);
}

FORMULA(root, 2, sqrt(0.9 - x))
FORMULA(sloping, 2, 0.95 - y)

static dgmesh_status unavailable(void *context, int32_t count, const double *points, double *values)
{
    (void)context, (void)count, (void)points, (void)values;
    return dgmesh_fail(DGMESH_ERROR_IO, "the table is missing");
}

TEST(a_bad_value_of_a_function_is_reported_with_its_point)
{
    gallery_case c;
    create_poisson(&c);
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_SOURCE, NULL, root, NULL));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_ARGUMENT, "the source is NaN");
    CHECK_CONTAINS(dgmesh_error_message(), "at (0.9");
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_SOURCE, NULL, unavailable, NULL));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_IO, "source: the table is missing");
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_DIFFUSION, NULL, sloping, NULL));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_ARGUMENT, "the diffusion is negative");
    gallery_release(&c);
}

TEST(a_problem_without_a_unique_solution_is_refused)
{
    gallery_case c;
    create_poisson(&c);
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_NEUMANN, "xmin", 1));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_SINGULAR, "pure Neumann");
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_REACTION, NULL, 4));
    check_goal(c.problem, 0.25);

    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_REACTION, NULL, 0));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 0));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_SINGULAR, "all zero");
    CHECK_OK(dgmesh_problem_set_values(c.problem, DGMESH_VELOCITY, NULL, (double[]){1, 0}));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_SINGULAR, "needs a Dirichlet condition");
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, "xmin", 3));
    check_goal(c.problem, 3);
    gallery_release(&c);
}

TEST(a_separate_part_needs_its_own_condition)
{
    gallery_case c = {0};
    const double coordinates[] = {0, 0, 1, 0, 0, 1, 5, 0, 8, 0, 5, 3};
    CHECK_OK(dgmesh_mesh_from_arrays(&c.mesh, 2, 6, coordinates, 2, (int32_t[]){0, 1, 2, 3, 4, 5}));
    CHECK_OK(dgmesh_mesh_tag_faces(c.mesh, 1, (int32_t[]){0, 1}, (int32_t[]){7}));
    CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, "7", 0));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_ARGUMENT, "no goal");
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_MEAN, "all"));
    CHECK_FAILS(solve(c.problem, NULL), DGMESH_ERROR_SINGULAR, "at (6, 1): a separate part");
    gallery_release(&c);
}

TEST(goals_that_the_data_settle_need_no_solve)
{
    gallery_case c;
    create_poisson(&c);
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_SOURCE, NULL, 1));
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_BOUNDARY_MEAN, "xmin"));
    check_goal(c.problem, 2);
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_FLUX, "all"));
    check_goal(c.problem, 1);
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_SOURCE, NULL, 0));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, "xmin", 0));
    check_goal(c.problem, 0);
    gallery_release(&c);
}
