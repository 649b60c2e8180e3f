#include "dgmesh/anisotropic/corners.h"

#include "common/memory.h"

#include <math.h>

/*
 * Remeshing changes the shapes in a patch at random, so it must shrink to this share before it shows a trend.
 */
static const double SHRINKAGE = 0.25;

/* The orders that count as singular. Where u and the adjoint go like r^lambda, the order is lambda. */
static const double LOWEST_ORDER = 0.2, HIGHEST_ORDER = 1.3;

/* The order must also be below this share of that of a smooth cell. */
static const double SMOOTH_SHARE = 0.8;

/*
 * A corner whose modes decay more slowly than this is presumed singular, if it has no trend or if its cells
 * have several times the mean error. Grading it then measures the trend anew.
 */
static const double SLOW_DECAY = 0.06, OUTSTANDING = 4;
static const double PRESUMED_ORDER = 0.67;

/* Sums over the cells at a vertex, each positive if the cells are beyond the threshold on average. */
typedef struct {
    double roughness, excess;
} symptoms;

typedef struct {
    bool *is_corner;
    symptoms *symptoms;
} workspace;

static void keep_clear_trends(vertex_trends *updated, const vertex_trends *before, const bool *is_corner)
{
    for (int32_t vertex = 0; vertex < updated->count; vertex++) {
        vertex_trend *now = &updated->vertices[vertex];
        const vertex_trend *then = vertex < before->count ? &before->vertices[vertex] : NULL;
        if (!is_corner[vertex])
            *now = (vertex_trend){.alpha = INFINITY};
        else if (then && then->indicator > 0 && now->volume > SHRINKAGE * then->volume)
            *now = *then;
    }
}

static void gather_symptoms(const model_source *source, const cell_model *models, symptoms *at)
{
    const dgmesh_mesh *mesh = source->form.space->mesh;
    double mean = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        mean += source->indicators[cell] / mesh->cell_count;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i < 3; i++) {
            symptoms *own = &at[mesh->cells[mesh_slot(mesh, cell, i)]];
            own->roughness += models[cell].log_decay - log(SLOW_DECAY);
            own->excess += source->indicators[cell] - OUTSTANDING * mean;
        }
}

/* Infinity for a corner that is not singular. */
static double order_at_corner(double trend, symptoms own, double smooth_order)
{
    if (trend < fmin(HIGHEST_ORDER, SMOOTH_SHARE * smooth_order))
        return fmax(trend, LOWEST_ORDER);
    return own.roughness > 0 && (isinf(trend) || own.excess > 0) ? PRESUMED_ORDER : HUGE_VAL;
}

static void correct_models(const vertex_trends *trends, const dgmesh_mesh *mesh, const workspace *work,
                           cell_model *models)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        cell_model *model = &models[cell];
        const double smooth_order = model->order;
        for (int i = 0; i < 3; i++) {
            const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
            if (!work->is_corner[vertex])
                continue;
            const double order =
                order_at_corner(trends->vertices[vertex].alpha, work->symptoms[vertex], smooth_order);
            model->singular |= (uint8_t)(isfinite(order) ? 1 << i : 0);
            model->order = fmin(model->order, order);
        }
    }
}

static int update(vertex_trends *updated, const vertex_trends *before, const model_source *source,
                  mesh_seams seams, cell_model *models, workspace *work)
{
    const dgmesh_mesh *mesh = source->form.space->mesh;
    TRY(ALLOCATE(work->is_corner, mesh->vertex_count));
    TRY(ALLOCATE(work->symptoms, mesh->vertex_count));
    TRY(mesh_find_corners(mesh, seams, work->is_corner));
    TRY(trends_update(updated, before, mesh, source->indicators));
    keep_clear_trends(updated, before, work->is_corner);
    gather_symptoms(source, models, work->symptoms);
    correct_models(updated, mesh, work, models);
    return STATUS_OK;
}

int corners_update(vertex_trends *updated, const vertex_trends *before, const model_source *source,
                   mesh_seams seams, cell_model *models)
{
    workspace work = {0};
    const int status = update(updated, before, source, seams, models, &work);
    free(work.is_corner);
    free(work.symptoms);
    return status;
}

int corners_carry_over(vertex_trends *trends, const dgmesh_mesh *old, const mesh_locator *locator,
                       const dgmesh_mesh *mesh)
{
    vertex_trend *carried;
    TRY(ALLOCATE(carried, mesh->vertex_count));
    mesh_location where = {.cell = NO_HINT};
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const double *point = mesh_point(mesh, vertex);
        mesh_locate(locator, point, HUGE_VAL, &where);
        for (int i = 0; i < 3; i++) {
            const int32_t candidate = old->cells[mesh_slot(old, where.cell, i)];
            if (mesh_point(old, candidate)[0] == point[0] && mesh_point(old, candidate)[1] == point[1])
                carried[vertex] = trends->vertices[candidate];
        }
    }
    free(trends->vertices);
    *trends = (vertex_trends){mesh->vertex_count, carried};
    return STATUS_OK;
}
