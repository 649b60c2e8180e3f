#include "common/parallel.h"

#include "common/quota.h"
#include "common/status.h"
#include "support/test.h"

#include <limits.h>
#include <sys/stat.h>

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

/* The time for 2000 loops of a millisecond's work, each of which takes `in_team` seconds on two threads. */
static double simulated_seconds(double in_team, int interrupted_every)
{
    thread_account account = {0};
    double now = 100;
    for (int loop = 1; loop <= 2000; loop++) {
        const double start = now;
        const bool alone = account_team(&account, 2, now) == 1;
        now += alone ? 1e-3 : in_team + (loop % interrupted_every == 0 ? 4e-3 : 0);
        if (!alone)
            account_record(&account, 2, start, now, 1e-3);
    }
    return now - 100;
}

TEST(threads_rest_while_they_lose_time_and_only_then)
{
    CHECK_AT_MOST(simulated_seconds(5e-3, 9999), 1.05 * 2);
    CHECK_AT_MOST(simulated_seconds(0.5e-3, 3), 1.1 * 2);
    CHECK_NEAR(simulated_seconds(0.5e-3, 100), 1 + 20 * 4e-3, 1e-9);
}

static void write_group_file(const char *folder, const char *name, const char *text)
{
    mkdir(test_path(folder), 0700);
    test_write_text(test_format("%s/%s", folder, name), text);
}

static int cores_for(const char *membership)
{
    return quota_cores(test_write_text("membership", membership), test_path("groups"));
}

TEST(the_quota_is_the_least_of_a_group_and_its_ancestors)
{
    CHECK_EQUAL(cores_for("0::/a/b\n"), INT_MAX);
    write_group_file("groups", "cpu.max", "max 100000\n");
    write_group_file("groups/a", "cpu.max", "350000 100000\n");
    write_group_file("groups/a/b", "cpu.max", "800000 100000\n");
    CHECK_EQUAL(cores_for("0::/\n"), INT_MAX);
    CHECK_EQUAL(cores_for("garbage\n0::/a/b\n"), 3);
    write_group_file("groups/cpu", "cpu.cfs_quota_us", "-1\n");
    write_group_file("groups/cpu", "cpu.cfs_period_us", "100000\n");
    CHECK_EQUAL(cores_for("2:cpu,cpuacct:/docker/unseen\n"), INT_MAX);
    write_group_file("groups/cpu", "cpu.cfs_quota_us", "50000\n");
    CHECK_EQUAL(cores_for("2:cpuacct,cpu:/docker/unseen\n0::/\n"), 1);
    CHECK_EQUAL(cores_for("3:cpuset:/\n"), INT_MAX);
}
