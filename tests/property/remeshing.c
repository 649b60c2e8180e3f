/* Whatever the metric, the mesh stays valid, and every region and boundary keeps its measure. */
#include "support/meshes.h"
#include "support/metrics.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

/* A layer along a line or a circle, with this stretch in its middle. */
typedef struct {
    double center[2], angle, radius, size, stretch, rate;
} layer;

static dgmesh_status layer_metric(void *context, const double *point, double *tensor)
{
    const layer *own = context;
    const double x = point[0] - own->center[0], y = point[1] - own->center[1];
    const double angle = own->radius > 0 ? atan2(y, x) : own->angle;
    const double distance = fabs(x * cos(angle) + y * sin(angle) - own->radius);
    test_metric(tensor, fmin(own->size, own->size / own->stretch + own->rate * distance), own->size, angle);
    return DGMESH_OK;
}

/* Unrelated tensors from vertex to vertex: as rough as a metric can be. */
static dgmesh_status noisy_metric(void *context, const double *point, double *tensor)
{
    (void)point;
    const double stretch = pow(1e4, pow(random_real(context, 0, 1), 4)),
                 across = random_real(context, 0.05, 0.3);
    test_metric(tensor, across * stretch, across, random_real(context, 0, M_PI));
    return DGMESH_OK;
}

/* A box with two regions, a tagged inner edge and oblique sides, or the cross with its re-entrant corners. */
static dgmesh_mesh *random_domain(random_stream *stream)
{
    dgmesh_mesh *mesh = NULL;
    if (random_integer(stream, 0, 3) == 0) {
        CHECK_OK(dgmesh_mesh_cross(&mesh));
    } else {
        mesh = test_irregular_box(stream, 2, 6);
        const int32_t *edge = mesh->cells + 3 * random_integer(stream, 0, mesh->cell_count - 1);
        CHECK_OK(dgmesh_mesh_tag_faces(mesh, 1, edge, (int32_t[]){7}));
        const double shear = random_real(stream, -0.7, 0.7), angle = random_real(stream, -0.5, 0.5);
        for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            double *point = mesh->coordinates + 2 * vertex;
            const double x = point[0] + shear * point[1], y = point[1];
            point[0] = cos(angle) * x - sin(angle) * y;
            point[1] = sin(angle) * x + cos(angle) * y;
        }
    }
    return mesh;
}

static void check_result(const dgmesh_mesh *mesh, const dgmesh_mesh *first)
{
    dgmesh_mesh *fine = NULL;
    check_mesh_is_valid(mesh);
    check_same_domain(mesh, first);
    CHECK_AT_LEAST(test_worst_shape(mesh), 1e-7); /* no sliver far beyond the stretch of the metric */
    CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 1));
    CHECK_EQUAL(fine->cell_count, 4 * mesh->cell_count);
    dgmesh_mesh_destroy(fine);
}

TEST(a_chain_of_random_layers_keeps_the_mesh_valid_and_its_groups)
{
    for (uint64_t seed = 1; seed <= 12; seed++) {
        random_stream stream = {seed};
        dgmesh_mesh *first = random_domain(&stream), *mesh = mesh_retain(first);
        const double scale = sqrt(dgmesh_mesh_measure(first));
        for (int step = 0; step < 4; step++) {
            layer shape = {.size = scale * random_real(&stream, 0.1, 0.4),
                           .rate = random_real(&stream, 0.3, 1)};
            random_fill(&stream, 2, shape.center);
            shape.angle = random_real(&stream, 0, M_PI);
            shape.radius = step % 2 ? random_real(&stream, 0.5, 1.5) : 0;
            shape.stretch = step == 0 ? 1e4 : pow(1e4, random_real(&stream, 0, 1));
            dgmesh_mesh *next = test_remesh(mesh, layer_metric, &shape, step == 3, seed % 2 ? 2 : HUGE_VAL);
            check_result(next, first);
            dgmesh_mesh_destroy(mesh);
            mesh = next;
        }
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(first);
    }
}

TEST(noise_at_the_vertices_keeps_the_mesh_valid_and_its_groups)
{
    for (uint64_t seed = 1; seed <= 8; seed++) {
        random_stream stream = {seed};
        dgmesh_mesh *first = random_domain(&stream);
        dgmesh_mesh *mesh = test_remesh(first, noisy_metric, &stream, true, seed % 2 ? 2 : HUGE_VAL);
        check_result(mesh, first);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(first);
    }
}
