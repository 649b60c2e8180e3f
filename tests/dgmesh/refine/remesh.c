#include "dgmesh/mesh/measure.h"
#include "dgmesh/refine/remesh/tensor.h"
#include "support/meshes.h"
#include "support/metrics.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

static void check_tensor(tensor actual, double along, double across, double angle)
{
    double expected[4];
    test_metric(expected, along, across, angle);
    const double origin[] = {0, 0}, first[] = {along * cos(angle), along * sin(angle)};
    const double second[] = {-across * sin(angle), across * cos(angle)};
    CHECK_NEAR(tensor_square(actual, origin, first), 1, 1e-6);
    CHECK_NEAR(tensor_square(actual, origin, second), 1, 1e-6);
    CHECK_NEAR(actual.xy, expected[1], 1e-9 * (expected[0] + expected[3]));
}

static tensor metric_of(double along, double across, double angle)
{
    double entries[4];
    tensor metric;
    test_metric(entries, along, across, angle);
    CHECK(tensor_from_entries(&metric, entries));
    return metric;
}

TEST(logarithms_average_sizes_geometrically_and_intersection_takes_the_smaller)
{
    for (int i = 0; i < 12; i++) {
        const double angle = M_PI * i / 12;
        tensor a = metric_of(1e-4, 1, angle);
        const tensor b = metric_of(1, 1e-2, angle);
        check_tensor(tensor_exp(tensor_scaled(tensor_sum(tensor_log(a), tensor_log(b)), 0.5)), 1e-2, 0.1,
                     angle);
        CHECK(!tensor_intersect(&a, metric_of(2e-4, 3, angle), 1.01));
        CHECK(tensor_intersect(&a, b, 1.01));
        check_tensor(a, 1e-4, 1e-2, angle);
    }
}

static dgmesh_status uniform(void *context, const double *point, double *entries)
{
    (void)point;
    test_metric(entries, *(double *)context, *(double *)context, 0);
    return DGMESH_OK;
}

/* Stretch 1e4 along an oblique line. */
static dgmesh_status oblique_layer(void *context, const double *point, double *entries)
{
    (void)context;
    test_metric(entries, 0.1, 1e-5 + 0.25 * fabs(0.6 * point[0] - 0.8 * point[1] + 0.13), atan2(0.6, 0.8));
    return DGMESH_OK;
}

/* Sizes from 2e-7 to 0.2. */
static dgmesh_status point_source(void *context, const double *point, double *entries)
{
    (void)context;
    double size = 2e-7 + 0.25 * hypot(point[0] - 0.3, point[1] - 0.6);
    return uniform(&size, point, entries);
}

static dgmesh_status jump(void *context, const double *point, double *entries)
{
    (void)context;
    double size = point[0] < 0.1 ? 0.01 : 1;
    return uniform(&size, point, entries);
}

static void check_good_fit(const dgmesh_mesh *mesh, dgmesh_metric_callback function)
{
    const metric_fit fit = test_metric_fit(mesh, function, NULL);
    CHECK_NEAR(mesh->cell_count / fit.ideal_count, 1, 0.12);
    CHECK_AT_LEAST(fit.unit_share, 0.97);
    CHECK_AT_MOST(fit.longest, 1.7);
    CHECK_AT_LEAST(fit.mean_quality, 0.93);
    CHECK_AT_LEAST(fit.least_quality, 0.6);
}

TEST(edges_are_near_unit_length_and_cells_near_equilateral)
{
    const dgmesh_metric_callback functions[] = {oblique_layer, point_source};
    dgmesh_mesh *mesh = test_unit_box(2, 1);
    for (int i = 0; i < 4; i++) {
        dgmesh_mesh *next = test_remesh(mesh, functions[i / 2], NULL, i % 2, 2);
        check_good_fit(next, functions[i / 2]);
        dgmesh_mesh_destroy(mesh);
        mesh = next;
    }
    dgmesh_mesh_destroy(mesh);
}

/* It turns so fast for its stretch that lengths do not obey the triangle inequality. */
static dgmesh_status ring(void *context, const double *point, double *entries)
{
    (void)context;
    test_metric(entries, 2e-4 + 0.1 * fabs(hypot(point[0], point[1]) - 0.5), 0.04, atan2(point[1], point[0]));
    return DGMESH_OK;
}

TEST(a_curved_layer_gets_no_slivers)
{
    dgmesh_mesh *box = test_unit_box(2, 4), *mesh = test_remesh(box, ring, NULL, false, HUGE_VAL);
    const metric_fit fit = test_metric_fit(mesh, ring, NULL);
    CHECK_AT_LEAST(fit.least_quality, 0.25);
    CHECK_AT_MOST(mesh->cell_count / fit.ideal_count, 1.4);
    dgmesh_mesh_destroy(box);
    dgmesh_mesh_destroy(mesh);
}

TEST(coarsening_ends_at_the_corners)
{
    double huge = 100, small = 0.1;
    dgmesh_mesh *cross = NULL;
    CHECK_OK(dgmesh_mesh_cross(&cross));
    dgmesh_mesh *fine = test_remesh(cross, uniform, &small, false, 2),
                *coarse = test_remesh(fine, uniform, &huge, true, 2);
    check_same_domain(coarse, cross);
    CHECK_AT_LEAST(fine->cell_count, 2000);
    CHECK_AT_MOST(coarse->vertex_count, 16 + 4);
    dgmesh_mesh_destroy(cross);
    dgmesh_mesh_destroy(fine);
    dgmesh_mesh_destroy(coarse);
}

static double largest_area_ratio(const dgmesh_mesh *mesh)
{
    double ratio = 1;
    for (int32_t slot = 0; slot < 3 * mesh->cell_count; slot++)
        if (mesh->neighbors[slot] != NO_NEIGHBOR)
            ratio = fmax(ratio, mesh_measure_of(mesh, slot / 3, WHOLE_CELL) /
                                    mesh_measure_of(mesh, mesh->neighbors[slot], WHOLE_CELL));
    return ratio;
}

TEST(gradation_spreads_a_jump_and_never_coarsens)
{
    dgmesh_mesh *box = test_unit_box(2, 4), *steep = test_remesh(box, jump, NULL, false, HUGE_VAL);
    dgmesh_mesh *gentle = test_remesh(box, jump, NULL, false, 1.2);
    CHECK_AT_LEAST(largest_area_ratio(steep), 3);
    CHECK_AT_MOST(largest_area_ratio(gentle), 2.2);
    CHECK_AT_MOST(test_metric_fit(gentle, jump, NULL).longest, 2);

    /* Beyond the jump the size is 0.01 + x log(1.2). */
    const double expected = 4 / sqrt(3) * (0.1 / 1e-4 + (1 / 0.01 - 1 / (0.01 + 0.9 * log(1.2))) / log(1.2));
    CHECK_NEAR(gentle->cell_count / expected, 1, 0.15);
    dgmesh_mesh_destroy(box);
    dgmesh_mesh_destroy(steep);
    dgmesh_mesh_destroy(gentle);
}

TEST(a_slit_and_a_pinch_are_kept)
{
    /* Vertices 1 and 5 coincide, and the last triangle touches the others only at vertex 3. */
    const double points[] = {0, 0, 1, 0, 0, 1, -1, 0, 0, -1, 1, 0, -2, -1, -2, 1};
    const int32_t cells[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 3, 6, 7};
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, 8, points, 5, cells));
    double small = 0.15, huge = 100;
    dgmesh_mesh *fine = test_remesh(mesh, uniform, &small, true, 2),
                *coarse = test_remesh(fine, uniform, &huge, true, 2);
    check_same_domain(fine, mesh);
    check_same_domain(coarse, mesh);
    CHECK_AT_MOST(test_metric_fit(fine, uniform, &small).longest, 1.6);
    CHECK_EQUAL(coarse->vertex_count, 8);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
    dgmesh_mesh_destroy(coarse);
}

static dgmesh_status fail_inside(void *context, const double *point, double *entries)
{
    test_metric(entries, 0.1, 0.1, 0);
    if (point[0] == 0 || point[0] == 1)
        return DGMESH_OK;
    entries[3] = -1;
    return context ? dgmesh_fail(DGMESH_ERROR_IO, "no data") : DGMESH_OK;
}

TEST(bad_metrics_and_options_are_refused)
{
    const int bad = DGMESH_ERROR_ARGUMENT;
    dgmesh_mesh *square = test_unit_box(2, 1), *cube = test_unit_box(3, 1), *result = NULL;
    dgmesh_remesher *remesher = NULL;
    CHECK_FAILS(dgmesh_remesher_create(&remesher, cube), DGMESH_ERROR_UNSUPPORTED, "triangles only");
    CHECK_OK(dgmesh_remesher_create(&remesher, square));
    dgmesh_mesh_destroy(square);
    dgmesh_mesh_destroy(cube);
    CHECK_FAILS(dgmesh_mesh_from_remesher(&result, remesher), bad, "no metric");
    CHECK_FAILS(dgmesh_remesher_set_gradation(remesher, (double)NAN), bad, "must exceed 1");
    CHECK_FAILS(dgmesh_remesher_set_max_cells(remesher, 0), bad, "must be positive");
    CHECK_FAILS(dgmesh_remesher_set_vertex_metric(remesher, (double[16]){1, 0, 0, 1, 1, 2, 2, 1}), bad,
                "vertex 1: the metric [1, 2; 2, 1] is not positive definite");
    CHECK_FAILS(dgmesh_remesher_set_vertex_metric(remesher, (double[16]){1, 0.5, 0, 1}), bad,
                "not symmetric");
    CHECK_FAILS(dgmesh_remesher_set_vertex_metric(remesher, (double[16]){(double)NAN}), bad, "not finite");

    CHECK_OK(dgmesh_remesher_set_metric_function(remesher, fail_inside, NULL));
    CHECK_FAILS(dgmesh_mesh_from_remesher(&result, remesher), DGMESH_ERROR_CALLBACK,
                "at (0.5, 0.5): the metric");
    CHECK_OK(dgmesh_remesher_set_metric_function(remesher, fail_inside, remesher));
    CHECK_FAILS(dgmesh_mesh_from_remesher(&result, remesher), DGMESH_ERROR_IO, "no data");

    double size = 1e-9;
    CHECK_OK(dgmesh_remesher_set_metric_function(remesher, uniform, &size));
    CHECK_FAILS(dgmesh_mesh_from_remesher(&result, remesher), DGMESH_ERROR_LIMIT, "about 2.3e+18 cells");
    size = 0.1;
    CHECK_OK(dgmesh_remesher_set_max_cells(remesher, 100));
    CHECK_FAILS(dgmesh_mesh_from_remesher(&result, remesher), DGMESH_ERROR_LIMIT, "limit of 100 cells");
    CHECK(result == NULL);
    dgmesh_remesher_destroy(remesher);
}
