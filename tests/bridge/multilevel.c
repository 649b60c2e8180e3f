#include "support/discrete.h"
#include "support/test.h"

static double last(const gallery_run *run, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(run->adapt, DGMESH_LAST_LEVEL, figure);
}

TEST(the_default_needs_few_iterations_on_every_warm_level)
{
    const struct {
        const char *name;
        int degree;
        dgmesh_refinement refinement;
        double most;
    } cases[] = {{"cross", 1, DGMESH_REFINEMENT_H, 8},     {"corner", 5, DGMESH_REFINEMENT_H, 10},
                 {"jump", 2, DGMESH_REFINEMENT_H, 8},      {"edge-3d", 2, DGMESH_REFINEMENT_H, 12},
                 {"advection", 2, DGMESH_REFINEMENT_H, 3}, {"layers", 2, DGMESH_REFINEMENT_H, 15},
                 {"crack", 2, DGMESH_REFINEMENT_HP, 15}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        gallery_run run;
        gallery_run_create(&run, cases[k].name, cases[k].degree, 1e-10);
        CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, cases[k].refinement));
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 6000));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_AT_LEAST(dgmesh_adapt_level_count(run.adapt), 3);
        for (int level = 1; level < dgmesh_adapt_level_count(run.adapt); level++)
            CHECK_AT_MOST(dgmesh_adapt_figure(run.adapt, level, DGMESH_FIGURE_ITERATIONS), cases[k].most);
        gallery_run_release(&run);
    }
}

TEST(the_default_leaves_the_goal_and_its_estimate_as_an_exact_solve_does)
{
    const char *const names[] = {"corner", "smooth"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        gallery_run runs[2];
        for (int exact = 0; exact < 2; exact++) {
            gallery_run_create(&runs[exact], names[k], 2, 1e-12);
            CHECK_OK(dgmesh_adapt_set_refinement(runs[exact].adapt, DGMESH_REFINEMENT_UNIFORM));
            CHECK_OK(dgmesh_adapt_set_max_dofs(runs[exact].adapt, 5000));
            if (exact)
                CHECK_OK(dgmesh_bicgqoi_set_precond(runs[exact].solver, DGMESH_BICGQOI_PRECOND_LU));
            CHECK_OK(dgmesh_adapt_run(runs[exact].adapt));
        }
        const double estimate = last(&runs[1], DGMESH_FIGURE_ERROR_ESTIMATE);
        CHECK_AT_LEAST(last(&runs[0], DGMESH_FIGURE_ITERATIONS), 2);
        CHECK_NEAR(last(&runs[0], DGMESH_FIGURE_GOAL), last(&runs[1], DGMESH_FIGURE_GOAL),
                   last(&runs[0], DGMESH_FIGURE_ALGEBRAIC_ERROR));
        CHECK_NEAR(last(&runs[0], DGMESH_FIGURE_ERROR_ESTIMATE), estimate, 0.05 * estimate);
        gallery_run_release(&runs[0]);
        gallery_run_release(&runs[1]);
    }
}
