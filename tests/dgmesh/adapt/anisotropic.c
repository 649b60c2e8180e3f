#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static const dgmesh_refinement MODES[] = {DGMESH_REFINEMENT_ANISOTROPIC, DGMESH_REFINEMENT_ANISOTROPIC_HP};

static void start(gallery_run *run, const char *name, dgmesh_refinement mode, int degree, double tolerance)
{
    gallery_run_create(run, name, degree, tolerance);
    CHECK_OK(dgmesh_adapt_set_refinement(run->adapt, mode));
}

static double last(const dgmesh_adapt *adapt, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, figure);
}

/* Returns the unknowns. */
static double converge(const char *name, dgmesh_refinement mode, int degree, double tolerance, int max_dofs)
{
    gallery_run run;
    start(&run, name, mode, degree, tolerance);
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, max_dofs));
    CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 14));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(&run, DGMESH_LAST_LEVEL) + run.known.uncertainty, tolerance);
    const double dofs = last(run.adapt, DGMESH_FIGURE_DOFS);
    gallery_run_release(&run);
    return dofs;
}

STUDY(the_layers_take_fewer_unknowns_than_in_the_paper)
{
    converge("layers", DGMESH_REFINEMENT_ANISOTROPIC, 3, 4e-10, 72000);
    converge("layers", DGMESH_REFINEMENT_ANISOTROPIC_HP, 3, 4e-10, 20000);
}

TEST(stretched_cells_save_most_unknowns_along_fibres)
{
    const double bisected = converge("aligned", DGMESH_REFINEMENT_H, 3, 1e-7, 50000);
    CHECK_AT_MOST(converge("aligned", DGMESH_REFINEMENT_ANISOTROPIC, 3, 1e-7, 50000), bisected / 3);
}

TEST(a_singular_corner_is_graded_in_few_levels)
{
    converge("crack", DGMESH_REFINEMENT_ANISOTROPIC_HP, 2, 1e-10, 10000);
}

TEST(a_diffusion_that_jumps_along_untagged_edges_converges_at_full_order)
{
    converge("checkerboard", DGMESH_REFINEMENT_ANISOTROPIC, 3, 1e-5, 6000);
}

TEST(only_the_hp_mode_changes_degrees)
{
    for (int i = 0; i < COUNT_OF(MODES); i++) {
        gallery_run run;
        start(&run, "analytic", MODES[i], 2, 1e-6);
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_EQUAL(last(run.adapt, DGMESH_FIGURE_MAX_DEGREE) > 2,
                    MODES[i] == DGMESH_REFINEMENT_ANISOTROPIC_HP);
        gallery_run_release(&run);
    }
}

TEST(the_last_level_lands_near_the_tolerance)
{
    for (int digits = 5; digits <= 7; digits++) {
        gallery_run run;
        start(&run, "analytic", DGMESH_REFINEMENT_ANISOTROPIC, 2, pow(10, -digits));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_NEAR(dgmesh_adapt_error_estimate(run.adapt) * pow(10, digits), 0.65, 0.35);
        gallery_run_release(&run);
    }
}

TEST(the_limit_on_unknowns_is_used_but_not_passed)
{
    for (int i = 0; i < COUNT_OF(MODES); i++) {
        gallery_run run;
        start(&run, "layers", MODES[i], 2, 1e-12);
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 3000));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_MAX_DOFS);
        CHECK_NEAR(last(run.adapt, DGMESH_FIGURE_DOFS), 2750, 250);
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 6000));
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        CHECK_NEAR(last(run.adapt, DGMESH_FIGURE_DOFS), 4500, 1500);
        gallery_run_release(&run);
    }
}

/* Poisson's equation on the unit square with no source, and the mean as the goal. */
static dgmesh_adapt *laplace(int divisions, dgmesh_term_callback data, dgmesh_refinement mode,
                             double tolerance)
{
    gallery_case c = {0};
    dgmesh_adapt *adapt;
    CHECK_OK(gallery_unit_mesh(&c, 2, divisions));
    CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_DIRICHLET, NULL, data, NULL));
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_MEAN, NULL));
    CHECK_OK(dgmesh_adapt_create(&adapt, c.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_refinement(adapt, mode));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, tolerance));
    gallery_release(&c);
    return adapt;
}

/* By symmetry, half of one side gives an eighth of the mean of the constant 1. */
FORMULA(half_side, 2, y < 1e-12 && x < 0.5)

TEST(boundary_data_that_jump_at_a_vertex_keep_it)
{
    dgmesh_adapt *adapt = laplace(4, half_side, DGMESH_REFINEMENT_ANISOTROPIC_HP, 1e-9);
    CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 10000));
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(adapt), DGMESH_REASON_CONVERGED);
    CHECK_NEAR(dgmesh_adapt_goal(adapt), 0.125, 1e-9);
    dgmesh_adapt_destroy(adapt);
}

TEST(a_mesh_that_is_fine_in_the_wrong_places_is_coarsened)
{
    dgmesh_adapt *adapt = laplace(24, half_side, DGMESH_REFINEMENT_ANISOTROPIC, 1e-6);
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK_AT_LEAST(dgmesh_adapt_level_count(adapt), 2);
    CHECK_NEAR(dgmesh_adapt_goal(adapt), 0.125, 1e-6);
    CHECK_AT_MOST(last(adapt, DGMESH_FIGURE_DOFS), dgmesh_adapt_figure(adapt, 0, DGMESH_FIGURE_DOFS) / 2);
    dgmesh_adapt_destroy(adapt);
}

FORMULA(constant, 2, 1)

TEST(a_tolerance_below_rounding_ends_the_loop)
{
    for (int i = 0; i < COUNT_OF(MODES); i++) {
        dgmesh_adapt *adapt = laplace(2, constant, MODES[i], 1e-30);
        CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 2000));
        CHECK_OK(dgmesh_adapt_run(adapt));
        CHECK(dgmesh_adapt_reason(adapt) != DGMESH_REASON_CONVERGED);
        CHECK_AT_MOST(dgmesh_adapt_level_count(adapt), 20);
        dgmesh_adapt_destroy(adapt);
    }
}

TEST(threads_do_not_change_the_mesh_that_a_level_leads_to)
{
    double dofs[2];
    for (int threads = 1; threads <= 2; threads++) {
        gallery_run run;
        start(&run, "layers", DGMESH_REFINEMENT_ANISOTROPIC_HP, 3, 1e-9);
        CHECK_OK(dgmesh_adapt_set_threads(run.adapt, 1));
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        CHECK_OK(dgmesh_adapt_set_threads(run.adapt, threads));
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        dofs[threads - 1] = last(run.adapt, DGMESH_FIGURE_DOFS);
        gallery_run_release(&run);
    }
    CHECK_NEAR(dofs[1], dofs[0], 0);
}

TEST(tetrahedra_are_refused_before_the_first_level)
{
    for (int i = 0; i < COUNT_OF(MODES); i++) {
        gallery_run run;
        start(&run, GALLERY_3D[0].name, MODES[i], 1, 1e-3);
        CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "triangles only");
        CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 0);
        gallery_run_release(&run);
    }
}

TEST(other_methods_are_refused_before_the_first_level)
{
    for (int method = DGMESH_METHOD_DWR + 1; dgmesh_method_name(method); method++)
        for (int i = 0; i < COUNT_OF(MODES); i++) {
            gallery_run run;
            start(&run, "cross", MODES[i], 1, 1e-3);
            CHECK_OK(dgmesh_adapt_set_method(run.adapt, method));
            CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED,
                        dgmesh_refinement_name(MODES[i]));
            CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 0);
            gallery_run_release(&run);
        }
}
