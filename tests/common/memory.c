#include "common/memory.h"

#include "support/test.h"

TEST(a_size_that_overflows_is_refused)
{
    double *values;
    CHECK_FAILS(ALLOCATE(values, INT64_MAX / 2), STATUS_MEMORY, "out of memory");
    CHECK_FAILS(ALLOCATE_ALIGNED(values, -1), STATUS_MEMORY, "out of memory");
}

TEST(a_failed_reserve_keeps_the_entries)
{
    int *values = NULL;
    int64_t capacity = 0;
    for (int i = 0; i < 100; i++) {
        CHECK_OK(RESERVE(values, capacity, i + 1));
        values[i] = i;
    }
    CHECK_FAILS(RESERVE(values, capacity, INT64_MAX / 2), STATUS_MEMORY, "out of memory");
    for (int i = 0; i < 100; i++)
        CHECK_EQUAL(values[i], i);
    free(values);
}
