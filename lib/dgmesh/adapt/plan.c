#include "dgmesh/adapt/plan.h"

#include "common/memory.h"
#include "dgmesh/adapt/mark.h"

#include <math.h>

/* A bisected patch must shrink to this share before its trend is more than the effect of a change of shape.
 */
static const double SHRINKAGE = 0.7;

/* Other cells gain a factor of several from one bisection, and the singular ones must keep pace. */
static const double HEADSTART = 4;

/* The bisections that should divide a cell's indicator by `excess`. */
static cell_plan plan_bisections(const adapt_level *level, const vertex_trends *trends, int32_t cell,
                                 double excess)
{
    const int d = level->space->mesh->dimension;
    const singularity found = trends_find_singularity(trends, level->space->mesh, cell, 1);
    cell_plan plan = {.degree = level->space->degrees[cell], .focus = found.vertices};
    if (found.vertices) {
        /* Grading towards a point adds few cells; towards an edge or a face, many. */
        const int most = __builtin_popcount(found.vertices) == 1 ? 4 * d : d;
        plan.bisections = (int)fmax(1, fmin(most, ceil(log2(HEADSTART * excess) / fmax(found.alpha, 0.1))));
    } else {
        const double smooth_alpha = 1 + 2.0 * plan.degree / d;
        plan.bisections = (int)fmin(d, 1 + floor(log2(excess) / smooth_alpha));
    }
    return plan;
}

int refine_by_plan(const dgmesh_adapt *adapt, const adapt_level *level, plan_reviser revise,
                   adapt_level *next)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    const trend_evidence evidence = {
        .mesh = mesh, .indicators = level->cells.indicators, .shrinkage = SHRINKAGE};
    TRY(trends_update(&next->trends, &level->trends, &evidence));
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, 3 * (int64_t)mesh->cell_count));
    uint8_t *focus = bisections + mesh->cell_count, *degrees = focus + mesh->cell_count;
    memcpy(degrees, level->space->degrees, mesh->cell_count);

    const double threshold =
        mark_bulk(mesh->cell_count, level->cells.indicators, adapt_theta(adapt), bisections);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!bisections[cell])
            continue;
        const double excess = threshold > 0 ? level->cells.indicators[cell] / threshold : 1;
        cell_plan plan = plan_bisections(level, &next->trends, cell, excess);
        if (revise)
            revise(level, cell, excess, &plan);
        if (adapt->max_bisections > 0 && plan.bisections > adapt->max_bisections)
            plan.bisections = adapt->max_bisections;
        bisections[cell] = (uint8_t)plan.bisections;
        focus[cell] = plan.focus;
        degrees[cell] = (uint8_t)plan.degree;
    }
    const int status = level_bisect(level, bisections, focus, degrees, next);
    free(bisections);
    return status;
}
