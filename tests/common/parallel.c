#include "common/parallel.h"

#include "common/status.h"
#include "support/test.h"

static int count_visits(void *context, int thread, int64_t begin, int64_t end)
{
    int *visits = context;
    for (int64_t i = begin; i < end; i++)
        visits[i]++;
    return thread < 3 ? STATUS_OK : FAIL(STATUS_ARGUMENT, "thread %d", thread);
}

TEST(every_index_is_visited_once)
{
    int *visits = TEST_ARRAY(int, 1000);
    CHECK_OK(parallel_for(3, 1000, 7, count_visits, visits));
    for (int i = 0; i < 1000; i++)
        CHECK_EQUAL(visits[i], 1);
}

static int fail_from_forty(void *context, int thread, int64_t begin, int64_t end)
{
    (void)context, (void)thread, (void)end;
    return begin >= 40 ? FAIL(STATUS_FORMAT, "piece at %d.", (int)begin) : STATUS_OK;
}

TEST(the_lowest_failure_reaches_the_calling_thread)
{
    for (int threads = 1; threads <= 4; threads++)
        CHECK_FAILS(parallel_for(threads, 1000, 10, fail_from_forty, NULL), STATUS_FORMAT, "piece at 40.");
}
