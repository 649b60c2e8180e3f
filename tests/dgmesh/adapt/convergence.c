#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

/* The order in h over the last of `levels` uniform levels. */
static double uniform_order(const char *name, int degree, dgmesh_scheme scheme, int levels)
{
    gallery_run run;
    gallery_run_create(&run, name, degree, 1e-13);
    CHECK_OK(dgmesh_adapt_set_refinement(run.adapt, DGMESH_REFINEMENT_UNIFORM));
    CHECK_OK(dgmesh_adapt_set_scheme(run.adapt, scheme));
    CHECK_OK(dgmesh_adapt_set_max_levels(run.adapt, levels));
    CHECK_OK(dgmesh_adapt_run(run.adapt));
    CHECK_EQUAL(dgmesh_adapt_level_count(run.adapt), levels);
    const double order = log2(gallery_run_error(&run, levels - 2) / gallery_run_error(&run, levels - 1));
    CHECK_AT_LEAST(dgmesh_adapt_error_estimate(run.adapt), gallery_run_error(&run, levels - 1));
    gallery_run_release(&run);
    return order;
}

TEST(the_goal_converges_at_twice_the_degree)
{
    for (int degree = 1; degree <= 3; degree++)
        CHECK_NEAR(uniform_order("analytic", degree, DGMESH_SCHEME_SIPG, 5), 2 * degree, 0.3);
}

STUDY(a_flux_in_three_dimensions_converges_at_twice_the_degree)
{
    for (int degree = 1; degree <= 2; degree++)
        CHECK_NEAR(uniform_order("wall-3d", degree, DGMESH_SCHEME_SIPG, 3), 2 * degree, 0.6);
}

STUDY(the_goal_converges_at_twice_the_degree_on_curved_cells)
{
    const char *const names[] = {"curved-ellipse", "curved-coax", "curved-inclusion", "curved-robin",
                                 "curved-quartic"};
    for (int i = 0; i < COUNT_OF(names); i++)
        for (int degree = 1; degree <= 3; degree += 2)
            CHECK_NEAR(uniform_order(names[i], degree, DGMESH_SCHEME_SIPG, 4), 2 * degree, 0.3);
    CHECK_AT_LEAST(uniform_order("curved-stream", 2, DGMESH_SCHEME_SIPG, 3), 4);
}

STUDY(the_mean_over_a_ball_converges_at_twice_the_degree)
{
    CHECK_NEAR(uniform_order("curved-pellet-3d", 1, DGMESH_SCHEME_SIPG, 4), 2, 0.3);
}

TEST(the_other_schemes_lose_that_order_and_the_estimate_knows_it)
{
    CHECK_NEAR(uniform_order("robin", 2, DGMESH_SCHEME_NIPG, 4), 2, 0.4);
    CHECK_NEAR(uniform_order("robin", 2, DGMESH_SCHEME_IIPG, 4), 2, 0.4);
}

/* The least-squares slope of log(error) against log(unknowns), over the levels with at least `smallest`. */
static double adaptive_rate(const gallery_run *run, double smallest)
{
    double n = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (int level = 0; level < dgmesh_adapt_level_count(run->adapt); level++) {
        const double size = log(dgmesh_adapt_figure(run->adapt, level, DGMESH_FIGURE_DOFS));
        const double error = log(gallery_run_error(run, level));
        if (size >= log(smallest))
            n++, x += size, y += error, xx += size * size, xy += size * error;
    }
    CHECK_AT_LEAST(n, 3);
    return -(n * xy - x * y) / (n * xx - x * x);
}

STUDY(adaptation_restores_the_full_rate_on_the_cross)
{
    for (int degree = 1; degree <= 3; degree++) {
        gallery_run run;
        gallery_run_create(&run, "cross", degree, 1e-11);
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 30000));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        CHECK_NEAR(adaptive_rate(&run, 6000), degree, 0.15 * degree);
        gallery_run_release(&run);
    }
}

STUDY(adaptation_gives_the_full_rate_at_a_corner_and_in_a_layer_on_a_circle)
{
    const char *const names[] = {"curved-sector", "curved-layer"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        gallery_run run;
        gallery_run_create(&run, names[i], 2, 1e-11);
        CHECK_OK(dgmesh_adapt_set_max_dofs(run.adapt, 40000));
        CHECK_OK(dgmesh_adapt_run(run.adapt));
        /* While the layer is still being resolved, the error falls faster than it does in the end. */
        const double rate = adaptive_rate(&run, 10000);
        CHECK_AT_LEAST(rate, 2 - 0.35);
        CHECK_AT_MOST(rate, i == 0 ? 2 + 0.35 : 3);
        gallery_run_release(&run);
    }
}
