#include "dgmesh/mesh/reorder.h"
#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

static const double SQUARE[] = {0, 0, 1, 0, 1, 1, 0, 1, 2, 0.5};

static int try_triangles(int32_t vertex_count, const double *points, int32_t cell_count, const int32_t *cells)
{
    dgmesh_mesh *mesh = NULL;
    const int status = dgmesh_mesh_from_arrays(&mesh, 2, vertex_count, points, cell_count, cells);
    CHECK((mesh != NULL) == (status == DGMESH_OK));
    dgmesh_mesh_destroy(mesh);
    return status;
}

TEST(cells_are_sorted_and_know_their_neighbors)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, 4, SQUARE, 2, (int32_t[]){2, 1, 0, 2, 3, 0}));
    const int32_t cells[] = {0, 1, 2, 0, 2, 3}, neighbors[] = {-1, 1, -1, -1, -1, 0};
    for (int i = 0; i < 6; i++) {
        CHECK_EQUAL(dgmesh_mesh_cells(mesh)[i], cells[i]);
        CHECK_EQUAL(dgmesh_mesh_neighbors(mesh)[i], neighbors[i]);
        CHECK_NEAR(dgmesh_mesh_coordinates(mesh)[i], SQUARE[i], 0);
    }
    CHECK_EQUAL(mesh->neighbor_faces[1], 2);
    CHECK_EQUAL(mesh->neighbor_faces[5], 1);
    CHECK_NEAR(dgmesh_mesh_measure(mesh), 1, 0);
    CHECK_NEAR(dgmesh_mesh_boundary_measure(mesh), 4, 0);
    dgmesh_mesh_destroy(mesh);
}

TEST(a_fan_of_many_cells_is_connected)
{
    enum {
        COUNT = 200
    };
    double points[2 * COUNT + 2] = {0};
    int32_t cells[3 * COUNT] = {0};
    for (int i = 0; i < COUNT; i++) {
        points[2 * i + 2] = cos(2 * M_PI * i / COUNT);
        points[2 * i + 3] = sin(2 * M_PI * i / COUNT);
        cells[3 * i + 1] = i + 1;
        cells[3 * i + 2] = (i + 1) % COUNT + 1;
    }
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, COUNT + 1, points, COUNT, cells));
    CHECK_NEAR(dgmesh_mesh_boundary_measure(mesh), 2 * COUNT * sin(M_PI / COUNT), 1e-13);
    dgmesh_mesh_destroy(mesh);
}

TEST(bad_arrays_are_refused_with_the_cause_and_the_place)
{
    const int bad = DGMESH_ERROR_ARGUMENT;
    const int32_t one[] = {0, 1, 2};
    CHECK_FAILS(try_triangles(3, NULL, 1, one), bad, "coordinates is NULL");
    CHECK_FAILS(try_triangles(3, SQUARE, 0, one), bad, "one cell");
    CHECK_FAILS(try_triangles(3, (double[]){0, 0, 1, (double)NAN, 1, 1}, 1, one), bad, "vertex 1: y is nan");
    CHECK_FAILS(try_triangles(3, SQUARE, 1, (int32_t[]){0, 1, 3}), bad, "cell 0: vertex 3 is outside 0..2");
    CHECK_FAILS(try_triangles(3, SQUARE, 1, (int32_t[]){0, -1, 2}), bad, "vertex -1 is outside");
    CHECK_FAILS(try_triangles(4, SQUARE, 1, one), bad, "vertex 3 belongs to no cell");
    CHECK_FAILS(try_triangles(3, SQUARE, 2, (int32_t[]){0, 1, 2, 1, 1, 2}), bad,
                "cell 1: the cell at (1, 0.33");
    CHECK_FAILS(try_triangles(3, SQUARE, 2, (int32_t[]){0, 1, 2, 2, 0, 1}), bad, "cells 0 and 1: duplicate");
    CHECK_FAILS(try_triangles(4, SQUARE, 2, (int32_t[]){0, 1, 2, 0, 1, 3}), bad,
                "cells 0 and 1: the cells overlap");
    CHECK_FAILS(try_triangles(5, SQUARE, 3, (int32_t[]){0, 1, 2, 0, 2, 3, 0, 2, 4}), bad,
                "not a manifold: 3 cells share the face at (0.5, 0.5)");
}

/* A simplex with these widths along the axes of a turned frame, away from the origin. */
static int try_simplex(int dimension, const double *widths, double scale)
{
    static const double frames[2][3][3] = {
        {{0.6, 0.8}, {-0.8, 0.6}},
        {{2. / 3, 2. / 3, 1. / 3}, {-2. / 3, 1. / 3, 2. / 3}, {1. / 3, -2. / 3, 2. / 3}}};
    double points[12];
    for (int i = 0; i <= dimension; i++)
        for (int k = 0; k < dimension; k++) {
            const double along = i > 0 ? 0.3 * i * frames[dimension - 2][0][k] : 0;
            const double across = i > 1 ? widths[i - 2] * frames[dimension - 2][i - 1][k] : 0;
            points[dimension * i + k] = scale * (7.1 + along + across);
        }
    dgmesh_mesh *mesh = NULL;
    const int status =
        dgmesh_mesh_from_arrays(&mesh, dimension, dimension + 1, points, 1, (int32_t[]){0, 1, 2, 3});
    dgmesh_mesh_destroy(mesh);
    return status;
}

TEST(stretched_cells_pass_and_flat_ones_fail_at_any_scale)
{
    const double scales[] = {1e-60, 1e-9, 1, 1e9, 1e60};
    for (int i = 0; i < COUNT_OF(scales); i++) {
        CHECK_OK(try_simplex(2, (double[]){1e-9}, scales[i]));
        CHECK_OK(try_simplex(3, (double[]){1, 1e-9}, scales[i]));
        CHECK_OK(try_simplex(3, (double[]){1e-6, 1e-6}, scales[i]));
        CHECK_FAILS(try_simplex(2, (double[]){0}, scales[i]), DGMESH_ERROR_ARGUMENT, "degenerate");
        CHECK_FAILS(try_simplex(3, (double[]){1, 0}, scales[i]), DGMESH_ERROR_ARGUMENT, "degenerate");
        CHECK_FAILS(try_simplex(3, (double[]){0, 0}, scales[i]), DGMESH_ERROR_ARGUMENT, "degenerate");
    }
}

TEST(reordering_keeps_the_mesh_and_brings_neighbors_close)
{
    random_stream stream = {5};
    dgmesh_mesh *mesh = test_irregular_box(&stream, 2, 20), *ordered = NULL;
    CHECK_OK(mesh_reorder(&ordered, mesh));
    check_mesh_is_valid(ordered);
    check_same_domain(ordered, mesh);
    for (int32_t slot = 0; slot < 3 * ordered->cell_count; slot += 3) {
        CHECK_AT_MOST(ordered->cells[slot + 2] - ordered->cells[slot], 80);
        for (int face = 0; face < 3; face++)
            CHECK(ordered->neighbors[slot + face] - slot / 3 <= 60);
    }
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(ordered);
}

TEST(getters_accept_null)
{
    CHECK_EQUAL(dgmesh_mesh_dimension(NULL) + dgmesh_mesh_cell_count(NULL) + dgmesh_mesh_vertex_count(NULL),
                0);
    CHECK(!dgmesh_mesh_cells(NULL) && !dgmesh_mesh_coordinates(NULL) && !dgmesh_mesh_neighbors(NULL));
    CHECK(isnan(dgmesh_mesh_measure(NULL)) && isnan(dgmesh_mesh_boundary_measure(NULL)));
    CHECK(isnan(dgmesh_mesh_group_measure(NULL, DGMESH_REGION, 0)));
    CHECK(!dgmesh_mesh_group_name(NULL, DGMESH_REGION, 0));
    CHECK_EQUAL(
        dgmesh_mesh_cell_tag(NULL, 0) + dgmesh_mesh_face_tag(NULL, 0, 0) + dgmesh_mesh_source_order(NULL), 0);
    dgmesh_mesh_destroy(NULL);
}
