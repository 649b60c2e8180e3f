#include "common/parallel.h"

#include "common/status.h"

#include <stdatomic.h>
#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#endif

int parallel_thread_count(int requested)
{
#ifdef _OPENMP
    return requested > 0 ? requested : omp_get_max_threads();
#else
    (void)requested;
    return 1;
#endif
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

int parallel_for(int threads, int64_t count, int64_t grain, parallel_body body, void *context)
{
    shared_loop loop = {
        .count = count, .grain = grain, .body = body, .context = context, .failure_lock = ATOMIC_FLAG_INIT};
    if (threads > 1 && count > grain) {
        OMP(parallel num_threads(threads))
        take_pieces(&loop);
    } else {
        take_pieces(&loop);
    }
    return loop.status == STATUS_OK ? STATUS_OK : FAIL(loop.status, "%s", loop.message);
}
