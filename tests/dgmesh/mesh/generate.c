#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

static void check_group(const dgmesh_mesh *mesh, dgmesh_group_kind kind, int32_t tag, const char *name,
                        double measure)
{
    CHECK_EQUAL(dgmesh_mesh_group_tag(mesh, kind, tag - 1), tag);
    CHECK(strcmp(dgmesh_mesh_group_name(mesh, kind, tag - 1), name) == 0);
    CHECK_NEAR(dgmesh_mesh_group_measure(mesh, kind, tag - 1), measure, 1e-14 * measure);
}

TEST(a_box_has_its_volume_and_named_sides)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const double low[] = {-1, 0.1, 3}, high[] = {1, 0.4, 8};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = NULL;
        CHECK_OK(dgmesh_mesh_box(&mesh, dimension, low, high, (int32_t[]){3, 2, 5}));
        check_mesh_is_valid(mesh);
        CHECK_EQUAL(dgmesh_mesh_cell_count(mesh), dimension == 2 ? 12 : 180);
        CHECK_EQUAL(dgmesh_mesh_vertex_count(mesh), dimension == 2 ? 12 : 72);
        CHECK_EQUAL(dgmesh_mesh_group_count(mesh, DGMESH_BOUNDARY), 2 * dimension);
        const double volume = dimension == 2 ? 0.6 : 3;
        check_group(mesh, DGMESH_REGION, 1, "bulk", volume);
        for (int side = 0; side < 2 * dimension; side++)
            check_group(mesh, DGMESH_BOUNDARY, side + 1, names[side],
                        volume / (high[side / 2] - low[side / 2]));
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            for (int face = 0; face <= dimension; face++) {
                const int side = dgmesh_mesh_face_tag(mesh, cell, face) - 1;
                const double *corner = mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, face == 0)]);
                CHECK(side < 0 || corner[side / 2] == (side % 2 ? high : low)[side / 2]);
            }
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(a_grid_follows_its_ticks)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_grid(&mesh, 2, (double[]){0, 1e-6, 1, 0, 0.7, 0.8, 1}, (int32_t[]){2, 3}));
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "strip", (double[]){0, 0.7}, (double[]){1e-6, 0.8}));
    check_group(mesh, DGMESH_REGION, 2, "strip", 1e-7);
    dgmesh_mesh_destroy(mesh);
}

TEST(the_l_shape_has_its_reentrant_sides)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = NULL;
        CHECK_OK(dgmesh_mesh_l_shape(&mesh, dimension, 3));
        check_mesh_is_valid(mesh);
        check_group(mesh, DGMESH_REGION, 1, "bulk", 3);
        check_group(mesh, DGMESH_BOUNDARY, 1, "outer", dimension == 2 ? 6 : 12);
        check_group(mesh, DGMESH_BOUNDARY, 2, "reentrant", 2);
        dgmesh_mesh_destroy(mesh);
    }
}

TEST(the_cross_has_its_sensor)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_cross(&mesh));
    check_mesh_is_valid(mesh);
    check_group(mesh, DGMESH_REGION, 1, "bulk", 11.96);
    check_group(mesh, DGMESH_REGION, 2, "sensor", 0.04);
    check_group(mesh, DGMESH_BOUNDARY, 1, "wall", 16);
    dgmesh_mesh_destroy(mesh);
}

TEST(generators_refuse_bad_sizes)
{
    dgmesh_mesh *mesh = NULL;
    const double low[] = {0, 0, 0}, high[] = {1, 1, 1};
    const int32_t two[] = {2, 2, 2};
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 4, low, high, two), DGMESH_ERROR_ARGUMENT, "dimension is 4");
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 2, high, low, two), DGMESH_ERROR_ARGUMENT, "from 1 to 0 in x");
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 2, low, (double[]){1, (double)NAN}, two), DGMESH_ERROR_ARGUMENT,
                "in y");
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 2, low, high, (int32_t[]){1, 0}), DGMESH_ERROR_ARGUMENT,
                "0 divisions in y");
    CHECK_FAILS(dgmesh_mesh_box(&mesh, 3, low, high, (int32_t[]){999, 999, 999}), DGMESH_ERROR_LIMIT,
                "cells");
    CHECK_FAILS(dgmesh_mesh_grid(&mesh, 2, (double[]){0, 1, 2, 0, 2, 1}, two), DGMESH_ERROR_ARGUMENT,
                "value 2 of y");
    CHECK_FAILS(dgmesh_mesh_l_shape(&mesh, 2, INT32_MAX), DGMESH_ERROR_LIMIT, "cells");
    CHECK_FAILS(dgmesh_mesh_cross(NULL), DGMESH_ERROR_ARGUMENT, "mesh is NULL");
    CHECK(mesh == NULL);
}
