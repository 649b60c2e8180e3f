/* Runs that the limits of double precision or of the linear solver decide. */
#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void create_mesh(gallery_run *run, const double *ticks, int32_t columns, int32_t rows)
{
    *run = (gallery_run){0};
    CHECK_OK(dgmesh_mesh_grid(&run->known.mesh, 2, ticks, (const int32_t[]){columns, rows}));
}

static void tag(gallery_run *run, const char *name, double left, double bottom, double right, double top)
{
    CHECK_OK(dgmesh_mesh_tag_box(run->known.mesh, DGMESH_REGION, name, (const double[]){left, bottom},
                                 (const double[]){right, top}));
}

static void set(gallery_run *run, dgmesh_term term, const char *where, double value)
{
    if (!run->known.problem)
        CHECK_OK(dgmesh_problem_create(&run->known.problem, run->known.mesh));
    CHECK_OK(dgmesh_problem_set_value(run->known.problem, term, where, value));
}

static void create_loop(gallery_run *run, dgmesh_method method, double tolerance, int max_levels)
{
    CHECK_OK(dgmesh_adapt_create(&run->adapt, run->known.problem));
    CHECK_OK(dgmesh_bicgqoi_attach(run->adapt, &run->solver));
    CHECK_OK(dgmesh_bicgqoi_set_max_iterations(run->solver, 2000));
    CHECK_OK(dgmesh_adapt_set_method(run->adapt, method));
    CHECK_OK(dgmesh_adapt_set_tolerance(run->adapt, tolerance));
    CHECK_OK(dgmesh_adapt_set_max_levels(run->adapt, max_levels));
}

static void solve(gallery_run *run, dgmesh_method method, double tolerance, int max_levels)
{
    create_loop(run, method, tolerance, max_levels);
    CHECK_OK(dgmesh_adapt_run(run->adapt));
}

static const double GLASS = 3e-12;

/* A plate between sheets of 1 mm and 3 mm, 2 mm high, with 80 V across them. */
static void create_sandwich(gallery_run *run, double contrast)
{
    create_mesh(run, (const double[]){0, 1e-3, 1.3e-3, 2e-3, 3.1e-3, 5e-3, 0, 0.9e-3, 2e-3}, 5, 2);
    tag(run, "plate", 1e-3, 0, 2e-3, 2e-3);
    set(run, DGMESH_DIFFUSION, NULL, GLASS);
    set(run, DGMESH_DIFFUSION, "plate", contrast * GLASS);
    set(run, DGMESH_DIRICHLET, "xmin", 80);
    set(run, DGMESH_DIRICHLET, "xmax", 0);
}

TEST(a_floating_body_has_an_honest_estimate_at_any_contrast)
{
    for (int exponent = 6; exponent <= 30; exponent += exponent < 18 ? 1 : 6)
        for (int is_current = 0; is_current < 2; is_current++) {
            gallery_run run;
            const double contrast = pow(10, exponent), drop = 80 / (4 + 1 / contrast);
            const double exact = is_current ? 2 * GLASS * drop : 80 - drop * (1 + 0.5 / contrast);
            create_sandwich(&run, contrast);
            CHECK_OK(dgmesh_problem_set_goal(run.known.problem,
                                             is_current ? DGMESH_GOAL_FLUX : DGMESH_GOAL_MEAN,
                                             is_current ? "xmax" : "plate"));
            solve(&run, DGMESH_METHOD_DWR, 1e-2 * exact, 3);
            CHECK_NEAR(dgmesh_adapt_goal(run.adapt), exact, dgmesh_adapt_error_estimate(run.adapt));
            CHECK(exponent > 10 || dgmesh_adapt_converged(run.adapt));
            if (exponent >= 18) {
                CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_ROUNDING);
                CHECK_CONTAINS(dgmesh_adapt_advice(run.adapt), "the body at (0.001");
            }
            gallery_run_release(&run);
        }
}

TEST(no_method_converges_on_a_body_that_rounding_has_grounded)
{
    for (dgmesh_method method = 0; dgmesh_method_name(method); method++) {
        gallery_run run;
        create_sandwich(&run, 1e20);
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_MEAN, "plate"));
        solve(&run, method, method == DGMESH_METHOD_ENERGY ? 1e-5 : 1, 3);
        CHECK_EQUAL(dgmesh_adapt_reason(run.adapt), DGMESH_REASON_ROUNDING);
        CHECK_CONTAINS(dgmesh_adapt_advice(run.adapt), "floats");
        gallery_run_release(&run);
    }
}

TEST(a_weak_preconditioner_does_not_overlook_a_floating_body)
{
    for (dgmesh_bicgqoi_precond kind = DGMESH_BICGQOI_PRECOND_JACOBI; kind <= DGMESH_BICGQOI_PRECOND_ILU0;
         kind++) {
        gallery_run run;
        create_sandwich(&run, 1e8);
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_FLUX, "xmax"));
        create_loop(&run, DGMESH_METHOD_DWR, GLASS, 5);
        CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, kind));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK(dgmesh_adapt_converged(run.adapt));
        CHECK_NEAR(dgmesh_adapt_goal(run.adapt), 40 * GLASS, GLASS);
        gallery_run_release(&run);
    }
}

TEST(a_weak_robin_condition_floats_the_whole_domain)
{
    gallery_run run;
    create_mesh(&run, (const double[]){0, 0.3, 1, 0, 0.6, 1}, 2, 2);
    set(&run, DGMESH_DIFFUSION, NULL, 1e8);
    set(&run, DGMESH_SOURCE, NULL, 4e-12);
    set(&run, DGMESH_ROBIN, NULL, 1e-12);
    CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_MEAN, NULL));
    solve(&run, DGMESH_METHOD_DWR, 1e-2, 3);
    CHECK_NEAR(dgmesh_adapt_goal(run.adapt), 1, dgmesh_adapt_error_estimate(run.adapt));
    CHECK_CONTAINS(dgmesh_adapt_advice(run.adapt), "floats");
    gallery_run_release(&run);
}

TEST(an_infinite_flux_is_called_so_with_its_place)
{
    for (int max_levels = 9; max_levels <= 200; max_levels += 191) {
        gallery_run run;
        create_mesh(&run, (const double[]){2, 2.5, 3, 4, 4.5, 5}, 2, 2);
        set(&run, DGMESH_DIFFUSION, NULL, 1);
        set(&run, DGMESH_DIRICHLET, "xmin", 1);
        set(&run, DGMESH_DIRICHLET, "ymin", 0);
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_FLUX, "ymin"));
        solve(&run, DGMESH_METHOD_DWR, 1e-4, max_levels);
        CHECK(!dgmesh_adapt_converged(run.adapt));
        CHECK_CONTAINS(dgmesh_adapt_advice(run.adapt), "probably infinite");
        CHECK_CONTAINS(dgmesh_adapt_advice(run.adapt), "cells at (2");
        gallery_run_release(&run);
    }
}

/* Needles through a long channel, along which the solution and the adjoint fall by six orders. */
TEST(the_iterative_solver_does_not_show_in_the_estimate_on_thin_strips)
{
    enum {
        STEPS = 16
    };
    double ticks[STEPS + 2 + 5] = {[STEPS + 2] = 0, 0.3, 0.302, 0.65, 1};
    for (int i = 0; i <= STEPS + 1; i++)
        ticks[i] = i <= STEPS ? 0.28 * i : 0.28 * STEPS + 0.002;
    double estimates[2][8];
    for (int is_exact = 0; is_exact < 2; is_exact++) {
        gallery_run run;
        create_mesh(&run, ticks, STEPS + 1, 4);
        tag(&run, "probe", ticks[STEPS], 0.3, ticks[STEPS + 1], 0.302);
        set(&run, DGMESH_DIFFUSION, NULL, 1);
        set(&run, DGMESH_DIRICHLET, "xmin", 1);
        set(&run, DGMESH_DIRICHLET, "ymin", 0);
        set(&run, DGMESH_DIRICHLET, "ymax", 0);
        CHECK_OK(dgmesh_problem_set_goal(run.known.problem, DGMESH_GOAL_MEAN, "probe"));
        solve(&run, DGMESH_METHOD_DWR, 1e-14, 1);
        CHECK_OK(dgmesh_bicgqoi_set_precond(run.solver, is_exact ? DGMESH_BICGQOI_PRECOND_LU
                                                                 : DGMESH_BICGQOI_PRECOND_AUTO));
        CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, 8));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        for (int level = 0; level < 8; level++)
            estimates[is_exact][level] = dgmesh_adapt_figure(run.adapt, level, DGMESH_FIGURE_ERROR_ESTIMATE);
        gallery_run_release(&run);
    }
    for (int level = 5; level < 8; level++)
        CHECK_AT_MOST(estimates[0][level], 3 * estimates[1][level]);
}
