#include "dgmesh/element/geometry.h"

#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

/*
 * The mean of the product of lambda_i^powers[i] is d! times the product of powers[i]! over (d + their sum)!.
 */
TEST(rules_are_exact_to_twice_their_order_less_one)
{
    double *barycentric = TEST_ARRAY(double, MAX_CORNERS *MAX_CELL_POINTS),
           *weights = TEST_ARRAY(double, MAX_CELL_POINTS);
    for (int d = 1; d <= 3; d++)
        for (int order = 1; order <= quadrature_max_order(d); order++) {
            quadrature_rule(d, order, barycentric, weights);
            int powers[MAX_CORNERS] = {0};
            for (int k = 0; k < 2 * order - 1; k++)
                powers[k * k / 3 % (d + 1)]++;
            double exact = tgamma(d + 1) / tgamma(d + 2 * order), sum = 0;
            for (int i = 0; i <= d; i++)
                exact *= tgamma(powers[i] + 1);
            for (int q = 0; q < quadrature_size(d, order); q++) {
                double term = weights[q];
                for (int i = 0; i <= d; i++)
                    term *= pow(barycentric[q * (d + 1) + i], powers[i]);
                sum += term;
            }
            CHECK_NEAR(sum / exact, 1, 1e-12);
        }
}

TEST(the_basis_is_orthonormal_up_to_the_highest_degree)
{
    for (int d = 2; d <= 3; d++) {
        const int degree = basis_max_degree(d) + 1;
        element_tables *tables;
        const tabulation *table;
        CHECK_OK(element_tables_create(&tables, d));
        CHECK_OK(element_tables_get(tables, WHOLE_CELL, degree, degree + 1, &table));
        for (int j = 0; j < table->size; j++)
            for (int i = 0; i < table->stride; i++)
                CHECK_NEAR(table->moments[j * table->stride + i], i == j, 1e-13);
        element_tables_destroy(tables);
    }
}

TEST(a_lower_degree_is_a_prefix)
{
    const double point[] = {0.1, 0.2, 0.3, 0.4};
    double low[MAX_BASIS_SIZE], high[MAX_BASIS_SIZE];
    for (int d = 1; d <= 3; d++) {
        basis_evaluate(d, 3, point, low);
        basis_evaluate(d, 6, point, high);
        for (int i = 0; i < basis_size(d, 3); i++)
            CHECK(low[i] == high[i]);
    }
}

TEST(derivatives_match_difference_quotients_even_at_the_collapsed_vertex)
{
    const double points[][MAX_CORNERS] = {{0.15, 0.6, 0.25, 0},
                                          {0, 0, 1, 0},
                                          {0.1, 0.2, 0.3, 0.4},
                                          {0, 0, 0, 1}},
                 step = 1e-6;
    for (int k = 0; k < COUNT_OF(points); k++) {
        const int d = 2 + k / 2;
        double derivatives[3][MAX_BASIS_SIZE], ends[2][MAX_BASIS_SIZE];
        basis_differentiate(d, 5, points[k], (double *[]){derivatives[0], derivatives[1], derivatives[2]});
        for (int m = 1; m <= d; m++) {
            for (int side = 0; side < 2; side++) {
                double moved[MAX_CORNERS];
                memcpy(moved, points[k], sizeof moved);
                moved[m] += side ? step : -step;
                moved[0] -= side ? step : -step;
                basis_evaluate(d, 5, moved, ends[side]);
            }
            for (int i = 0; i < basis_size(d, 5); i++)
                CHECK_NEAR((ends[1][i] - ends[0][i]) / (2 * step), derivatives[m - 1][i], 1e-5);
        }
    }
}

TEST(neighbours_get_the_same_points_each_on_its_own_side)
{
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *mesh = irregular_unit_mesh(d, 3);
        element_tables *tables;
        CHECK_OK(element_tables_create(&tables, d));
        for (int slot = 0; slot < mesh->cell_count * (d + 1); slot++) {
            const int cells[2] = {slot / (d + 1), mesh->neighbors[slot]},
                      faces[2] = {slot % (d + 1), mesh->neighbor_faces[slot]};
            if (cells[1] == NO_NEIGHBOR)
                continue;
            double points[2][9 * MAX_DIMENSION] = {{0}}, normal[MAX_DIMENSION];
            for (int side = 0; side < 2; side++) {
                cell_geometry geometry;
                const tabulation *table;
                geometry_of_cell(mesh, cells[side], &geometry);
                CHECK_OK(element_tables_get(tables, faces[side], 1 + side, 3, &table));
                geometry_points(&geometry, faces[side], table, points[side]);
                geometry_face_normal(&geometry, faces[side], normal);
            }
            for (int q = 0; q < quadrature_size(d - 1, 3); q++) {
                double gap[MAX_DIMENSION] = {0};
                for (int k = 0; k < d; k++)
                    gap[k] = points[0][q * d + k] - points[1][q * d + k];
                CHECK_AT_MOST(sqrt(dot3(gap, gap)), 1e-13);
                CHECK(dot3(gap, normal) > 0);
            }
        }
        element_tables_destroy(tables);
        dgmesh_mesh_destroy(mesh);
    }
}
