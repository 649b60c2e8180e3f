/* The sweeps on as many vectors of one side as a register holds. */
#include "bicgqoi/kernels/lanes.h"
#include "bicgqoi/pairwise/sweeps.h"

typedef lanes entry;
typedef double coupling;

SPECIALISED coupling load_coupling(const float *weights, int count, bool mirrored, const cycle_vectors *v)
{
    return (double)weights[count == 2 && mirrored != v->transposed];
}

SPECIALISED entry load_entry(const double *first, const double *second)
{
    (void)second;
    return lanes_load(first);
}

SPECIALISED void store_entry(double *first, const double *second, entry value)
{
    (void)second;
    lanes_store(first, value);
}

#include "bicgqoi/pairwise/sweep_steps.h"

const sweep_kernels SIMD_NAME(bundle_sweeps) = {SIMD_WIDTH, descend, ascend, subtract_product};
