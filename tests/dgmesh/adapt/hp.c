#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static void run_hp(gallery_run *run, const char *name, int degree, double tolerance)
{
    gallery_run_create(run, name, degree, tolerance);
    CHECK_OK(dgmesh_adapt_set_refinement(run->adapt, DGMESH_REFINEMENT_HP));
    CHECK_OK(dgmesh_adapt_run(run->adapt));
    CHECK_EQUAL(dgmesh_adapt_reason(run->adapt), DGMESH_REASON_CONVERGED);
    CHECK_AT_MOST(gallery_run_error(run, DGMESH_LAST_LEVEL), tolerance);
}

/* The unknowns of the first level from which the error stays below `error`. */
static double unknowns_for(const gallery_run *run, double error)
{
    int level = dgmesh_adapt_level_count(run->adapt);
    while (level > 0 && gallery_run_error(run, level - 1) <= error)
        level--;
    return dgmesh_adapt_figure(run->adapt, level, DGMESH_FIGURE_DOFS);
}

/* Under an algebraic rate, each factor of 1000 would multiply the unknowns by the same amount: 10 for P3. */
TEST(hp_converges_exponentially_on_the_cross)
{
    gallery_run run;
    run_hp(&run, "cross", 3, 1e-10);
    CHECK_AT_MOST(unknowns_for(&run, 3e-8), 23000);
    const double roots[] = {cbrt(unknowns_for(&run, 1e-4)), cbrt(unknowns_for(&run, 1e-7)),
                            cbrt(unknowns_for(&run, 1e-10))};
    CHECK_AT_MOST(roots[2] - roots[1], 1.3 * (roots[1] - roots[0]));
    CHECK_AT_MOST(dgmesh_adapt_level_count(run.adapt), 16);
    gallery_run_release(&run);
}

/* As above. The unknowns grow like the square of the digits where all is smooth, and like the cube at a
 * corner. */
STUDY(hp_converges_exponentially_on_curved_cells)
{
    const char *const names[] = {"curved-coax", "curved-inclusion", "curved-quartic", "curved-sector",
                                 "curved-layer"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        gallery_run run;
        run_hp(&run, names[i], 3, 1e-11);
        const double roots[] = {cbrt(unknowns_for(&run, 1e-5)), cbrt(unknowns_for(&run, 1e-8)),
                                cbrt(unknowns_for(&run, 1e-11))};
        CHECK_AT_MOST(roots[2] - roots[1], 1.3 * (roots[1] - roots[0]));
        CHECK_AT_MOST(roots[2], 1.5 * roots[1]); /* P3 would give a factor of 2.15 */
        gallery_run_release(&run);
    }
}

/* The rounding errors of the matrix alone are several times this tolerance. */
STUDY(hp_reaches_twelve_digits_on_the_cross)
{
    gallery_run run;
    run_hp(&run, "cross", 3, 1e-12);
    gallery_run_release(&run);
}

TEST(hp_raises_the_degree_where_all_is_smooth)
{
    const char *const names[] = {"analytic", "wall-3d"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        gallery_run run;
        run_hp(&run, names[i], 2, i == 0 ? 1e-10 : 1e-4);
        CHECK_AT_MOST(dgmesh_adapt_figure(run.adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_CELLS),
                      3 * run.known.mesh->cell_count);
        CHECK_AT_LEAST(dgmesh_adapt_figure(run.adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_MAX_DEGREE), 5);
        gallery_run_release(&run);
    }
}

TEST(hp_grades_a_corner_with_small_cells_of_low_degree)
{
    gallery_run run;
    run_hp(&run, "corner", 2, 1e-8);
    const dgmesh_field *solution = dgmesh_adapt_solution(run.adapt);
    const dgmesh_mesh *mesh = dgmesh_field_mesh(solution);
    int at_corner = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        cell_geometry geometry;
        geometry_of_cell(mesh, cell, &geometry);
        if (dot3(geometry.corners[0], geometry.corners[0]) > 0)
            continue;
        at_corner++;
        CHECK_AT_MOST(geometry_diameter(&geometry), 1e-3);
        CHECK(dgmesh_field_degree(solution, cell) < solution->space->max_degree);
    }
    CHECK_AT_LEAST(at_corner, 3);
    CHECK_AT_LEAST(dgmesh_adapt_figure(run.adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_MAX_DEGREE), 5);
    gallery_run_release(&run);
}
