/* Proposition 5 and the identity (55) of Rojas and others, with the forms assembled anew. */
#include "dgmesh/asfem/state.h"
#include "support/discrete.h"
#include "support/systems.h"
#include "support/test.h"

#include <math.h>

FORMULA(swirl_2d, 2, 1 + y, 0.5 - x)
FORMULA(swirl_3d, 3, 1 + y, 0.5 - x, 0.3 + z)
FORMULA(data_2d, 2, sin(3 * x + y))
FORMULA(data_3d, 3, sin(3 * x + y) + z)

typedef struct {
    int dimension;
    double diffusion;
    dgmesh_scheme scheme;
    int degree, enrichment;
} variant;

/* One level, with every function in the basis of the test space. */
typedef struct {
    dgmesh_adapt *adapt;
    dg_system dg, gram;
    discrete_goal goal;
    int32_t size;
    double *u, *u_gap, *v_gap; /* u_h, u_dG - u_h and v_dG - v* */
    const double *epsilon, *v;
} solved;

static dgmesh_problem *create_problem(variant v)
{
    dgmesh_mesh *mesh = irregular_unit_mesh(v.dimension, 3);
    const dgmesh_term_callback data = v.dimension == 2 ? data_2d : data_3d;
    dgmesh_problem *problem;
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    dgmesh_mesh_destroy(mesh);
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, v.diffusion));
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_VELOCITY, NULL,
                                         v.dimension == 2 ? swirl_2d : swirl_3d, NULL));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_REACTION, NULL, 0.5));
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_SOURCE, NULL, data, NULL));
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_DIRICHLET, NULL, data, NULL));
    CHECK_OK(dgmesh_problem_set_value(problem, DGMESH_ROBIN, "xmax", v.diffusion));
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_GOAL_WEIGHT, NULL, data, NULL));
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, NULL));
    return problem;
}

static solved solve(variant v, dgmesh_asfem_estimator estimator)
{
    solved s = {0};
    dgmesh_bicgqoi *solver;
    dgmesh_problem *problem = create_problem(v);
    CHECK_OK(dgmesh_adapt_create(&s.adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_adapt_set_method(s.adapt, DGMESH_METHOD_ASFEM));
    CHECK_OK(dgmesh_adapt_set_scheme(s.adapt, v.scheme));
    CHECK_OK(dgmesh_adapt_set_degree(s.adapt, v.degree));
    CHECK_OK(dgmesh_adapt_set_asfem_enrichment(s.adapt, v.enrichment));
    CHECK_OK(dgmesh_adapt_set_asfem_estimator(s.adapt, estimator));
    CHECK_OK(dgmesh_bicgqoi_attach(s.adapt, &solver));
    CHECK_OK(dgmesh_bicgqoi_set_precond(solver, DGMESH_BICGQOI_PRECOND_LU));
    CHECK_OK(dgmesh_adapt_step(s.adapt));

    const adapt_level *level = s.adapt->level;
    const asfem_state *state = level->method_state;
    dg_form form = adapt_form(s.adapt, state->dg.space);
    CHECK_EQUAL(form.space->max_degree, v.degree + v.enrichment);
    CHECK_OK(assemble_system(&form, &s.dg));
    CHECK_OK(assemble_goal(&form, form.problem->goals, &s.goal));
    form.norm = &state->norm;
    CHECK_OK(assemble_system(&form, &s.gram));
    s.size = form.space->size;
    s.epsilon = state->residual->coefficients;
    s.v = level->adjoint->coefficients;
    s.u = TEST_ARRAY(double, s.size);
    s.u_gap = TEST_ARRAY(double, s.size);
    s.v_gap = TEST_ARRAY(double, s.size);
    for (int32_t cell = 0; cell < form.space->mesh->cell_count; cell++)
        memcpy(s.u + form.space->starts[cell], field_on_cell(level->solution, cell),
               sizeof(double) * space_cell_size(level->space, cell));
    for (int32_t i = 0; i < s.size; i++) {
        s.u_gap[i] = state->dg.solution->coefficients[i] - s.u[i];
        s.v_gap[i] = state->dg.adjoint->coefficients[i] - s.v[i];
    }
    return s;
}

static void release(solved *s)
{
    dg_system_release(&s->dg);
    dg_system_release(&s->gram);
    discrete_goal_release(&s->goal);
    dgmesh_adapt_destroy(s->adapt);
}

static void check_identities(variant v)
{
    solved s = solve(v, DGMESH_ASFEM_ADJOINT_DG);
    const dgmesh_matrix *a = &s.dg.matrix, *g = &s.gram.matrix;
    const double goal = dot_product(s.size, s.goal.vector, s.u), rounding = 1e-12 * fabs(goal);
    CHECK_NEAR(bilinear_form(a, s.u, s.v_gap), 0, rounding);
    CHECK_NEAR(bilinear_form(g, s.v, s.epsilon), 0, rounding);
    CHECK_NEAR(dot_product(s.size, s.dg.rhs, s.v), goal, rounding);
    CHECK_NEAR(bilinear_form(a, s.u_gap, s.v), 0, rounding);

    const double gap = dot_product(s.size, s.goal.vector, s.u_gap);
    CHECK_AT_LEAST(fabs(gap), 1e5 * rounding);
    CHECK_NEAR(bilinear_form(a, s.u_gap, s.v_gap), gap, rounding);
    CHECK_NEAR(bilinear_form(g, s.epsilon, s.v_gap), gap, rounding);
    CHECK_NEAR(dot_product(s.size, s.dg.rhs, s.v_gap), gap, rounding);

    CHECK_NEAR(dgmesh_adapt_goal(s.adapt), goal, rounding);
    CHECK_NEAR(dgmesh_adapt_figure(s.adapt, 0, DGMESH_FIGURE_DG_GOAL), goal + gap, rounding);
    CHECK_NEAR(dgmesh_adapt_figure(s.adapt, 0, DGMESH_FIGURE_MARKING_ESTIMATE), gap, rounding);
    release(&s);
}

TEST(proposition_5_and_identity_55_hold_to_rounding)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        for (int degree = 1; degree <= 2; degree++)
            for (int enrichment = 0; enrichment <= 1; enrichment++) {
                check_identities((variant){dimension, 0.1, DGMESH_SCHEME_SIPG, degree, enrichment});
                check_identities((variant){dimension, 0.1, DGMESH_SCHEME_NIPG, degree, enrichment});
                check_identities((variant){dimension, 0, DGMESH_SCHEME_SIPG, degree, enrichment});
            }
}

/* Without solving (51): (epsilon, epsilon*) = q(epsilon) - a(epsilon, v*). */
TEST(the_other_estimators_give_their_inner_products)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        const variant v = {dimension, 0.01, DGMESH_SCHEME_NIPG, 2, 0};
        solved s = solve(v, DGMESH_ASFEM_ADJOINT_RESIDUAL);
        const double product =
            dot_product(s.size, s.goal.vector, s.epsilon) - bilinear_form(&s.dg.matrix, s.epsilon, s.v);
        CHECK_NEAR(dgmesh_adapt_figure(s.adapt, 0, DGMESH_FIGURE_MARKING_ESTIMATE), product,
                   1e-7 * fabs(product));
        release(&s);

        s = solve(v, DGMESH_ASFEM_ENERGY);
        const double square = bilinear_form(&s.gram.matrix, s.epsilon, s.epsilon);
        double sum = 0;
        for (int32_t cell = 0; cell < s.dg.matrix.block_row_count; cell++)
            sum += dgmesh_adapt_indicators(s.adapt)[cell];
        CHECK_NEAR(sum, square, 1e-11 * square);
        release(&s);
    }
}

TEST(the_solution_is_continuous)
{
    solved s = solve((variant){2, 0, DGMESH_SCHEME_SIPG, 3, 1}, DGMESH_ASFEM_ADJOINT_DG);
    const dgmesh_field *u = dgmesh_adapt_solution(s.adapt);
    const dgmesh_mesh *mesh = u->space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 3; face++) {
            const int32_t cells[2] = {cell, mesh->neighbors[mesh_slot(mesh, cell, face)]};
            if (cells[1] == NO_NEIGHBOR)
                continue;
            const int faces[2] = {face, mesh->neighbor_faces[mesh_slot(mesh, cell, face)]};
            double values[2];
            for (int side = 0; side < 2; side++) {
                double point[3] = {0};
                point[faces[side] == 0 ? 1 : 0] = 0.3;
                point[faces[side] == 2 ? 1 : 2] = 0.7;
                CHECK_OK(dgmesh_field_evaluate_in_cell(u, cells[side], 1, point, &values[side]));
            }
            CHECK_NEAR(values[0], values[1], 1e-13);
        }
    release(&s);
}
