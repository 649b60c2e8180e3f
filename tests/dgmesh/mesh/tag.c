#include "dgmesh/mesh/measure.h"
#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

static const int BAD = DGMESH_ERROR_ARGUMENT;

static double selected_area(const dgmesh_mesh *mesh, const char *name)
{
    bool *selected = TEST_ARRAY(bool, mesh->cell_label_count);
    CHECK_OK(mesh_select_region(mesh, name, selected));
    double area = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        area += selected[mesh->cell_labels[cell]] ? mesh_measure_of(mesh, cell, WHOLE_CELL) : 0;
    return area;
}

static dgmesh_mesh *two_triangles(void)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, 4, (double[]){0, 0, 2, 0, 1, 1, 0, 1}, 2,
                                     (int32_t[]){0, 1, 2, 0, 2, 3}));
    return mesh;
}

static dgmesh_status is_low(void *context, const double *point, int *inside)
{
    *inside = point[1] < *(const double *)context;
    return DGMESH_OK;
}

static dgmesh_status give_up(void *context, const double *point, int *inside)
{
    (void)context;
    *inside = 1;
    return point[0] > 0.5 ? dgmesh_fail(DGMESH_ERROR_CALLBACK, "too far") : DGMESH_OK;
}

TEST(overlapping_regions_are_selected_by_name_or_tag)
{
    dgmesh_mesh *mesh = test_unit_box(2, 4);
    double height = 0.25;
    CHECK_OK(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "left", (double[]){-HUGE_VAL, 0},
                                 (double[]){0.5, HUGE_VAL}));
    CHECK_OK(dgmesh_mesh_tag_where(mesh, DGMESH_REGION, "low", is_low, &height));
    CHECK_EQUAL(mesh->cell_label_count, 5);
    CHECK_NEAR(selected_area(mesh, "left"), 0.5, 0);
    CHECK_NEAR(selected_area(mesh, "3"), 0.25, 0);
    CHECK_NEAR(selected_area(mesh, "all"), 1, 0);
    CHECK_EQUAL(dgmesh_mesh_cell_tag(mesh, 0), 3);
    CHECK_EQUAL(dgmesh_mesh_cell_tag(mesh, mesh->cell_count - 1), 1);

    /* A name comes before a tag, and before the meaning of "all". */
    CHECK_OK(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 2, "3"));
    CHECK_OK(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 3, "all"));
    CHECK_NEAR(selected_area(mesh, "3"), 0.5, 0);
    CHECK_NEAR(selected_area(mesh, "all"), 0.25, 0);
    dgmesh_mesh_destroy(mesh);
}

TEST(an_unknown_name_gets_the_valid_ones)
{
    dgmesh_mesh *mesh = test_unit_box(2, 20);
    bool selected[801];
    CHECK_FAILS(mesh_select_boundary(mesh, "top", selected), BAD,
                "no boundary \"top\"; valid names are \"xmin\" (1), \"xmax\" (2), \"ymin\" (3), \"ymax\" "
                "(4), \"all\"");
    CHECK_FAILS(mesh_select_boundary(mesh, "4294967297", selected), BAD, "no boundary");
    int32_t tags[800];
    for (int i = 0; i < 800; i++)
        tags[i] = 1000 - i;
    CHECK_OK(dgmesh_mesh_tag_cells(mesh, tags));
    CHECK_FAILS(mesh_select_region(mesh, "", selected), BAD, "..., \"all\"");
    CHECK_EQUAL(dgmesh_mesh_cell_tag(mesh, 7), 993);
    dgmesh_mesh_destroy(mesh);
}

TEST(faces_are_tagged_by_their_vertices_on_both_sides)
{
    dgmesh_mesh *mesh = two_triangles();
    CHECK_OK(dgmesh_mesh_tag_faces(mesh, 5, (int32_t[]){2, 0, 1, 0, 0, 1, 0, 2, 2, 3},
                                   (int32_t[]){9, 9, 4, 9, 0}));
    check_mesh_is_valid(mesh);
    CHECK_EQUAL(dgmesh_mesh_group_count(mesh, DGMESH_BOUNDARY), 2);
    CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_BOUNDARY, 0), 2, 0);
    CHECK_NEAR(dgmesh_mesh_group_measure(mesh, DGMESH_BOUNDARY, 1), 2 + sqrt(2), 1e-15);
    CHECK_EQUAL(dgmesh_mesh_face_tag(mesh, 1, 2), 9);
    CHECK_EQUAL(dgmesh_mesh_face_tag(mesh, 1, 0), 0);
    dgmesh_mesh_destroy(mesh);
}

TEST(a_failed_tagging_leaves_the_mesh_as_it_was)
{
    dgmesh_mesh *mesh = two_triangles(), *before = NULL;
    CHECK_OK(dgmesh_mesh_tag_cells(mesh, (int32_t[]){5, 0}));
    CHECK_OK(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 5, "steel"));
    CHECK_OK(dgmesh_mesh_copy(&before, mesh));
    const double low[] = {3, 3}, high[] = {4, 4};
    CHECK_FAILS(dgmesh_mesh_tag_cells(mesh, (int32_t[]){1, 5}), BAD, "already has a region with tag 5");
    CHECK_FAILS(dgmesh_mesh_tag_cells(mesh, (int32_t[]){1, -2}), BAD, "cell 1: tag -2");
    CHECK_FAILS(dgmesh_mesh_tag_faces(mesh, 2, (int32_t[]){0, 1, 1, 3}, (int32_t[]){1, 1}), BAD,
                "face 1: no cell");
    CHECK_FAILS(dgmesh_mesh_tag_faces(mesh, 1, (int32_t[]){0, 4}, (int32_t[]){1}), BAD, "face 0: vertex 4");
    CHECK_FAILS(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 6, "air"), BAD, "no region with tag 6");
    CHECK_FAILS(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 5, "a\nb"), BAD, "control character");
    CHECK_FAILS(dgmesh_mesh_name_group(mesh, DGMESH_REGION, 5, test_format("%128d", 0)), BAD, "128 bytes");
    CHECK_FAILS(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "steel", low, high), BAD,
                "already has a region named");
    CHECK_FAILS(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "air", low, high), BAD, "would be empty");
    CHECK_FAILS(dgmesh_mesh_tag_box(mesh, DGMESH_REGION, "air", high, low), BAD, "from 4 to 3");
    CHECK_FAILS(dgmesh_mesh_tag_where(mesh, DGMESH_BOUNDARY, "far", give_up, NULL), DGMESH_ERROR_CALLBACK,
                "too far");
    check_same_domain(mesh, before);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(before);
}

TEST(a_shared_mesh_cannot_be_tagged_but_its_copy_can)
{
    dgmesh_mesh *mesh = two_triangles(), *share = mesh_retain(mesh), *copy = NULL;
    const int32_t tags[] = {1, 2};
    CHECK_FAILS(dgmesh_mesh_tag_cells(mesh, tags), BAD, "tag a copy");
    CHECK_OK(dgmesh_mesh_copy(&copy, mesh));
    CHECK_OK(dgmesh_mesh_tag_cells(copy, tags));
    CHECK_EQUAL(dgmesh_mesh_group_count(mesh, DGMESH_REGION), 0);
    dgmesh_mesh_destroy(share);
    CHECK_OK(dgmesh_mesh_tag_cells(mesh, tags));
    check_same_domain(mesh, copy);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(copy);
}
