/* Refinement by bisection alone. */
#include "dgmesh/adapt/plan.h"

#include "common/memory.h"

static void halve(const adapt_level *level, int32_t cell, double excess, cell_plan *plan)
{
    (void)cell, (void)excess;
    const int dimension = level->space->mesh->dimension;
    if (plan->bisections < dimension)
        *plan = (cell_plan){.bisections = dimension, .degree = plan->degree};
}

static int refine_marked(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next)
{
    return refine_by_plan(adapt, level, adapt->method->halves_marked_cells ? halve : NULL, next);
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
