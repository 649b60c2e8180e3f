#include "dgmesh/estimate/dwr.h"

#include "support/discrete.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>

static solved_level assemble(discretization *d)
{
    CHECK_OK(assemble_system(&d->form, &d->system));
    CHECK_OK(assemble_goal(&d->form, d->problem->goals, &d->goal));
    return (solved_level){.form = &d->form, .system = &d->system, .goal = &d->goal};
}

/* The defect compares the residual computed from the form with that computed from the matrix. */
TEST(for_any_iterates_the_form_and_the_matrix_agree_and_so_do_both_estimates)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        discretization d;
        discretization_create(&d, dimension, 1, 3);
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIFFUSION, NULL, 0.01));
        CHECK_OK(dgmesh_problem_set_values(d.problem, DGMESH_VELOCITY, NULL, (double[]){1, -2, 0.5}));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_REACTION, NULL, 3));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_SOURCE, NULL, 1));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, NULL, 2));
        CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_ROBIN, "ymin", 4));
        CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_FLUX, NULL));
        const solved_level level = assemble(&d);

        random_stream stream = {8};
        double *x = TEST_ARRAY(double, d.space->size), *y = TEST_ARRAY(double, d.space->size);
        random_fill(&stream, d.space->size, x);
        random_fill(&stream, d.space->size, y);
        dwr_estimates e;
        CHECK_OK(dwr_estimate(&level, x, y, &e));
        CHECK_AT_LEAST(fabs(e.eta_a[PRIMAL]), 1);
        CHECK_NEAR(e.defect, 0, 1e-11);
        CHECK_NEAR(e.eta_s[DUAL] / e.eta_s[PRIMAL], 1, 1e-11);

        double dual_form = e.eta_a[DUAL]; /* y^T b + x^T (c - A^T y) is the same goal */
        for (int32_t i = 0; i < d.space->size; i++)
            dual_form += y[i] * d.system.rhs[i];
        for (int32_t cell = 0; cell < d.space->mesh->cell_count; cell++)
            dual_form += d.goal.offsets[cell];
        CHECK_NEAR(dual_form, e.goal, 1e-11);
        cell_estimates_release(&e.cells);
        discretization_release(&d);
    }
}

/*
 * A warm start can give the exact goal with a stale adjoint; the estimate must not depend on either iterate.
 */
TEST(without_diffusion_the_corrected_goal_is_the_same_for_any_iterates)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        double corrected[2];
        for (int trial = 0; trial < 2; trial++) {
            discretization d;
            discretization_create(&d, dimension, 1, 3);
            CHECK_OK(dgmesh_problem_set_values(d.problem, DGMESH_VELOCITY, NULL, (double[]){1, -2, 0.5}));
            CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_REACTION, NULL, 3));
            CHECK_OK(dgmesh_problem_set_value(d.problem, DGMESH_DIRICHLET, NULL, 2));
            CHECK_OK(dgmesh_problem_set_goal(d.problem, DGMESH_GOAL_OUTFLOW, "xmax"));
            const solved_level level = assemble(&d);
            double *x = TEST_ARRAY(double, d.space->size), *y = TEST_ARRAY(double, d.space->size);
            random_stream stream = {8};
            random_fill(&stream, trial * d.space->size, x);
            random_fill(&stream, trial * d.space->size, y);
            dwr_estimates e;
            CHECK_OK(dwr_estimate(&level, x, y, &e));
            corrected[trial] = e.goal + e.eta_s[PRIMAL];
            cell_estimates_release(&e.cells);
            discretization_release(&d);
        }
        CHECK_AT_LEAST(corrected[0], 0.1);
        CHECK_NEAR(corrected[1], corrected[0], 1e-11);
    }
}

static double effectivity(const char *name, int degree, double tolerance)
{
    gallery_run run;
    gallery_run_create(&run, name, degree, tolerance);
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    const double goal = dgmesh_adapt_goal(run.adapt), error = run.known.goal - goal;
    const double correction =
        dgmesh_adapt_figure(run.adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_CORRECTED_GOAL) - goal;
    gallery_run_release(&run);
    return correction / error;
}

TEST(the_signed_estimate_follows_the_error_along_the_flow)
{
    CHECK_NEAR(effectivity("channel", 1, 1e-4), 1, 0.15);
    CHECK_NEAR(effectivity("advection", 1, 1e-3), 1, 0.3);
}

TEST(the_signed_estimate_has_the_sign_and_size_of_the_error_at_a_corner)
{
    CHECK_NEAR(effectivity("corner", 3, 1e-5), 1.4, 0.5);
}

FORMULA(linear, 2, 1 + x - 2 * y)

TEST(true_errors_vanish_for_a_solution_in_the_space_and_not_otherwise)
{
    gallery_case c = {0};
    CHECK_OK(gallery_unit_mesh(&c, 2, 2));
    CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_DIRICHLET, NULL, linear, NULL));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_NEUMANN, "xmax", 1));
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_BOUNDARY_INTEGRAL, "xmax"));
    for (int wrong = 0; wrong <= 1; wrong++) {
        CHECK_OK(wrong ? dgmesh_problem_set_value(c.problem, DGMESH_EXACT, NULL, 0.5)
                       : dgmesh_problem_set_function(c.problem, DGMESH_EXACT, NULL, linear, NULL));
        dgmesh_adapt *adapt;
        CHECK_OK(dgmesh_adapt_create(&adapt, c.problem));
        CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
        CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-10));
        CHECK_OK(dgmesh_adapt_run(adapt));
        CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_CONVERGED);
        CHECK_EQUAL(dgmesh_adapt_level_count(adapt), 1);
        CHECK_NEAR(dgmesh_adapt_figure(adapt, 0, DGMESH_FIGURE_TRUE_GOAL_ERROR), wrong ? -0.5 : 0, 1e-10);
        CHECK_NEAR(dgmesh_adapt_figure(adapt, 0, DGMESH_FIGURE_TRUE_L2_ERROR), wrong ? sqrt(5.0 / 12) : 0,
                   1e-5);
        dgmesh_adapt_destroy(adapt);
    }
    gallery_release(&c);
}
