/* The smallest Ritz value of CG, by bisection on the past of its steps and residuals. */
#include "bicgqoi/iteration/iteration.h"

/*
 * The Lanczos matrix is L D L' with D = 1 / gamma. Shifting it by -shift keeps its pivots positive up to
 * there.
 */
static bool is_below_spectrum(const double *steps, const double *norms, int64_t count, double shift)
{
    double excess = -shift;
    for (int64_t k = 0; k < count; k++) {
        const double pivot = 1 / steps[k] + excess, ratio = norms[k + 1] / norms[k];
        if (!(pivot > 0))
            return false;
        excess = ratio * ratio / steps[k] * (excess / pivot) - shift;
    }
    return true;
}

double lanczos_smallest_eigenvalue(const bicgqoi_iteration *iteration, int side)
{
    const history *steps = &iteration->past[BICGQOI_QUANTITY_STEP][side],
                  *norms = &iteration->past[BICGQOI_QUANTITY_NATURAL_RESIDUAL][side];
    const int64_t count = iteration->krylov.now.age, first = iteration->number - count;
    if (iteration->krylov.method != &method_cg || count == 0 || iteration->krylov.now.scale[side] == 0 ||
        steps->count <= iteration->number || norms->count <= iteration->number)
        return iteration->ritz_min[side];
    const double *gamma = steps->values + first + 1, *norm = norms->values + first;
    double high = 1 / gamma[0], low = high / 2;
    while (low > 0 && !is_below_spectrum(gamma, norm, count, low)) {
        high = low;
        low /= 16;
    }
    for (int halving = 0; halving < 44; halving++) {
        const double middle = (low + high) / 2;
        *(is_below_spectrum(gamma, norm, count, middle) ? &low : &high) = middle;
    }
    return fmin(high, iteration->ritz_min[side]);
}
