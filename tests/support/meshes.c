#include "support/meshes.h"

#include "dgmesh/mesh/measure.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

dgmesh_mesh *test_unit_box(int dimension, int32_t divisions)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_box(&mesh, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                             (int32_t[]){divisions, divisions, divisions}));
    return mesh;
}

dgmesh_mesh *test_irregular_box(random_stream *stream, int dimension, int32_t divisions)
{
    dgmesh_mesh *box = test_unit_box(dimension, divisions), *mesh = NULL;
    const int64_t slots = mesh_slot(box, box->cell_count, 0);
    int32_t *numbers = TEST_ARRAY(int32_t, box->vertex_count), *cells = TEST_ARRAY(int32_t, slots);
    double *points = TEST_ARRAY(double, dimension * box->vertex_count);
    for (int32_t i = 0; i < box->vertex_count; i++) {
        const int32_t j = random_integer(stream, 0, i);
        numbers[i] = numbers[j];
        numbers[j] = i;
    }
    for (int32_t i = 0; i < box->vertex_count; i++)
        for (int k = 0; k < dimension; k++) {
            const double x = mesh_point(box, i)[k];
            const bool fixed = x == 0 || x == 1 || (k == 0 && x == 0.5);
            points[dimension * numbers[i] + k] = fixed ? x : x + random_real(stream, -0.12, 0.12) / divisions;
        }
    for (int64_t slot = 0; slot < slots; slot++)
        cells[slot] = numbers[box->cells[slot]];
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, dimension, box->vertex_count, points, box->cell_count, cells));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "left", (double[]){0, 0, 0}, (double[]){0.5, 1, 1}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_BOUNDARY, "floor", (double[]){0, 0, 0}, (double[]){1, 0, 1}));
    dgmesh_mesh_destroy(box);
    return mesh;
}

void check_mesh_is_valid(const dgmesh_mesh *mesh)
{
    dgmesh_mesh *rebuilt = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&rebuilt, mesh->dimension, mesh->vertex_count, mesh->coordinates,
                                     mesh->cell_count, mesh->cells));
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    CHECK(memcmp(mesh->cells, rebuilt->cells, slots * sizeof(int32_t)) == 0);
    CHECK(memcmp(mesh->neighbors, rebuilt->neighbors, slots * sizeof(int32_t)) == 0);
    CHECK(memcmp(mesh->neighbor_faces, rebuilt->neighbor_faces, slots) == 0);
    int64_t mismatches = 0;
    for (int64_t slot = 0; slot < slots; slot++)
        if (mesh->neighbors[slot] != NO_NEIGHBOR)
            mismatches +=
                mesh->face_labels[slot] !=
                mesh->face_labels[mesh_slot(mesh, mesh->neighbors[slot], mesh->neighbor_faces[slot])];
    CHECK_EQUAL(mismatches, 0);
    dgmesh_mesh_destroy(rebuilt);
}

static void check_same_measure(double measure, double original)
{
    CHECK_NEAR(measure, original, 1e-12 * original);
}

void check_same_domain(const dgmesh_mesh *mesh, const dgmesh_mesh *original)
{
    check_same_measure(dgmesh_mesh_measure(mesh), dgmesh_mesh_measure(original));
    check_same_measure(dgmesh_mesh_boundary_measure(mesh), dgmesh_mesh_boundary_measure(original));
    for (int kind = DGMESH_REGION; kind <= DGMESH_BOUNDARY; kind++) {
        CHECK_EQUAL(dgmesh_mesh_group_count(mesh, kind), dgmesh_mesh_group_count(original, kind));
        for (int32_t i = 0; i < dgmesh_mesh_group_count(mesh, kind); i++) {
            const char *name = dgmesh_mesh_group_name(mesh, kind, i);
            const char *expected = dgmesh_mesh_group_name(original, kind, i);
            CHECK(name && expected ? strcmp(name, expected) == 0 : name == expected);
            CHECK_EQUAL(dgmesh_mesh_group_tag(mesh, kind, i), dgmesh_mesh_group_tag(original, kind, i));
            check_same_measure(dgmesh_mesh_group_measure(mesh, kind, i),
                               dgmesh_mesh_group_measure(original, kind, i));
        }
    }
}

double test_worst_shape(const dgmesh_mesh *mesh)
{
    double worst = HUGE_VAL;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        const int32_t *vertices = mesh->cells + mesh_slot(mesh, cell, 0);
        double longest = 0;
        for (int i = 0; i <= mesh->dimension; i++)
            for (int j = 0; j < i; j++) {
                const double *a = mesh_point(mesh, vertices[i]), *b = mesh_point(mesh, vertices[j]);
                double square = 0;
                for (int k = 0; k < mesh->dimension; k++)
                    square += (a[k] - b[k]) * (a[k] - b[k]);
                longest = fmax(longest, square);
            }
        worst = fmin(worst, mesh_measure_of(mesh, cell, WHOLE_CELL) / pow(longest, mesh->dimension / 2.0));
    }
    return worst;
}
