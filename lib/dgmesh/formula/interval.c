/*
 * Each end is rounded to nearest. The error of a sum, a product, a quotient or a root can be computed
 * exactly, and its sign tells on which side the true value lies. So the rounding mode never changes.
 */
#include "dgmesh/formula/interval.h"

#include <float.h>
#include <math.h>

/* Below this the error of a product may underflow, and so lose its sign. */
static const double smallest_exact = 0x1p-960;

/* The doubles next to a true value, from the nearest one and the sign of true - nearest. */
static interval bracket(double nearest, double error)
{
    if (isinf(nearest))
        return nearest > 0 ? (interval){DBL_MAX, INFINITY} : (interval){-INFINITY, -DBL_MAX};
    return (interval){isgreaterequal(error, 0) ? nearest : nextafter(nearest, -INFINITY),
                      islessequal(error, 0) ? nearest : nextafter(nearest, INFINITY)};
}

/* The same for a true value that has the sign of `nearest`, and an error that is not known. */
static interval bracket_tiny(double nearest)
{
    return interval_intersect(bracket(nearest, NAN),
                              signbit(nearest) ? (interval){-INFINITY, 0} : (interval){0, INFINITY});
}

static interval sum_of(double a, double b)
{
    const double sum = a + b;
    return bracket(sum, fabs(a) >= fabs(b) ? b - (sum - a) : a - (sum - b));
}

static interval product_of(double a, double b)
{
    if (a == 0 || b == 0)
        return (interval){0, 0};
    const double product = a * b;
    return fabs(product) < smallest_exact ? bracket_tiny(product) : bracket(product, fma(a, b, -product));
}

/* b is not zero. */
static interval quotient_of(double a, double b)
{
    if (a == 0 || isinf(b))
        return (interval){0, 0};
    const double quotient = a / b;
    if (fabs(a) < smallest_exact || fabs(quotient) < smallest_exact)
        return bracket_tiny(quotient);
    const double remainder = fma(-quotient, b, a);
    return bracket(quotient, b > 0 ? remainder : -remainder);
}

static interval root_of(double a)
{
    if (a == 0)
        return (interval){0, 0};
    const double root = sqrt(a);
    return a < smallest_exact ? bracket_tiny(root) : bracket(root, fma(-root, root, a));
}

interval interval_hull(interval a, interval b)
{
    if (interval_is_empty(a) || interval_is_empty(b))
        return interval_is_empty(a) ? b : a;
    return (interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

interval interval_intersect(interval a, interval b)
{
    return (interval){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

interval interval_add(interval a, interval b)
{
    return (interval){sum_of(a.low, b.low).low, sum_of(a.high, b.high).high};
}

interval interval_at_corners(interval (*function)(double, double), interval a, interval b)
{
    const interval first = interval_hull(function(a.low, b.low), function(a.high, b.low));
    if (b.low == b.high)
        return first;
    return interval_hull(first, interval_hull(function(a.low, b.high), function(a.high, b.high)));
}

interval interval_multiply(interval a, interval b)
{
    return interval_at_corners(product_of, a, b);
}

interval interval_divide(interval a, interval b)
{
    return interval_holds(b, 0) ? WHOLE_LINE : interval_at_corners(quotient_of, a, b);
}

interval interval_abs(interval a)
{
    return interval_intersect(a.low >= 0    ? a
                              : a.high <= 0 ? interval_negate(a)
                                            : interval_hull(a, interval_negate(a)),
                              (interval){0, INFINITY});
}

interval interval_sqrt(interval a)
{
    return (interval){root_of(a.low).low, root_of(a.high).high};
}
