/* The bicgqoi program on other people's Matrix Market files. */
#include "support/program.h"
#include "support/table.h"

#include <bicgqoi.h>

#include <math.h>
#include <string.h>

TEST(info_matches_the_table_of_formats)
{
    const table reference = table_read("formats");
    for (int row = 0; row < reference.rows; row++) {
        const char *path = table_path(&reference, row);
        if (strcmp(table_text(&reference, row, "rows"), "refuse") == 0) {
            const char *message = RUN(2, BICGQOI_PROGRAM, "--info", path).err;
            CHECK_CONTAINS(message, test_format("%s:1: ", path));
            CHECK_CONTAINS(message, strstr(table_text(&reference, row, "cols"), "complex")
                                        ? "complex entries"
                                        : "no Matrix Market banner");
            continue;
        }
        const char *json = RUN(0, BICGQOI_PROGRAM, "--info", path, "--json").out;
        const double rows = table_number(&reference, row, "rows");
        const double frobenius = table_number(&reference, row, "frobenius"), rounding = 1e-15 * frobenius;
        CHECK_NEAR(json_number(json, "rows"), rows, 0);
        CHECK_NEAR(json_number(json, "columns"), table_number(&reference, row, "cols"), 0);
        CHECK_NEAR(json_number(json, "nonzeros"), table_number(&reference, row, "nnz"), 0);
        CHECK_NEAR(json_number(json, "frobenius"), frobenius, rounding);
        CHECK_NEAR(json_number(json, "sum"), table_number(&reference, row, "sum"), rounding);
        CHECK_NEAR(json_number(json, "row_weighted_sum"), table_number(&reference, row, "row_weighted_sum"),
                   rows * rounding);
    }
}

TEST(info_matches_the_table_of_matrices)
{
    const table reference = table_read("matrices");
    for (int row = 0; row < reference.rows; row++) {
        const char *json = RUN(0, BICGQOI_PROGRAM, "--info", table_path(&reference, row), "--json").out;
        CHECK_NEAR(json_number(json, "rows"), table_number(&reference, row, "n"), 0);
        CHECK_NEAR(json_number(json, "nonzeros"), table_number(&reference, row, "nnz"), 0);
        CHECK_CONTAINS(json, strcmp(table_text(&reference, row, "symmetric"), "yes") == 0 ? "true" : "false");
    }
}

TEST(the_program_matches_the_reference_goals)
{
    const table reference = table_read("matrices");
    for (int row = 0; row < reference.rows; row++) {
        if (3e-15 * table_number(&reference, row, "qoi_cond") > 1e-8)
            continue; /* Rounding alone may move the goal by the default tolerance. */
        const int n = (int)table_number(&reference, row, "n");
        double *b = TEST_ARRAY(double, n), *c = TEST_ARRAY(double, n);
        for (int i = 1; i <= n; i++) {
            b[i - 1] = 1 + 0.5 * sin(i);
            c[i - 1] = (1 + 0.5 * cos(2 * i)) / n;
        }
        CHECK_OK(bicgqoi_vector_write(b, n, test_path("b")));
        CHECK_OK(bicgqoi_vector_write(c, n, test_path("c")));
        const char *json = RUN(0, BICGQOI_PROGRAM, table_path(&reference, row), "--rhs", test_path("b"),
                               "--goal", test_path("c"), "--json")
                               .out;
        const double goal = table_number(&reference, row, "qoi");
        CHECK_NEAR(json_number(json, "goal"), goal, 1e-8 * fabs(goal));
    }
}
