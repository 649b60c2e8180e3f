/* The table of false stops and costs for each criterion. The default criterion must have no false stop. */
#include "support/honesty.h"
#include "support/table.h"
#include "support/test.h"

#include <stdio.h>

enum {
    MAX_CRITERIA = 16,
    GENERATED_SYSTEMS = 300,
    /* The constants of the default criterion were chosen on lower seeds. */
    FIRST_SEED = 30000
};

static int criterion_count(void)
{
    int count = 0;
    while (honesty_criteria[count].name)
        count++;
    return count;
}

static void print_and_check(const char *title, honesty_tally *tallies)
{
    printf("\n%s\n\n| Criterion | Runs | Not converged | False stops | Worst error / tolerance | Iterations "
           "/ needed |\n|---|--:|--:|--:|--:|--:|\n",
           title);
    for (int which = 0; which < criterion_count(); which++) {
        honesty_tally *tally = &tallies[which];
        printf("| %s | %d | %d | %d | %.2g | %.2f |\n", honesty_criteria[which].name, tally->runs,
               tally->unconverged, tally->false_stops, tally->worst_miss, honesty_median_ratio(tally));
    }
    if (tallies[0].first_failure[0])
        test_fail(__FILE__, __LINE__, "%s", tallies[0].first_failure);
    CHECK_AT_MOST(honesty_median_ratio(&tallies[0]), 1.35);
}

TEST(honesty_on_public_matrices)
{
    const table reference = table_read("matrices");
    honesty_tally *tallies = TEST_ARRAY(honesty_tally, MAX_CRITERIA);
    for (int row = 0; row < reference.rows; row++) {
        test_system system = {.name = table_text(&reference, row, "file"),
                              .n = (int32_t)table_number(&reference, row, "n"),
                              .goal = table_number(&reference, row, "qoi"),
                              .condition = table_number(&reference, row, "qoi_cond")};
        system.b = TEST_ARRAY(double, system.n);
        system.c = TEST_ARRAY(double, system.n);
        smooth_sides(system.n, system.b, system.c);
        CHECK_OK(bicgqoi_matrix_read(&system.matrix, table_path(&reference, row), 0));
        honesty_add(tallies, criterion_count(), &system);
        bicgqoi_matrix_destroy(system.matrix);
    }
    print_and_check(test_format("%d public matrices", reference.rows), tallies);
}

TEST(honesty_on_generated_systems)
{
    honesty_tally *tallies = TEST_ARRAY(honesty_tally, MAX_CRITERIA);
    for (int k = 0; k < GENERATED_SYSTEMS; k++) {
        const test_system system = system_generated(FIRST_SEED + k, 1);
        honesty_add(tallies, criterion_count(), &system);
        bicgqoi_matrix_destroy(system.matrix);
    }
    print_and_check(test_format("%d generated systems", GENERATED_SYSTEMS), tallies);
}
