#include "dgmesh/assemble/embed.h"

#include "support/discrete.h"
#include "support/test.h"

/*
 * Evaluates at each corner of each cell the function with these coefficients; a vertex must have one value.
 */
static void check_hats(int dimension)
{
    discretization d;
    discretization_create(&d, dimension, 1, 4);
    const dgmesh_mesh *mesh = d.space->mesh;
    dgmesh_matrix embedding;
    CHECK_OK(embed_continuous_linears(&embedding, d.space));
    CHECK_EQUAL(embedding.column_count, mesh->vertex_count);
    double *coefficients = TEST_ARRAY(double, d.space->size),
           *at_vertex = TEST_ARRAY(double, mesh->vertex_count);
    for (int32_t row = 0; row < embedding.row_count; row++)
        for (int64_t k = embedding.offsets[row]; k < embedding.offsets[row + 1]; k++)
            coefficients[row] += embedding.values[k] * (embedding.columns[k] + 1);
    int seen = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int corner = 0; corner <= dimension; corner++) {
            double point[MAX_CORNERS] = {0},
                   *expected = &at_vertex[mesh->cells[mesh_slot(mesh, cell, corner)]];
            point[corner] = 1;
            if (*expected == 0)
                *expected = ++seen;
            CHECK_NEAR(
                basis_combine(dimension, d.space->degrees[cell], point, coefficients + d.space->starts[cell]),
                *expected, 1e-10);
        }
    }
    matrix_release(&embedding);
    discretization_release(&d);
}

TEST(the_columns_are_the_hat_functions_of_the_vertices)
{
    check_hats(2);
    check_hats(3);
}
