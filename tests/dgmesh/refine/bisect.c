#include "dgmesh/refine/bisect.h"

#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/rule.h"
#include "support/meshes.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

TEST(uniform_refinement_halves_every_edge_and_needs_no_closure)
{
    random_stream stream = {3};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = test_irregular_box(&stream, dimension, 4), *fine = NULL;
        CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 2));
        CHECK_EQUAL(fine->cell_count, mesh->cell_count << 2 * dimension);
        CHECK_EQUAL(fine->vertex_count, (int)pow(17, dimension));
        check_mesh_is_valid(fine);
        check_same_domain(fine, mesh);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(fine);
    }
}

TEST(a_generated_box_keeps_its_shape)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = test_unit_box(dimension, 3), *fine = NULL;
        CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 2));
        CHECK_NEAR(test_worst_shape(fine), test_worst_shape(mesh), 1e-13);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(fine);
    }
}

TEST(right_triangles_from_arrays_keep_their_shape)
{
    dgmesh_mesh *box = test_unit_box(2, 3), *mesh = NULL, *fine = NULL;
    CHECK_OK(
        dgmesh_mesh_from_arrays(&mesh, 2, box->vertex_count, box->coordinates, box->cell_count, box->cells));
    CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 2));
    CHECK_NEAR(test_worst_shape(fine), 0.25, 1e-13);
    dgmesh_mesh_destroy(box);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
}

TEST(equally_long_edges_round_a_vertex_cause_no_circle)
{
    /* Twelve spokes of length 5, each longer than the sides between them. */
    const double points[] = {5, 0,  4, 3,  3,  4,  0,  5, -3, 4, -4, 3, 0,
                             0, -5, 0, -4, -3, -3, -4, 0, -5, 3, -4, 4, -3};
    int32_t cells[36];
    for (int i = 0; i < 12; i++) {
        const int next = (i + 1) % 12;
        memcpy(cells + 3 * i, (int32_t[]){6, i + (i >= 6), next + (next >= 6)}, 3 * sizeof *cells);
    }
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, 13, points, 12, cells));
    CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, mesh, 1));
    CHECK_EQUAL(fine->cell_count, 48);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
}

static void check_lineage(const dgmesh_mesh *fine, const mesh_lineage *lineage, const dgmesh_mesh *coarse)
{
    const int dimension = fine->dimension;
    CHECK(memcmp(fine->coordinates, coarse->coordinates, sizeof(double) * dimension * coarse->vertex_count) ==
          0);
    for (int32_t vertex = coarse->vertex_count; vertex < fine->vertex_count; vertex++) {
        const int32_t *ends = lineage->vertex_parents + 2 * (vertex - coarse->vertex_count);
        CHECK(ends[0] < vertex && ends[1] < vertex);
        for (int k = 0; k < dimension; k++)
            CHECK(2 * mesh_point(fine, vertex)[k] ==
                  mesh_point(fine, ends[0])[k] + mesh_point(fine, ends[1])[k]);
    }
    for (int32_t cell = 0; cell < fine->cell_count; cell++) {
        CHECK(cell == 0 || lineage->parents[cell] >= lineage->parents[cell - 1]);
        double centroid[3], barycentric[4];
        mesh_centroid_of(fine, cell, WHOLE_CELL, centroid);
        mesh_barycentric(coarse, lineage->parents[cell], centroid, barycentric);
        for (int i = 0; i <= dimension; i++)
            CHECK(barycentric[i] > 0);
    }
}

TEST(each_cell_is_cut_as_often_as_asked_and_the_lineage_says_how)
{
    random_stream stream = {4};
    for (int dimension = 2; dimension <= 3; dimension++) {
        dgmesh_mesh *mesh = test_irregular_box(&stream, dimension, 2), *fine = NULL;
        uint8_t *bisections = TEST_ARRAY(uint8_t, mesh->cell_count);
        for (int32_t cell = 0; cell < mesh->cell_count; cell += 3)
            bisections[cell] = (uint8_t)random_integer(&stream, 1, 6);
        mesh_lineage lineage;
        CHECK_OK(mesh_bisect(&fine, &lineage, mesh, bisections));
        check_lineage(fine, &lineage, mesh);
        for (int32_t cell = 0; cell < fine->cell_count; cell++) {
            const int32_t parent = lineage.parents[cell];
            CHECK_AT_MOST(mesh_measure_of(fine, cell, WHOLE_CELL) / mesh_measure_of(mesh, parent, WHOLE_CELL),
                          ldexp(1 + 1e-12, -bisections[parent]));
        }
        mesh_lineage_release(&lineage);
        dgmesh_mesh_destroy(mesh);
        dgmesh_mesh_destroy(fine);
    }
}

/* Whether a point is on the re-entrant edge of the L-shape, or with `only_origin` at its lower end. */
static bool is_singular(const dgmesh_mesh *mesh, int32_t vertex, bool only_origin)
{
    const double *point = mesh_point(mesh, vertex);
    return point[0] == 0 && point[1] == 0 && (mesh->dimension == 2 || !only_origin || point[2] == 0);
}

static uint8_t focus_of(const dgmesh_mesh *mesh, int32_t cell, bool only_origin)
{
    int focus = 0;
    for (int i = 0; i <= mesh->dimension; i++)
        focus |= is_singular(mesh, mesh->cells[mesh_slot(mesh, cell, i)], only_origin) << i;
    return (uint8_t)focus;
}

static int32_t graded_cell_count(int dimension, bool only_origin, uint8_t depth)
{
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    CHECK_OK(dgmesh_mesh_l_shape(&mesh, dimension, 1));
    uint8_t bisections[18], focus[18];
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        focus[cell] = focus_of(mesh, cell, only_origin);
        bisections[cell] = focus[cell] ? depth : 0;
    }
    mesh_lineage lineage;
    CHECK_OK(mesh_bisect_towards(&fine, &lineage, mesh, bisections, focus));
    check_mesh_is_valid(fine);
    check_same_domain(fine, mesh);
    for (int32_t cell = 0; cell < fine->cell_count; cell++)
        if (focus_of(fine, cell, only_origin))
            CHECK_AT_MOST(mesh_measure_of(fine, cell, WHOLE_CELL),
                          ldexp(mesh_measure_of(mesh, 0, WHOLE_CELL), -depth));
    const int32_t count = fine->cell_count;
    mesh_lineage_release(&lineage);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
    return count;
}

TEST(grading_to_a_vertex_adds_the_same_cells_for_each_halving)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        CHECK_EQUAL(graded_cell_count(dimension, true, 60) - graded_cell_count(dimension, true, 42),
                    graded_cell_count(dimension, true, 42) - graded_cell_count(dimension, true, 24));
}

TEST(grading_to_an_edge_doubles_the_cells_for_each_halving)
{
    CHECK_NEAR((double)graded_cell_count(3, false, 21) / graded_cell_count(3, false, 18), 2, 0.05);
}

TEST(what_cannot_be_represented_is_refused)
{
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    CHECK_OK(dgmesh_mesh_box(&mesh, 2, (double[]){1, 1}, (double[]){2, 2}, (int32_t[]){1, 1}));
    CHECK_FAILS(dgmesh_mesh_refine(&fine, mesh, (uint8_t[]){40, 0}), DGMESH_ERROR_LIMIT,
                "more than 2147483647 cells");
    CHECK_FAILS(dgmesh_mesh_refine_uniformly(&fine, mesh, 128), DGMESH_ERROR_LIMIT, "more than");
    CHECK_FAILS(dgmesh_mesh_refine_uniformly(&fine, mesh, -1), DGMESH_ERROR_ARGUMENT, "negative");
    CHECK_FAILS(mesh_bisect_towards(&fine, NULL, mesh, (uint8_t[]){110, 0}, (uint8_t[]){1, 0}),
                DGMESH_ERROR_LIMIT, "too small for double precision at (1, 1)");
    CHECK(fine == NULL);
    CHECK_OK(mesh_bisect_towards(&fine, NULL, mesh, (uint8_t[]){86, 0}, (uint8_t[]){1, 0}));
    check_mesh_is_valid(fine);
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(fine);
}

TEST(rules_that_wait_for_each_other_are_refused)
{
    dgmesh_mesh *mesh = NULL, *fine = NULL;
    const int32_t cells[] = {0, 2, 1, 0, 3, 2, 0, 1, 3};
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, 4, (double[]){0, 0, 1, 0, -1, 1, -1, -1}, 3, cells));
    uint16_t rules[3];
    for (int cell = 0; cell < 3; cell++)
        rules[cell] = rule_from_vertices(2, cells + 3 * cell, 2);
    mesh->bisection_rules = rules;
    CHECK_FAILS(dgmesh_mesh_refine_uniformly(&fine, mesh, 1), DGMESH_ERROR_FORMAT, "inconsistent");
    mesh->bisection_rules = NULL;
    dgmesh_mesh_destroy(mesh);
}
