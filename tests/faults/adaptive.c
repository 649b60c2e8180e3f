/* Allocations that fail in the adaptive loop. */
#include "faults/sweep.h"

#include <math.h>

typedef struct {
    int dimension, divisions, degree, levels;
    dgmesh_method method;
    dgmesh_refinement refinement;
    dgmesh_asfem_estimator estimator;
    dgmesh_bicgqoi_stop stop;
    dgmesh_bicgqoi_lambda lambda;
    dgmesh_bicgqoi_precond precond;
    bool has_formulas; /* They call for long quadrature rules, so most cases go without. */
    bool is_thin;
    dgmesh_estimate estimate;
} run_case;

FORMULA(hump, 2, exp(x - 2 * y))

static int pose(handles *made, const run_case *given)
{
    const double low[] = {0, 0, 0}, high[] = {1, given->is_thin ? 0.01 : 1, 1}, velocity[] = {2, 1, 0};
    const int32_t divisions[] = {given->divisions, given->divisions, 1};
    STEP(dgmesh_mesh_box(&made->meshes[0], given->dimension, low, high, divisions));
    STEP(dgmesh_problem_create(&made->problem, made->meshes[0]));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIFFUSION, "bulk", 1));
    if (given->method != DGMESH_METHOD_ENERGY)
        STEP(dgmesh_problem_set_values(made->problem, DGMESH_VELOCITY, NULL, velocity));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_SOURCE, NULL, 1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIRICHLET, NULL, 0));
    if (given->has_formulas) {
        STEP(dgmesh_problem_set_function(made->problem, DGMESH_EXACT, NULL, hump, NULL));
        STEP(dgmesh_problem_set_function(made->problem, DGMESH_DIRICHLET, NULL, hump, NULL));
    }
    STEP(dgmesh_problem_set_goal(made->problem, DGMESH_GOAL_MEAN, NULL));
    return STATUS_OK;
}

static int configure(handles *made, const run_case *given)
{
    dgmesh_bicgqoi *solver = NULL;
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    STEP(dgmesh_adapt_set_method(made->adapt, given->method));
    STEP(dgmesh_adapt_set_refinement(made->adapt, given->refinement));
    STEP(dgmesh_adapt_set_asfem_estimator(made->adapt, given->estimator));
    STEP(dgmesh_adapt_set_estimate(made->adapt, given->estimate));
    STEP(dgmesh_adapt_set_degree(made->adapt, given->degree));
    STEP(dgmesh_adapt_set_max_levels(made->adapt, given->levels));
    STEP(dgmesh_adapt_set_tolerance(made->adapt, 1e-9));
    STEP(dgmesh_adapt_set_threads(made->adapt, 1));
    STEP(dgmesh_bicgqoi_attach(made->adapt, &solver));
    STEP(dgmesh_bicgqoi_set_stop(solver, given->stop));
    STEP(dgmesh_bicgqoi_set_lambda(solver, given->lambda));
    STEP(dgmesh_bicgqoi_set_precond(solver, given->precond));
    return STATUS_OK;
}

static int adapt(handles *made, const void *context)
{
    const run_case *given = context;
    TRY(pose(made, given));
    TRY(configure(made, given));
    STEP(dgmesh_adapt_run(made->adapt));
    REQUIRE(dgmesh_adapt_level_count(made->adapt) == given->levels, "the loop ended early");
    made->result = dgmesh_adapt_goal(made->adapt) + dgmesh_adapt_error_estimate(made->adapt);
    return STATUS_OK;
}

static void sweep_run(run_case given)
{
    sweep_allocations(test_format("%dD, %s, %s, stop %s, lambda %s", given.dimension,
                                  dgmesh_method_name(given.method), dgmesh_refinement_name(given.refinement),
                                  dgmesh_bicgqoi_stop_name(given.stop),
                                  dgmesh_bicgqoi_lambda_name(given.lambda)),
                      adapt, &given);
}

TEST(each_method_survives_each_failure)
{
    for (int method = 0; dgmesh_method_name(method); method++)
        sweep_run((run_case){2, 1, 2, 2, .method = method});
    sweep_run((run_case){3, 1, 1, 2, .method = DGMESH_METHOD_ENERGY});
}

/* These remember earlier levels, so they get a third. */
TEST(each_refinement_survives_each_failure)
{
    for (int refinement = 0; dgmesh_refinement_name(refinement); refinement++)
        sweep_run((run_case){2, 1, 1, refinement == DGMESH_REFINEMENT_UNIFORM ? 2 : 3,
                             .refinement = refinement, .precond = DGMESH_BICGQOI_PRECOND_ILU0});
}

TEST(the_other_estimators_survive_each_failure)
{
    sweep_run((run_case){2, 1, 1, 1, DGMESH_METHOD_ASFEM, .estimator = DGMESH_ASFEM_ADJOINT_RESIDUAL});
    sweep_run((run_case){2, 1, 1, 1, DGMESH_METHOD_ASFEM, .estimator = DGMESH_ASFEM_ENERGY,
                         .precond = DGMESH_BICGQOI_PRECOND_LU});
    sweep_run((run_case){2, 1, 1, 1, .stop = DGMESH_BICGQOI_STOP_GOAL_ORIENTED,
                         .precond = DGMESH_BICGQOI_PRECOND_JACOBI});
    sweep_run(
        (run_case){3, 1, 1, 1, .stop = DGMESH_BICGQOI_STOP_SIGMA, .precond = DGMESH_BICGQOI_PRECOND_ILU0});
}

TEST(thin_cells_survive_each_failure)
{
    sweep_run((run_case){2, 1, 1, 1, .precond = DGMESH_BICGQOI_PRECOND_ILU0, .is_thin = true});
}

TEST(formulas_survive_each_failure)
{
    sweep_run((run_case){2, 2, 1, 1, DGMESH_METHOD_DWR, .precond = DGMESH_BICGQOI_PRECOND_ILU0,
                         .has_formulas = true});
    sweep_run((run_case){2, 2, 1, 1, DGMESH_METHOD_ENERGY, .has_formulas = true});
}

static int bound_goal(handles *made, const void *value)
{
    const run_case given = {
        2, 1, 1, 2, .precond = DGMESH_BICGQOI_PRECOND_ILU0, .estimate = DGMESH_ESTIMATE_GUARANTEED};
    TRY(pose(made, &given));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_DIRICHLET, NULL, value, NULL));
    TRY(configure(made, &given));
    STEP(dgmesh_adapt_run(made->adapt));
    made->result = dgmesh_adapt_figure(made->adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_UPPER_BOUND);
    return STATUS_OK;
}

TEST(guaranteed_bounds_survive_each_failure)
{
    sweep_allocations("guaranteed bounds", bound_goal, "exp(x - y)");
}

TEST(each_eigenvalue_bound_survives_each_failure)
{
    for (int lambda = 0; dgmesh_bicgqoi_lambda_name(lambda); lambda++)
        sweep_run((run_case){2, lambda == DGMESH_BICGQOI_LAMBDA_ADAPTIVE ? 7 : 2, 1, 2, DGMESH_METHOD_ENERGY,
                             .stop = DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = lambda});
    sweep_run((run_case){2, 2, 1, 2, DGMESH_METHOD_ENERGY, .stop = DGMESH_BICGQOI_STOP_TRUE_ERROR});
}

typedef struct {
    dgmesh_mesh *mesh;
    run_case given;
} round_case;

static int run_on_round_mesh(handles *made, const void *context)
{
    const round_case *round = context;
    STEP(dgmesh_problem_create(&made->problem, round->mesh));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIFFUSION, NULL, 1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_SOURCE, NULL, 1e6));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIRICHLET, NULL, 0));
    STEP(dgmesh_problem_set_goal(made->problem, DGMESH_GOAL_MEAN, NULL));
    TRY(configure(made, &round->given));
    STEP(dgmesh_adapt_run(made->adapt));
    REQUIRE(dgmesh_mesh_shape_count(round->mesh) > 0 || dgmesh_adapt_advice(made->adapt),
            "the polygons went unnoticed");
    made->result = dgmesh_adapt_goal(made->adapt) +
                   dgmesh_adapt_figure(made->adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GEOMETRY_ERROR);
    return STATUS_OK;
}

/* On the straight mesh the runs find the geometry error; on the curved one it bounds the eigenvalues. */
TEST(round_meshes_survive_each_failure)
{
    dgmesh_mesh *straight, *curved;
    CHECK_OK(dgmesh_mesh_read(&straight, "examples/problems/coax.msh"));
    CHECK_OK(dgmesh_mesh_curve(&curved, straight, NULL));
    const round_case cases[] = {
        {straight, {.degree = 1, .levels = 1, .precond = DGMESH_BICGQOI_PRECOND_ILU0}},
        {straight, {.degree = 1, .levels = 1, .method = DGMESH_METHOD_ENERGY}},
        {curved,
         {.degree = 1,
          .levels = 1,
          .method = DGMESH_METHOD_ENERGY,
          .stop = DGMESH_BICGQOI_STOP_GOLUB_MEURANT,
          .lambda = DGMESH_BICGQOI_LAMBDA_PATCH}}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        sweep_allocations("a round mesh", run_on_round_mesh, &cases[i]);
    dgmesh_mesh_destroy(straight);
    dgmesh_mesh_destroy(curved);
}
