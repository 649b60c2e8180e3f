/* The two criteria that are meant to be trusted, on other people's matrices. */
#include "support/honesty.h"
#include "support/table.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

TEST(safe_and_certified_converge_without_a_false_stop_on_public_matrices)
{
    const table reference = table_read("matrices");
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (int row = 0; row < reference.rows; row++) {
        const test_system system = table_system(&reference, row);
        const double reference_error = table_number(&reference, row, "qoi_rel_err");
        for (int digits = 2; digits <= 10 && pow(10, -digits) > 10 * reference_error; digits += 2) {
            honesty_try(tally, &system, SETUP_AUTO, "safe", pow(10, -digits));
            const honesty_run run = honesty_try(tally, &system, SETUP_AUTO, "certified", pow(10, -digits));
            CHECK_AT_MOST(run.error, run.figure + 2 * reference_error);
            CHECK_AT_MOST(run.failure_probability, 1e-6);
        }
        bicgqoi_matrix_destroy(system.matrix);
    }
    if (tally->false_stops + tally->unconverged > 0)
        test_fail(__FILE__, __LINE__, "%s%s", tally->first_false_stop, tally->first_unconverged);
    CHECK_AT_LEAST(tally->runs, 8 * reference.rows);
}

/* The value is that of the folder's README. */
TEST(the_hidden_eigenvalue_of_nos6_is_found_at_any_tolerance)
{
    test_system system = {.name = "nos6",
                          .n = 675,
                          .b = TEST_ARRAY(double, 675),
                          .c = TEST_ARRAY(double, 675),
                          .goal = 0.956245545447046};
    for (int32_t i = 0; i < system.n; i++) {
        system.b[i] = 1;
        system.c[i] = 1.0 / system.n;
    }
    CHECK_OK(bicgqoi_matrix_read(&system.matrix, test_format("%s/systems/nos6.mtx", getenv("DATA")), 0));
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (int variant = 0; variant < 8 * SETUP_COUNT; variant++)
        honesty_try(tally, &system, (honesty_setup)(variant / 8), "safe", pow(10, -1 - variant % 8));
    bicgqoi_matrix_destroy(system.matrix);
    CHECK_EQUAL(tally->runs - tally->unconverged - tally->false_stops, 8 * SETUP_COUNT);
}
