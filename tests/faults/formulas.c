/* Allocations that fail while formulas are compiled, differentiated and enclosed. */
#include "faults/sweep.h"

#include "dgmesh/formula/formula.h"

typedef struct {
    dgmesh_parameters *parameters;
    dgmesh_formula *formula, *derivatives;
} formula_handles;

static int use_formulas(handles *made, formula_handles *own, const char *text)
{
    STEP(dgmesh_parameters_create(&own->parameters));
    STEP(dgmesh_parameters_add_value(own->parameters, "k", 2));
    STEP(dgmesh_parameters_add_formula(own->parameters, "m", "k^2 + 1", NULL));
    STEP(dgmesh_formula_create(&own->formula, text, own->parameters, NULL));
    STEP(dgmesh_formula_set_label(own->formula, "label"));
    STEP(formula_differentiate(&own->derivatives, own->formula, 2, (const char *[]){"x", "k"}));
    enclosure found[2] = {0};
    STEP(formula_enclose(own->derivatives, 1, &(interval){1, 2}, found));
    STEP(dgmesh_mesh_box(&made->meshes[0], 2, (const double[]){0, 0}, (const double[]){1, 1},
                         (const int32_t[]){1, 1}));
    STEP(dgmesh_problem_create(&made->problem, made->meshes[0]));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_SOURCE, NULL, "m*x", own->parameters));
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    made->result = found[0].range.high + found[1].range.low;
    return STATUS_OK;
}

static int with_formulas(handles *made, const void *text)
{
    formula_handles own = {0};
    const int status = use_formulas(made, &own, text);
    dgmesh_parameters_destroy(own.parameters);
    dgmesh_formula_destroy(own.formula);
    dgmesh_formula_destroy(own.derivatives);
    return status;
}

static dgmesh_status edge_layer(void *context, int32_t count, const double *points, double *values)
{
    (void)context;
    for (int32_t q = 0; q < count; q++)
        values[q] = exp(-1e4 * points[2 * q]);
    return DGMESH_OK;
}

static int with_narrow_data(handles *made, const void *context)
{
    (void)context;
    STEP(dgmesh_mesh_box(&made->meshes[0], 2, (const double[]){0, 0}, (const double[]){1, 1},
                         (const int32_t[]){1, 1}));
    STEP(dgmesh_problem_create(&made->problem, made->meshes[0]));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIFFUSION, NULL, 1));
    STEP(dgmesh_problem_set_value(made->problem, DGMESH_DIRICHLET, "xmax", 0));
    STEP(dgmesh_problem_set_function(made->problem, DGMESH_SOURCE, NULL, edge_layer, NULL));
    STEP(dgmesh_problem_set_formula(made->problem, DGMESH_NEUMANN, "xmin", "abs(y - 0.3) < 1e-6", NULL));
    STEP(dgmesh_problem_set_goal(made->problem, DGMESH_GOAL_MEAN, NULL));
    STEP(dgmesh_adapt_create(&made->adapt, made->problem));
    STEP(dgmesh_adapt_set_threads(made->adapt, 1));
    STEP(dgmesh_adapt_set_degree(made->adapt, 1));
    STEP(dgmesh_adapt_set_max_levels(made->adapt, 2));
    STEP(dgmesh_bicgqoi_attach(made->adapt, NULL));
    STEP(dgmesh_adapt_run(made->adapt));
    made->result = dgmesh_adapt_goal(made->adapt);
    return STATUS_OK;
}

TEST(the_search_for_narrow_data_survives_each_failure)
{
    sweep_allocations("narrow data", with_narrow_data, NULL);
}

/* It is long enough for every table to grow. */
TEST(the_formula_compiler_survives_each_failure)
{
    const char *text = "x < 1 ? m : 0";
    for (int k = 2; k < 40; k++)
        text = test_format("%s + sin(%d*m*x)", text, k);
    sweep_allocations("formulas", with_formulas, text);
}
