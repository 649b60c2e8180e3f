#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static double last(const gallery_run *run, dgmesh_figure figure)
{
    return dgmesh_adapt_figure(run->adapt, DGMESH_LAST_LEVEL, figure);
}

static void run_until(gallery_run *run, dgmesh_reason reason)
{
    CHECK_OK(dgmesh_adapt_run(run->adapt));
    CHECK_CONTAINS(dgmesh_reason_name(dgmesh_adapt_reason(run->adapt)), dgmesh_reason_name(reason));
}

TEST(each_limit_ends_the_loop_and_lifting_it_resumes_the_same_path)
{
    gallery_run straight, run;
    gallery_run_create(&straight, "corner", 2, 1e-4);
    run_until(&straight, DGMESH_REASON_CONVERGED);

    gallery_run_create(&run, "corner", 2, 1e-4);
    CHECK_OK(dgmesh_adapt_set_time_limit(run.adapt, 0));
    run_until(&run, DGMESH_REASON_TIME_LIMIT);
    CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 1);
    CHECK_OK(dgmesh_adapt_set_time_limit(run.adapt, INFINITY));
    CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 2));
    run_until(&run, DGMESH_REASON_MAX_LEVELS);
    CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 2);
    CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 100));
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 700));
    run_until(&run, DGMESH_REASON_MAX_DOFS);
    CHECK_AT_MOST(last(&run, DGMESH_FIGURE_DOFS), 700);
    CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 100000));
    do
        CHECK_OK(dgmesh_adapt_step(run.adapt));
    while (dgmesh_adapt_reason(run.adapt) == DGMESH_REASON_NONE);

    CHECK(dgmesh_adapt_goal(run.adapt) == dgmesh_adapt_goal(straight.adapt));
    gallery_run_release(&run);
    gallery_run_release(&straight);
}

static dgmesh_status cancel_on_third_level(void *context, dgmesh_adapt *adapt)
{
    ++*(int *)context;
    CHECK_FAILS(dgmesh_adapt_step(adapt), DGMESH_ERROR_ARGUMENT, "callback");
    CHECK_FAILS(dgmesh_adapt_set_tolerance(adapt, 1), DGMESH_ERROR_ARGUMENT, "callback");
    if (dgmesh_adapt_level_count(adapt) == 3)
        dgmesh_adapt_cancel(adapt);
    return dgmesh_adapt_level_count(adapt) == 4 ? dgmesh_fail(DGMESH_ERROR_IO, "the log is full") : DGMESH_OK;
}

TEST(a_monitor_can_cancel_or_fail_and_the_results_remain)
{
    gallery_run run;
    int calls = 0;
    gallery_run_create(&run, "corner", 1, 1e-9);
    CHECK_OK(dgmesh_adapt_set_monitor(run.adapt, cancel_on_third_level, &calls));
    run_until(&run, DGMESH_REASON_CANCELLED);
    CHECK_EQUAL(calls, 3);
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_IO, "monitor: the log is full");
    CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), 4);
    CHECK_AT_MOST(gallery_run_error(&run, 3), dgmesh_adapt_error_estimate(run.adapt));
    gallery_run_release(&run);
}

TEST(the_solution_outlives_its_loop)
{
    gallery_run run;
    gallery_run_create(&run, "smooth", 4, 1e-8);
    run_until(&run, DGMESH_REASON_CONVERGED);
    dgmesh_field *solution = dgmesh_field_retain(dgmesh_adapt_solution(run.adapt));
    gallery_run_release(&run);
    double value;
    CHECK_OK(dgmesh_field_evaluate(solution, 1, (double[]){0.3, 0.6}, &value));
    CHECK_NEAR(value, exp(0.3) * sin(1.8), 1e-4);
    dgmesh_field_destroy(solution);
}

TEST(cells_hand_their_degrees_down)
{
    gallery_run run;
    gallery_run_create(&run, "jump", 1, 1e-5);
    int *degrees = TEST_ARRAY(int, run.known.mesh->cell_count);
    for (int32_t cell = 0; cell < run.known.mesh->cell_count; cell++)
        degrees[cell] = 1 + dgmesh_mesh_cell_tag(run.known.mesh, cell);
    CHECK_OK(dgmesh_adapt_set_cell_degrees(run.adapt, degrees));
    run_until(&run, DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(&run, DGMESH_LAST_LEVEL), 1e-5);
    const dgmesh_field *solution = dgmesh_adapt_solution(run.adapt);
    const dgmesh_mesh *mesh = dgmesh_field_mesh(solution);
    CHECK(mesh->cell_count > run.known.mesh->cell_count);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        CHECK_EQUAL(dgmesh_field_degree(solution, cell), 1 + dgmesh_mesh_cell_tag(mesh, cell));
    gallery_run_release(&run);
}

TEST(a_tolerance_below_rounding_ends_soon_and_is_not_called_converged)
{
    gallery_run run;
    gallery_run_create(&run, "smooth", 6, 1e-18);
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    const dgmesh_reason reason = dgmesh_adapt_reason(run.adapt);
    CHECK(reason == DGMESH_REASON_ROUNDING || reason == DGMESH_REASON_ALGEBRAIC);
    CHECK_AT_MOST(last(&run, DGMESH_FIGURE_DOFS), 20000);
    CHECK_AT_MOST(gallery_run_error(&run, DGMESH_LAST_LEVEL), dgmesh_adapt_error_estimate(run.adapt));
    CHECK_AT_MOST(dgmesh_adapt_error_estimate(run.adapt), 1e-10);
    gallery_run_release(&run);
}

typedef enum {
    GIVE_UP,
    LEAVE_NAN,
    FAIL_SILENTLY
} misbehaviour;

static dgmesh_status bad_solver(void *context, dgmesh_system *system)
{
    const misbehaviour kind = *(misbehaviour *)context;
    if (kind == LEAVE_NAN)
        dgmesh_system_dual(system)[5] = NAN;
    return kind == FAIL_SILENTLY ? DGMESH_ERROR_SINGULAR : dgmesh_system_report(system, 0, INFINITY);
}

TEST(a_solver_that_fails_is_never_taken_for_convergence)
{
    gallery_run run;
    gallery_run_create(&run, "corner", 2, 1e-3);
    CHECK_OK(dgmesh_adapt_step(run.adapt));
    const double goal = dgmesh_adapt_goal(run.adapt);
    misbehaviour kind = LEAVE_NAN;
    CHECK_OK(dgmesh_adapt_set_solver(run.adapt, bad_solver, &kind, NULL));
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_CALLBACK, "entry 5 of y");
    kind = FAIL_SILENTLY;
    CHECK_FAILS(dgmesh_adapt_run(run.adapt), DGMESH_ERROR_SINGULAR, "the linear solver callback failed");
    CHECK(dgmesh_adapt_goal(run.adapt) == goal);
    kind = GIVE_UP;
    run_until(&run, DGMESH_REASON_ALGEBRAIC);
    gallery_run_release(&run);
}

TEST(threads_change_the_answer_by_no_more_than_the_solver_does)
{
    double goals[3];
    for (int i = 0; i < 3; i++) {
        gallery_run run;
        gallery_run_create(&run, "layers", 2, 1e-9);
        CHECK_OK(dgmesh_adapt_set_threads(run.adapt, i == 0 ? 1 : 3));
        CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 3));
        run_until(&run, DGMESH_REASON_MAX_LEVELS);
        goals[i] = dgmesh_adapt_goal(run.adapt);
        if (i == 1)
            CHECK_NEAR(goals[1], goals[0], 1e-12 + 2 * last(&run, DGMESH_FIGURE_ALGEBRAIC_ERROR));
        gallery_run_release(&run);
    }
    CHECK(goals[1] == goals[2]);
}

TEST(bad_options_are_refused_and_the_handle_stays_usable)
{
    gallery_run run;
    gallery_run_create(&run, "corner", 2, 1e-2);
    dgmesh_adapt *adapt = run.adapt;
    const dgmesh_status bad = DGMESH_ERROR_ARGUMENT;
    CHECK_FAILS(dgmesh_adapt_set_degree(adapt, 13), bad, "1..12");
    CHECK_FAILS(dgmesh_adapt_set_cell_degrees(adapt, TEST_ARRAY(int, 100)), bad, "cell 0: degree 0");
    CHECK_FAILS(dgmesh_adapt_set_tolerance(adapt, NAN), bad, "tolerance");
    CHECK_FAILS(dgmesh_adapt_set_theta(adapt, 1.5), bad, "theta");
    CHECK_FAILS(dgmesh_adapt_set_max_dofs(adapt, 0), bad, "unknowns");
    CHECK_FAILS(dgmesh_adapt_set_max_levels(adapt, 0), bad, "levels");
    CHECK_FAILS(dgmesh_adapt_set_time_limit(adapt, NAN), bad, "time");
    CHECK_FAILS(dgmesh_adapt_set_threads(adapt, -1), bad, "threads");
    CHECK_FAILS(dgmesh_adapt_set_method(adapt, (dgmesh_method)99), bad, "99");
    CHECK_FAILS(dgmesh_adapt_set_refinement(adapt, (dgmesh_refinement)-1), bad, "-1");
    CHECK_FAILS(dgmesh_adapt_set_scheme(adapt, (dgmesh_scheme)3), bad, "3");
    CHECK_FAILS(dgmesh_adapt_set_solver(adapt, NULL, NULL, NULL), bad, "NULL");
    CHECK_FAILS(dgmesh_adapt_set_degree(NULL, 1), bad, "NULL");
    CHECK_FAILS(dgmesh_adapt_run(NULL), bad, "NULL");
    CHECK(isnan(dgmesh_adapt_goal(adapt)) && !dgmesh_adapt_solution(adapt));
    run_until(&run, DGMESH_REASON_CONVERGED);
    CHECK_FAILS(dgmesh_adapt_set_degree(adapt, 3), bad, "after the first level");
    CHECK(isnan(dgmesh_adapt_figure(adapt, 100, DGMESH_FIGURE_GOAL)));
    gallery_run_release(&run);
}
