#include "dgmesh/mesh/map.h"

#include "dgmesh/curved/models.h"
#include "dgmesh/mesh/locate.h"
#include "dgmesh/mesh/patch.h"
#include "dgmesh/refine/bisect.h"

#include <stdlib.h>
#include <string.h>

static const char *const MODELS[] = {"thin-ring", "inclusion", "ball", "cone", "bead", "trefoil-prism"};

static void check_jacobian(const dgmesh_mesh *mesh, int32_t cell, const double *weights)
{
    const int d = mesh->dimension;
    const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
    const double step = 1e-6;
    double jacobian[9];
    mesh_map_points(mesh, cell, 1, weights, NULL, jacobian);
    CHECK_AT_LEAST(jacobian_determinant(d, jacobian), 0.05);
    for (int i = 1; i <= d; i++) {
        double moved[2 * MAX_CORNERS], x[2 * MAX_DIMENSION];
        for (int j = 0; j < 2 * (d + 1); j++)
            moved[j] =
                weights[j % (d + 1)] + (j > d ? step : -step) * ((j % (d + 1) == i) - (j % (d + 1) == 0));
        mesh_map_points(mesh, cell, 2, moved, x, NULL);
        for (int k = 0; k < d; k++) {
            double slope = 0;
            for (int m = 0; m < d; m++)
                slope += jacobian[k * d + m] *
                         (mesh_point(mesh, vertices[i])[m] - mesh_point(mesh, vertices[0])[m]);
            CHECK_NEAR((x[d + k] - x[k]) / (2 * step), slope, 1e-8);
        }
    }
}

static void check_face_is_shared(const dgmesh_mesh *mesh, int32_t cell, int face, const double *weights)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    double mirrored[MAX_CORNERS] = {0}, near[3], far[3];
    for (int i = 0; i < mesh->dimension; i++)
        mirrored[i + (i >= mesh->neighbor_faces[slot])] = weights[i + (i >= face)];
    mesh_map_points(mesh, cell, 1, weights, near, NULL);
    mesh_map_points(mesh, mesh->neighbors[slot], 1, mirrored, far, NULL);
    for (int k = 0; k < mesh->dimension; k++)
        CHECK_NEAR(near[k], far[k], 1e-14);
}

TEST(the_map_is_continuous_and_has_the_derivatives_of_its_differences)
{
    random_stream stream = {1};
    for (int i = 0; i < COUNT_OF(MODELS); i++) {
        dgmesh_mesh *coarse = read_curved(model_path(MODELS[i])), *mesh = NULL;
        uint8_t *bisections = TEST_ARRAY(uint8_t, coarse->cell_count);
        for (int32_t cell = 0; cell < coarse->cell_count; cell += 7)
            bisections[cell] = 2;
        CHECK_OK(dgmesh_mesh_refine(&mesh, coarse, bisections));
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            for (int face = -1; face <= mesh->dimension; face++) {
                double weights[MAX_CORNERS];
                random_weights(&stream, mesh->dimension, face, weights);
                if (face < 0)
                    check_jacobian(mesh, cell, weights);
                else if (mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR)
                    check_face_is_shared(mesh, cell, face, weights);
            }
        dgmesh_mesh_destroy(coarse);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(every_instruction_set_gives_the_same_map)
{
    map_polynomial *terms[2];
    map_patch patch;
    random_stream stream = {2};
    patch_initialize(&patch, 3,
                     (const double *[]){(double[]){0, 0, 0}, (double[]){1, 0, 0}, (double[]){0, 1, 0},
                                        (double[]){0, 0, 1}});
    for (int i = 0; i < 2; i++) {
        CHECK_OK(polynomial_create(&terms[i], i + 1, 5));
        for (int j = 0; j < 3 * polynomial_size(i + 1, 5); j++)
            terms[i]->coefficients[j] = random_real(&stream, -1, 1);
        patch.terms[i * PATCH_EDGES] = terms[i];
    }
    const patch_part part = {.patch = &patch, .barycentric = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
    double weights[11 * 4], jacobians[2][11 * 9];
    for (int q = 0; q < 11; q++)
        random_weights(&stream, 3, -1, weights + 4 * q);
    for (int level = SIMD_GENERIC; level <= (int)simd_best_level(); level++) {
        SIMD_SELECT(map_kernels, level)->evaluate(&part, 11, weights, NULL, jacobians[level > 0]);
        for (int i = 0; i < 11 * 9 && level > 0; i++)
            CHECK_NEAR(jacobians[1][i], jacobians[0][i], 1e-14);
    }
    free(terms[0]);
    free(terms[1]);
}

/* At a vertex of the boundary, F is that of the initial cell, and the boundary is still on the sphere. */
TEST(a_cell_forty_levels_down_is_mapped_to_rounding)
{
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *mesh = read_curved(model_path(d == 2 ? "heptagon" : "ball")), *fine = NULL;
        int64_t slot = 0;
        while (mesh->neighbors[slot] != NO_NEIGHBOR)
            slot++;
        const int32_t first = (int32_t)(slot / (d + 1)), corner = (int)((slot + 1) % (d + 1));
        uint8_t *bisections = TEST_ARRAY(uint8_t, mesh->cell_count),
                *focus = TEST_ARRAY(uint8_t, mesh->cell_count);
        bisections[first] = (uint8_t)(40 * d);
        focus[first] = (uint8_t)(1 << corner);
        CHECK_OK(mesh_bisect_towards(&fine, NULL, mesh, bisections, focus));
        double weights[MAX_CORNERS] = {0}, x[3] = {0}, expected[9], jacobian[9];
        weights[corner] = 1;
        mesh_map_points(mesh, first, 1, weights, NULL, expected);
        int found = 0;
        for (slot = 0; slot < mesh_slot(fine, fine->cell_count, 0); slot++) {
            const int32_t cell = (int32_t)(slot / (d + 1));
            if (fine->neighbors[slot] == NO_NEIGHBOR) {
                mesh_map_centroid(fine, cell, (int)(slot % (d + 1)), x);
                CHECK_NEAR(hypot(hypot(x[0], x[1]), x[2]), 1, d == 2 ? 2e-14 : 2e-12);
            }
            if (fine->patches[cell] != mesh->patches[first] ||
                fine->cells[slot] != mesh->cells[mesh_slot(mesh, first, corner)])
                continue;
            memset(weights, 0, sizeof weights);
            weights[slot % (d + 1)] = 1;
            mesh_map_points(fine, cell, 1, weights, NULL, jacobian);
            for (int i = 0; i < d * d; i++, found++)
                CHECK_NEAR(jacobian[i], expected[i], 1e-14);
        }
        CHECK(found > 0);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(fine);
    }
}

TEST(true_points_are_found_in_their_cells)
{
    random_stream stream = {4};
    for (int i = 0; i < COUNT_OF(MODELS); i++) {
        dgmesh_mesh *mesh = read_curved(model_path(MODELS[i]));
        mesh_locator *locator = NULL;
        CHECK_OK(mesh_locator_create_curved(&locator, mesh));
        mesh_location where = {.cell = NO_HINT};
        for (int trial = 0; trial < 300; trial++) {
            double weights[MAX_CORNERS], x[3], found[3];
            random_weights(&stream, mesh->dimension, trial % (mesh->dimension + 2) - 1, weights);
            CHECK_OK(dgmesh_mesh_map_points(mesh, (int32_t)random_integer(&stream, 0, mesh->cell_count - 1),
                                            1, weights, x));
            where.cell = trial % 2 ? where.cell : NO_HINT;
            CHECK(mesh_locate(locator, x, 0, &where));
            mesh_map_points(mesh, where.cell, 1, where.barycentric, found, NULL);
            for (int k = 0; k < mesh->dimension; k++)
                CHECK_NEAR(found[k], x[k], 1e-12);
        }
        /* The straight ring has cells in its hole. */
        for (int k = 0; k < 50 && i == 0; k++)
            for (int side = 0; side < 4; side++) {
                const double r = (side < 2 ? 0.98 : 1) + (side % 2 ? 1e-8 : -1e-8);
                CHECK_EQUAL(mesh_locate(locator, (double[]){r * cos(k), r * sin(k)}, 0, &where),
                            side == 1 || side == 2);
            }
        mesh_locator_destroy(locator);
        dgmesh_mesh_destroy(mesh);
    }
}

static dgmesh_status layer_on_circle(void *context, const double *x, double *tensor)
{
    (void)context;
    const double r = hypot(x[0], x[1]), c = r > 0 ? x[0] / r : 1, s = r > 0 ? x[1] / r : 0;
    const double across = pow(fmin(1e-5 + 0.3 * fabs(1 - r), 0.2), -2), along = 25;
    tensor[0] = across * c * c + along * s * s;
    tensor[1] = tensor[2] = (across - along) * c * s;
    tensor[3] = across * s * s + along * c * c;
    return DGMESH_OK;
}

/* Straight cells this thin could be only 0.01 long, and some 20,000 would be needed. */
TEST(the_remesher_bends_a_boundary_layer_round_a_circle)
{
    dgmesh_mesh *disc = read_curved(model_path("heptagon")), *mesh = NULL;
    dgmesh_remesher *remesher = NULL;
    CHECK_OK(dgmesh_remesher_create(&remesher, disc));
    CHECK_OK(dgmesh_remesher_set_metric_function(remesher, layer_on_circle, NULL));
    CHECK_OK(dgmesh_mesh_from_remesher(&mesh, remesher));
    check_mesh_is_valid(mesh);
    CHECK_NEAR(dgmesh_mesh_measure(mesh), M_PI, 1e-12);
    CHECK_AT_MOST(mesh->cell_count, 5000);
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++) {
        double x[2];
        mesh_map_centroid(mesh, (int32_t)(slot / 3), -1, x);
        if (mesh->neighbors[slot] == NO_NEIGHBOR)
            CHECK_NEAR(hypot(x[0], x[1]), 1, 2e-5);
    }
    dgmesh_remesher_destroy(remesher);
    dgmesh_mesh_destroy(disc);
    dgmesh_mesh_destroy(mesh);
}

TEST(tagging_sees_the_true_centroids)
{
    dgmesh_mesh *disc = read_curved(model_path("heptagon"));
    CHECK_OK(dgmesh_mesh_tag_box(disc, DGMESH_BOUNDARY, "left", (double[]){-2, -2}, (double[]){-0.99, 2}));
    CHECK_NEAR(dgmesh_mesh_group_measure(disc, DGMESH_BOUNDARY, 1), 2 * M_PI / 7, 1e-13);
    dgmesh_mesh_destroy(disc);
}
