#include "dgmesh/adapt/plan.h"

#include "common/memory.h"
#include "dgmesh/adapt/mark.h"

#include <math.h>

static cell_plan plan_bisections(const adapt_level *level, const vertex_trends *trends, int32_t cell,
                                 double excess)
{
    const int d = level->space->mesh->dimension;
    cell_plan plan = {.degree = level->space->degrees[cell]};
    plan.bisections = trends_plan_grading(trends, level->space->mesh, cell, excess, &plan.focus);
    if (plan.bisections == 0) {
        const double smooth_alpha = 1 + 2.0 * plan.degree / d;
        plan.bisections = (int)fmin(d, 1 + floor(log2(excess) / smooth_alpha));
    }
    return plan;
}

int refine_by_plan(const dgmesh_adapt *adapt, const adapt_level *level, plan_reviser revise,
                   adapt_level *next)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    TRY(trends_update(&next->trends, &level->trends, mesh, level->indicators));
    uint8_t *bisections;
    TRY(ALLOCATE(bisections, 3 * (int64_t)mesh->cell_count));
    uint8_t *focus = bisections + mesh->cell_count, *degrees = focus + mesh->cell_count;
    memcpy(degrees, level->space->degrees, mesh->cell_count);

    const double threshold = mark_bulk(mesh->cell_count, level->indicators, adapt_theta(adapt), bisections);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (!bisections[cell])
            continue;
        const double excess = threshold > 0 ? level->indicators[cell] / threshold : 1;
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
