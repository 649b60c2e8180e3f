#include "dgmesh/conforming/conforming.h"

#include "support/discrete.h"
#include "support/random.h"
#include "support/test.h"

typedef struct {
    discretization broken;
    conforming_space space;
    double *vector; /* random, and zero at the fixed unknowns */
    dgmesh_field *field;
} sample;

static void sample_create(sample *s, int dimension, int degree, bool is_fixed)
{
    *s = (sample){0};
    discretization_create(&s->broken, dimension, degree, degree);
    CHECK_OK(dgmesh_problem_set_value(s->broken.problem, DGMESH_DIRICHLET, "all", 0));
    CHECK_OK(conforming_build(&s->space, s->broken.space, s->broken.form.tables,
                              is_fixed ? s->broken.problem : NULL));
    s->vector = TEST_ARRAY(double, s->space.size);
    random_fill(&(random_stream){7}, s->space.free_count, s->vector);
    CHECK_OK(field_create(&s->field, s->broken.space));
    conforming_to_field(&s->space, s->vector, s->field);
}

static void sample_release(sample *s)
{
    dgmesh_field_destroy(s->field);
    conforming_release(&s->space);
    discretization_release(&s->broken);
}

/* At a point of the face that has no symmetry. */
static double trace_on_face(const dgmesh_field *field, int32_t cell, int face)
{
    const int d = field->space->mesh->dimension;
    double barycentric[MAX_CORNERS] = {0}, value;
    for (int i = 0; i < d; i++)
        barycentric[i + (i >= face)] = (i + 1.3) / (d * (d + 1.6) / 2);
    CHECK_OK(dgmesh_field_evaluate_in_cell(field, cell, 1, barycentric, &value));
    return value;
}

TEST(free_functions_are_continuous_and_vanish_on_dirichlet_faces)
{
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= basis_max_degree(d); degree++) {
            sample s;
            sample_create(&s, d, degree, true);
            const dgmesh_mesh *mesh = s.space.mesh;
            for (int32_t cell = 0; cell < mesh->cell_count; cell++)
                for (int face = 0; face <= d; face++) {
                    const int64_t slot = mesh_slot(mesh, cell, face);
                    const int32_t other = mesh->neighbors[slot];
                    const double outside =
                        other == NO_NEIGHBOR ? 0 : trace_on_face(s.field, other, mesh->neighbor_faces[slot]);
                    CHECK_NEAR(trace_on_face(s.field, cell, face), outside, 1e-11);
                }
            sample_release(&s);
        }
}

TEST(a_continuous_field_gives_back_its_unknowns_and_the_first_are_vertex_values)
{
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= 7; degree += 3) {
            sample s;
            sample_create(&s, d, degree, false);
            double *back = TEST_ARRAY(double, s.space.size), value;
            CHECK_OK(conforming_from_field(&s.space, s.field, back));
            for (int32_t i = 0; i < s.space.size; i++)
                CHECK_NEAR(back[i], s.vector[i], 1e-10);
            for (int32_t vertex = 0; vertex < s.space.mesh->vertex_count; vertex++) {
                CHECK(s.space.vertex_unknowns[vertex] < s.space.mesh->vertex_count);
                CHECK_OK(dgmesh_field_evaluate(s.field, 1, mesh_point(s.space.mesh, vertex), &value));
                CHECK_NEAR(value, s.vector[s.space.vertex_unknowns[vertex]], 1e-10);
            }
            sample_release(&s);
        }
}

/* With the identity on every cell, the matrix is E^T E for the embedding E. */
TEST(the_sparse_matrix_is_the_broken_one_between_embeddings)
{
    for (int d = 2; d <= 3; d++) {
        sample s;
        sample_create(&s, d, 3, true);
        const shape_set *shapes = &s.space.shapes;
        _Alignas(64) double block[24 * 24] = {0}, scratch[24 * 24];
        for (int i = 0; i < shapes->size; i++)
            block[i * shapes->stride + i] = 1;
        shapes_restrict_matrix(shapes, block, scratch);
        dgmesh_matrix matrix = {0};
        CHECK_OK(conforming_matrix(&s.space, &matrix));
        for (int32_t cell = 0; cell < s.space.mesh->cell_count; cell++)
            conforming_add_matrix(&s.space, cell, block, &matrix);

        double *expected = TEST_ARRAY(double, s.space.size);
        conforming_add_functional(&s.space, s.broken.space, s.field->coefficients, expected);
        for (int32_t row = 0; row < matrix.row_count; row++) {
            double product = 0;
            for (int64_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; k++)
                product += matrix.values[k] * s.vector[matrix.columns[k]];
            CHECK_NEAR(product, expected[row], 1e-12);
        }
        matrix_release(&matrix);
        sample_release(&s);
    }
}
