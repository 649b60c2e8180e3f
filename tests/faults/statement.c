/* Allocations that fail with several goals, points, interior conditions, periodic sides and nonlinear terms.
 */
#include "faults/sweep.h"

typedef struct {
    int dimension, levels;
    dgmesh_method method;
    dgmesh_refinement refinement;
    dgmesh_term on_wall;
    dgmesh_parameters *parameters;
    dgmesh_mesh *mesh;
} statement_case;

static int pose(handles *made, const statement_case *given)
{
    const double source[] = {0.2, 0.3}, probe[] = {0.8, 0.6}, direction[] = {1, 1};
    STEP(dgmesh_problem_create(&made->problem, given->mesh));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_DIFFUSION, NULL, "k", given->parameters));
    STEP(dgmesh_problem_set_periodic(made->problem, "ymax", "ymin"));
    STEP(dgmesh_problem_set_value(made->problem, given->on_wall, "wall", 1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_SOURCE, NULL, -1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_MEAN_VALUE, NULL, 1));
    STEP(dgmesh_problem_add_goal(made->problem, "wall", DGMESH_GOAL_BOUNDARY_MEAN, "wall"));
    if (given->on_wall != DGMESH_RESISTANCE) {
        STEP(dgmesh_problem_add_goal(made->problem, "end", DGMESH_GOAL_BOUNDARY_MEAN, "xmin"));
        return STATUS_OK;
    }
    STEP(dgmesh_problem_add_point_source(made->problem, "well", source, 1));
    STEP(dgmesh_problem_add_point_goal(made->problem, "probe", probe, direction));
    return STATUS_OK;
}

static int answer(handles *made, const void *context)
{
    const statement_case *given = context;
    TRY(pose(made, given));
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    STEP(dgmesh_adapt_set_method(made->adapt, given->method));
    STEP(dgmesh_adapt_set_refinement(made->adapt, given->refinement));
    STEP(dgmesh_adapt_set_degree(made->adapt, 1));
    STEP(dgmesh_adapt_set_max_levels(made->adapt, given->levels));
    STEP(dgmesh_adapt_set_tolerance(made->adapt, 1e-9));
    STEP(dgmesh_adapt_set_threads(made->adapt, 1));
    STEP(dgmesh_bicgqoi_attach(made->adapt, NULL));
    STEP(dgmesh_adapt_run(made->adapt));
    if (given->method != DGMESH_METHOD_ENERGY)
        STEP(dgmesh_adapt_sensitivities(made->adapt, 1, 1, (const char *[]){"k"}, &made->result));
    made->result += dgmesh_adapt_goal_figure(made->adapt, 1, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GOAL);
    return STATUS_OK;
}

static int solve_nonlinear(handles *made, const void *context)
{
    const statement_case *given = context;
    STEP(dgmesh_problem_create(&made->problem, given->mesh));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_DIFFUSION, NULL, "1 + x*u/100", NULL));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIRICHLET, "xmin", 1));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_NEUMANN, "xmax", "-u^2/100", NULL));
    STEP(dgmesh_problem_set_goal(made->problem, DGMESH_GOAL_MEAN, NULL));
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    STEP(dgmesh_adapt_set_degree(made->adapt, 1));
    STEP(dgmesh_adapt_set_max_levels(made->adapt, given->levels));
    STEP(dgmesh_adapt_set_threads(made->adapt, 1));
    STEP(dgmesh_bicgqoi_attach(made->adapt, NULL));
    STEP(dgmesh_adapt_run(made->adapt));
    made->result = dgmesh_adapt_goal(made->adapt);
    return STATUS_OK;
}

TEST(newtons_method_survives_each_failure)
{
    statement_case given = {.levels = 2};
    CHECK_OK(dgmesh_mesh_box(&given.mesh, 2, (double[]){0, 0}, (double[]){1, 1}, (int32_t[]){1, 1}));
    sweep_allocations("nonlinear", solve_nonlinear, &given);
    dgmesh_mesh_destroy(given.mesh);
}

TEST(each_kind_of_statement_survives_each_failure)
{
    statement_case cases[] = {{2, 2, .on_wall = DGMESH_RESISTANCE},
                              {2, 2, .refinement = DGMESH_REFINEMENT_ANISOTROPIC, .on_wall = DGMESH_FLOATING},
                              {2, 1, DGMESH_METHOD_ASFEM, .on_wall = DGMESH_NEUMANN},
                              {3, 2, DGMESH_METHOD_ENERGY, .on_wall = DGMESH_FLOATING}};
    dgmesh_parameters *parameters;
    CHECK_OK(dgmesh_parameters_create(&parameters));
    CHECK_OK(dgmesh_parameters_add_value(parameters, "k", 2));
    for (int i = 0; i < COUNT_OF(cases); i++) {
        cases[i].parameters = parameters;
        CHECK_OK(dgmesh_mesh_box(&cases[i].mesh, cases[i].dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                                 (int32_t[]){2, 1, 1}));
        CHECK_OK(gallery_tag_cut(cases[i].mesh, "wall", 0.5));
        sweep_allocations(test_format("statement %d", i), answer, &cases[i]);
        dgmesh_mesh_destroy(cases[i].mesh);
    }
    dgmesh_parameters_destroy(parameters);
}
