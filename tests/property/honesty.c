#include "support/honesty.h"

#include "support/hidden.h"
#include "support/test.h"

#include <math.h>

TEST(the_defaults_converge_without_a_false_stop_on_generated_systems)
{
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (uint64_t seed = 20000; seed < 20240; seed++) {
        const test_system system = system_generated(seed, 0.35);
        for (int digits = 2; digits <= 10; digits += 2)
            honesty_try(tally, &system, SETUP_AUTO, "safe", pow(10, -digits));
        bicgqoi_matrix_destroy(system.matrix);
    }
    if (tally->false_stops + tally->unconverged > 0)
        test_fail(__FILE__, __LINE__, "%s%s", tally->first_false_stop, tally->first_unconverged);
    CHECK_EQUAL(tally->runs, 1200);
}

static honesty_tally *tally_on_hidden_modes(const char *criterion)
{
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (int seed = 21000; seed < 21000 + 6 * HIDDEN_FAMILIES; seed++) {
        const test_system system =
            hidden_system((hidden_family)(seed % HIDDEN_FAMILIES), seed, 40 + seed % 7 * 50);
        for (int variant = 0; variant < 3 * SETUP_COUNT && !isnan(system.goal); variant++)
            honesty_try(tally, &system, (honesty_setup)(variant / 3), criterion,
                        pow(10, -1 - 3 * (variant % 3)));
        bicgqoi_matrix_destroy(system.matrix);
    }
    CHECK_AT_LEAST(tally->runs - tally->unconverged, 0.9 * 6 * HIDDEN_FAMILIES * 3 * SETUP_COUNT);
    return tally;
}

TEST(hidden_eigenvalues_mislead_the_iteration_but_not_safe_under_any_preconditioner)
{
    CHECK_AT_LEAST(tally_on_hidden_modes("observed")->false_stops, 10);
    const honesty_tally *tally = tally_on_hidden_modes("safe");
    if (tally->false_stops > 0)
        test_fail(__FILE__, __LINE__, "%s", tally->first_false_stop);
}

TEST(the_certified_figure_is_never_below_the_error)
{
    const honesty_tally *tally = tally_on_hidden_modes("certified");
    CHECK_EQUAL(tally->false_stops, 0);
    CHECK_EQUAL(tally->understated, 0);
}
