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

/* Point i n + j is a third of the way from corner i to corner j. Returns their bulge. */
static double map_thirds(const dgmesh_mesh *mesh, int32_t cell, double *points)
{
    const int d = mesh->dimension, n = d + 1;
    double weights[MAX_CORNERS * MAX_CORNERS * MAX_CORNERS] = {0}, largest = 0;
    for (int i = 0; i < n * n; i++) {
        weights[i * n + i / n] += 2.0 / 3;
        weights[i * n + i % n] += 1.0 / 3;
    }
    mesh_map_points(mesh, cell, n * n, weights, points, NULL);
    for (int i = 0; i < n * n; i++) {
        const double *from = points + i / n * (n + 1) * d, *to = points + i % n * (n + 1) * d;
        double gap[3] = {0};
        for (int k = 0; k < d; k++)
            gap[k] = points[i * d + k] - from[k] - (to[k] - from[k]) / 3;
        largest = fmax(largest, dot3(gap, gap));
    }
    return 9 * sqrt(largest) / 8;
}

double mesh_map_bulge(const dgmesh_mesh *mesh, int32_t cell)
{
    double points[MAX_CORNERS * MAX_CORNERS * MAX_DIMENSION];
    return mesh_cell_is_curved(mesh, cell) ? map_thirds(mesh, cell, points) : 0;
}

/* A quadratic map strays from the hull of the corners by less than twice the bulge. The rest is for higher
 * terms. */
void mesh_map_bounds(const dgmesh_mesh *mesh, int32_t cell, double *low, double *high)
{
    const int d = mesh->dimension;
    double points[MAX_CORNERS * MAX_CORNERS * MAX_DIMENSION] = {0};
    const double bulge = map_thirds(mesh, cell, points);
    for (int k = 0; k < d; k++) {
        low[k] = high[k] = points[k];
        for (int i = 1; i < (d + 1) * (d + 1); i++) {
            low[k] = fmin(low[k], points[i * d + k]);
            high[k] = fmax(high[k], points[i * d + k]);
        }
        const double margin = 3 * bulge + (high[k] - low[k]) / 16;
        low[k] -= margin;
        high[k] += margin;
    }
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
