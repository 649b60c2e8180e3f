/* One test for each kind of error that the residuals of one level do not show. */
#include "gallery/trial_run.h"
#include "support/test.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <string.h>

static const trial_kind *kind_named(const char *name)
{
    const trial_kind *kind = TRIAL_KINDS;
    while (strcmp(kind->name, name) != 0)
        kind++;
    return kind;
}

/* The next plane trial of a variant after *seed. */
static int find_variant(trial *t, const char *kind, const char *variant, uint64_t *seed)
{
    for (;;) {
        const int status = trial_create(t, kind_named(kind), ++*seed, 2);
        if (status != DGMESH_OK || strcmp(t->variant, variant) == 0)
            return status;
        trial_release(t);
    }
}

static int run(dgmesh_adapt **adapt, const dgmesh_problem *problem, int degree, double tolerance,
               int64_t dofs)
{
    dgmesh_adapt_create(adapt, problem);
    dgmesh_bicgqoi_attach(*adapt, NULL);
    dgmesh_adapt_set_degree(*adapt, degree);
    dgmesh_adapt_set_tolerance(*adapt, tolerance);
    dgmesh_adapt_set_max_dofs(*adapt, dofs);
    return dgmesh_adapt_run(*adapt);
}

/* Also on the levels that nothing has confirmed, so the estimate itself must see the error. */
static void check_levels(const dgmesh_adapt *adapt, double goal, double uncertainty)
{
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
        CHECK_AT_MOST(fabs(dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_GOAL) - goal),
                      dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE) + uncertainty);
}

static void check_every_level(const char *kind, const char *variant, int64_t dofs)
{
    uint64_t seed = 0;
    for (int degree = 2; degree <= 4; degree++) {
        trial t;
        dgmesh_adapt *adapt;
        CHECK_OK(find_variant(&t, kind, variant, &seed));
        CHECK_OK(run(&adapt, t.known.problem, degree, 1e-8 * fabs(t.known.goal), dofs));
        check_levels(adapt, t.known.goal, t.known.uncertainty);
        dgmesh_adapt_destroy(adapt);
        trial_release(&t);
    }
}

TEST(the_estimate_sees_a_layer_at_a_robin_or_neumann_wall)
{
    check_every_level("electrode", "kinetic", 2000);
    check_every_level("electrode", "heated", 2000);
}

STUDY(the_estimate_sees_a_layer_that_is_smeared_along_a_wall)
{
    check_every_level("electrode", "shear", 12000);
}

TEST(the_estimate_sees_the_current_through_the_corners_of_a_checkerboard)
{
    check_every_level("checkerboard", "regular", 2000);
    check_every_level("checkerboard", "two-phase", 2000);
}

STUDY(the_estimate_sees_singular_data_along_a_boundary)
{
    check_every_level("boundary-line", "source", 3000);
    check_every_level("boundary-line", "degenerate", 2000);
}

TEST(the_estimate_sees_an_insulating_film_inside_cells)
{
    check_every_level("narrow", "film", 4000);
}

TEST(the_estimate_sees_a_current_that_spreads_from_a_pinhole)
{
    check_every_level("pinhole", "wire", 3000);
    check_every_level("pinhole", "window", 3000);
    check_every_level("pinhole", "heated-hole", 3000);
    check_every_level("pinhole", "heated-core", 3000);
}

/* Laplace's equation on a strip of 10 by 1 with hot ends. The sides of a tiny probe go on as rows of slivers.
 */
TEST(the_estimate_sees_slivers_lock_the_solution_along_their_length)
{
    const double a = 1e-4;
    double ticks[22 + 4] = {[22] = -0.5, -a, a, 0.5};
    for (int i = 0; i <= 10; i++) {
        ticks[11 + i] = fmax(a, i / 2.0);
        ticks[10 - i] = -ticks[11 + i];
    }
    gallery_case c = {0};
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_mesh_grid(&c.mesh, 2, ticks, (int32_t[]){21, 3}));
    CHECK_OK(dgmesh_mesh_tag_box(c.mesh, DGMESH_REGION, "probe", (double[]){-a, -a}, (double[]){a, a}));
    CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, NULL, 0));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, "xmin", 1));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, "xmax", 1));
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_MEAN, "probe"));
    CHECK_OK(run(&adapt, c.problem, 3, 1e-14, 17000));
    check_levels(adapt, 4 / M_PI / cosh(5 * M_PI), 0);
    dgmesh_adapt_destroy(adapt);
    gallery_release(&c);
}

static void check_scheme(dgmesh_scheme scheme)
{
    gallery_case c = {0};
    dgmesh_adapt *adapt;
    CHECK_OK(gallery_round_problem(&c, &(round_body){2, 7, .outer = 1}));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_SOURCE, NULL, 1));
    CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, NULL, 0));
    CHECK_OK(dgmesh_problem_set_formula(c.problem, DGMESH_GOAL_WEIGHT, NULL, "sqrt(1 - x^2 - y^2)", NULL));
    CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_MEAN, NULL));
    CHECK_OK(dgmesh_adapt_create(&adapt, c.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_scheme(adapt, scheme));
    CHECK_OK(dgmesh_adapt_set_refinement(adapt, DGMESH_REFINEMENT_HP));
    CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-12));
    CHECK_OK(dgmesh_adapt_set_max_levels(adapt, 8));
    CHECK_OK(dgmesh_adapt_run(adapt));
    check_levels(adapt, 0.1, 0);
    dgmesh_adapt_destroy(adapt);
    gallery_release(&c);
}

TEST(every_scheme_sees_a_weight_with_the_edge_of_a_square_root)
{
    check_scheme(DGMESH_SCHEME_SIPG);
    check_scheme(DGMESH_SCHEME_NIPG);
    check_scheme(DGMESH_SCHEME_IIPG);
}

static void check_stops_within(int64_t dofs, const char *kind, int setting, uint64_t seed, int *stops)
{
    const trial_plan plan = {kind_named(kind), &TRIAL_SETTINGS[setting], seed, dofs, INFINITY, NULL};
    trial_outcome outcome;
    CHECK_OK(trial_run(&plan, &outcome));
    CHECK(outcome.false_stops == 0);
    *stops += outcome.stops;
}

static void check_stops(const char *kind, int setting, uint64_t seed, int *stops)
{
    check_stops_within(2500, kind, setting, seed, stops);
}

/* The seeds give runs whose estimates fall while the goal is wrong by orders of magnitude. */
TEST(slow_escape_does_not_stop_before_the_goal_has_a_digit)
{
    int stops = 0;
    check_stops("escape", 3, 1, &stops);
    check_stops("escape", 4, 1, &stops);
    check_stops("escape", 5, 3, &stops);
    check_stops("escape", 5, 4, &stops);
    CHECK(stops > 0);
}

STUDY(a_locked_solution_does_not_stop)
{
    int stops = 0;
    check_stops("anisotropy", 0, 2, &stops);
    check_stops("anisotropy", 2, 6, &stops);
    check_stops("anisotropy", 7, 9, &stops);
    check_stops_within(5000, "anisotropy", 8, 1009, &stops);
    check_stops("anisotropy", 7, 3012, &stops);
    CHECK(stops > 0);
}

/* The goal lacks exp(-Peclet), which linear cells with Peclet numbers near 2 do not pass on. */
TEST(a_tail_that_diffuses_upstream_is_not_lost)
{
    int stops = 0;
    check_stops("layer", 0, 222, &stops);
    check_stops("layer", 0, 228, &stops);
    check_stops("layer", 6, 207, &stops);
    check_stops("upstream", 0, 1, &stops);
    check_stops("upstream", 1, 1, &stops);
    CHECK(stops > 8);
}

TEST(a_sheet_in_a_flow_waits_for_its_layer)
{
    int stops = 0;
    check_stops("sheet", 1, 4005, &stops);
    check_stops("sheet", 3, 4005, &stops);
    CHECK(stops > 0);
}

/* Carried through the map of each cell in turn, the metric would grow without end round the hole. */
TEST(the_grading_of_sizes_ends_on_a_curved_mesh)
{
    int stops = 0;
    check_stops("conductor", 4, 5003, &stops);
    CHECK(stops > 0);
}

TEST(a_point_goal_next_to_a_point_source_waits_for_cells_between_them)
{
    int stops = 0;
    check_stops("well", 2, 1004, &stops);
}

TEST(slivers_round_a_wire_or_along_a_strip_do_not_stop_too_early)
{
    int stops = 0;
    check_stops_within(5000, "curved", 0, 205, &stops);
    check_stops_within(3000, "strip", 0, 1011, &stops);
    CHECK(stops > 2);
}

TEST(two_short_rules_that_agree_by_chance_on_a_peak_do_not_stop)
{
    int stops = 0;
    check_stops("narrow", 5, 1010, &stops);
    CHECK(stops > 0);
}

/* With these seeds a vertex comes to lie nearer to the jump than any point of the rules. */
TEST(a_jump_next_to_a_corner_of_a_face_is_not_lost)
{
    int stops = 0;
    check_stops("edge", 0, 144, &stops);
    check_stops("edge", 1, 134, &stops);
    check_stops("edge", 2, 166, &stops);
    check_stops("edge", 3, 124, &stops);
    check_stops("edge", 4, 108, &stops);
    CHECK(stops > 8);
}

TEST(the_method_energy_does_not_stop_on_a_film_that_it_ignores)
{
    int stops = 0;
    check_stops("narrow", 8, 124, &stops);
}

/* With these seeds the leak is negative. */
TEST(the_method_energy_outlasts_a_matrix_that_rounding_has_made_indefinite)
{
    int stops = 0;
    check_stops("contrast", 7, 223, &stops);
    check_stops("contrast", 8, 219, &stops);
}

STUDY(no_stop_is_false_in_a_slice_of_the_trials)
{
    int stops = 0;
    for (int k = 0; k < TRIAL_KIND_COUNT; k++)
        for (int setting = 0; setting < 5; setting += 2)
            check_stops(TRIAL_KINDS[k].name, setting, 3, &stops);
    CHECK(stops > 50);
}

TEST(an_estimate_within_the_tolerance_waits_for_a_finer_level)
{
    gallery_case c;
    dgmesh_adapt *adapt;
    CHECK_OK(gallery_create("analytic", &c));
    CHECK_OK(run(&adapt, c.problem, 3, 1, 1));
    CHECK(dgmesh_adapt_reason(adapt) == DGMESH_REASON_MAX_DOFS && dgmesh_adapt_error_estimate(adapt) < 1);
    CHECK(dgmesh_adapt_advice(adapt) && strstr(dgmesh_adapt_advice(adapt), "not confirmed"));
    CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 10000));
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK(dgmesh_adapt_converged(adapt) && !dgmesh_adapt_advice(adapt));
    CHECK_AT_MOST(dgmesh_adapt_level_count(adapt), 3);
    dgmesh_adapt_destroy(adapt);
    gallery_release(&c);
}

/* The first weight cancels by symmetry; the second lies where hardly anything arrives. */
TEST(goals_that_are_zero_still_converge)
{
    const char *const weights[] = {"y - 0.5", "x < 0.25"};
    for (int i = 0; i < 2; i++) {
        gallery_case c = {0};
        dgmesh_adapt *adapt;
        CHECK_OK(gallery_unit_mesh(&c, 2, 4));
        CHECK_OK(dgmesh_problem_create(&c.problem, c.mesh));
        CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIFFUSION, NULL, 0.01));
        CHECK_OK(dgmesh_problem_set_formula(c.problem, DGMESH_VELOCITY, NULL, "1, 0", NULL));
        CHECK_OK(dgmesh_problem_set_formula(c.problem, DGMESH_SOURCE, NULL, "x > 0.75", NULL));
        CHECK_OK(dgmesh_problem_set_value(c.problem, DGMESH_DIRICHLET, NULL, 0));
        CHECK_OK(dgmesh_problem_set_formula(c.problem, DGMESH_GOAL_WEIGHT, NULL, weights[i], NULL));
        CHECK_OK(dgmesh_problem_set_goal(c.problem, DGMESH_GOAL_MEAN, NULL));
        CHECK_OK(run(&adapt, c.problem, 3, 1e-4, 20000));
        CHECK(dgmesh_adapt_converged(adapt));
        CHECK_AT_MOST(fabs(dgmesh_adapt_goal(adapt)), 1e-4);
        dgmesh_adapt_destroy(adapt);
        gallery_release(&c);
    }
}
