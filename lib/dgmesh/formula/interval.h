/* Intervals of real numbers, and arithmetic on them that rounds outwards. */
#ifndef LIB_DGMESH_FORMULA_INTERVAL_H
#define LIB_DGMESH_FORMULA_INTERVAL_H

#include <math.h>
#include <stdbool.h>

/* Closed; low may be -infinity and high +infinity, and neither is NaN. It is empty if low > high. */
typedef struct {
    double low, high;
} interval;

#define WHOLE_LINE ((interval){-INFINITY, INFINITY})
#define EMPTY_INTERVAL ((interval){INFINITY, -INFINITY})

/* What is proved of a function throughout a box. Each implies those before it. */
typedef enum {
    MAY_BE_UNDEFINED, /* It may be NaN somewhere. */
    MAY_JUMP,         /* It has a value everywhere, though perhaps an infinite one. */
    CONTINUOUS,       /* It is finite too, but a derivative may jump or be unbounded. */
    SMOOTH            /* It has derivatives of every order. */
} regularity;

typedef struct {
    interval range; /* Holds every value but NaN. */
    regularity regularity;
} enclosure;

static inline bool interval_is_empty(interval a)
{
    return a.low > a.high;
}

static inline bool interval_is_bounded(interval a)
{
    return a.low > -INFINITY && a.high < INFINITY;
}

static inline bool interval_holds(interval a, double value)
{
    return a.low <= value && value <= a.high;
}

static inline interval interval_negate(interval a)
{
    return (interval){-a.high, -a.low};
}

interval interval_hull(interval a, interval b);
interval interval_intersect(interval a, interval b);

/* The range of a function that is monotone in each argument, from its enclosures at points. */
interval interval_at_corners(interval (*function)(double, double), interval a, interval b);

/*
 * These take intervals that are not empty, and need rounding to nearest. An exact end stays exact, so that
 * 1 - x^2 on [0, 1] does not reach below zero. Zero times infinity counts as zero.
 */
interval interval_add(interval a, interval b);
interval interval_multiply(interval a, interval b);
interval interval_divide(interval a, interval b); /* The whole line if b holds zero. */
interval interval_abs(interval a);
interval interval_sqrt(interval a); /* a is not negative. */

#endif
