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

typedef struct {
    bool *is_corner;
    double *log_decays;
} workspace;

static int update(vertex_trends *updated, const vertex_trends *before, const model_source *source,
                  mesh_seams seams, cell_model *models, workspace *work)
{
    const dgmesh_mesh *mesh = source->form.space->mesh;
    TRY(ALLOCATE(work->is_corner, mesh->vertex_count));
    TRY(ALLOCATE(work->log_decays, mesh->cell_count));
    TRY(mesh_find_corners(mesh, seams, work->is_corner));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        work->log_decays[cell] = models[cell].log_decay;
    const trend_evidence evidence = {mesh, source->indicators, SHRINKAGE, work->is_corner, work->log_decays};
    TRY(trends_update(updated, before, &evidence));

    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        cell_model *model = &models[cell];
        const singularity found =
            trends_find_singularity(updated, mesh, cell, fmin(HIGHEST_ORDER, SMOOTH_SHARE * model->order));
        model->singular = found.vertices;
        model->order = fmin(model->order, fmax(found.alpha, LOWEST_ORDER));
    }
    return STATUS_OK;
}

int corners_update(vertex_trends *updated, const vertex_trends *before, const model_source *source,
                   mesh_seams seams, cell_model *models)
{
    workspace work = {0};
    const int status = update(updated, before, source, seams, models, &work);
    free(work.is_corner);
    free(work.log_decays);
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
