/* Conformity and bounded shapes under random refinement. */
#include "dgmesh/refine/bisect.h"
#include "support/meshes.h"
#include "support/test.h"

#include <stddef.h>

/* Marks a few cells anywhere, and those at vertex 0, so that the refinement goes deep. */
static dgmesh_mesh *refine_at_random(random_stream *stream, const dgmesh_mesh *mesh)
{
    uint8_t *bisections = TEST_ARRAY(uint8_t, mesh->cell_count),
            *focus = TEST_ARRAY(uint8_t, mesh->cell_count);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        bisections[cell] = mesh->cells[mesh_slot(mesh, cell, 0)] == 0;
    for (int i = 0; i < 4; i++) {
        const int32_t cell = random_integer(stream, 0, mesh->cell_count - 1);
        bisections[cell] = (uint8_t)random_integer(stream, 1, 3);
        focus[cell] = (uint8_t)random_integer(stream, 0, 15);
    }
    dgmesh_mesh *fine = NULL;
    CHECK_OK(mesh_bisect_towards(&fine, NULL, mesh, bisections, focus));
    return fine;
}

/* All the similarity classes appear within `dimension` uniform refinements (Maubach). */
static double worst_possible_shape(const dgmesh_mesh *mesh)
{
    double worst = test_worst_shape(mesh);
    uint8_t *bisections = TEST_ARRAY(uint8_t, mesh->cell_count);
    for (uint8_t depth = 1; depth <= mesh->dimension * mesh->dimension; depth++) {
        for (int32_t cell = 0; cell < mesh->cell_count; cell++)
            bisections[cell] = depth;
        dgmesh_mesh *fine = NULL;
        CHECK_OK(dgmesh_mesh_refine(&fine, mesh, bisections));
        const double shape = test_worst_shape(fine);
        worst = shape < worst ? shape : worst;
        dgmesh_mesh_destroy(fine);
    }
    return worst;
}

static void check_random_refinement(uint64_t seed, int dimension, int32_t divisions, int levels)
{
    random_stream stream = {seed};
    dgmesh_mesh *first = test_irregular_box(&stream, dimension, divisions), *mesh = mesh_retain(first);
    const double bound = worst_possible_shape(first);
    CHECK_AT_LEAST(bound, test_worst_shape(first) / (dimension == 2 ? 4 : 12));
    for (int level = 0; level < levels; level++) {
        dgmesh_mesh *fine = refine_at_random(&stream, mesh);
        CHECK(fine->cell_count > mesh->cell_count);
        dgmesh_mesh_destroy(mesh);
        mesh = fine;
        check_mesh_is_valid(mesh);
        check_same_domain(mesh, first);
    }
    CHECK_AT_LEAST(test_worst_shape(mesh), bound * (1 - 1e-6));
    dgmesh_mesh_destroy(mesh);
    dgmesh_mesh_destroy(first);
}

TEST(random_bisection_of_triangles_is_conforming_with_bounded_shapes)
{
    for (uint64_t seed = 1; seed <= 8; seed++)
        check_random_refinement(seed, 2, 4, 25);
}

TEST(random_bisection_of_tetrahedra_is_conforming_with_bounded_shapes)
{
    for (uint64_t seed = 1; seed <= 4; seed++)
        check_random_refinement(seed, 3, 2, 15);
}
