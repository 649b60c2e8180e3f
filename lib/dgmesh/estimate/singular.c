#include "dgmesh/estimate/singular.h"

#include "common/memory.h"
#include "dgmesh/element/geometry.h"

#include <math.h>

/*
 * A vertex whose modes decay more slowly than this is presumed singular, if it has no trend or if its cells
 * have several times the mean error. Grading it then measures the trend anew.
 */
static const double SLOW_DECAY = 0.06, OUTSTANDING = 4;

/* That of a right-angled re-entrant corner. */
static const double PRESUMED_ALPHA = 0.67;

static void sum_over_patches(const trend_evidence *evidence, vertex_trend *vertices)
{
    const dgmesh_mesh *mesh = evidence->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        cell_geometry geometry;
        geometry_of_cell(mesh, cell, &geometry);
        for (int i = 0; i <= mesh->dimension; i++) {
            const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
            if (evidence->candidates && !evidence->candidates[vertex])
                continue;
            vertices[vertex].indicator += evidence->indicators[cell];
            vertices[vertex].volume += geometry.volume;
        }
    }
}

/* Sums over the cells at a vertex, each positive if the cells are beyond the threshold on average. */
typedef struct {
    double roughness, excess;
} symptoms;

static int presume_from_decay(const trend_evidence *evidence, vertex_trend *vertices)
{
    const dgmesh_mesh *mesh = evidence->mesh;
    symptoms *at;
    TRY(ALLOCATE(at, mesh->vertex_count));
    double mean = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        mean += evidence->indicators[cell] / mesh->cell_count;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i <= mesh->dimension; i++) {
            symptoms *own = &at[mesh->cells[mesh_slot(mesh, cell, i)]];
            own->roughness += evidence->log_decays[cell] - log(SLOW_DECAY);
            own->excess += evidence->indicators[cell] - OUTSTANDING * mean;
        }
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        vertices[vertex].is_presumed = (!evidence->candidates || evidence->candidates[vertex]) &&
                                       at[vertex].roughness > 0 &&
                                       (isinf(vertices[vertex].alpha) || at[vertex].excess > 0);
    free(at);
    return STATUS_OK;
}

int trends_update(vertex_trends *updated, const vertex_trends *before, const trend_evidence *evidence)
{
    TRY(ALLOCATE(updated->vertices, evidence->mesh->vertex_count));
    updated->count = evidence->mesh->vertex_count;
    sum_over_patches(evidence, updated->vertices);
    for (int32_t vertex = 0; vertex < updated->count; vertex++) {
        vertex_trend *now = &updated->vertices[vertex];
        const vertex_trend *then = vertex < before->count ? &before->vertices[vertex] : NULL;
        now->alpha = INFINITY;
        if (!then || then->indicator == 0)
            continue;
        if (now->volume > evidence->shrinkage * then->volume)
            *now = *then;
        else if (now->indicator > 0)
            now->alpha = log(now->indicator / then->indicator) / log(now->volume / then->volume);
    }
    return evidence->log_decays ? presume_from_decay(evidence, updated->vertices) : STATUS_OK;
}

singularity trends_find_singularity(const vertex_trends *trends, const dgmesh_mesh *mesh, int32_t cell,
                                    double smooth_alpha)
{
    singularity found = {0, INFINITY};
    for (int i = 0; i <= mesh->dimension; i++) {
        const vertex_trend *trend = &trends->vertices[mesh->cells[mesh_slot(mesh, cell, i)]];
        const bool is_measured = trend->alpha < smooth_alpha;
        if (is_measured || trend->is_presumed) {
            found.vertices |= (uint8_t)(1 << i);
            found.alpha = fmin(found.alpha, is_measured ? trend->alpha : PRESUMED_ALPHA);
        }
    }
    return found;
}
