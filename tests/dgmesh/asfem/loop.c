#include "bridge/options.h"
#include "gallery/random_problem.h"
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void create(gallery_run *run, const char *name, int degree, int64_t max_dofs)
{
    gallery_run_create(run, name, degree, 1e-10);
    CHECK_OK(dgmesh_adapt_set_method(run->adapt, DGMESH_METHOD_ASFEM));
    CHECK_OK(dgmesh_adapt_set_max_dofs(run->adapt, max_dofs));
}

static double figure(const gallery_run *run, int level, dgmesh_figure which)
{
    return dgmesh_adapt_figure(run->adapt, level, which);
}

STUDY(the_goal_converges_like_one_over_n_on_the_cross)
{
    for (int estimator = DGMESH_ASFEM_ADJOINT_DG; estimator <= DGMESH_ASFEM_ADJOINT_RESIDUAL; estimator++) {
        gallery_run run;
        create(&run, "cross", 1, 9000);
        CHECK_OK(dgmesh_adapt_set_asfem_estimator(run.adapt, (dgmesh_asfem_estimator)estimator));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        const int last = dgmesh_adapt_level_count(run.adapt) - 1;
        CHECK_NEAR(log(gallery_run_error(&run, 2) / gallery_run_error(&run, last)) /
                       log(figure(&run, last, DGMESH_FIGURE_DOFS) / figure(&run, 2, DGMESH_FIGURE_DOFS)),
                   1, 0.25);
        gallery_run_release(&run);
    }
}

TEST(marking_for_the_goal_beats_marking_for_the_energy)
{
    double errors[3];
    for (int estimator = 0; estimator < 3; estimator++) {
        gallery_run run;
        create(&run, "advection", 1, 4000);
        CHECK_OK(dgmesh_adapt_set_asfem_estimator(run.adapt, (dgmesh_asfem_estimator)estimator));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        errors[estimator] = gallery_run_error(&run, DGMESH_LAST_LEVEL);
        gallery_run_release(&run);
    }
    CHECK_AT_MOST(errors[DGMESH_ASFEM_ADJOINT_DG], errors[DGMESH_ASFEM_ENERGY] / 5);
    CHECK_AT_MOST(errors[DGMESH_ASFEM_ADJOINT_RESIDUAL], errors[DGMESH_ASFEM_ENERGY] / 5);
}

TEST(the_estimate_covers_the_error_with_every_kind_of_term_and_goal)
{
    for (uint64_t seed = 0; seed < 18; seed++) {
        manufactured data;
        gallery_case c;
        dgmesh_adapt *adapt;
        CHECK_OK(gallery_random_problem(seed, &data, &c));
        CHECK_OK(dgmesh_adapt_create(&adapt, c.problem));
        CHECK_OK(dgmesh_bicgqoi_attach(adapt, NULL));
        CHECK_OK(dgmesh_adapt_set_method(adapt, DGMESH_METHOD_ASFEM));
        CHECK_OK(dgmesh_adapt_set_degree(adapt, 1 + (int)(seed % 2)));
        CHECK_OK(dgmesh_adapt_set_asfem_enrichment(adapt, (int)(seed / 2 % 2)));
        CHECK_OK(dgmesh_adapt_set_asfem_estimator(adapt, (dgmesh_asfem_estimator)(seed % 3)));
        CHECK_OK(dgmesh_adapt_set_scheme(adapt, (dgmesh_scheme)(seed / 3 % 3)));
        CHECK_OK(dgmesh_adapt_set_max_dofs(adapt, 1000));
        CHECK_OK(dgmesh_adapt_run(adapt));
        for (int level = 0; level < dgmesh_adapt_level_count(adapt); level++)
            CHECK_AT_MOST(fabs(dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_TRUE_GOAL_ERROR)),
                          dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE));
        dgmesh_adapt_destroy(adapt);
        gallery_release(&c);
    }
}

static double first_goal(const char *name, dgmesh_bicgqoi_precond precond, double *iterations)
{
    gallery_run run;
    create(&run, name, 2, 1);
    CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, precond));
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    const double goal = dgmesh_adapt_goal(run.adapt);
    *iterations = figure(&run, 0, DGMESH_FIGURE_ITERATIONS);
    gallery_run_release(&run);
    return goal;
}

TEST(the_block_preconditioner_finds_the_goal_of_exact_lu)
{
    static const char *const names[] = {"smooth", "advection", "wall-3d", "plume-3d"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        double iterations;
        const double exact = first_goal(names[k], DGMESH_BICGQOI_PRECOND_LU, &iterations);
        CHECK_AT_MOST(iterations, 3);
        CHECK_NEAR(first_goal(names[k], DGMESH_BICGQOI_PRECOND_MULTILEVEL, &iterations), exact, 1e-10);
        CHECK_AT_LEAST(iterations, 4);
        CHECK_AT_MOST(iterations, 200);
    }
}

/* Stands between the loop and the bridge. */
typedef struct {
    dgmesh_bicgqoi options;
    int calls, failing_call;
    const dgmesh_system *gram;
    const void *gram_precond;
    int reuses;
    double starting_goal;
} observer;

static dgmesh_status observe(void *context, dgmesh_system *system)
{
    observer *o = context;
    if (++o->calls == o->failing_call)
        return dgmesh_fail(DGMESH_ERROR_CALLBACK, "out of order");
    o->reuses += system == o->gram && o->gram_precond && dgmesh_system_kept(system) == o->gram_precond;
    if (!dgmesh_system_gram(system))
        return bridge_solve(&o->options, system);

    o->gram = dgmesh_system_gram(system);
    CHECK(dgmesh_system_is_symmetric(system));
    CHECK_EQUAL(dgmesh_system_size(o->gram) + dgmesh_system_size(dgmesh_system_schur(system)),
                dgmesh_system_size(system));
    o->starting_goal = 0;
    for (int32_t i = 0; i < dgmesh_system_size(system); i++)
        o->starting_goal += dgmesh_system_goal(system)[i] * dgmesh_system_primal(system)[i];
    const dgmesh_status status = bridge_solve(&o->options, system);
    o->gram_precond = dgmesh_system_kept(o->gram);
    return status;
}

static void create_observed(gallery_run *run, observer *o)
{
    create(run, "cross", 2, 100000);
    CHECK_OK(dgmesh_bicgqoi_set_precond(run->solver, DGMESH_BICGQOI_PRECOND_MULTILEVEL));
    o->options = *run->solver;
    CHECK_OK(dgmesh_adapt_set_solver(run->adapt, observe, o, NULL));
    CHECK_OK(dgmesh_adapt_set_asfem_estimator(run->adapt, DGMESH_ASFEM_ADJOINT_RESIDUAL));
}

TEST(a_level_starts_from_the_last_and_estimator_b_reuses_the_gram_preconditioner)
{
    gallery_run run;
    observer o = {0};
    create_observed(&run, &o);
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK_EQUAL(o.calls, 6);
    CHECK_EQUAL(o.reuses, 2);
    CHECK_NEAR(o.starting_goal, figure(&run, 0, DGMESH_FIGURE_GOAL), 1e-9);
    gallery_run_release(&run);
}

TEST(a_failure_in_any_of_the_three_solves_leaves_the_last_level)
{
    gallery_run run;
    observer undisturbed = {0};
    create_observed(&run, &undisturbed);
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    const double goal = dgmesh_adapt_goal(run.adapt);
    gallery_run_release(&run);

    for (int call = 4; call <= 6; call++) {
        observer o = {.failing_call = call};
        create_observed(&run, &o);
        CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_CALLBACK, "out of order");
        CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 1);
        CHECK_OK(dgmesh_adapt_step(run.adapt));
        CHECK_NEAR(dgmesh_adapt_goal(run.adapt), goal, 0);
        gallery_run_release(&run);
    }
}

TEST(a_solver_that_is_cut_short_does_not_give_a_false_stop)
{
    gallery_run run;
    create(&run, "advection", 2, 1500);
    CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, DGMESH_BICGQOI_PRECOND_MULTILEVEL));
    CHECK_OK(dgmesh_bicgqoi_set_max_iterations(run.solver, 12));
    CHECK_OK(dgmesh_adapt_set_tolerance(run.adapt, 1e-4));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK(dgmesh_adapt_reason(run.adapt) != DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(&run, DGMESH_LAST_LEVEL), dgmesh_adapt_error_estimate(run.adapt));
    gallery_run_release(&run);
}

TEST(options_that_do_not_suit_are_refused_with_the_cause)
{
    gallery_run run;
    create(&run, "smooth", 12, 1);
    CHECK_FAILS(dgmesh_adapt_set_asfem_enrichment(run.adapt, 2), DGMESH_ERROR_ARGUMENT, "0 or 1, not 2");
    CHECK_FAILS(dgmesh_adapt_set_asfem_estimator(run.adapt, (dgmesh_asfem_estimator)3), DGMESH_ERROR_ARGUMENT,
                "3 is not");
    CHECK_OK(dgmesh_adapt_set_asfem_enrichment(run.adapt, 1));
    CHECK_FAILS(dgmesh_adapt_step(run.adapt), DGMESH_ERROR_UNSUPPORTED, "would have degree 13");

    int *degrees = TEST_ARRAY(int, run.known.mesh->cell_count);
    for (int32_t cell = 0; cell < run.known.mesh->cell_count; cell++)
        degrees[cell] = 1 + (cell == 4);
    CHECK_OK(dgmesh_adapt_set_cell_degrees(run.adapt, degrees));
    CHECK_FAILS(dgmesh_adapt_step(run.adapt), DGMESH_ERROR_UNSUPPORTED, "cell 4 has 2");

    CHECK_OK(dgmesh_adapt_set_degree(run.adapt, 1));
    CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, DGMESH_REFINEMENT_HP));
    CHECK_FAILS(dgmesh_adapt_step(run.adapt), DGMESH_ERROR_UNSUPPORTED, "not with asfem");

    CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, DGMESH_REFINEMENT_UNIFORM));
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK_FAILS(dgmesh_adapt_set_asfem_enrichment(run.adapt, 0), DGMESH_ERROR_ARGUMENT,
                "after the first level");
    gallery_run_release(&run);
}
