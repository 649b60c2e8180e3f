/*
 * A real number that is known to within a radius. Unlike formula/interval.h this does not keep exact ends
 * exact, and so costs only a few operations more than a double. It needs rounding to nearest.
 */
#ifndef LIB_DGMESH_BOUNDS_BALL_H
#define LIB_DGMESH_BOUNDS_BALL_H

#include "dgmesh/formula/interval.h"

/* The relative error of one operation, with room for the terms of second order. */
#define ROUNDOFF 0x1.01p-53

typedef struct {
    double mid, radius;
} ball;

/*
 * Above the exact value of what took up to 4,000 operations on positive numbers. The second term covers
 * underflow, and is large enough that its square is a normal number.
 */
static inline double above(double x)
{
    return x * (1 + 0x1p-40) + 0x1p-480;
}

static inline double larger(double a, double b)
{
    return isgreater(b, a) || isnan(b) ? b : a;
}

static inline ball exactly(double x)
{
    return (ball){x, 0};
}

static inline double ball_magnitude(ball a)
{
    return above(fabs(a.mid) + a.radius);
}

static inline ball ball_negate(ball a)
{
    return (ball){-a.mid, a.radius};
}

static inline ball ball_add(ball a, ball b)
{
    const double mid = a.mid + b.mid;
    return (ball){mid, above(a.radius + b.radius + ROUNDOFF * fabs(mid))};
}

static inline ball ball_subtract(ball a, ball b)
{
    return ball_add(a, ball_negate(b));
}

static inline ball ball_multiply(ball a, ball b)
{
    const double mid = a.mid * b.mid;
    return (ball){mid,
                  above(fabs(a.mid) * b.radius + a.radius * (fabs(b.mid) + b.radius) + ROUNDOFF * fabs(mid))};
}

/* The radius is infinite unless the ball keeps well away from zero. */
static inline ball ball_invert(ball a)
{
    if (!isless(2 * a.radius, fabs(a.mid)))
        return (ball){0, INFINITY};
    const double mid = 1 / a.mid;
    return (ball){mid, above(fabs(mid) * (a.radius / (fabs(a.mid) - a.radius) + ROUNDOFF))};
}

/* The midpoint is positive. */
static inline ball ball_sqrt(ball a)
{
    const double mid = sqrt(a.mid);
    return (ball){mid, above(a.radius / mid + ROUNDOFF * mid)};
}

static inline ball ball_of_interval(interval a)
{
    if (a.low == a.high)
        return exactly(a.low);
    const double mid = a.low / 2 + a.high / 2;
    return (ball){mid, above(larger(a.high - mid, mid - a.low))};
}

static inline interval point_interval(double x)
{
    return (interval){x, x};
}

static inline interval interval_of_ball(ball a)
{
    return interval_add(point_interval(a.mid), (interval){-a.radius, a.radius});
}

/* A long sum, whose radius does not grow with the number of terms where long double is wider than double. */
typedef struct {
    long double mid;
    double radius;
} ball_sum;

void ball_sum_add(ball_sum *sum, ball term);
ball ball_sum_value(ball_sum sum);

#endif
