/* Seeded random numbers that are the same on every platform (SplitMix64). */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

/* Start with random_stream stream = {seed}. */
typedef struct {
    uint64_t state;
} random_stream;

static inline uint64_t random_bits(random_stream *stream)
{
    uint64_t bits = stream->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* Uniform in [low, high). */
static inline double random_real(random_stream *stream, double low, double high)
{
    return low + (high - low) * (double)(random_bits(stream) >> 11) * 0x1p-53;
}

/* Uniform in low..high, both included. */
static inline int random_integer(random_stream *stream, int low, int high)
{
    return low + (int)(random_bits(stream) % (uint64_t)(high - low + 1));
}

/* Uniform in [-1, 1). */
static inline void random_fill(random_stream *stream, int64_t count, double *values)
{
    for (int64_t i = 0; i < count; i++)
        values[i] = random_real(stream, -1, 1);
}

#endif
