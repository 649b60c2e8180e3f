#include "dgmesh/space/transfer.h"

#include "dgmesh/adapt/adapt.h"
#include "support/discrete.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>

TEST(bisection_carries_a_broken_polynomial_over_exactly)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        random_stream stream = {5};
        discretization d;
        discretization_create(&d, dimension, 1, 4);
        const int32_t cell_count = d.space->mesh->cell_count;
        uint8_t *bisections = TEST_ARRAY(uint8_t, cell_count), *degrees = TEST_ARRAY(uint8_t, cell_count);
        for (int32_t cell = 0; cell < cell_count; cell++) {
            bisections[cell] = (uint8_t)(cell % 5 == 0 ? 3 : 0);
            degrees[cell] = (uint8_t)(d.space->degrees[cell] + random_integer(&stream, 0, 1));
        }
        adapt_level next = {0};
        CHECK_OK(level_bisect(&(adapt_level){.space = d.space}, bisections, NULL, degrees, &next));

        dgmesh_field *source;
        CHECK_OK(field_create(&source, d.space));
        CHECK_OK(field_create(&next.solution, next.space));
        random_fill(&stream, d.space->size, source->coefficients);
        CHECK_OK(transfer_fields(&(field_transfer){1, &source, &next.solution, next.lineage.parents},
                                 d.form.tables, 2));

        double points[200 * MAX_DIMENSION], before[200], after[200];
        for (int i = 0; i < COUNT_OF(points); i++)
            points[i] = random_real(&stream, 0, 1);
        CHECK_OK(dgmesh_field_evaluate(source, 200, points, before));
        CHECK_OK(dgmesh_field_evaluate(next.solution, 200, points, after));
        for (int i = 0; i < 200; i++)
            CHECK_NEAR(after[i], before[i], 1e-11);
        dgmesh_field_destroy(source);
        level_release(NULL, &next);
        discretization_release(&d);
    }
}

FORMULA(cubic, 2, x *x *y - 2 * y + 1)

TEST(a_field_is_evaluated_anywhere_in_the_mesh_and_nowhere_else)
{
    discretization d;
    discretization_create(&d, 2, 3, 4);
    dgmesh_field *field = project_function(&d.form, cubic);
    double points[] = {0, 0, 1, 1, 0.3, 0.7, 1, 0.25}, values[4], exact[4];
    CHECK_OK(dgmesh_field_evaluate(field, 4, points, values));
    CHECK_OK(cubic(NULL, 4, points, exact));

    points[0] = 0.5;
    points[6] = 1.001;
    CHECK_FAILS(dgmesh_field_evaluate(field, 4, points, values), DGMESH_ERROR_ARGUMENT,
                "at (1.001, 0.25): point 3 is outside");
    points[1] = NAN;
    CHECK_FAILS(dgmesh_field_evaluate(field, 4, points, values), DGMESH_ERROR_ARGUMENT, "point 0");
    CHECK_FAILS(dgmesh_field_evaluate_in_cell(field, -1, 1, points, values), DGMESH_ERROR_ARGUMENT,
                "cell -1");
    for (int i = 0; i < 4; i++)
        CHECK_NEAR(values[i], exact[i], 1e-13);
    dgmesh_field_destroy(field);
    discretization_release(&d);
}

TEST(a_polynomial_is_carried_to_an_unrelated_mesh_exactly)
{
    discretization d;
    discretization_create(&d, 2, 3, 5);
    dgmesh_mesh *mesh = irregular_unit_mesh(2, 7);
    dg_form other = d.form;
    CHECK_OK(space_create(&other.space, mesh, NULL, 4));
    dgmesh_field *source = project_function(&d.form, cubic), *expected = project_function(&other, cubic),
                 *target;
    CHECK_OK(field_create(&target, other.space));
    CHECK_OK(transfer_fields(&(field_transfer){1, &source, &target, NULL}, d.form.tables, 2));
    for (int32_t i = 0; i < other.space->size; i++)
        CHECK_NEAR(target->coefficients[i], expected->coefficients[i], 1e-13);
    dgmesh_field_destroy(source);
    dgmesh_field_destroy(expected);
    dgmesh_field_destroy(target);
    space_destroy(other.space);
    dgmesh_mesh_destroy(mesh);
    discretization_release(&d);
}
