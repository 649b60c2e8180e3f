/* Loops over threads whose bodies can fail. Without OpenMP they run on the calling thread. */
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

/* The number of threads to use when the caller asked for `requested`; 0 asks for OpenMP's default. */
int parallel_thread_count(int requested);

/* Works on begin..end-1. `thread` is below the loop's thread count and selects a workspace. */
typedef int (*parallel_body)(void *context, int thread, int64_t begin, int64_t end);

/*
 * Run body over 0..count-1 in pieces of `grain`, handed to the threads as they come free. The pieces do not
 * depend on the thread count. The status and the message are those of the lowest piece that failed.
 */
int parallel_for(int threads, int64_t count, int64_t grain, parallel_body body, void *context);

#endif
