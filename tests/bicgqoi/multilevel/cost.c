#include "bicgqoi/multilevel/cost.h"

#include "bicgqoi/precond/factors.h"
#include "support/solving.h"

#include <stdlib.h>

TEST(the_forecast_of_the_fill_is_within_a_factor_of_three)
{
    const stencil shapes[] = {
        {.nx = 5000}, {.nx = 70, .ny = 70}, {.nx = 400, .ny = 12}, {.nx = 15, .ny = 15, .nz = 15}};
    const int32_t diameters[] = {4999, 138, 410, 42};
    for (int k = 0; k < COUNT_OF(shapes); k++) {
        const triplets entries = stencil_triplets(shapes[k], &(random_stream){1});
        bicgqoi_matrix *matrix = triplets_matrix(&entries, 0);
        lu_forecast forecast;
        factors parts = {0};
        exact_order order = {0};
        CHECK_OK(forecast_lu(matrix, &forecast));
        CHECK_OK(factor_exact(&parts, matrix, &order, 0));
        const int64_t fill =
            entries.n + block_value_count(&parts.lower.view) + block_value_count(&parts.upper.view);
        CHECK_NEAR(log(forecast.fill / (double)fill), 0, log(3));
        CHECK_EQUAL(forecast.diameter, diameters[k]);
        CHECK(cost_of_multilevel(matrix, false).setup < cost_of_multilevel(matrix, true).setup);
        factors_release(&parts);
        free(order.rows);
        bicgqoi_matrix_destroy(matrix);
    }
}
