/* Features of the data that are far narrower than the cells. Each answer is that of a problem in x alone. */
#include "support/test.h"

#include <dgmesh_bicgqoi.h>
#include <math.h>
#include <stddef.h>

/* -u'' = 0 on the unit square or cube, with u = 0 at x = 0. The goal is the mean of u at x = 1. */
static dgmesh_problem *rod(int dimension)
{
    dgmesh_mesh *mesh;
    dgmesh_problem *problem;
    CHECK_OK(dgmesh_mesh_box(&mesh, dimension, (const double[]){0, 0, 0}, (const double[]){1, 1, 1},
                             (const int32_t[]){2, 2, 2}));
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    dgmesh_mesh_destroy(mesh);
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "xmin", 0));
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_BOUNDARY_MEAN, "xmax"));
    return problem;
}

static dgmesh_problem *with(dgmesh_problem *problem, dgmesh_term term, const char *where, const char *text)
{
    CHECK_OK(dgmesh_problem_set_formula(problem, term, where, text, NULL));
    return problem;
}

/* It destroys the problem. */
static dgmesh_adapt *loop_for(dgmesh_problem *problem, double tolerance)
{
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_degree(adapt, 2));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, tolerance));
    CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 60000));
    return adapt;
}

static void check_converges_to(dgmesh_adapt *adapt, double goal, double tolerance)
{
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_CONVERGED);
    CHECK_NEAR(dgmesh_adapt_goal(adapt), goal, tolerance);
    dgmesh_adapt_destroy(adapt);
}

#define SPOT "exp(-((x - 0.3)^2 + (y - 0.6)^2)/1e-8)/(pi*1e-8)"

/* The adjoint is x, so a unit source gives its own place. */
TEST(a_narrow_source_is_found_by_every_method_and_refinement)
{
    for (int refinement = 0; dgmesh_refinement_name(refinement); refinement++) {
        if (refinement == DGMESH_REFINEMENT_UNIFORM)
            continue;
        dgmesh_adapt *adapt = loop_for(with(rod(2), DGMESH_SOURCE, NULL, SPOT), 1e-3);
        CHECK_OK(dgmesh_adapt_set_refinement(adapt, refinement));
        check_converges_to(adapt, 0.3, 1e-3);
    }
    for (int method = DGMESH_METHOD_DWR + 1; dgmesh_method_name(method); method++) {
        const double tolerance = method == DGMESH_METHOD_ENERGY ? 0.1 : 1e-2;
        dgmesh_adapt *adapt = loop_for(with(rod(2), DGMESH_SOURCE, NULL, SPOT), tolerance);
        CHECK_OK(dgmesh_adapt_set_method(adapt, method));
        check_converges_to(adapt, 0.3, 1e-2);
    }
}

STUDY(a_narrow_source_is_found_in_space_and_on_a_background)
{
    const char *spot = "2*x + exp(-((x - 0.3)^2 + (y - 0.6)^2 + (z - 0.2)^2)/1e-6)/(pi*1e-6)^1.5";
    check_converges_to(loop_for(with(rod(3), DGMESH_SOURCE, NULL, spot), 1e-2), 2.0 / 3 + 0.3, 1e-2);
}

TEST(a_thin_heater_and_a_narrow_weight_are_found)
{
    dgmesh_problem *problem = with(rod(2), DGMESH_NEUMANN, "xmax", "abs(y - 0.4) < 5e-5 ? 1e4 : 0");
    check_converges_to(loop_for(problem, 1e-2), 1, 1e-2);
    problem = with(with(rod(2), DGMESH_NEUMANN, "xmax", "1"), DGMESH_GOAL_WEIGHT, NULL, SPOT);
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, NULL));
    check_converges_to(loop_for(problem, 1e-3), 0.3, 1e-3);
}

TEST(a_thin_insulating_layer_is_never_passed_over)
{
    dgmesh_problem *problem = with(rod(2), DGMESH_NEUMANN, "xmax", "1");
    dgmesh_adapt *adapt =
        loop_for(with(problem, DGMESH_DIFFUSION, NULL, "abs(x - 0.3) < 5e-8 ? 1e-7 : 1"), 0.1);
    CHECK_OK(dgmesh_adapt_set_max_levels(adapt, 3));
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_MAX_LEVELS);
    CHECK_AT_LEAST(dgmesh_adapt_error_estimate(adapt), fabs(dgmesh_adapt_goal(adapt) - 2));
    CHECK_CONTAINS(dgmesh_adapt_advice(adapt), "the diffusion has a feature near (0.");
    CHECK_OK(dgmesh_adapt_draw_convergence(adapt, "layer", test_path("levels.svg")));
    CHECK_OK(dgmesh_adapt_write_csv(adapt, test_path("levels.csv")));
    dgmesh_adapt_destroy(adapt);
}

/* Boxes reach across the diagonal faces, but no point of a cell does. */
TEST(jumps_along_faces_cost_no_refinement)
{
    dgmesh_problem *problem = with(rod(2), DGMESH_DIFFUSION, NULL, "x < 0.5 ? 1 : 1e-6");
    dgmesh_adapt *adapt = loop_for(
        with(with(problem, DGMESH_NEUMANN, "xmax", "1e-6"), DGMESH_GOAL_WEIGHT, NULL, "x > y ? 1 : 0"), 1e-6);
    CHECK_OK(dgmesh_adapt_step(adapt));
    CHECK_AT_MOST(dgmesh_adapt_error_estimate(adapt), 1e-6);
    dgmesh_adapt_destroy(adapt);
    problem = with(with(rod(2), DGMESH_NEUMANN, "xmax", "1"), DGMESH_GOAL_WEIGHT, NULL, "x > y");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, NULL));
    adapt = loop_for(problem, 1e-6);
    CHECK_OK(dgmesh_adapt_step(adapt));
    CHECK_AT_MOST(dgmesh_adapt_error_estimate(adapt), 1e-6);
    CHECK_NEAR(dgmesh_adapt_goal(adapt), 1.0 / 3, 1e-6);
    dgmesh_adapt_destroy(adapt);
}

/* Light that is absorbed within `*context` of x = 1. */
static dgmesh_status absorbed(void *context, int32_t count, const double *points, double *values)
{
    const double depth = *(const double *)context;
    for (int32_t q = 0; q < count; q++)
        values[q] = exp((points[2 * q] - 1) / depth) / depth;
    return DGMESH_OK;
}

TEST(a_callback_is_not_forgotten_once_it_was_seen)
{
    double depth = 3e-5;
    dgmesh_problem *problem = rod(2);
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_SOURCE, NULL, absorbed, &depth));
    check_converges_to(loop_for(problem, 1e-3), 1 - depth, 1e-3);
}

TEST(a_callback_that_is_zero_at_every_sample_gives_a_warning)
{
    double depth = 1e-12;
    dgmesh_problem *problem = rod(2);
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_SOURCE, NULL, absorbed, &depth));
    dgmesh_adapt *adapt = loop_for(problem, 1e-3);
    CHECK_OK(dgmesh_adapt_step(adapt));
    CHECK_CONTAINS(dgmesh_adapt_warning(adapt, 0), "the source is zero at every point");
    dgmesh_adapt_destroy(adapt);
}
