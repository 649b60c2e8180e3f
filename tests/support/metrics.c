#include "support/metrics.h"

#include "dgmesh/mesh/measure.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

void test_metric(double *tensor, double along, double across, double angle)
{
    const double c = cos(angle), s = sin(angle), first = 1 / (along * along), second = 1 / (across * across);
    tensor[0] = first * c * c + second * s * s;
    tensor[1] = tensor[2] = (first - second) * c * s;
    tensor[3] = first * s * s + second * c * c;
}

dgmesh_mesh *test_remesh(dgmesh_mesh *mesh, dgmesh_metric_callback function, void *context, bool at_vertices,
                         double growth)
{
    dgmesh_remesher *remesher = NULL;
    dgmesh_mesh *result = NULL;
    CHECK_OK(dgmesh_remesher_create(&remesher, mesh));
    CHECK_OK(dgmesh_remesher_set_metric_function(remesher, function, context));
    if (at_vertices) {
        double *tensors = TEST_ARRAY(double, 4 * mesh->vertex_count);
        for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            function(context, mesh_point(mesh, vertex), tensors + 4 * vertex);
        CHECK_OK(dgmesh_remesher_set_vertex_metric(remesher, tensors));
    }
    CHECK_OK(dgmesh_remesher_set_gradation(remesher, growth));
    CHECK_OK(dgmesh_mesh_from_remesher(&result, remesher));
    dgmesh_remesher_destroy(remesher);
    return result;
}

metric_fit test_metric_fit(const dgmesh_mesh *mesh, dgmesh_metric_callback function, void *context)
{
    metric_fit fit = {.least_quality = 1};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        double centroid[2], m[4], squares = 0;
        mesh_centroid_of(mesh, cell, WHOLE_CELL, centroid);
        function(context, centroid, m);
        for (int i = 0; i < 3; i++) {
            const double *a = mesh_point(mesh, mesh->cells[3 * cell + i]),
                         *b = mesh_point(mesh, mesh->cells[3 * cell + (i + 1) % 3]);
            const double x = b[0] - a[0], y = b[1] - a[1],
                         length = sqrt(m[0] * x * x + 2 * m[1] * x * y + m[3] * y * y);
            squares += length * length;
            fit.longest = fmax(fit.longest, length);
            fit.unit_share += (length > 0.7 && length < 1.42) / (3.0 * mesh->cell_count);
        }
        const double area = mesh_measure_of(mesh, cell, WHOLE_CELL) * sqrt(m[0] * m[3] - m[1] * m[2]);
        fit.ideal_count += 4 * area / sqrt(3);
        fit.mean_quality += 4 * sqrt(3) * area / squares / mesh->cell_count;
        fit.least_quality = fmin(fit.least_quality, 4 * sqrt(3) * area / squares);
    }
    return fit;
}
