#include "dgmesh/curved/deviation.h"
#include "dgmesh/curved/models.h"
#include "dgmesh/mesh/map.h"

#include <stdio.h>

TEST(recognised_shapes_give_exact_areas_and_volumes)
{
    const double notch = asin(0.2), ring = 0.8 + 0.8 / (3 * M_PI);
    const struct {
        const char *name, *kinds;
        double measure, boundary; /* 0 if not known */
    } cases[] = {
        {"heptagon", "<c>", M_PI, 2 * M_PI},
        {"thin-ring", "<cc>", M_PI * (1 - 0.98 * 0.98), 2 * M_PI * 1.98},
        {"inclusion", "<cccce>", 8 - (4 - M_PI) * 0.04, 10.4 + 0.4 * M_PI},
        {"inclusion-2.2", "<cccce>", 8 - (4 - M_PI) * 0.04, 10.4 + 0.4 * M_PI},
        {"cusp", "<c>", 1 - M_PI / 4, 2 + M_PI / 2},
        {"notch", "<c>", 0.75 * M_PI + (notch + 0.2 * cos(notch)) / 2, 0},
        {"dodecagon", "<>", 3, 24 * sin(M_PI / 12)},
        {"ridge", "<>", 1.32, 0},
        {"narrow-gap", "<cc>", 0.75 * M_PI, 3 * M_PI},
        {"ball", "<s>", 4 * M_PI / 3, 4 * M_PI},
        {"rod", "<y>", 3 * M_PI * 0.49, 2 * M_PI * 0.7 * 3.7},
        {"rod-order4", "<y>", 3 * M_PI * 0.49, 2 * M_PI * 0.7 * 3.7},
        {"cone", "<o>", 2 * M_PI / 3, M_PI * (1 + sqrt(5))},
        {"bend", "<t>", M_PI * M_PI * 0.045, M_PI * (0.3 * M_PI + 0.18)},
        {"bead", "<sy>", 4 * M_PI / 3 * 0.512, 2 * M_PI * 1.6 * 1.6},
        {"crossed-rods", "<yy>", 8 * M_PI - 16.0 / 3, 20 * M_PI - 16},
        {"filleted-rod", "<yt>", M_PI - 2 * M_PI * (0.036 - 0.01 * M_PI * ring), 0},
        {"filleted-cube", "<ssssssssyyyyyyyyyyyy>", 2.744 + 3.528 + 0.378 * M_PI + 0.036 * M_PI,
         11.76 + 2.88 * M_PI},
        {"prism", "<>", 3, 6 + 24 * sin(M_PI / 12)},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        dgmesh_mesh *mesh = read_curved(model_path(cases[i].name));
        check_mesh_is_valid(mesh);
        CHECK_CONTAINS(kinds_of(mesh), cases[i].kinds);
        CHECK_NEAR(dgmesh_mesh_measure(mesh) / cases[i].measure, 1, 1e-12);
        if (cases[i].boundary > 0)
            CHECK_NEAR(dgmesh_mesh_boundary_measure(mesh) / cases[i].boundary, 1, 1e-9);
        for (int32_t j = 0; j < dgmesh_mesh_shape_count(mesh); j++)
            CHECK(dgmesh_mesh_shape_uncertainty(mesh, j) == 0);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(an_interface_without_elements_is_curved_too)
{
    for (int version = 0; version < 2; version++) {
        dgmesh_mesh *mesh = read_curved(model_path(version ? "inclusion" : "inclusion-2.2"));
        CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_REGION, 0), 0.15 * M_PI, 1e-13);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(what_was_recognised_can_be_queried)
{
    dgmesh_mesh *rod = read_curved(model_path("rod")), *disc = read_curved(model_path("heptagon"));
    const double expected[] = {0, 0, 0, 1.0 / 3, 2.0 / 3, 2.0 / 3, 0.7, 0};
    for (int i = 0; i < DGMESH_SHAPE_PARAMETERS; i++)
        CHECK_NEAR(dgmesh_mesh_shape_parameters(rod, 0)[i], expected[i], 1e-13);
    CHECK_CONTAINS(dgmesh_mesh_shape_text(disc, 0),
                   "recognised a circle of radius 1 about (0, 0) on \"rim\"");
    CHECK(!dgmesh_mesh_shape_text(disc, 1) && !dgmesh_mesh_shape_parameters(NULL, 0));
    CHECK(isnan(dgmesh_mesh_shape_uncertainty(disc, -1)));
    dgmesh_mesh_destroy(rod);
    dgmesh_mesh_destroy(disc);
}

typedef struct {
    int count, per_entity, digits; /* of sides; of sides in an entity; of a coordinate */
    double center, size;
    double (*radius)(double angle);
} fan;

/* Version 2.2 as other programs write it: triangles round the centre, and lines with their entities. */
static dgmesh_mesh *curved_fan(fan shape)
{
    FILE *file = fopen(test_path("fan.msh"), "w");
    CHECK(file != NULL);
    const int n = shape.count;
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", n + 1);
    for (int i = 0; i <= n; i++) {
        const double angle = 2 * M_PI * i / n,
                     r = i == n ? 0 : shape.size * (shape.radius ? shape.radius(angle) : 1);
        fprintf(file, "%d %.*g %.*g 0\n", i + 1, shape.digits, shape.center + r * cos(angle), shape.digits,
                r * sin(angle));
    }
    fprintf(file, "$EndNodes\n$Elements\n%d\n", 2 * n);
    for (int i = 0; i < n; i++)
        fprintf(file, "%d 1 2 1 %d %d %d\n%d 2 2 1 1 %d %d %d\n", 2 * i + 1, 1 + i / shape.per_entity, i + 1,
                (i + 1) % n + 1, 2 * i + 2, i + 1, (i + 1) % n + 1, n + 1);
    fprintf(file, "$EndElements\n");
    fclose(file);
    return read_curved(test_path("fan.msh"));
}

static double square(double angle)
{
    return 1 / fmax(fabs(cos(angle)), fabs(sin(angle)));
}

/* A half disc below a half square. */
static double arch(double angle)
{
    return sin(angle) > 0 ? square(angle) : 1;
}

TEST(units_places_digits_and_entities_do_not_mislead)
{
    const struct {
        fan shape;
        const char *kinds;
        double area, tolerance;
    } cases[] = {
        {{9, 9, 17, 0, 1e-9, NULL}, "<c>", M_PI, 1e-13},
        {{9, 9, 17, 3e12, 1e12, NULL}, "<c>", M_PI, 1e-13},
        {{9, 9, 17, 1e6, 1, NULL}, "<c>", M_PI, 1e-8},
        {{20, 20, 6, 0.3, 1, NULL}, "<c>", M_PI, 1e-5},
        {{8, 2, 17, 0, 1, NULL}, "<c>", M_PI, 1e-13},                /* four arcs prove it together */
        {{60, 1, 17, 0, 1, NULL}, "<>", 30 * sin(M_PI / 30), 1e-13}, /* each side is an entity */
        {{6, 6, 17, 0, 1, NULL}, "<>", 3 * sin(M_PI / 3), 1e-13},    /* too few nodes */
        {{24, 24, 17, 0, 1, square}, "<>", 4, 1e-13},
        {{24, 24, 17, 0, 1, arch}, "<c>", 2 + M_PI / 2, 1e-13},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        dgmesh_mesh *mesh = curved_fan(cases[i].shape);
        CHECK_CONTAINS(kinds_of(mesh), cases[i].kinds);
        CHECK_NEAR(dgmesh_mesh_measure(mesh) / pow(cases[i].shape.size, 2), cases[i].area,
                   cases[i].tolerance);
        if (cases[i].shape.digits < 17)
            CHECK_AT_LEAST(dgmesh_mesh_shape_uncertainty(mesh, 0),
                           fabs(dgmesh_mesh_shape_parameters(mesh, 0)[6] - 1));
        dgmesh_mesh_destroy(mesh);
    }
}

/* Version 2.2 without lines has the same nodes for a regular polygon as for a disc. */
TEST(a_polygon_that_may_be_a_circle_stays_straight_and_uncertain)
{
    dgmesh_mesh *mesh = read_curved(model_path("dodecagon-2.2"));
    CHECK_CONTAINS(kinds_of(mesh), "<u>");
    CHECK_NEAR(dgmesh_mesh_measure(mesh), 3, 1e-14);
    CHECK_AT_LEAST(dgmesh_mesh_shape_uncertainty(mesh, 0), 1 - cos(M_PI / 12));
    dgmesh_mesh_destroy(mesh);
}

/* The area is that of the polygon of the centres, a band along its sides, and one disc. */
TEST(fillets_with_one_edge_each_prove_their_radius_together)
{
    const double angles[] = {0.1, 0.95, 1.9, 2.75, 3.7, 4.6, 5.5, 0.1 + 2 * M_PI};
    double area = 0.01 * M_PI;
    for (int i = 0; i < 7; i++)
        area += sin(angles[i + 1] - angles[i]) / 2 + 0.2 * sin((angles[i + 1] - angles[i]) / 2);
    dgmesh_mesh *mesh = read_curved(model_path("fillets-2.2"));
    CHECK_CONTAINS(kinds_of(mesh), "<ccccccc>");
    CHECK_NEAR(dgmesh_mesh_measure(mesh), area, 1e-12);
    dgmesh_mesh_destroy(mesh);
}

TEST(few_nodes_that_may_sample_a_curve_are_uncertain)
{
    const struct {
        const char *name, *kinds;
        double distance; /* of the curve from the straight edges, at least */
    } cases[] = {{"ridge-2.2", "<u>", 0.2 * tan(atan(1.0 / 3) / 2)},
                 {"ring-sector", "<cu>", 0.2 * (1 - cos(0.3))},
                 {"small-spline-2.2", "<f>", 0.01}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        dgmesh_mesh *mesh = read_curved(model_path(cases[i].name));
        CHECK_CONTAINS(kinds_of(mesh), cases[i].kinds);
        double uncertainty = 0;
        for (int32_t j = 0; j < dgmesh_mesh_shape_count(mesh); j++)
            uncertainty += dgmesh_mesh_shape_uncertainty(mesh, j);
        CHECK_AT_LEAST(uncertainty, cases[i].distance);
        dgmesh_mesh_destroy(mesh);
    }
}

static double trefoil(double angle)
{
    return 1 + cos(3 * angle) / 8;
}

/* The largest radial distance of the faces from a trefoil, or a circle, each of which its bound must cover.
 */
static double check_deviation(const dgmesh_mesh *initial, const dgmesh_mesh *mesh, double (*radius)(double))
{
    random_stream stream = {3};
    shape_deviation *deviation = NULL;
    CHECK_OK(deviation_create(&deviation, initial));
    CHECK(deviation != NULL);
    double largest = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            double weights[MAX_CORNERS], x[3] = {0, 0, 0.25}, bound = 0;
            random_weights(&stream, mesh->dimension, face, weights);
            mesh_map_points(mesh, cell, 1, weights, x, NULL);
            const bool is_side = mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR &&
                                 fabs(x[2] - 0.25) < 0.25 - 1e-9;
            CHECK_EQUAL(deviation_on_face(deviation, mesh, cell, face, &bound) != NULL, is_side);
            const double distance =
                is_side ? fabs(hypot(x[0], x[1]) - (radius ? radius(atan2(x[1], x[0])) : 1)) : 0;
            CHECK_AT_MOST(distance, 1.1 * bound);
            largest = fmax(largest, distance);
        }
    deviation_destroy(deviation);
    return largest;
}

TEST(the_uncertainty_of_a_reconstruction_covers_the_true_shape)
{
    const char *const names[] = {"trefoil", "trefoil-order3", "trefoil-prism"};
    const double gains[] = {10, 100, 4};
    for (int i = 0; i < COUNT_OF(names); i++) {
        dgmesh_mesh *straight = read_straight(model_path(names[i])),
                    *mesh = read_curved(model_path(names[i]));
        CHECK_CONTAINS(kinds_of(mesh), "<f>");
        CHECK_AT_MOST(gains[i] * check_deviation(mesh, mesh, trefoil),
                      check_deviation(straight, straight, trefoil));
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(straight);
    }
}

TEST(a_straight_mesh_knows_the_distance_to_the_shape_that_it_ignores)
{
    dgmesh_mesh *mesh = read_straight(model_path("heptagon")), *fine = NULL,
                *polygon = read_straight(model_path("dodecagon"));
    CHECK_EQUAL(dgmesh_mesh_shape_count(mesh), 0);
    CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 3));
    CHECK_NEAR(check_deviation(mesh, fine, NULL), 1 - cos(M_PI / 7), 1e-3);
    shape_deviation *none = NULL;
    CHECK_OK(deviation_create(&none, polygon));
    CHECK(none == NULL);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
    dgmesh_mesh_destroy(polygon);
}
