#include "dgmesh/estimate/singular.h"

#include "common/memory.h"
#include "dgmesh/element/geometry.h"

#include <math.h>

/* A patch must shrink to this share before its trend is more than the effect of a change of shape. */
static const double SHRINKAGE = 0.7;

/* Other cells gain a factor of several from one bisection, and the singular ones must keep pace. */
static const double HEADSTART = 4;

int trends_update(vertex_trends *updated, const vertex_trends *before, const dgmesh_mesh *mesh,
                  const double *indicators)
{
    TRY(ALLOCATE(updated->vertices, mesh->vertex_count));
    updated->count = mesh->vertex_count;
    const int corners = mesh->dimension + 1;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        cell_geometry geometry;
        geometry_of_cell(mesh, cell, &geometry);
        for (int i = 0; i < corners; i++) {
            vertex_trend *trend = &updated->vertices[mesh->cells[(int64_t)cell * corners + i]];
            trend->indicator += indicators[cell];
            trend->volume += geometry.volume;
        }
    }
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        vertex_trend *now = &updated->vertices[vertex];
        const vertex_trend *then = vertex < before->count ? &before->vertices[vertex] : NULL;
        now->alpha = INFINITY;
        if (!then || then->indicator == 0)
            continue;
        if (now->volume > SHRINKAGE * then->volume)
            *now = *then;
        else if (now->indicator > 0)
            now->alpha = log(now->indicator / then->indicator) / log(now->volume / then->volume);
    }
    return STATUS_OK;
}

int trends_plan_grading(const vertex_trends *trends, const dgmesh_mesh *mesh, int32_t cell, double excess,
                        uint8_t *focus)
{
    const int d = mesh->dimension;
    int singular_count = 0;
    double alpha = 1;
    *focus = 0;
    for (int i = 0; i <= d; i++) {
        const vertex_trend *trend = &trends->vertices[mesh->cells[(int64_t)cell * (d + 1) + i]];
        if (trend->alpha < 1) {
            *focus |= (uint8_t)(1 << i);
            singular_count++;
            alpha = fmin(alpha, trend->alpha);
        }
    }
    if (singular_count == 0)
        return 0;
    /* Grading towards a point adds few cells; towards an edge or a face, many. */
    const int most = singular_count == 1 ? 4 * d : d;
    return (int)fmax(1, fmin(most, ceil(log2(HEADSTART * excess) / fmax(alpha, 0.1))));
}
