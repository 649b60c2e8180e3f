#include "dgmesh/anisotropic/shape.h"

#include "support/discrete.h"
#include "support/test.h"

#include <math.h>

static const double A[] = {0.1, 0.2}, B[] = {1.3, 0.5}, C[] = {0.4, 1.1};
static const double *const CORNERS[] = {A, B, C};

/* The highest modes of (wave.x)^n on the triangle, by quadrature. */
static void modes_of_power(const double *wave, int n, double *modes)
{
    double barycentric[3 * 14 * 14], weights[14 * 14], basis[MAX_BASIS_SIZE];
    quadrature_rule(2, 14, barycentric, weights);
    memset(modes, 0, sizeof *modes * (n + 1));
    for (int q = 0; q < COUNT_OF(weights); q++) {
        double phase = 0;
        for (int i = 0; i < 3; i++)
            phase += (barycentric[3 * q + i] - 1.0 / 3) * (wave[0] * CORNERS[i][0] + wave[1] * CORNERS[i][1]);
        basis_evaluate(2, n, barycentric + 3 * q, basis);
        for (int i = 0; i <= n; i++)
            modes[i] += weights[q] * pow(phase, n) * basis[basis_size(2, n - 1) + i];
    }
}

/* The shape for these modes of both fields, as a metric. */
static tensor best_metric(int n, const double *modes, const double *diffusion, const double *velocity,
                          double reaction, cell_shape *shape)
{
    double coordinates[] = {A[0], A[1], B[0], B[1], C[0], C[1]}, couplings[COUPLINGS];
    const dgmesh_mesh mesh = {.dimension = 2, .coordinates = coordinates, .cells = (int32_t[]){0, 1, 2}};
    cell_geometry geometry;
    geometry_of_cell(&mesh, 0, &geometry);
    point_frame frame;
    frame_of_geometry(&geometry, WHOLE_CELL, &frame);
    cell_couplings(&(point_operator){2, true, diffusion, velocity, reaction}, &frame, couplings);
    shape_table table;
    shape_table_fill(&table, n);
    *shape = best_shape(&table, couplings, (const double *const[]){modes, modes});
    return metric_of_triangle(CORNERS, shape->stretch);
}

static const double ZERO[MAX_BASIS_DEGREE + 1];

static double square_in(tensor metric, const double *vector)
{
    return tensor_square(metric, ZERO, vector);
}

TEST(a_triangle_has_unit_sides_in_its_own_metric)
{
    const tensor metric = metric_of_triangle(CORNERS, (tensor){1, 0, 1});
    for (int i = 0; i < 3; i++)
        CHECK_NEAR(tensor_square(metric, CORNERS[i], CORNERS[(i + 1) % 3]), 1, 1e-14);
}

TEST(cells_grow_along_a_front_at_any_angle_and_degree)
{
    const tensor own = metric_of_triangle(CORNERS, (tensor){1, 0, 1});
    for (int n = 2; n <= MAX_BASIS_DEGREE; n++)
        for (int k = 0; k < 7; k++) {
            const double wave[] = {cos(0.45 * k), sin(0.45 * k)}, along[] = {-wave[1], wave[0]};
            double modes[MAX_BASIS_DEGREE + 1];
            modes_of_power(wave, n, modes);
            cell_shape shape;
            const tensor metric = best_metric(n, modes, ZERO, ZERO, 1, &shape);
            CHECK_NEAR(tensor_determinant(metric), tensor_determinant(own), 1e-12);

            /* The front is the direction that the stretch lengthens most. */
            const double trace = shape.stretch.xx + shape.stretch.yy;
            const double most = trace / 2 + sqrt(trace * trace / 4 - 1);
            CHECK_AT_LEAST(most, 1.3);
            CHECK_NEAR(square_in(own, along) / square_in(metric, along), most, 0.02 * most);
            CHECK_AT_MOST(shape.gain, 0.3);
            CHECK_NEAR(shape.order, n, 1e-14);
        }
}

TEST(without_modes_the_operator_stretches_along_its_strong_direction)
{
    const tensor own = metric_of_triangle(CORNERS, (tensor){1, 0, 1});
    const double strong[] = {0.8, 0.6}, fibres[] = {0.64, 0.48, 0.48, 0.36};
    cell_shape shape;
    CHECK_AT_MOST(square_in(best_metric(2, ZERO, fibres, ZERO, 0, &shape), strong),
                  0.7 * square_in(own, strong));
    CHECK_NEAR(shape.order, 1, 1e-14);
    CHECK_AT_MOST(square_in(best_metric(2, ZERO, ZERO, strong, 0, &shape), strong),
                  0.85 * square_in(own, strong));
    CHECK_NEAR(shape.order, 1.5, 1e-14);
}
