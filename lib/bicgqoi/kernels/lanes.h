/* One vector register of doubles, for the *.simd.c files. */
#ifndef BICGQOI_KERNELS_LANES_H
#define BICGQOI_KERNELS_LANES_H

#include "common/simd.h"

#include <stdint.h>
#include <string.h>

#if SIMD_WIDTH > 2
#include <immintrin.h>
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define IS_INSTRUMENTED
#endif
#endif

/*
 * Inlined into callers whose arguments are constants, one source becomes a kernel for each size. Under a
 * sanitizer or without optimisation, those copies would take minutes to compile and gain nothing.
 */
#if defined(IS_INSTRUMENTED) || defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
#define SPECIALISED static __attribute__((noinline, unused))
#else
#define SPECIALISED static inline __attribute__((always_inline))
#endif

typedef double lanes __attribute__((vector_size(8 * SIMD_WIDTH)));
typedef int64_t lane_bits __attribute__((vector_size(8 * SIMD_WIDTH)));
typedef double two_lanes __attribute__((vector_size(16)));

SPECIALISED lanes lanes_load(const double *source)
{
    lanes value;
    memcpy(&value, source, sizeof value);
    return value;
}

/* GCC 12 makes four instructions of the portable form. */
SPECIALISED lanes lanes_load_single(const float *source)
{
#if SIMD_WIDTH == 8
    return _mm512_cvtps_pd(_mm256_loadu_ps(source));
#elif SIMD_WIDTH == 4
    return _mm256_cvtps_pd(_mm_loadu_ps(source));
#else
    return (lanes){(double)source[0], (double)source[1]};
#endif
}

SPECIALISED void lanes_store(double *target, lanes value)
{
    memcpy(target, &value, sizeof value);
}

SPECIALISED lanes lanes_abs(lanes value)
{
    return (lanes)((lane_bits)value & INT64_MAX);
}

/* Zero the first `count` lanes. */
SPECIALISED lanes lanes_drop(lanes value, int count)
{
    static const int64_t keep[16] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1};
    lane_bits mask;
    memcpy(&mask, keep + 8 - count, sizeof mask);
    return (lanes)((lane_bits)value & mask);
}

/* The sums of the even and of the odd lanes. */
SPECIALISED two_lanes lanes_fold(lanes value)
{
#if SIMD_WIDTH == 8
    typedef double four_lanes __attribute__((vector_size(32)));
    const four_lanes four = (four_lanes){value[0], value[1], value[2], value[3]} +
                            (four_lanes){value[4], value[5], value[6], value[7]};
#elif SIMD_WIDTH == 4
    const lanes four = value;
#endif
#if SIMD_WIDTH > 2
    return (two_lanes){four[0], four[1]} + (two_lanes){four[2], four[3]};
#else
    return value;
#endif
}

SPECIALISED double lanes_sum(lanes value)
{
    const two_lanes two = lanes_fold(value);
    return two[0] + two[1];
}

/* The sum of a and that of b, for little more than the price of one. */
SPECIALISED two_lanes lanes_sum_two(lanes a, lanes b)
{
#if SIMD_WIDTH == 8
    return lanes_fold((lanes){a[0], b[0], a[2], b[2], a[4], b[4], a[6], b[6]} +
                      (lanes){a[1], b[1], a[3], b[3], a[5], b[5], a[7], b[7]});
#elif SIMD_WIDTH == 4
    return lanes_fold((lanes){a[0], b[0], a[2], b[2]} + (lanes){a[1], b[1], a[3], b[3]});
#else
    return (lanes){a[0], b[0]} + (lanes){a[1], b[1]};
#endif
}

#endif
