/* Guaranteed intervals against known answers, and the problems that get none. */
#include "gallery/bounds_run.h"
#include "support/test.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>

/* The integral of the solution of -div grad u = 1 on the unit square, from its series. */
static const double TORSION = 0.14057701495515554 / 4;

static void set(dgmesh_problem *problem, dgmesh_term term, const char *where, const char *text)
{
    CHECK_OK(dgmesh_problem_set_formula(problem, term, where, text, NULL));
}

static dgmesh_problem *torsion(int dimension)
{
    dgmesh_mesh *mesh;
    dgmesh_problem *problem;
    CHECK_OK(
        dgmesh_mesh_box(&mesh, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1}, (int32_t[]){2, 2, 1}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_BOUNDARY, "inlet", (double[]){0, 0, 0}, (double[]){0, 1, 1}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "half", (double[]){0, 0, 0}, (double[]){0.5, 1, 1}));
    CHECK_OK(dgmesh_problem_create(&problem, mesh));
    dgmesh_mesh_destroy(mesh);
    set(problem, DGMESH_DIFFUSION, NULL, "1");
    set(problem, DGMESH_SOURCE, NULL, "1");
    set(problem, DGMESH_DIRICHLET, NULL, "0");
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_INTEGRAL, NULL));
    return problem;
}

/* It takes over the problem. */
static dgmesh_adapt *guaranteed(dgmesh_problem *problem, int degree, int levels)
{
    dgmesh_adapt *adapt;
    CHECK_OK(dgmesh_adapt_create(&adapt, problem));
    dgmesh_problem_destroy(problem);
    CHECK_OK(dgmesh_adapt_set_estimate(adapt, DGMESH_ESTIMATE_GUARANTEED));
    CHECK_OK(dgmesh_adapt_set_degree(adapt, degree));
    CHECK_OK(dgmesh_adapt_set_max_levels(adapt, levels));
    CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
    return adapt;
}

static void check_levels(const dgmesh_adapt *adapt, int goal, double exact)
{
    CHECK_AT_LEAST(dgmesh_adapt_level_count(adapt), 1);
    for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++) {
        CHECK_AT_MOST(dgmesh_adapt_goal_figure(adapt, goal, level, DGMESH_FIGURE_LOWER_BOUND), exact);
        CHECK_AT_LEAST(dgmesh_adapt_goal_figure(adapt, goal, level, DGMESH_FIGURE_UPPER_BOUND), exact);
    }
}

TEST(the_interval_closes_on_the_torsion_constant)
{
    for (int refinement = 0; dgmesh_refinement_name(refinement); refinement++) {
        dgmesh_adapt *adapt = guaranteed(torsion(2), 3, 20);
        CHECK_OK(dgmesh_adapt_set_refinement(adapt, refinement));
        CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-7));
        CHECK_OK(dgmesh_adapt_run(adapt));
        CHECK(dgmesh_adapt_converged(adapt));
        check_levels(adapt, 0, TORSION);
        CHECK_NEAR(dgmesh_adapt_goal(adapt) + dgmesh_adapt_error_estimate(adapt),
                   dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_UPPER_BOUND), 1e-16);
        dgmesh_adapt_destroy(adapt);
    }
}

/* Only rounding is left, so the interval would miss if that were not counted. */
TEST(a_solution_in_the_space_is_bounded_to_rounding)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_problem *problem = torsion(dimension);
        set(problem, DGMESH_SOURCE, NULL, "-6");
        set(problem, DGMESH_DIRICHLET, NULL, "3*x^2 + 2*y");
        CHECK_OK(dgmesh_problem_add_goal(problem, "second", DGMESH_GOAL_MEAN, "half"));
        dgmesh_adapt *adapt = guaranteed(problem, 2, 1);
        CHECK_OK(dgmesh_adapt_set_tolerance(adapt, 1e-14));
        CHECK_OK(dgmesh_adapt_run(adapt));
        check_levels(adapt, 0, 2);
        check_levels(adapt, 1, 1.25);
        CHECK_AT_MOST(dgmesh_adapt_error_estimate(adapt), 1e-8);
        dgmesh_adapt_destroy(adapt);
    }
}

static dgmesh_status leave_unsolved(void *context, dgmesh_system *system)
{
    (void)context, (void)system;
    return DGMESH_OK;
}

/* The potentials and the fluxes are zero then, and the imbalances carry nearly the whole bound. */
TEST(the_interval_holds_without_any_linear_solve)
{
    dgmesh_adapt *adapt = guaranteed(torsion(2), 1, 4);
    CHECK_OK(dgmesh_adapt_set_refinement(adapt, DGMESH_REFINEMENT_UNIFORM));
    CHECK_OK(dgmesh_adapt_set_solver(adapt, leave_unsolved, NULL, NULL));
    CHECK_OK(dgmesh_adapt_run(adapt));
    CHECK(!dgmesh_adapt_converged(adapt));
    check_levels(adapt, 0, TORSION);
    dgmesh_adapt_destroy(adapt);
}

/* The function is harmonic, and the first meshes are far from holding its values. */
TEST(dirichlet_values_between_the_vertices_count)
{
    dgmesh_problem *problem = torsion(2);
    set(problem, DGMESH_SOURCE, NULL, "0");
    set(problem, DGMESH_DIRICHLET, NULL, "1 + cos(8*x)*cosh(8*y)/1000");
    dgmesh_adapt *adapt = guaranteed(problem, 1, 6);
    CHECK_OK(dgmesh_adapt_run(adapt));
    check_levels(adapt, 0, 1 + sin(8) * sinh(8) / 64000);
    dgmesh_adapt_destroy(adapt);
}

TEST(seeded_intervals_hold_their_answers)
{
    int intervals = 0;
    for (int seed = 1; seed <= 24; seed++) {
        const bounds_plan plan = {&BOUNDS_KINDS[seed % 2],
                                  seed % 4 < 2 ? DGMESH_REFINEMENT_H : DGMESH_REFINEMENT_HP,
                                  (uint64_t)seed,
                                  seed % 3 == 0,
                                  300,
                                  NULL};
        bounds_outcome outcome;
        CHECK_OK(bounds_run(&plan, &outcome));
        CHECK(!outcome.is_refused);
        CHECK_EQUAL(outcome.misses, 0);
        intervals += outcome.intervals;
    }
    CHECK_AT_LEAST(intervals, 40);
}

static void check_refusal(dgmesh_problem *problem, dgmesh_method method, const char *reason)
{
    dgmesh_adapt *adapt = guaranteed(problem, 1, 1);
    CHECK_OK(dgmesh_adapt_set_method(adapt, method));
    CHECK_FAILS(dgmesh_adapt_run(adapt), DGMESH_ERROR_UNSUPPORTED, reason);
    CHECK_CONTAINS(test_message(), "no guaranteed bound");
    CHECK_EQUAL(dgmesh_adapt_level_count(adapt), 0);
    dgmesh_adapt_destroy(adapt);
}

TEST(terms_that_break_an_assumption_are_named)
{
    static const struct {
        dgmesh_term term;
        const char *where, *text, *reason;
    } CASES[] = {{DGMESH_DIFFUSION, NULL, "x", "positive definite"},
                 {DGMESH_REACTION, "half", "-1", "reaction may be negative"},
                 {DGMESH_VELOCITY, NULL, "x, 0", "half the divergence"},
                 {DGMESH_VELOCITY, NULL, "x < 0.3 ? 1 : 2, 0", "velocity may jump"},
                 {DGMESH_VELOCITY, "half", "1, 0", "from one region to the next"},
                 {DGMESH_SOURCE, NULL, "x^-0.25", "cannot be shown to be finite"},
                 {DGMESH_ROBIN, "inlet", "-0.1", "Robin coefficient may be negative"},
                 {DGMESH_DIRICHLET, "inlet", "1", "values may jump"},
                 {DGMESH_DIRICHLET, NULL, "x < 0.3 ? 0 : 1", "values may jump"},
                 {DGMESH_DIRICHLET, NULL, "sqrt(x)", "unbounded slope"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        dgmesh_problem *problem = torsion(2);
        set(problem, CASES[i].term, CASES[i].where, CASES[i].text);
        check_refusal(problem, DGMESH_METHOD_DWR, CASES[i].reason);
    }
}

FORMULA(sampled, 2, x)

TEST(questions_without_a_bound_are_refused)
{
    check_refusal(torsion(2), DGMESH_METHOD_ASFEM, "needs the method dwr");
    dgmesh_problem *problem = torsion(2);
    CHECK_OK(dgmesh_problem_set_function(problem, DGMESH_SOURCE, NULL, sampled, NULL));
    check_refusal(problem, DGMESH_METHOD_DWR, "the source is a callback");
    problem = torsion(2);
    CHECK_OK(dgmesh_problem_set_goal(problem, DGMESH_GOAL_FLUX, "inlet"));
    check_refusal(problem, DGMESH_METHOD_DWR, "no finite bound");
    problem = torsion(2);
    set(problem, DGMESH_VELOCITY, NULL, "1, 0");
    set(problem, DGMESH_NEUMANN, "inlet", "0");
    check_refusal(problem, DGMESH_METHOD_DWR, "the flow may enter");
}
