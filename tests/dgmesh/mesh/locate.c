#include "dgmesh/mesh/locate.h"

#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

static void check_location(const dgmesh_mesh *mesh, const mesh_location *where, const double *expected)
{
    for (int k = 0; k < mesh->dimension; k++) {
        double x = 0;
        for (int i = 0; i <= mesh->dimension; i++) {
            CHECK_AT_LEAST(where->barycentric[i], 0);
            x += where->barycentric[i] * mesh_point(mesh, mesh->cells[mesh_slot(mesh, where->cell, i)])[k];
        }
        CHECK_NEAR(x, expected[k], 1e-13);
    }
}

TEST(a_point_is_found_in_its_cell_or_projected_on_the_domain)
{
    random_stream stream = {1};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = test_irregular_box(&stream, dimension, 6);
        mesh_locator *locator = NULL;
        CHECK_OK(mesh_locator_create(&locator, mesh));
        mesh_location where = {.cell = NO_HINT};
        for (int trial = 0; trial < 400; trial++) {
            double point[3], nearest[3], square = 0;
            for (int k = 0; k < dimension; k++) {
                point[k] = random_real(&stream, -0.3, 1.3);
                nearest[k] = fmin(fmax(point[k], 0), 1);
                square += pow(point[k] - nearest[k], 2);
            }
            where.cell = trial % 2 ? where.cell : NO_HINT;
            CHECK_EQUAL(mesh_locate(locator, point, 0.99 * sqrt(square), &where), square == 0);
            CHECK(mesh_locate(locator, point, trial % 3 ? 1.01 * sqrt(square) : HUGE_VAL, &where));
            check_location(mesh, &where, nearest);
        }
        CHECK(!mesh_locate(locator, (double[]){(double)NAN, 0, 0}, HUGE_VAL, &where));
        mesh_locator_destroy(locator);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(a_walk_that_meets_the_boundary_still_finds_the_point)
{
    dgmesh_mesh *mesh = NULL;
    mesh_locator *locator = NULL;
    CHECK_OK(dgmesh_mesh_l_shape(&mesh, 2, 8));
    CHECK_OK(mesh_locator_create(&locator, mesh));
    mesh_location where = {.cell = NO_HINT};
    const double points[][2] = {{0.9, 0.01}, {-0.01, -0.9}, {0.9, 0.01}};
    for (int i = 0; i < COUNT_OF(points); i++) {
        CHECK(mesh_locate(locator, points[i], 0, &where));
        check_location(mesh, &where, points[i]);
    }
    CHECK(!mesh_locate(locator, (double[]){0.5, -0.5}, 0.49, &where));
    mesh_locator_destroy(locator);
    dgmesh_mesh_destroy(mesh);
}

TEST(vertices_and_midpoints_are_found_in_a_graded_stretched_and_turned_mesh)
{
    dgmesh_mesh *mesh = test_unit_box(2, 24);
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        double *point = mesh->coordinates + 2 * vertex;
        const double x = point[0], y = pow(point[1], 6);
        point[0] = 0.6 * x - 0.8 * y + 0.1;
        point[1] = 0.8 * x + 0.6 * y;
    }
    mesh_locator *locator = NULL;
    CHECK_OK(mesh_locator_create(&locator, mesh));
    mesh_location where = {.cell = NO_HINT};
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        const int32_t *vertices = mesh->cells + 3 * cell;
        const double *a = mesh_point(mesh, vertices[cell % 3]), *b = mesh_point(mesh, vertices[cell / 3 % 3]);
        const double point[] = {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2};
        CHECK(mesh_locate(locator, point, 0, &where));
        for (int k = 0; k < 2; k++) {
            double x = 0;
            for (int i = 0; i < 3; i++)
                x += where.barycentric[i] * mesh_point(mesh, mesh->cells[3 * where.cell + i])[k];
            CHECK_NEAR(x, point[k], 1e-8);
        }
    }
    mesh_locator_destroy(locator);
    dgmesh_mesh_destroy(mesh);
}
