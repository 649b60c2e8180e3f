/*
 * By Galerkin orthogonality the squared error falls from one level to the next by the squared energy of the
 * change of the solution. If error = C eta, then between the levels k and m
 *
 *     C^2 = (change_(k+1)^2 + ... + change_m^2) / (eta_k^2 - eta_m^2),
 *
 * in which everything is known.
 */
#include "dgmesh/energy/calibrate.h"

#include <math.h>

/* Levels are compared once eta has fallen by the first factor, and trusted once it has by the second. */
static const double LEAST_FALL = 1.25, TRUSTED_FALL = 2;

/* C drifts as the mesh resolves the data. */
static const double MARGIN = 1.5;

/* A smaller C comes from an eta that fell for reasons of its own, such as data that was not resolved. */
static const double LEAST_CONSTANT = 0.3;

double calibrated_error(const level_record *earlier, int earlier_count, const residual_estimate *residual)
{
    const double now = residual->eta;
    double gain = residual->change, constant = 0;
    for (int k = earlier_count; k-- > 0;) {
        const double then = earlier[k].figures[DGMESH_FIGURE_ETA];
        if (then > LEAST_FALL * now)
            constant = fmax(constant, gain / sqrt((then - now) * (then + now)));
        if (then > TRUSTED_FALL * now)
            return fmax(MARGIN * constant * now, LEAST_CONSTANT * residual->hopeful_eta);
        gain = hypot(gain, earlier[k].figures[DGMESH_FIGURE_ENERGY_CHANGE]);
    }
    return fmax(MARGIN * constant * now, residual->cautious_eta);
}
