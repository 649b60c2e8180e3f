/*
 * Loops over threads. Without OpenMP they run on the calling thread.
 *
 * A loop's pieces are fixed by its arguments, but fewer threads than asked for take them while other programs
 * hold the cores. So results repeat under any load, and no piece may wait for another.
 */
#ifndef COMMON_PARALLEL_H
#define COMMON_PARALLEL_H

#include <stdint.h>

/* An OpenMP directive that vanishes in a build without OpenMP: OMP(parallel num_threads(2)). */
#ifdef _OPENMP
#define OMP_TEXT(text) _Pragma(#text)
#define OMP(...) OMP_TEXT(omp __VA_ARGS__)
#else
#define OMP(...)
#endif

/* The threads to use when the caller asked for `requested`. 0 is OpenMP's default, within the CPU quota. */
int parallel_thread_count(int requested);

/* Works on begin..end-1. `thread` is below the loop's thread count and selects a workspace. */
typedef int (*parallel_body)(void *context, int thread, int64_t begin, int64_t end);

/*
 * Run body over 0..count-1 in pieces of `grain`, handed to the threads as they come free. The pieces do not
 * depend on the thread count. The status and the message are those of the lowest piece that failed.
 */
int parallel_for(int threads, int64_t count, int64_t grain, parallel_body body, void *context);

/* Run tasks 0..count-1, which cannot fail. */
typedef void (*parallel_task)(void *context, int index);
void parallel_tasks(int threads, int count, parallel_task task, void *context);

/* How many of `threads` a loop would get now. Use it only to choose between ways that give the same bits. */
int parallel_team(int threads);

/*
 * Whether threads pay. A loop ends when its last thread does, so one that must wait for a core makes the loop
 * slower than it would be alone. Each calling thread keeps this account of its own loops.
 */
typedef struct {
    double saved; /* Seconds, lately. */
    double until; /* The time up to which `limit` holds. */
    int limit;
} thread_account;

int account_team(const thread_account *account, int threads, double now);

/* A team took from `start` to `end` for what cost `work` seconds of CPU time. */
void account_record(thread_account *account, int team, double start, double end, double work);

#endif
