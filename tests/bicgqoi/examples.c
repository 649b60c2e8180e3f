/* The examples of libbicgqoi, against closed forms. */
#include "support/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double first_number(const char *text)
{
    return strtod(text + strcspn(text, "0123456789"), NULL);
}

TEST(the_matrix_free_example_finds_the_mean_of_the_exact_solution)
{
    CHECK_NEAR(first_number(RUN(0, BUILD_FOLDER "/examples/matrix_free").out), (0.4 + 1 / expm1(10)) / 10,
               1e-7);
}

/* The integral of the torsion function of the unit square is 0.0351443, and the grid has 101 intervals. */
TEST(the_custom_criterion_stops_with_a_rough_mean_and_the_right_answer)
{
    const char *text = RUN(0, BUILD_FOLDER "/examples/custom_criterion").out;
    CHECK_NEAR(first_number(text), 0.2 * 0.0351443 * pow(101, 4) / 1e4, 1);
    CHECK_CONTAINS(text, "under the limit");
}

/* Ten sections of two rails have a resistance of 5; the rungs add a little, and the leaks take a little. */
TEST(the_cpp_example_gives_a_guaranteed_resistance)
{
    const char *text = RUN(0, BUILD_FOLDER "/examples/resistance").out;
    CHECK(first_number(text) > 5 && first_number(text) < 5.6);
    CHECK_CONTAINS(text, "(guaranteed)");
}
