/* The error is taken to be C eta, with the constant C that the levels so far show, and a margin. */
#include "dgmesh/energy/residual.h"

#include "dgmesh/estimate/calibrate.h"

#include <math.h>

/* The factors by which eta must have fallen for levels to be compared, and for C to be trusted or settled. */
static const double LEAST_FALL = 1.25, TRUSTED_FALL = 2, SETTLED_FALL = 5;

/* C drifts as the mesh resolves the data, and further at high degrees and under anisotropy. */
static const double MARGIN = 1.5, DEGREE_EXPONENT = 0.25, ANISOTROPY_EXPONENT = 0.2;

/* A smaller C comes from an eta that fell for reasons of its own, such as data that was not resolved. */
static const double LEAST_EARLY = 0.5, LEAST_SETTLED = 0.3;

/* An eta this far below the norm of the solution is rounding, which its second derivatives magnify. */
static const double EXACT = 1e-10;

static double eta_of(const level_record *record)
{
    return record->figures[DGMESH_FIGURE_ETA];
}

/* The changes from level to level are orthogonal. */
static double change_of_solution(level_history since, const level_record *record)
{
    double change = record->figures[DGMESH_FIGURE_ENERGY_CHANGE];
    for (int k = since.count - 1; k > 0; k--)
        change = hypot(change, since.records[k].figures[DGMESH_FIGURE_ENERGY_CHANGE]);
    return change;
}

static double scaled_estimator(calibration found, int degree, const residual_estimate *residual)
{
    const double eta = residual->eta, lowest_eta = residual->eta_by_largest_k;
    const double measured = MARGIN * found.constant * eta;
    if (!found.is_trusted || lowest_eta == 0)
        return fmax(measured, residual->eta_by_diameter);
    const double least = (found.highest > SETTLED_FALL * eta ? LEAST_SETTLED : LEAST_EARLY) * lowest_eta;
    return fmax(measured, least) * pow(degree, DEGREE_EXPONENT) * pow(eta / lowest_eta, ANISOTROPY_EXPONENT);
}

/*
 * C is a mean over many cells, and says little while a few hold the error. And when a narrow peak of the data
 * slips between the points of a new mesh, only the jump of the solution shows it.
 */
double scale_residual(level_history history, level_record *record, int degree,
                      const residual_estimate *residual)
{
    const calibration_rule rule = {eta_of, change_of_solution, true, LEAST_FALL, TRUSTED_FALL};
    const double least = fmax(2 * residual->largest, history.count > 0 ? residual->change : 0);
    const calibration found = calibrate(&rule, history, record);
    const double estimate =
        hypot(fmax(least, scaled_estimator(found, degree, residual)), 2 * residual->films);

    /* A solution that has locked near zero hardly changes, which would pass for a small C. */
    const double norm = residual->energy;
    const bool is_exact = residual->eta <= fmax(record->rounding_error, EXACT * norm);
    record->is_confirmed = (found.is_trusted && 2 * estimate <= norm) || is_exact;
    return estimate;
}
