/*
 * Run-time choice of the instruction set.
 *
 * A file named *.simd.c is compiled once for each instruction set, with SIMD_ISA set to generic, avx2 or
 * avx512. It names its exports with SIMD_NAME, and callers pick one with SIMD_SELECT.
 */
#ifndef COMMON_SIMD_H
#define COMMON_SIMD_H

typedef enum {
    SIMD_GENERIC,
    SIMD_AVX2,
    SIMD_AVX512
} simd_level;

#ifndef SIMD_ISA
#define SIMD_ISA generic
#endif
#define SIMD_PASTE(name, isa) name##_##isa
#define SIMD_EXPAND(name, isa) SIMD_PASTE(name, isa)
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_ISA)

/* The doubles in a vector register of the instruction set being compiled. */
#if defined(__AVX512F__)
#define SIMD_WIDTH 8
#elif defined(__AVX2__)
#define SIMD_WIDTH 4
#else
#define SIMD_WIDTH 2
#endif

#if defined(__x86_64__)
#define SIMD_DECLARE(type, name) extern type name##_generic, name##_avx2, name##_avx512
#define SIMD_SELECT(name, level)                                                                             \
    ((level) == SIMD_AVX512 ? &name##_avx512 : (level) == SIMD_AVX2 ? &name##_avx2 : &name##_generic)
#else
#define SIMD_DECLARE(type, name) extern type name##_generic
#define SIMD_SELECT(name, level) ((void)(level), &name##_generic)
#endif

/* The widest set that both the processor and the operating system support. */
static inline simd_level simd_best_level(void)
{
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return SIMD_GENERIC;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq"))
        return SIMD_AVX512;
    return SIMD_AVX2;
#else
    return SIMD_GENERIC;
#endif
}

#endif
