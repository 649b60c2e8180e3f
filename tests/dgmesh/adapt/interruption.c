/* No time is measured: a callback waits until the loop says that the level is over. */
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>
#include <time.h>

typedef struct {
    gallery_run run;
    bool stalls, cancels;
    int calls_after_stall;
} trial;

static void wait_out_the_grace(void)
{
    nanosleep(&(struct timespec){0, 600000000}, NULL);
}

static bicgqoi_status stall_in_iteration(void *context, bicgqoi_iteration *iteration)
{
    trial *t = context;
    if (t->stalls && bicgqoi_iteration_number(iteration) == 1) {
        dgmesh_adapt_cancel(t->run.adapt);
        wait_out_the_grace();
    }
    t->calls_after_stall += t->stalls && bicgqoi_iteration_number(iteration) > 1;
    return BICGQOI_OK;
}

static dgmesh_status wait_until_over(void *context, dgmesh_system *system)
{
    trial *t = context;
    if (t->cancels) {
        CHECK(isinf(dgmesh_system_seconds_left(system)));
        dgmesh_adapt_cancel(t->run.adapt);
    }
    CHECK(isfinite(dgmesh_system_seconds_left(system)));
    while (dgmesh_system_seconds_left(system) > 0)
        nanosleep(&(struct timespec){0, 10000000}, NULL);
    dgmesh_system_primal(system)[0] = NAN;
    return DGMESH_OK;
}

static double take_two_levels(trial *t)
{
    gallery_run_create(&t->run, "corner", 2, 1e-5);
    CHECK_OK(dgmesh_adapt_step(t->run.adapt));
    CHECK_OK(dgmesh_adapt_step(t->run.adapt));
    return dgmesh_adapt_goal(t->run.adapt);
}

static void check_given_up(trial *t, dgmesh_reason reason, double goal)
{
    CHECK_OK(dgmesh_adapt_run(t->run.adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(t->run.adapt), reason);
    CHECK_EQUAL(dgmesh_adapt_level_count(t->run.adapt), 2);
    CHECK_NEAR(dgmesh_adapt_goal(t->run.adapt), goal, 0);
}

static void check_resumes(trial *t)
{
    CHECK_OK(dgmesh_bicgqoi_attach(t->run.adapt, NULL));
    CHECK_OK(dgmesh_adapt_set_time_limit(t->run.adapt, INFINITY));
    CHECK_OK(dgmesh_adapt_run(t->run.adapt));
    CHECK(dgmesh_adapt_converged(t->run.adapt));
    CHECK_AT_MOST(gallery_run_error(&t->run, DGMESH_LAST_LEVEL), 1e-5);
    gallery_run_release(&t->run);
}

TEST(a_cancellation_ends_the_linear_solve_and_leaves_the_level_before)
{
    trial t = {0};
    const double goal = take_two_levels(&t);
    CHECK_OK(dgmesh_bicgqoi_set_precond(t.run.solver, DGMESH_BICGQOI_PRECOND_JACOBI));
    CHECK_OK(dgmesh_bicgqoi_set_monitor(t.run.solver, stall_in_iteration, &t));
    t.stalls = true;
    check_given_up(&t, DGMESH_REASON_CANCELLED, goal);
    CHECK_AT_MOST(t.calls_after_stall, 1);
    check_resumes(&t);
}

TEST(a_solver_of_the_users_learns_of_limits_and_cancellations)
{
    for (int cancels = 0; cancels < 2; cancels++) {
        trial t = {.cancels = cancels};
        const double goal = take_two_levels(&t);
        double spent = 0;
        for (int level = 0; level < 2; level++)
            spent += dgmesh_adapt_figure(t.run.adapt, level, DGMESH_FIGURE_SECONDS);
        CHECK_OK(dgmesh_adapt_set_time_limit(t.run.adapt, cancels ? HUGE_VAL : spent + 0.6));
        CHECK_OK(dgmesh_adapt_set_solver(t.run.adapt, wait_until_over, &t, NULL));
        check_given_up(&t, cancels ? DGMESH_REASON_CANCELLED : DGMESH_REASON_TIME_LIMIT, goal);
        check_resumes(&t);
    }
}

static dgmesh_status stalling_source(void *context, int32_t count, const double *points, double *values)
{
    trial *t = context;
    (void)points;
    if (t->stalls && t->calls_after_stall++ == 0) {
        dgmesh_adapt_cancel(t->run.adapt);
        wait_out_the_grace();
    }
    for (int32_t i = 0; i < count; i++)
        values[i] = 1;
    return DGMESH_OK;
}

TEST(every_method_gives_up_in_the_midst_of_its_cells_but_finishes_the_first_level)
{
    for (dgmesh_method method = 0; dgmesh_method_name(method); method++) {
        trial t = {.stalls = true};
        gallery_case *c = &t.run.known;
        CHECK_OK(gallery_unit_mesh(c, 2, 16));
        CHECK_OK(dgmesh_problem_create(&c->problem, c->mesh));
        CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIFFUSION, NULL, 1));
        CHECK_OK(dgmesh_problem_set_value(c->problem, DGMESH_DIRICHLET, NULL, 0));
        CHECK_OK(dgmesh_problem_set_function(c->problem, DGMESH_SOURCE, NULL, stalling_source, &t));
        CHECK_OK(dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, NULL));
        CHECK_OK(dgmesh_adapt_create(&t.run.adapt, c->problem));
        CHECK_OK(dgmesh_bicgqoi_attach(t.run.adapt, NULL));
        CHECK_OK(dgmesh_adapt_set_method(t.run.adapt, method));
        CHECK_OK(dgmesh_adapt_set_degree(t.run.adapt, 1));
        CHECK_OK(dgmesh_adapt_set_threads(t.run.adapt, 1));
        for (int run = 0; run < 2; run++) {
            t.calls_after_stall = 0;
            CHECK_OK(dgmesh_adapt_run(t.run.adapt));
            CHECK_EQUAL(dgmesh_adapt_reason(t.run.adapt), DGMESH_REASON_CANCELLED);
            CHECK_EQUAL(dgmesh_adapt_level_count(t.run.adapt), 1);
        }
        CHECK_AT_MOST(t.calls_after_stall, dgmesh_mesh_cell_count(c->mesh) / 4.0);
        gallery_run_release(&t.run);
    }
}
