#include "dgmesh/anisotropic/budget.h"

#include "support/test.h"

#include <math.h>

static cell_model cubic_cell(double error, double decay)
{
    return (cell_model){.log_error = log(error), .log_decay = log(decay), .order = 3, .degree = 3};
}

TEST(the_new_cells_share_the_error_equally_and_meet_the_aim)
{
    const cell_model models[] = {cubic_cell(1, 0.1), cubic_cell(16, 0.1), cubic_cell(81, 0.1)};
    replacement chosen[3];
    const budget aim = {.error = 6.0 / 8, .most_unknowns = HUGE_VAL};
    CHECK_NEAR(budget_spend(&aim, 3, models, chosen), 120, 1);
    for (int i = 0; i < 3; i++) {
        CHECK_NEAR(exp(chosen[i].log_density), 2 * (i + 1), 0.05);
        CHECK_EQUAL(chosen[i].degree, 3);
    }
}

TEST(the_bounds_on_unknowns_override_the_aim)
{
    const cell_model models[] = {cubic_cell(1, 0.1), cubic_cell(16, 0.1)};
    replacement chosen[2];
    CHECK_NEAR(budget_spend(&(budget){.error = 1e-9, .most_unknowns = 50}, 2, models, chosen), 49.75, 0.25);
    budget aim = {.error = 10, .least_unknowns = 90, .most_unknowns = 200};
    CHECK_NEAR(budget_spend(&aim, 2, models, chosen), 90, 1);
    aim.final_error = 3.0 / 8;
    CHECK_NEAR(budget_spend(&aim, 2, models, chosen), 60, 1);
}

TEST(fast_decay_raises_the_degree_and_slow_decay_lowers_it)
{
    const cell_model models[] = {cubic_cell(1, 0.01), cubic_cell(1, 1)};
    replacement chosen[2];
    budget_spend(&(budget){.error = 0.5, .most_unknowns = HUGE_VAL, .may_change_degrees = true}, 2, models,
                 chosen);
    CHECK_EQUAL(chosen[0].degree, 4);
    CHECK_EQUAL(chosen[1].degree, 2);
}
