/* The sweeps on one vector for each side: A in the first lane of a register, and A' in the second. */
#include "bicgqoi/kernels/lanes.h"
#include "bicgqoi/pairwise/sweeps.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

typedef two_lanes entry;
typedef two_lanes coupling;

SPECIALISED coupling load_coupling(const float *weights, int count, bool mirrored, const cycle_vectors *v)
{
    (void)v;
    if (count == 1)
        return (coupling){(double)*weights, (double)*weights};
#if defined(__SSE2__)
    const coupling both = _mm_cvtps_pd(_mm_castsi128_ps(_mm_loadl_epi64((const void *)weights)));
#else
    const coupling both = {(double)weights[0], (double)weights[1]};
#endif
    return mirrored ? (coupling){both[1], both[0]} : both;
}

SPECIALISED entry load_entry(const double *first, const double *second)
{
    return (entry){*first, *second};
}

SPECIALISED void store_entry(double *first, double *second, entry value)
{
    *first = value[0];
    *second = value[1];
}

#include "bicgqoi/pairwise/sweep_steps.h"

const sweep_kernels SIMD_NAME(twin_sweeps) = {2, descend, ascend, subtract_product};
