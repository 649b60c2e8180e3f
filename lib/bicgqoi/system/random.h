/* Random numbers as a hash of a key and an index, so that a solve repeats exactly. */
#ifndef BICGQOI_SYSTEM_RANDOM_H
#define BICGQOI_SYSTEM_RANDOM_H

#include <math.h>
#include <stdint.h>

static inline uint64_t random_mix(uint64_t key, uint64_t index)
{
    uint64_t bits = key + (index + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* Uniform in (-1, 1), and never 0. */
static inline double random_uniform(uint64_t key, int64_t index)
{
    return ((double)(random_mix(key, (uint64_t)index) >> 12) + 0.5) * 0x1p-51 - 1;
}

/* Standard normal, by the method of Box and Muller. */
static inline double random_normal(uint64_t key, int64_t index)
{
    return sqrt(-2 * log(fabs(random_uniform(key, 2 * index)))) *
           cos(M_PI * random_uniform(key, 2 * index + 1));
}

#endif
