#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void check_converges(gallery_run *run, double tolerance)
{
    CHECK_OK(dgmesh_adapt_run(run->adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run->adapt), DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(run, DGMESH_LAST_LEVEL), tolerance);
    gallery_run_release(run);
}

/* The last criterion is for the method energy alone. */
TEST(every_criterion_brings_the_loop_to_its_tolerance)
{
    for (int stop = 0; stop < DGMESH_BICGQOI_STOP_TRUE_ERROR; stop++) {
        gallery_run run;
        gallery_run_create(&run, "corner", 2, 1e-4);
        CHECK_OK(dgmesh_bicgqoi_set_stop(run.solver, stop));
        CHECK_OK(dgmesh_bicgqoi_set_factor(run.solver, stop == DGMESH_BICGQOI_STOP_ZETA ? 1e-5 : 0.01));
        check_converges(&run, 1e-4);
    }
}

TEST(every_method_and_preconditioner_does_too)
{
    for (int method = 0; bicgqoi_method_name(method); method++)
        for (int precond = 0; dgmesh_bicgqoi_precond_name(precond); precond++) {
            gallery_run run;
            gallery_run_create(&run, "corner", 1, 1e-2);
            CHECK_OK(dgmesh_bicgqoi_set_method(run.solver, method));
            CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, precond));
            check_converges(&run, 1e-2);
        }
}

static bicgqoi_status record_first_goal(void *context, bicgqoi_iteration *iteration)
{
    double *goals = context;
    if (bicgqoi_iteration_number(iteration) == 0)
        for (int side = 0; side < 2; side++)
            goals[side] = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_P1, side);
    return BICGQOI_OK;
}

TEST(both_iterates_start_from_the_previous_level)
{
    gallery_run run;
    double first_goals[2];
    gallery_run_create(&run, "cross", 2, 1e-9);
    CHECK_OK(dgmesh_bicgqoi_set_monitor(run.solver, record_first_goal, first_goals));
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    CHECK(first_goals[0] == 0 && first_goals[1] == 0);
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    for (int side = 0; side < 2; side++)
        CHECK_NEAR(first_goals[side], dgmesh_adapt_figure(run.adapt, 0, DGMESH_FIGURE_GOAL), 1e-9);
    gallery_run_release(&run);
}

TEST(a_starved_solver_shows_in_the_estimate)
{
    gallery_run run;
    gallery_run_create(&run, "cross", 2, 1e-4);
    CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, DGMESH_BICGQOI_PRECOND_JACOBI));
    CHECK_OK(dgmesh_bicgqoi_set_max_iterations(run.solver, 3));
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 5000));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK(dgmesh_adapt_reason(run.adapt) != DGMESH_REASON_CONVERGED);
    CHECK_AT_LEAST(dgmesh_adapt_figure(run.adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_ALGEBRAIC_ERROR), 1e-4);
    gallery_run_release(&run);
}

TEST(a_criterion_that_does_not_apply_is_an_error)
{
    gallery_run run;
    gallery_run_create(&run, "layers", 1, 1e-2);
    CHECK_FAILS(dgmesh_bicgqoi_set_stop(run.solver, (dgmesh_bicgqoi_stop)50), DGMESH_ERROR_ARGUMENT, "50");
    CHECK_FAILS(dgmesh_bicgqoi_set_factor(run.solver, NAN), DGMESH_ERROR_ARGUMENT, "factor");
    CHECK_FAILS(dgmesh_bicgqoi_attach(NULL, NULL), DGMESH_ERROR_ARGUMENT, "NULL");
    CHECK_OK(dgmesh_bicgqoi_set_stop(run.solver, DGMESH_BICGQOI_STOP_GOLUB_MEURANT));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_UNSUPPORTED, "symmetric");
    gallery_run_release(&run);
}
