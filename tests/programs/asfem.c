#include "programs/problems.h"

#include <stdlib.h>
#include <string.h>

TEST(a_problem_file_chooses_asfem_and_its_options)
{
    write_box(2);
    const char *problem =
        write_problem(PARABOLA "[adapt]\nmethod = asfem\ndegree = 1\ntolerance = 2e-3\n"
                               "asfem_estimator = adjoint-residual\nasfem_enrichment = 1\n");
    const char *json = RUN(0, DGMESH_PROGRAM, problem, "--json", "--output", test_path("results")).out;
    CHECK_NEAR(json_number(json, "goal"), 1.0 / 6, 2e-3);

    /* Eight triangles with six test functions each, and nine vertices. */
    CHECK_NEAR(json_number(strstr(json, "\"levels\""), "dofs"), 8 * 6 + 9, 0);
    CHECK_NEAR(json_number(strstr(json, "\"levels\""), "dg_goal"), 1.0 / 6, 1e-7);
    CHECK_REFUSED("must be 0 or 1", DGMESH_PROGRAM, problem, "--set", "adapt.asfem_enrichment=2");
}

TEST(the_example_of_rates_prints_a_row_and_draws_its_plot)
{
    const char *table =
        RUN(0, (BUILD_FOLDER "/examples/asfem_rates"), test_path(""), "3000", "reaction-p1").out;
    const char *row = "| reaction-p1 | 2 |";
    CHECK_CONTAINS(table, row);
    CHECK_AT_LEAST(strtod(strstr(table, row) + strlen(row), NULL), 2);
    CHECK_CONTAINS(test_read_text(test_path("asfem-reaction-p1.svg")), "adjoint-residual");
}

TEST(the_example_of_spirals_prints_its_levels_and_draws_them)
{
    const char *table = RUN(0, (BUILD_FOLDER "/examples/asfem_spirals"), test_path("plot.svg"), "1", "1").out;
    CHECK_CONTAINS(table, "| 0 | 13017 |");
    CHECK_CONTAINS(test_read_text(test_path("plot.svg")), "adjoint-dg");
}
