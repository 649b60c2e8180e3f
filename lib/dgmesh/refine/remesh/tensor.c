#include "dgmesh/refine/remesh/tensor.h"

#include "common/status.h"

#include <float.h>
#include <math.h>

/* The eigenvalues are mean - radius and mean + radius. */
typedef struct {
    double mean, radius;
} spectrum;

static spectrum spectrum_of(tensor a)
{
    const double half_gap = (a.xx - a.yy) / 2;
    return (spectrum){(a.xx + a.yy) / 2, sqrt(half_gap * half_gap + a.xy * a.xy)};
}

/*
 * The tensor with the eigenvectors of `a`, and these values in place of its lower and its higher eigenvalue.
 */
static tensor with_eigenvalues(tensor a, double radius, double low, double high)
{
    if (radius == 0)
        return (tensor){high, 0, high};
    /* The squared sine comes from a product, since a difference would lose the low eigenvalue. */
    const double cosine_squared = (1 + fabs(a.xx - a.yy) / (2 * radius)) / 2, product = a.xy / (2 * radius);
    const double major = low + (high - low) * cosine_squared;
    const double minor = low + (high - low) * product * product / cosine_squared;
    return (tensor){a.xx >= a.yy ? major : minor, (high - low) * product, a.xx >= a.yy ? minor : major};
}

bool tensor_from_entries(tensor *metric, const double *entries)
{
    const double smallest = 1e-100, largest = 1e100;
    *metric = (tensor){entries[0], (entries[1] + entries[2]) / 2, entries[3]};
    const double diagonal = metric->xx * metric->yy;
    const char *flaw = NULL;
    if (!isfinite(metric->xx) || !isfinite(metric->xy) || !isfinite(metric->yy))
        flaw = "is not finite";
    else if (fabs(entries[1] - entries[2]) > 1e-10 * (fabs(metric->xx) + fabs(metric->yy)))
        flaw = "is not symmetric";
    else if (metric->xx > 0 && metric->yy > 0 &&
             (fmin(metric->xx, metric->yy) < smallest || fmax(metric->xx, metric->yy) > largest))
        flaw = "has a diagonal entry outside 1e-100 to 1e100";
    else if (metric->xx <= 0 || !(tensor_determinant(*metric) > 16 * DBL_EPSILON * fabs(diagonal)))
        flaw = "is not positive definite to within rounding";
    if (flaw)
        message_set("the metric [%g, %g; %g, %g] %s", entries[0], entries[1], entries[2], entries[3], flaw);
    return !flaw;
}

tensor tensor_log(tensor metric)
{
    const spectrum values = spectrum_of(metric);
    const double high = values.mean + values.radius;
    const double determinant = fmax(tensor_determinant(metric), DBL_EPSILON * metric.xx * metric.yy);
    return with_eigenvalues(metric, values.radius, log(determinant / high), log(high));
}

tensor tensor_exp(tensor logarithm)
{
    const spectrum values = spectrum_of(logarithm);
    return with_eigenvalues(logarithm, values.radius, exp(values.mean - values.radius),
                            exp(values.mean + values.radius));
}

tensor tensor_clamped(tensor a, double ceiling, double gap)
{
    const spectrum values = spectrum_of(a);
    const double high = fmin(values.mean + values.radius, ceiling);
    return with_eigenvalues(a, values.radius, fmax(fmin(values.mean - values.radius, high), high - gap),
                            high);
}

/* F' a F for the upper triangular F = [p, q; 0, r]. */
static tensor transformed(tensor a, double p, double q, double r)
{
    return (tensor){p * p * a.xx, p * (q * a.xx + r * a.xy), q * q * a.xx + 2 * q * r * a.xy + r * r * a.yy};
}

/* In the frame where metric = F'F is the identity, the eigenvalues of the bound are raised to 1. */
bool tensor_intersect(tensor *metric, tensor bound, double slack)
{
    const double p = sqrt(metric->xx), q = metric->xy / p;
    const double r = sqrt(fmax(metric->yy - q * q, DBL_EPSILON * metric->yy));
    const tensor relative = transformed(bound, 1 / p, -q / (p * r), 1 / r);
    const spectrum values = spectrum_of(relative);
    const double high = values.mean + values.radius;
    if (!(high > slack))
        return false;
    *metric = transformed(
        with_eigenvalues(relative, values.radius, fmax(values.mean - values.radius, 1), high), p, q, r);
    return true;
}
