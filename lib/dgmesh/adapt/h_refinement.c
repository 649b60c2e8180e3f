/* Refinement by bisection alone. */
#include "dgmesh/adapt/adapt.h"

#include "common/memory.h"
#include "dgmesh/adapt/mark.h"

#include <math.h>

/* A marked cell is bisected until its pieces are expected to fall below the threshold of the marking. */
static void plan_bisections(const adapt_level *level, const vertex_trends *trends, double threshold,
                            uint8_t *bisections, uint8_t *focus)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    const int d = mesh->dimension;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!bisections[cell] || threshold == 0)
            continue;
        const double excess = level->indicators[cell] / threshold;
        const int graded = trends_plan_grading(trends, mesh, cell, excess, &focus[cell]);
        const double smooth_alpha = 1 + 2.0 * level->space->degrees[cell] / d;
        bisections[cell] = (uint8_t)(graded > 0 ? graded : fmin(d, 1 + floor(log2(excess) / smooth_alpha)));
    }
}

static int refine_marked(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    TRY(trends_update(&next->trends, &level->trends, mesh, level->indicators));
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, 2 * (int64_t)mesh->cell_count));
    uint8_t *focus = bisections + mesh->cell_count;
    const double threshold = mark_bulk(mesh->cell_count, level->indicators, adapt_theta(adapt), bisections);
    plan_bisections(level, &next->trends, threshold, bisections, focus);
    const int status = level_bisect(level, bisections, focus, level->space->degrees, next);
    free(bisections);
    return status;
}

static int refine_all(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    (void)adapt;
    const dgmesh_mesh *mesh = level->space->mesh;
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, mesh->cell_count));
    memset(bisections, mesh->dimension, mesh->cell_count);
    const int status = level_bisect(level, bisections, NULL, level->space->degrees, next);
    free(bisections);
    return status;
}

const adapt_refinement H_REFINEMENT = {.name = "h", .refine = refine_marked};
const adapt_refinement UNIFORM_REFINEMENT = {.name = "uniform", .refine = refine_all};
