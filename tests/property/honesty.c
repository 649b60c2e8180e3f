#include "support/honesty.h"

#include "support/test.h"

TEST(the_defaults_converge_without_a_false_stop_on_generated_systems)
{
    honesty_tally *tally = TEST_ARRAY(honesty_tally, 1);
    for (uint64_t seed = 20000; seed < 20240; seed++) {
        const test_system system = system_generated(seed, 0.35);
        honesty_add(tally, 1, &system);
        bicgqoi_matrix_destroy(system.matrix);
    }
    if (tally->first_failure[0])
        test_fail(__FILE__, __LINE__, "%s", tally->first_failure);
    CHECK_AT_LEAST(tally->runs, 1100);
}
