#include "dgmesh/estimate/locking.h"

#include <math.h>

/* The square of the range of a uniform distribution, over its variance. */
static const double RANGE = 12;

/*
 * With N = K / trace K, the variance of N over the cell is twice that of the lines' direction, and 1 - |N|^2
 * is about twice K_across / K_along.
 */
double locked_share(const form_work *work)
{
    const cell_form *volume = &work->volume;
    if (volume->diffusion.step == 0 || !has_tensor_diffusion(work->cell.terms))
        return 0;
    const int d = volume->table->dimension;
    double mean[MAX_COMPONENTS] = {0}, square = 0, total = 0;
    for (int q = 0; q < volume->table->count; q++) {
        const double *diffusion = sample_at(volume->diffusion, q), weight = volume->table->weights[q];
        double trace = 0;
        for (int i = 0; i < d * d; i += d + 1)
            trace += diffusion[i];
        if (trace <= 0)
            continue;
        total += weight;
        for (int i = 0; i < d * d; i++) {
            mean[i] += weight * diffusion[i] / trace;
            square += weight * (diffusion[i] / trace) * (diffusion[i] / trace);
        }
    }
    if (total == 0)
        return 0;
    double variance = square / total;
    for (int i = 0; i < d * d; i++)
        variance -= (mean[i] / total) * (mean[i] / total);
    const double turn = fmax(0, variance / 2), across = (1 - square / total) / 2;
    const double numerical = pow(turn, work->cell.degree);
    return fmin(1, RANGE * turn) * (numerical < across ? numerical / across : 1);
}
