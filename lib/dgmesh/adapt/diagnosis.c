/* What the levels say about a run that has not converged. */
#include "dgmesh/adapt/adapt.h"

#include "common/format.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>

/* A stretch of levels over which a convergent run gains far more than a factor of 2. */
enum {
    STRETCH = 3
};

static double figure_before(const dgmesh_adapt *adapt, int levels, dgmesh_figure figure)
{
    return adapt->records[adapt->level_count - 1 - levels].figures[figure];
}

static int32_t worst_cell(const adapt_level *level)
{
    int32_t worst = 0;
    for (int32_t cell = 1; cell < level->space->mesh->cell_count; cell++)
        worst = level->cells.indicators[cell] > level->cells.indicators[worst] ? cell : worst;
    return worst;
}

/* The cells at one place shrink and shrink, and yet the estimate does not fall. */
static bool has_stalled_at(const dgmesh_adapt *adapt, int32_t cell)
{
    const dgmesh_mesh *mesh = adapt->level.space->mesh;
    cell_geometry geometry;
    geometry_of_cell(mesh, cell, &geometry);
    const double first_volume = adapt->problem->domain_measure / adapt->problem->mesh->cell_count;
    return adapt->level_count > 2 * STRETCH && geometry.volume < pow(64, -mesh->dimension) * first_volume &&
           2 * discretization_error(&adapt->level.record) >
               discretization_error(&adapt->records[adapt->level_count - 1 - STRETCH]);
}

static bool goal_runs_away(const dgmesh_adapt *adapt)
{
    const double middle = figure_before(adapt, STRETCH, DGMESH_FIGURE_GOAL);
    const double late = figure_before(adapt, 0, DGMESH_FIGURE_GOAL) - middle;
    const double early = middle - figure_before(adapt, 2 * STRETCH, DGMESH_FIGURE_GOAL);
    return early != 0 && late / early > 0.5;
}

static void explain_stall(dgmesh_adapt *adapt, point_text place)
{
    if (goal_runs_away(adapt))
        format_text(
            adapt->advice, sizeof adapt->advice,
            "the goal is probably infinite: it went from %.6g to %.6g over the last %d levels, without "
            "slowing, as the cells at %s shrank. The flux next to a jump in Dirichlet values is "
            "infinite, for one; leave a gap between them, or let the values change gradually",
            figure_before(adapt, 2 * STRETCH, DGMESH_FIGURE_GOAL),
            figure_before(adapt, 0, DGMESH_FIGURE_GOAL), 2 * STRETCH, place.text);
    else
        format_text(adapt->advice, sizeof adapt->advice,
                    "the error does not fall as the cells at %s shrink, so the solution or the data are too "
                    "singular there. A jump in Dirichlet values has infinite energy, for one",
                    place.text);
}

static void explain_floating(dgmesh_adapt *adapt, floating_error floating)
{
    format_text(
        adapt->advice, sizeof adapt->advice,
        "the body at %s floats: it conducts so much better than whatever fixes its potential that "
        "rounding may change the result by %.1e. Such a body is all at one potential, so lower its "
        "diffusion until the result no longer depends on it; a million times that of its surroundings "
        "gives about six digits",
        mesh_place_of(adapt->level.space->mesh, floating.cell, WHOLE_CELL).text, floating.error);
}

void adapt_diagnose(dgmesh_adapt *adapt, bool cells_ran_out)
{
    const level_record *last = &adapt->level.record;
    const int32_t cell = worst_cell(&adapt->level);
    const point_text place = mesh_place_of(adapt->level.space->mesh, cell, WHOLE_CELL);
    if (last->floating.error > adapt->tolerance / 2 && 2 * last->floating.error >= last->rounding_error)
        explain_floating(adapt, last->floating);
    else if (has_stalled_at(adapt, cell))
        explain_stall(adapt, place);
    else if (cells_ran_out)
        format_text(adapt->advice, sizeof adapt->advice,
                    "double precision allows no smaller cells, and the error is largest at %s. Loosen the "
                    "tolerance, or move the origin to that place, since coordinates near 0 are finer",
                    place.text);
}
