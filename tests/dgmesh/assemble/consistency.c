/* A polynomial that solves the primal or the adjoint problem must solve the discrete one, to rounding. */
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static double primal_residual(discretization *d, dgmesh_term_callback solution)
{
    dg_system_release(&d->system);
    CHECK_OK(assemble_system(&d->form, &d->system));
    dgmesh_field *field = project_function(&d->form, solution);
    const double residual = relative_residual(&d->system, d->system.rhs, false, field->coefficients);
    dgmesh_field_destroy(field);
    return residual;
}

static double adjoint_residual(discretization *d, dgmesh_term_callback adjoint)
{
    dg_system_release(&d->system);
    CHECK_OK(assemble_system(&d->form, &d->system));
    dgmesh_field *field = project_function(&d->form, adjoint);
    discrete_goal_release(&d->goal);
    CHECK_OK(assemble_goal(&d->form, d->problem->goals, &d->goal));
    const double residual = relative_residual(&d->system, d->goal.vector, true, field->coefficients);
    dgmesh_field_destroy(field);
    return residual;
}

static void set_function(discretization *d, dgmesh_term term, const char *where,
                         dgmesh_term_callback function)
{
    CHECK_OK(dgmesh_problem_set_function(d->problem, term, where, function, NULL));
}

#define IN_BOTH(name, ...)                                                                                   \
    FORMULA(name##_2d, 2, __VA_ARGS__)                                                                       \
    FORMULA(name##_3d, 3, __VA_ARGS__)
#define PICK(name, dimension) ((dimension) == 2 ? name##_2d : name##_3d)

/* u = x^2 + x y + z^2, where z stands for y in 2D. */
IN_BOTH(quadratic, x *x + x * y + z * z)
IN_BOTH(reaction, 1 + y)
FORMULA(tensor_2d, 2, 2 + x, 0.5, 0.5, 1)
FORMULA(tensor_3d, 3, 2 + x, 0.5, 0, 0.5, 1, 0, 0, 0, 3)
FORMULA(velocity_2d, 2, x - 0.4, 1 - 2 * x)
FORMULA(velocity_3d, 3, x - 0.4, 1 - 2 * x, y)
FORMULA(source_2d, 2,
        -(7 + 4 * x + y) + (x - 0.4) * (2 * x + y) + (1 - 2 * x) * (x + 2 * y) +
            (1 + y) * (x * x + x * y + y * y))
FORMULA(source_3d, 3,
        -(11 + 4 * x + y) + (x - 0.4) * (2 * x + y) + (1 - 2 * x) * x + 2 * y * z +
            (1 + y) * (x * x + x * y + z * z))
FORMULA(neumann_2d, 2, 2 * x + 2.5 * y)
FORMULA(neumann_3d, 3, 2 * x + 0.5 * y)
FORMULA(robin_2d, 2, (2 + x) * (2 * x + y) + 0.5 * (x + 2 * y) + (1 + y) * (x * x + x * y + y * y))
FORMULA(robin_3d, 3, (2 + x) * (2 * x + y) + 0.5 * x + (1 + y) * (x * x + x * y + z * z))

TEST(every_scheme_is_consistent_with_mixed_degrees_and_all_boundary_conditions)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        discretization_create(&d, dimension, 2, 4);
        set_function(&d, DGMESH_DIFFUSION_TENSOR, NULL, PICK(tensor, dimension));
        set_function(&d, DGMESH_VELOCITY, NULL, PICK(velocity, dimension));
        set_function(&d, DGMESH_REACTION, NULL, PICK(reaction, dimension));
        set_function(&d, DGMESH_SOURCE, NULL, PICK(source, dimension));
        set_function(&d, DGMESH_DIRICHLET, NULL, PICK(quadratic, dimension));
        set_function(&d, DGMESH_NEUMANN, "ymax", PICK(neumann, dimension));
        set_function(&d, DGMESH_NEUMANN, "xmax", PICK(robin, dimension));
        set_function(&d, DGMESH_ROBIN, "xmax", PICK(reaction, dimension));
        for (int symmetry = -1; symmetry <= 1; symmetry++) {
            d.form.symmetry = symmetry;
            CHECK_AT_MOST(primal_residual(&d, PICK(quadratic, dimension)), 1e-12);
        }
        CHECK_AT_LEAST(primal_residual(&d, PICK(reaction, dimension)), 1e-3);
        discretization_release(&d);
    }
}

TEST(the_highest_degree_is_consistent)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        discretization_create(&d, dimension, basis_max_degree(dimension) - 1, basis_max_degree(dimension));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 2));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_SOURCE, NULL, -8));
        set_function(&d, DGMESH_DIRICHLET, NULL, PICK(quadratic, dimension));
        CHECK_AT_MOST(primal_residual(&d, PICK(quadratic, dimension)), 1e-12);
        CHECK(d.system.is_symmetric);
        discretization_release(&d);
    }
}

/*
 * z = X(x) X(y) with X(t) = t (1 - t), and the weight -div(2 grad z) - div(b z) + z for the velocity above.
 */
FORMULA(bubble, 2, x *(1 - x) * y * (1 - y))
FORMULA(bubble_weight, 2,
        4 * (x * (1 - x) + y * (1 - y)) - (x - 0.4) * (1 - 2 * x) * y * (1 - y) -
            (1 - 2 * x) * x * (1 - x) * (1 - 2 * y))

TEST(only_the_symmetric_scheme_is_adjoint_consistent)
{
    discretization d;
    discretization_create(&d, 2, 4, 5);
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 2));
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_REACTION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, NULL, 0));
    set_function(&d, DGMESH_VELOCITY, NULL, velocity_2d);
    set_function(&d, DGMESH_GOAL_WEIGHT, NULL, bubble_weight);
    CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_MEAN, NULL));
    CHECK_AT_MOST(adjoint_residual(&d, bubble), 1e-12);
    for (int symmetry = 0; symmetry <= 1; symmetry++) {
        d.form.symmetry = symmetry;
        CHECK_AT_LEAST(adjoint_residual(&d, bubble), 1e-4);
    }
    discretization_release(&d);
}

/* This is constant along b = (1, 2, 3), so it is the adjoint of a boundary goal that has it as the weight. */
IN_BOTH(across_the_flow, 1 + 2 * x - y)
IN_BOTH(one, 1)

TEST(boundary_goals_are_adjoint_consistent)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        discretization_create(&d, dimension, 1, 3);
        CHECK_OK(dgmesh_problem_set_values(d.problem, DGMESH_VELOCITY, NULL, (double[]){1, 2, 3}));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, NULL, 5));
        set_function(&d, DGMESH_GOAL_WEIGHT, NULL, PICK(across_the_flow, dimension));
        CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_OUTFLOW, NULL));
        CHECK_AT_MOST(adjoint_residual(&d, PICK(across_the_flow, dimension)), 1e-12);

        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 0.3));
        CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_FLUX, NULL));
        CHECK_AT_MOST(adjoint_residual(&d, PICK(across_the_flow, dimension)), 1e-12);

        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_NEUMANN, NULL, 1));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_GOAL_WEIGHT, NULL, 1));
        CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_OUTFLOW, NULL));
        CHECK_AT_MOST(adjoint_residual(&d, PICK(one, dimension)), 1e-12);

        CHECK_OK(dgmesh_problem_set_values(d.problem, DGMESH_VELOCITY, NULL, (double[3]){0}));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_ROBIN, NULL, 4));
        CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_FLUX, NULL));
        CHECK_AT_MOST(adjoint_residual(&d, PICK(one, dimension)), 1e-12);
        discretization_release(&d);
    }
}

TEST(a_symmetric_form_gives_a_matrix_that_is_symmetric_bit_for_bit)
{
    discretization d;
    discretization_create(&d, 3, 1, 3);
    set_function(&d, DGMESH_DIFFUSION_TENSOR, NULL, tensor_3d);
    CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, "xmin", 0));
    CHECK_OK(assemble_system(&d.form, &d.system));
    CHECK(d.system.is_symmetric);
    const dgmesh_matrix *m = &d.system.matrix;
    bicgqoi_matrix *matrix;
    CHECK_OK(bicgqoi_matrix_from_block_csr(&matrix, m->block_row_count, m->block_starts, m->offsets,
                                           m->columns, m->values, BICGQOI_BORROW));
    CHECK(bicgqoi_matrix_is_symmetric(matrix, 0));
    bicgqoi_matrix_destroy(matrix);
    discretization_release(&d);
}
