#include "dgmesh/mesh/map.h"

#include "common/status.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/true_shape.h"

#include <math.h>

static void map_straight(int d, const patch_part *part, int count, const double *barycentric, double *points,
                         double *jacobians)
{
    for (int64_t q = 0; points && q < count; q++)
        for (int k = 0; k < d; k++) {
            double sum = 0;
            for (int i = 0; i <= d; i++)
                sum += barycentric[q * (d + 1) + i] * part->corners[i][k];
            points[q * d + k] = sum;
        }
    for (int64_t q = 0; jacobians && q < count; q++)
        for (int i = 0; i < d * d; i++)
            jacobians[q * d * d + i] = i % (d + 1) == 0;
}

void mesh_map_points(const dgmesh_mesh *mesh, int32_t cell, int count, const double *barycentric,
                     double *points, double *jacobians)
{
    const int d = mesh->dimension;
    patch_part part = {.patch = mesh_cell_is_curved(mesh, cell) ? &mesh->truth->patches[mesh->patches[cell]]
                                                                : NULL};
    for (int i = 0; i <= d; i++) {
        const double *corner = mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)]);
        for (int k = 0; k < d; k++)
            part.corners[i][k] = corner[k];
        if (part.patch)
            patch_barycentric(part.patch, corner, part.barycentric[i]);
    }
    if (part.patch)
        SIMD_SELECT(map_kernels, simd_best_level())->evaluate(&part, count, barycentric, points, jacobians);
    else
        map_straight(d, &part, count, barycentric, points, jacobians);
}

void mesh_map_centroid(const dgmesh_mesh *mesh, int32_t cell, int face, double *point)
{
    if (!mesh_cell_is_curved(mesh, cell)) {
        mesh_centroid_of(mesh, cell, face, point);
        return;
    }
    double barycentric[MAX_CORNERS] = {0};
    for (int i = 0; i <= mesh->dimension; i++)
        barycentric[i] = i == face ? 0 : 1.0 / (mesh->dimension + (face == WHOLE_CELL));
    mesh_map_points(mesh, cell, 1, barycentric, point, NULL);
}

dgmesh_status dgmesh_mesh_map_points(const dgmesh_mesh *mesh, int32_t cell, int32_t count,
                                     const double *barycentric, double *points)
{
    REQUIRE_POINTER(mesh);
    REQUIRE_POINTER(barycentric);
    REQUIRE_POINTER(points);
    REQUIRE(cell >= 0 && cell < mesh->cell_count, "cell %d is outside 0..%d", cell, mesh->cell_count - 1);
    REQUIRE(count >= 0, "the number of points is negative");
    for (int64_t i = 0; i < (int64_t)count * (mesh->dimension + 1); i++)
        REQUIRE(isfinite(barycentric[i]), "point %d has a weight that is not finite",
                (int)(i / (mesh->dimension + 1)));
    mesh_map_points(mesh, cell, count, barycentric, points, NULL);
    return DGMESH_OK;
}
