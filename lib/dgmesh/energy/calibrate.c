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

/* The factors by which eta must have fallen for levels to be compared, and for C to be trusted or settled. */
static const double LEAST_FALL = 1.25, TRUSTED_FALL = 2, SETTLED_FALL = 5;

/* C drifts as the mesh resolves the data, and further at high degrees and under anisotropy. */
static const double MARGIN = 1.5, DEGREE_EXPONENT = 0.25, ANISOTROPY_EXPONENT = 0.2;

/* A smaller C comes from an eta that fell for reasons of its own, such as data that was not resolved. */
static const double LEAST_EARLY = 0.5, LEAST_SETTLED = 0.3;

/* The largest that the latest levels show. */
static double observed_constant(const level_record *earlier, int count, const residual_estimate *residual)
{
    const double now = residual->eta;
    double gain = residual->change, constant = 0;
    for (int k = count; k-- > 0;) {
        const double then = earlier[k].figures[DGMESH_FIGURE_ETA];
        if (then > LEAST_FALL * now)
            constant = fmax(constant, gain / sqrt((then - now) * (then + now)));
        if (then > TRUSTED_FALL * now)
            break;
        gain = hypot(gain, earlier[k].figures[DGMESH_FIGURE_ENERGY_CHANGE]);
    }
    return constant;
}

static double scaled_estimator(const level_record *earlier, int earlier_count, int degree,
                               const residual_estimate *residual)
{
    const double eta = residual->eta;
    double highest = 0;
    for (int k = 0; k < earlier_count; k++)
        highest = fmax(highest, earlier[k].figures[DGMESH_FIGURE_ETA]);
    const double measured = MARGIN * observed_constant(earlier, earlier_count, residual) * eta;
    if (highest <= TRUSTED_FALL * eta || residual->hopeful_eta == 0)
        return fmax(measured, residual->cautious_eta);
    const double least = (highest > SETTLED_FALL * eta ? LEAST_SETTLED : LEAST_EARLY) * residual->hopeful_eta;
    return fmax(measured, least) * pow(degree, DEGREE_EXPONENT) *
           pow(eta / residual->hopeful_eta, ANISOTROPY_EXPONENT);
}

/*
 * C is a mean over many cells, and says little while a few hold the error. And when a narrow peak of the data
 * slips between the points of a new mesh, only the jump of the solution shows it.
 */
double calibrated_error(const level_record *earlier, int earlier_count, int degree,
                        const residual_estimate *residual)
{
    const double least = fmax(2 * residual->largest, earlier_count > 0 ? residual->change : 0);
    return fmax(least, scaled_estimator(earlier, earlier_count, degree, residual));
}
