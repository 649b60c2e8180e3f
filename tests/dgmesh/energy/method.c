#include "gallery/energy_cover.h"
#include "support/energy.h"
#include "support/test.h"

#include <math.h>

enum {
    LAST = DGMESH_LAST_LEVEL
};

/* u = 1 + x^2 y + y for K = [1 + x, 1/2; 1/2, 2], and 3 along z, with gamma = 1 + y. */
#define CUBIC (1 + x * x * y + y)
#define X_FLUX ((1 + x) * 2 * x * y + (x * x + 1) / 2)
#define CUBIC_TERMS(d, ...)                                                                                  \
    FORMULA(cubic_##d, d, CUBIC)                                                                             \
    FORMULA(diffusion_##d, d, __VA_ARGS__)                                                                   \
    FORMULA(reaction_##d, d, 1 + y)                                                                          \
    FORMULA(source_##d, d, (1 + y) * CUBIC - (2 * y + 4 * x * y + 2 * x))                                    \
    FORMULA(robin_data_##d, d, X_FLUX + 3 * CUBIC)                                                           \
    FORMULA(neumann_data_##d, d, x *y + 2 * (x * x + 1))
CUBIC_TERMS(2, 1 + x, 0.5, 0.5, 2)
CUBIC_TERMS(3, 1 + x, 0.5, 0, 0.5, 2, 0, 0, 0, 3)

static void create_cubic_problem(gallery_case *c, int d)
{
    *c = (gallery_case){.mesh = irregular_unit_mesh(d, 3)};
    CHECK_OK(dgmesh_problem_create(&c->problem, c->mesh));
    const struct {
        dgmesh_term term;
        const char *where;
        dgmesh_term_callback functions[2];
    } terms[] = {{DGMESH_DIFFUSION_TENSOR, NULL, {diffusion_2, diffusion_3}},
                 {DGMESH_REACTION, NULL, {reaction_2, reaction_3}},
                 {DGMESH_SOURCE, NULL, {source_2, source_3}},
                 {DGMESH_EXACT, NULL, {cubic_2, cubic_3}},
                 {DGMESH_DIRICHLET, NULL, {cubic_2, cubic_3}},
                 {DGMESH_NEUMANN, "xmax", {robin_data_2, robin_data_3}},
                 {DGMESH_NEUMANN, "ymax", {neumann_data_2, neumann_data_3}}};
    for (int i = 0; i < COUNT_OF(terms); i++)
        CHECK_OK(dgmesh_problem_set_function(c->problem, terms[i].term, terms[i].where,
                                             terms[i].functions[d - 2], NULL));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_ROBIN, "xmax", 3));
}

TEST(a_polynomial_solution_and_its_goals_come_out_exactly_under_every_condition)
{
    const struct {
        dgmesh_goal kind;
        const char *where;
        double value;
    } goals[] = {{DGMESH_GOAL_MEAN, NULL, 5.0 / 3},
                 {DGMESH_GOAL_BOUNDARY_MEAN, "xmax", 2},
                 {DGMESH_GOAL_FLUX, "xmax", -3},
                 {DGMESH_GOAL_FLUX, "ymin", 8.0 / 3}};
    for (int d = 2; d <= 3; d++)
        for (int i = 0; i < COUNT_OF(goals); i++) {
            gallery_run run;
            create_cubic_problem(&run.known, d);
            CHECK_OK(dgmesh_problem_set_goal(run.known.problem, goals[i].kind, goals[i].where));
            energy_run_start(&run, 3 + i % 2, 1e-9);
            CHECK_OK(dgmesh_adapt_step(run.adapt));
            CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_CONVERGED);
            CHECK_AT_MOST(run_figure(&run, 0, DGMESH_FIGURE_TRUE_ENERGY_ERROR), 1e-11);
            CHECK_NEAR(dgmesh_adapt_goal(run.adapt), goals[i].value, 1e-10);
            gallery_run_release(&run);
        }
}

static void create_membrane(gallery_case *c, int32_t divisions)
{
    CHECK_OK(gallery_unit_mesh(c, 2, divisions));
    CHECK_OK(dgmesh_problem_create(&c->problem, c->mesh));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_SOURCE, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
}

/* The one unknown is 1/12. The eight cells give 1/8, and the four diagonals, from both sides, 2/9. */
TEST(the_estimator_has_the_value_computed_by_hand_and_needs_no_goal)
{
    gallery_run run;
    create_membrane(&run.known, 2);
    energy_run_start(&run, 1, 1e-6);
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK_NEAR(run_figure(&run, 0, DGMESH_FIGURE_DOFS), 1, 0);
    CHECK_NEAR(run_figure(&run, 0, DGMESH_FIGURE_ETA), sqrt(1.0 / 8 + 2.0 / 9), 1e-14);
    CHECK_NEAR(run_figure(&run, 0, DGMESH_FIGURE_ENERGY_CHANGE), 1.0 / 6, 1e-14);
    CHECK(isnan(dgmesh_adapt_goal(run.adapt)) && !dgmesh_adapt_adjoint(run.adapt));
    gallery_run_release(&run);
}

/* The squared energy error is the integral of u, which a series gives, minus that of the solution. */
TEST(convergence_from_a_mesh_without_unknowns_means_an_error_within_the_tolerance)
{
    const double tolerances[] = {1e-2, 1e-3, 1e-4, 1e-5};
    for (int degree = 1; degree <= COUNT_OF(tolerances); degree++) {
        gallery_run run;
        create_membrane(&run.known, 1);
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_INTEGRAL, NULL));
        energy_run_start(&run, degree, tolerances[degree - 1]);
        CHECK_OK(dgmesh_adapt_set_energy_nu(run.adapt, 0));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_CONVERGED);
        double integral = 1.0 / 12;
        for (int k = 9999; k > 0; k -= 2)
            integral -= 16 * tanh(k * M_PI / 2) / pow(k * M_PI, 5);
        const double error = sqrt(integral - dgmesh_adapt_goal(run.adapt));
        CHECK_AT_MOST(error, tolerances[degree - 1]);
        CHECK_AT_LEAST(error, dgmesh_adapt_error_estimate(run.adapt) / 4);
        gallery_run_release(&run);
    }
}

FORMULA(wave, 2, sin(M_PI *x) * sin(M_PI * y))
FORMULA(wave_source, 2, 2 * M_PI * M_PI * sin(M_PI * x) * sin(M_PI * y))

TEST(the_true_error_and_the_changes_obey_galerkin_orthogonality)
{
    gallery_run run;
    create_membrane(&run.known, 3);
    CHECK_OK(dgmesh_problem_set_function(run.known.problem, DGMESH_SOURCE, NULL, wave_source, NULL));
    CHECK_OK(dgmesh_problem_set_function(run.known.problem, DGMESH_EXACT, NULL, wave, NULL));
    energy_run_start(&run, 2, 1e-2);
    CHECK_OK(dgmesh_adapt_set_energy_nu(run.adapt, 0));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK_AT_LEAST(dgmesh_adapt_level_count(run.adapt), 4);
    double square = M_PI * M_PI / 2;
    for (int level = 0; level < dgmesh_adapt_level_count(run.adapt); level++) {
        square -= pow(run_figure(&run, level, DGMESH_FIGURE_ENERGY_CHANGE), 2);
        CHECK_NEAR(run_figure(&run, level, DGMESH_FIGURE_TRUE_ENERGY_ERROR) / sqrt(square), 1, 1e-6);
    }
    gallery_run_release(&run);
}

/* Between the last level and the last with at most a quarter of its cells. */
static double observed_rate(const gallery_run *run)
{
    int level = dgmesh_adapt_level_count(run->adapt) - 1;
    const double cells = run_figure(run, LAST, DGMESH_FIGURE_CELLS);
    while (run_figure(run, level, DGMESH_FIGURE_CELLS) > cells / 4)
        level--;
    return log(run_figure(run, level, DGMESH_FIGURE_TRUE_ENERGY_ERROR) /
               run_figure(run, LAST, DGMESH_FIGURE_TRUE_ENERGY_ERROR)) /
           log(cells / run_figure(run, level, DGMESH_FIGURE_CELLS));
}

STUDY(the_error_falls_at_the_optimal_rate)
{
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 3 : 2); degree++) {
            gallery_run run;
            energy_run_create(&run, d == 2 ? "corner" : "wall-3d", degree, 1e-9);
            CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, d == 2 ? 2000 * degree : 1000 * degree * degree));
            CHECK_OK(dgmesh_adapt_run(run.adapt));
            CHECK_AT_LEAST(observed_rate(&run), 0.9 * degree / d);
            gallery_run_release(&run);
        }
}

STUDY(the_estimate_covers_the_error_on_every_level)
{
    uint64_t seed = 0;
    for (int i = 0; i < 9; i++) {
        gallery_case c;
        manufactured data;
        cover_record record;
        CHECK_OK(i < 6 ? energy_gallery_create(ENERGY_GALLERY[i], &c)
                       : energy_random_problem(&seed, &data, &c));
        CHECK_OK(energy_cover(c.problem, 1 + i % 3, 1000, &record));
        CHECK_AT_LEAST(record.count, 2);
        for (int level = 0; level < record.count; level++)
            CHECK_AT_LEAST(record.ratios[level], 1);
        gallery_release(&c);
    }
}

#define PEAK (pow(x - 0.37, 2) + pow(y - 0.58, 2) + 9e-6)
FORMULA(peak_potential, 2, -log(PEAK) / 4)
FORMULA(peak_source, 2, 9e-6 / (PEAK * PEAK))

TEST(the_estimate_covers_the_error_while_a_narrow_source_is_being_found)
{
    gallery_case c;
    cover_record record;
    create_membrane(&c, 2);
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_SOURCE, NULL, peak_source, NULL));
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_DIRICHLET, NULL, peak_potential, NULL));
    CHECK_OK(dgmesh_problem_set_function(c.problem, DGMESH_EXACT, NULL, peak_potential, NULL));
    CHECK_OK(energy_cover(c.problem, 5, 1500, &record));
    CHECK_AT_LEAST(record.count, 6);
    for (int level = 0; level < record.count; level++)
        CHECK_AT_LEAST(record.ratios[level], 1);
    gallery_release(&c);
}

TEST(a_tolerance_below_rounding_ends_the_loop_unconverged)
{
    gallery_run run;
    create_cubic_problem(&run.known, 2);
    energy_run_start(&run, 3, 1e-16);
    CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 6));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_ROUNDING);
    CHECK_AT_LEAST(dgmesh_adapt_error_estimate(run.adapt),
                   run_figure(&run, LAST, DGMESH_FIGURE_TRUE_ENERGY_ERROR));
    gallery_run_release(&run);
}

TEST(threads_do_not_change_the_result)
{
    double estimates[2];
    for (int i = 0; i < 2; i++) {
        gallery_run run;
        energy_run_create(&run, "crack", 2, 1e-2);
        CHECK_OK(dgmesh_adapt_set_threads(run.adapt, 1 + 2 * i));
        CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, DGMESH_BICGQOI_PRECOND_NONE));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        estimates[i] = dgmesh_adapt_error_estimate(run.adapt);
        gallery_run_release(&run);
    }
    CHECK_NEAR(estimates[0], estimates[1], 0);
}

TEST(a_problem_without_an_energy_norm_is_sent_to_the_other_methods)
{
    const struct {
        dgmesh_term term;
        const char *where, *cause;
        double values[4];
    } cases[] = {{DGMESH_VELOCITY, NULL, "has a velocity", {1, 0}},
                 {DGMESH_REACTION, NULL, "reaction is negative", {-1}},
                 {DGMESH_ROBIN, "xmax", "Robin coefficient is negative", {-1}},
                 {DGMESH_DIFFUSION_TENSOR, NULL, "not positive definite", {1, 0, 0, 0}}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        gallery_run run;
        create_membrane(&run.known, 2);
        CHECK_OK(
            dgmesh_problem_set_values(run.known.problem, cases[i].term, cases[i].where, cases[i].values));
        energy_run_start(&run, 1, 1e-2);
        CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, cases[i].cause);
        CHECK_CONTAINS(test_message(), "dwr or asfem");
        gallery_run_release(&run);
    }
}

TEST(options_that_do_not_suit_the_method_are_refused)
{
    gallery_run run;
    create_membrane(&run.known, 1);
    energy_run_start(&run, 1, 1e-2);
    CHECK_FAILS(dgmesh_adapt_set_energy_mu(run.adapt, 0), DGMESH_ERROR_ARGUMENT, "mu must be positive");
    CHECK_FAILS(dgmesh_adapt_set_energy_nu(run.adapt, NAN), DGMESH_ERROR_ARGUMENT, "nu must be finite");
    CHECK_FAILS(dgmesh_adapt_set_max_bisections(run.adapt, -1), DGMESH_ERROR_ARGUMENT, "at least 0");
    CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, DGMESH_REFINEMENT_HP));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "not with energy");
    CHECK_OK(dgmesh_adapt_set_cell_degrees(run.adapt, (int[]){1, 2}));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "same degree");
    gallery_run_release(&run);
}
