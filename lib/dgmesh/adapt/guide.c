/*
 * One refinement for all the open goals. Their indicators are added with equal totals, so that all gain
 * alike: the easy ones then finish on small meshes, and one that cannot converge starves no other. In each
 * cell the goal with the largest share lends its adjoint, whose smoothness and direction the refinement goes
 * by.
 */
#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"

/* Cells up to this many times the least measure are at the same limit of double precision. */
static const double SMALL_CELL = 1024;

static bool guides(const dgmesh_adapt *adapt, const goal_run *goal)
{
    return goal->verdict == DGMESH_REASON_NONE && goal->end_level == adapt->level_count;
}

static double shortfall_of(const dgmesh_adapt *adapt, const goal_run *goal)
{
    const double aim = goal_aim(adapt, goal);
    return isnormal(aim) ? discretization_error(&goal->level.record) / aim : 0;
}

/* Singular vertices show by how the indicators fall from level to level, so the total falls as the errors
 * have. */
static double common_total(const dgmesh_adapt *adapt)
{
    double logarithm = 0;
    int count = 0;
    for (const goal_run *goal = adapt->goals; goal < adapt->goals + adapt->goal_count; goal++) {
        const double first = discretization_error(goal->records),
                     now = discretization_error(&goal->level.record);
        if (guides(adapt, goal) && isnormal(first) && isnormal(now)) {
            logarithm += log(now) - log(first);
            count++;
        }
    }
    return count > 0 ? exp(fmax(-300, fmin(300, logarithm / count))) : 1;
}

static double weight_of(const adapt_level *level, double total)
{
    double sum = 0;
    for (int32_t cell = 0; cell < level->space->mesh->cell_count; cell++)
        sum += level->cells.indicators[cell];
    return sum > 1e-150 ? total / sum : 0;
}

static void copy_cell(dgmesh_field *to, const dgmesh_field *from, int32_t cell)
{
    memcpy(field_on_cell(to, cell), field_on_cell(from, cell),
           sizeof(double) * space_cell_size(to->space, cell));
}

static void add_goal(const adapt_level *level, double weight, double *largest, adapt_level *guide)
{
    for (int32_t cell = 0; cell < level->space->mesh->cell_count; cell++) {
        const double indicator = weight * level->cells.indicators[cell];
        guide->cells.indicators[cell] += indicator;
        if (level->cells.defects)
            guide->cells.defects[cell] += weight * level->cells.defects[cell];
        if (!guide->adjoint || indicator < largest[cell])
            continue;
        largest[cell] = indicator;
        copy_cell(guide->adjoint, level->adjoint, cell);
        copy_cell(guide->cells.errors[1], level->cells.errors[1], cell);
    }
}

/* The guide's cells and adjoint start as NULL, and the caller releases them. */
static int combine(const dgmesh_adapt *adapt, const adapt_level *model, adapt_level *guide)
{
    const int32_t count = model->space->mesh->cell_count;
    TRY(ALLOCATE(guide->cells.indicators, count));
    TRY(ALLOCATE(guide->cells.defects, count));
    if (model->cells.errors[0]) {
        guide->cells.errors[0] = dgmesh_field_retain(model->cells.errors[0]);
        TRY(field_create(&guide->cells.errors[1], model->cells.errors[1]->space));
        TRY(field_create(&guide->adjoint, model->adjoint->space));
    }
    const double total = common_total(adapt);
    double *largest;
    TRY(ALLOCATE(largest, count));
    for (const goal_run *goal = adapt->goals; goal < adapt->goals + adapt->goal_count; goal++)
        if (guides(adapt, goal))
            add_goal(&goal->level, weight_of(&goal->level, total), largest, guide);
    free(largest);
    return STATUS_OK;
}

static int refine_for_several(const dgmesh_adapt *adapt, const goal_run *hardest, adapt_level *next)
{
    adapt_level guide = hardest->level;
    guide.lineage = adapt->level->lineage;
    guide.trends = adapt->level->trends;
    guide.cells = (cell_estimates){0};
    guide.adjoint = NULL;
    int status = combine(adapt, &hardest->level, &guide);
    if (status == STATUS_OK)
        status = adapt->refinement->refine(adapt, &guide, next);
    cell_estimates_release(&guide.cells);
    dgmesh_field_destroy(guide.adjoint);
    return status;
}

/* For goals that a tighter tolerance has opened again, and that know nothing of this mesh yet. */
static int repeat_mesh(const adapt_level *level, adapt_level *next)
{
    uint8_t *none;
    TRY(ALLOCATE(none, level->space->mesh->cell_count));
    const int status = level_bisect(level, none, NULL, level->space->degrees, next);
    free(none);
    return status;
}

/* The share of a goal's indicators that lies in the smallest cells. */
static double share_in_smallest(const adapt_level *level)
{
    const dgmesh_mesh *mesh = level->space->mesh;
    double least = INFINITY, total = 0, share = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        least = fmin(least, mesh_measure_of(mesh, cell, WHOLE_CELL));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        total += level->cells.indicators[cell];
        share +=
            mesh_measure_of(mesh, cell, WHOLE_CELL) <= SMALL_CELL * least ? level->cells.indicators[cell] : 0;
    }
    return total > 0 ? share / total : 0;
}

void adapt_give_up_finest(dgmesh_adapt *adapt)
{
    goal_run *finest = NULL;
    double most = -1;
    for (goal_run *goal = adapt->goals; goal < adapt->goals + adapt_estimated_goals(adapt); goal++) {
        const double share = guides(adapt, goal) ? share_in_smallest(&goal->level) : -1;
        finest = share > most ? goal : finest;
        most = fmax(most, share);
    }
    if (finest)
        finest->cells_ran_out = true;
}

int adapt_refine(const dgmesh_adapt *adapt, adapt_level *next)
{
    if (adapt->level->record.is_unsolved)
        return UNIFORM_REFINEMENT.refine(adapt, adapt->level, next);
    const goal_run *hardest = NULL;
    for (const goal_run *goal = adapt->goals; goal < adapt->goals + adapt_estimated_goals(adapt); goal++) {
        if (!guides(adapt, goal))
            continue;
        if (goal->level.is_led_by_unseen && adapt->refinement != &UNIFORM_REFINEMENT)
            return narrow_refine(adapt->level, next);
        if (!hardest || shortfall_of(adapt, goal) > shortfall_of(adapt, hardest))
            hardest = goal;
    }
    if (!hardest)
        return repeat_mesh(adapt->level, next);
    return adapt_estimated_goals(adapt) > 1 ? refine_for_several(adapt, hardest, next)
                                            : adapt->refinement->refine(adapt, adapt->level, next);
}
