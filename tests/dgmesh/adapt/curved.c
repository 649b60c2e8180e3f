/* The loop on exact curved cells. */
#include "support/energy.h"
#include "support/test.h"

#include <math.h>

static void run_to_convergence(gallery_run *run, double tolerance)
{
    CHECK_OK(dgmesh_adapt_run(run->adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run->adapt), DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(run, DGMESH_LAST_LEVEL), tolerance);
    CHECK(dgmesh_adapt_figure(run->adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_GEOMETRY_ERROR) == 0);
    CHECK(dgmesh_adapt_advice(run->adapt) == NULL);
}

TEST(seven_sides_to_a_circle_give_ten_digits_under_each_refinement)
{
    const dgmesh_refinement refinements[] = {DGMESH_REFINEMENT_H, DGMESH_REFINEMENT_HP,
                                             DGMESH_REFINEMENT_ANISOTROPIC, DGMESH_REFINEMENT_ANISOTROPIC_HP};
    for (int i = 0; i < COUNT_OF(refinements); i++) {
        gallery_run run;
        gallery_run_create(&run, "curved-coax", 5, 5e-10);
        CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, refinements[i]));
        run_to_convergence(&run, 5e-10);
        gallery_run_release(&run);
    }
}

FORMULA(core_diffusion, 2, hypot(x, y) < 1 ? 10 : 1)

TEST(a_formula_may_jump_across_a_curved_face)
{
    gallery_run run = {0};
    CHECK_OK(gallery_create("curved-inclusion", &run.known));
    CHECK_OK(dgmesh_problem_set_function(run.known.problem, DGMESH_DIFFUSION, NULL, core_diffusion, NULL));
    CHECK_OK(dgmesh_adapt_create(&run.adapt, run.known.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(run.adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, DGMESH_REFINEMENT_ANISOTROPIC_HP));
    CHECK_OK(dgmesh_adapt_set_tolerance(run.adapt, 1e-9));
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 5000));
    run_to_convergence(&run, 1e-9);
    gallery_run_release(&run);
}

TEST(asfem_follows_curved_cells)
{
    const char *const names[] = {"curved-inclusion", "curved-stream", "curved-pellet-3d"};
    const double tolerances[] = {1e-6, 1e-5, 1e-3};
    for (int i = 0; i < COUNT_OF(names); i++) {
        gallery_run run;
        gallery_run_create(&run, names[i], 4, tolerances[i]);
        CHECK_OK(dgmesh_adapt_set_method(run.adapt, DGMESH_METHOD_ASFEM));
        run_to_convergence(&run, tolerances[i]);
        gallery_run_release(&run);
    }
}

FORMULA(coax_solution, 2, log2(2 * hypot(x, y)))
FORMULA(shell_solution, 3, 2 - 1 / sqrt(x * x + y * y + z * z))

static void create_energy_run(gallery_run *run, int dimension, int degree, double tolerance)
{
    CHECK_OK(gallery_create(dimension == 2 ? "curved-coax" : "curved-shell-3d", &run->known));
    CHECK_OK(dgmesh_problem_set_function(run->known.problem, DGMESH_EXACT, NULL,
                                         dimension == 2 ? coax_solution : shell_solution, NULL));
    energy_run_start(run, degree, tolerance);
}

STUDY(the_energy_estimate_covers_the_error_on_curved_cells)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        gallery_run run;
        create_energy_run(&run, dimension, 3, dimension == 2 ? 3e-4 : 0.1);
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK(dgmesh_adapt_converged(run.adapt));
        double ratio = 0;
        for (int level = 0; level < dgmesh_adapt_level_count(run.adapt); level++) {
            ratio = dgmesh_adapt_figure(run.adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE) /
                    dgmesh_adapt_figure(run.adapt, level, DGMESH_FIGURE_TRUE_ENERGY_ERROR);
            CHECK_AT_LEAST(ratio, 1);
        }
        CHECK_AT_MOST(ratio, 10);
        gallery_run_release(&run);
    }
}

static dgmesh_status record_bound(void *context, dgmesh_system *system)
{
    int is_guaranteed;
    CHECK_OK(dgmesh_system_eigenvalue_bound(system, DGMESH_EIGENVALUE_PATCH, context, &is_guaranteed));
    CHECK_AT_MOST(*(double *)context, dense_smallest_eigenvalue(system));
    return DGMESH_OK;
}

/* The map shrinks some cells, so the bound of the straight mesh need not hold. */
TEST(the_bound_of_the_eigenvalues_allows_for_the_map)
{
    const round_body ring = {2, 7, 0.5, 1, .is_hollow = 1};
    double bounds[2] = {0, 0};
    for (int is_curved = 0; is_curved < 2; is_curved++) {
        gallery_run run = {0};
        CHECK_OK(is_curved ? gallery_round_problem(&run.known, &ring) : round_mesh(&run.known.mesh, &ring));
        if (!is_curved)
            CHECK_OK(dgmesh_problem_create(&run.known.problem, run.known.mesh));
        CHECK_OK(dgmesh_problem_set_value(run.known.problem, DGMESH_DIFFUSION, NULL, 1));
        CHECK_OK(dgmesh_problem_set_value(run.known.problem, DGMESH_DIRICHLET, NULL, 0));
        energy_run_start(&run, 3, 1);
        CHECK_OK(dgmesh_adapt_set_solver(run.adapt, record_bound, &bounds[is_curved], NULL));
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        gallery_run_release(&run);
    }
    CHECK_NEAR(bounds[1] / bounds[0], 0.5, 0.4);
}

/* With u = 1 only the volume is computed, so the whole error is that of the rule. */
TEST(the_error_of_the_rule_on_curved_cells_is_in_the_estimate)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        gallery_run run = {0};
        CHECK_OK(gallery_round_problem(&run.known, &(round_body){dimension, 4, .outer = 1}));
        run.known.goal = dimension == 2 ? M_PI : 4 * M_PI / 3;
        CHECK_OK(dgmesh_problem_set_value(run.known.problem, DGMESH_DIRICHLET, NULL, 1));
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_INTEGRAL, NULL));
        CHECK_OK(dgmesh_adapt_create(&run.adapt, run.known.problem));
        CHECK_OK(dgmesh_bicgqoi_attach(run.adapt, NULL));
        CHECK_OK(dgmesh_adapt_set_degree(run.adapt, 1));
        CHECK_OK(dgmesh_adapt_set_tolerance(run.adapt, 1e-10));
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        const double error = gallery_run_error(&run, 0);
        CHECK_AT_LEAST(error, 1e-7);
        CHECK_AT_LEAST(dgmesh_adapt_error_estimate(run.adapt), error);
        CHECK_NEAR(dgmesh_adapt_figure(run.adapt, 0, DGMESH_FIGURE_CORRECTED_GOAL), run.known.goal,
                   error / 5);
        gallery_run_release(&run);
    }
}

TEST(a_field_is_evaluated_at_true_points)
{
    gallery_run run;
    create_energy_run(&run, 2, 6, 1e-6);
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    dgmesh_field *u = dgmesh_adapt_solution(run.adapt);
    double value = 0;
    for (int i = 0; i < 40; i++) {
        const double radius = 0.5 + 0.125 * (i % 5), point[] = {radius * cos(i), radius * sin(i)};
        CHECK_OK(dgmesh_field_evaluate(u, 1, point, &value));
        CHECK_NEAR(value, log2(2 * radius), 1e-6);
    }
    const double in_hole[] = {0.49 * cos(M_PI / 7), 0.49 * sin(M_PI / 7)}; /* but in a straight cell */
    CHECK_FAILS(dgmesh_field_evaluate(u, 1, in_hole, &value), DGMESH_ERROR_ARGUMENT, "outside");
    gallery_run_release(&run);
}
