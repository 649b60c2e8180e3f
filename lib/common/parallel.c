#include "common/parallel.h"

#include "common/clock.h"
#include "common/quota.h"
#include "common/status.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#endif

int parallel_thread_count(int requested)
{
#ifdef _OPENMP
    static _Thread_local int quota;
    if (requested > 0)
        return requested;
    /* Any other number than that of the cores is the host's own choice. */
    const int threads = omp_get_max_threads();
    if (threads == 1 || threads != omp_get_num_procs())
        return threads;
    if (quota == 0)
        quota = quota_cores("/proc/self/cgroup", "/sys/fs/cgroup");
    return quota < threads ? quota : threads;
#else
    (void)requested;
    return 1;
#endif
}

/* Savings of up to a few time slices are kept, so that one interruption on an idle machine changes nothing.
 */
static const double most_saved = 0.01;

/* Less than this is the price of waking a thread, not of waiting for a core. */
static const double tolerated_loss = 0.001;

/* After a loss the team is halved for this many times as long, which bounds the share of the time lost. */
static const double rest_per_loss = 32;

/* A process that was stopped has lost time through no fault of its threads. */
static const double longest_rest = 1;

int account_team(const thread_account *account, int threads, double now)
{
    return now < account->until && account->limit < threads ? account->limit : threads;
}

void account_record(thread_account *account, int team, double start, double end, double work)
{
    account->saved = fmin(account->saved + work - (end - start), most_saved);
    if (account->saved < -tolerated_loss)
        *account = (thread_account){.until = end + fmin(-rest_per_loss * account->saved, longest_rest),
                                    .limit = team / 2};
}

typedef struct {
    int64_t count, grain;
    parallel_body body;
    void *context;
    atomic_int next_thread;
    atomic_int_least64_t next_begin;
    atomic_flag failure_lock;
    int64_t failed_begin;
    int status;
    char message[MESSAGE_CAPACITY];
} shared_loop;

static void record_failure(shared_loop *loop, int64_t begin, int status)
{
    /* Pieces are handed out in order, so every lower one is already under way and will finish. */
    atomic_store(&loop->next_begin, loop->count);
    while (atomic_flag_test_and_set(&loop->failure_lock))
        continue;
    if (loop->status == STATUS_OK || begin < loop->failed_begin) {
        loop->failed_begin = begin;
        loop->status = status;
        memcpy(loop->message, message_get(), MESSAGE_CAPACITY);
    }
    atomic_flag_clear(&loop->failure_lock);
}

static void take_pieces(shared_loop *loop)
{
    const int thread = atomic_fetch_add(&loop->next_thread, 1);
    for (;;) {
        const int64_t begin = atomic_fetch_add(&loop->next_begin, loop->grain);
        if (begin >= loop->count)
            return;
        const int64_t end = loop->count - begin > loop->grain ? begin + loop->grain : loop->count;
        const int status = loop->body(loop->context, thread, begin, end);
        if (status != STATUS_OK)
            record_failure(loop, begin, status);
    }
}

static _Thread_local thread_account own_account;

int parallel_team(int threads)
{
    return threads > 1 ? account_team(&own_account, threads, clock_seconds()) : 1;
}

static void run_loop(shared_loop *loop, int team)
{
    if (team < 2) {
        take_pieces(loop);
        return;
    }
    const double start = clock_seconds();
    atomic_int_least64_t nanoseconds = 0;
    OMP(parallel num_threads(team))
    {
        const double before = clock_thread_seconds();
        take_pieces(loop);
        nanoseconds += (int64_t)(1e9 * (clock_thread_seconds() - before));
    }
    account_record(&own_account, team, start, clock_seconds(), 1e-9 * (double)nanoseconds);
}

int parallel_for(int threads, int64_t count, int64_t grain, parallel_body body, void *context)
{
    shared_loop loop = {
        .count = count, .grain = grain, .body = body, .context = context, .failure_lock = ATOMIC_FLAG_INIT};
    run_loop(&loop, count > grain ? parallel_team(threads) : 1);
    return loop.status == STATUS_OK ? STATUS_OK : FAIL(loop.status, "%s", loop.message);
}

typedef struct {
    parallel_task task;
    void *context;
} task_list;

static int run_task(void *context, int thread, int64_t begin, int64_t end)
{
    (void)thread, (void)end;
    const task_list *tasks = context;
    tasks->task(tasks->context, (int)begin);
    return STATUS_OK;
}

void parallel_tasks(int threads, int count, parallel_task task, void *context)
{
    if (threads > 1 && count > 1)
        parallel_for(threads, count, 1, run_task, &(task_list){task, context});
    else
        for (int index = 0; index < count; index++)
            task(context, index);
}
