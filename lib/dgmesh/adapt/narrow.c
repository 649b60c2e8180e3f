/* What the loop does about data that the rules of a level miss. It is the same for every method. */
#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"
#include "dgmesh/adapt/mark.h"

#include <math.h>

/* With more than this share of a term unseen, the solution and the adjoint say nothing about the error. */
static const double TOO_MUCH = 0.01;

/* A point confirms at least a quarter of an excess, and a feature may lie where the goal is the most
 * sensitive. */
static const double MARGIN = 8;

int narrow_prepare(dgmesh_adapt *adapt, adapt_level *level)
{
    if (adapt->is_guaranteed) /* its enclosures miss nothing */
        return STATUS_OK;
    const dg_form form = adapt_form(adapt, level->space);
    for (int k = 0; k < 2 && adapt->level_count == 0; k++) {
        const char *name;
        TRY(find_vanishing_callback(&form, k == 0 ? PART_SOURCE : PART_WEIGHT, &name));
        if (name)
            TRY(adapt_warn(adapt,
                           "the %s is zero at every point where its callback was sampled; if it has a narrow "
                           "feature, give it as a formula, or let the mesh follow it",
                           name));
    }
    TRY(unseen_inherit(&level->unseen, &adapt->level->unseen, level->lineage.parents,
                       level->space->mesh->cell_count));
    return find_unseen(&form, &adapt->sightings, &level->unseen);
}

/* The size of what the method estimates: the goal, or the first level's error in the energy norm. */
static double size_of_result(const dgmesh_adapt *adapt, const adapt_level *level)
{
    const double *figures = level->record.figures;
    if (!adapt->method->estimates_energy)
        return fabs(figures[DGMESH_FIGURE_GOAL]);
    double largest = figures[DGMESH_FIGURE_ETA];
    for (int k = 0; k < adapt->level_count; k++)
        largest = fmax(largest, level->goal->records[k].figures[DGMESH_FIGURE_ETA]);
    return largest;
}

int narrow_estimate(dgmesh_adapt *adapt, const unseen_data *unseen, adapt_level *level)
{
    if (adapt->is_guaranteed)
        return STATUS_OK;
    const double share = unseen->total;
    double *estimate = &level->record.figures[DGMESH_FIGURE_ERROR_ESTIMATE];
    const double error = share > TOO_MUCH ? (double)INFINITY
                         : share > 0      ? MARGIN * share * size_of_result(adapt, level)
                                          : 0;
    level->is_led_by_unseen = error > *estimate;
    *estimate += error;
    const dg_form form = adapt_form(adapt, level->space);
    return note_sightings(&form, level->cells.indicators, &adapt->sightings);
}

int narrow_refine(const adapt_level *level, adapt_level *next)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, mesh->cell_count));
    mark_bulk(mesh->cell_count, level->unseen.shares, 0.99, bisections);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        bisections[cell] = bisections[cell] ? (uint8_t)mesh->dimension : 0;
    const int status = level_bisect(level, bisections, NULL, level->space->degrees, next);
    free(bisections);
    return status;
}
