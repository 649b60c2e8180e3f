/* Each function is split into monotone pieces, whose ends come from the C library and are widened by its
 * error. */
#include "dgmesh/formula/ranges.h"

#include <float.h>

/*
 * 32 to 64 units in the last place. It covers an error of 16 at an end and again at a point inside, so the
 * enclosure holds computed values too.
 */
static const double library_error = 0x1p-47;

/* Less than pi, so that such an interval holds at most one zero of the sine or of the cosine. */
static const double short_arc = 3.1;

/* What the C library's `value` may stand for. The sign is right, also that of an underflow. */
static interval widened(double value)
{
    const double size = fmin(fabs(value), DBL_MAX);
    const interval sizes = {fmax(size * (1 - library_error) - DBL_MIN, 0),
                            size * (1 + library_error) + DBL_MIN};
    return signbit(value) ? interval_negate(sizes) : sizes;
}

static interval exactly(double value)
{
    return (interval){value, value};
}

/* Whole values at 0 and 1, such as exp(0) and log(1), are exact. That keeps sqrt(log(x)) defined from 1 on.
 */
static interval at_point(operation op, double a)
{
    const double value = operation_value(op, a, 0);
    return (a == 0 || a == 1) && (value == 0 || value == 1) ? exactly(value) : widened(value);
}

static interval at_ends(operation op, interval a)
{
    return interval_hull(at_point(op, a.low), at_point(op, a.high));
}

static interval domain_of(operation op)
{
    switch (op) {
    case OP_SQRT:
    case OP_LOG:
    case OP_LOG2:
    case OP_LOG10:
        return (interval){0, INFINITY};
    case OP_LOG1P:
        return (interval){-1, INFINITY};
    case OP_ACOSH:
        return (interval){1, INFINITY};
    case OP_ASIN:
    case OP_ACOS:
    case OP_ATANH:
        return (interval){-1, 1};
    default:
        return WHOLE_LINE;
    }
}

/* The bounds that widening must not pass, other than zero. */
static interval range_of(operation op)
{
    switch (op) {
    case OP_SIN:
    case OP_COS:
    case OP_TANH:
    case OP_ERF:
        return (interval){-1, 1};
    case OP_EXPM1:
        return (interval){-1, INFINITY};
    case OP_COSH:
        return (interval){1, INFINITY};
    case OP_ERFC:
        return (interval){0, 2};
    default:
        return WHOLE_LINE;
    }
}

static enclosure monotone(operation op, interval a)
{
    const interval domain = domain_of(op), inside = interval_intersect(a, domain);
    if (interval_is_empty(inside))
        return (enclosure){EMPTY_INTERVAL, MAY_BE_UNDEFINED};
    const interval range =
        op == OP_SQRT ? interval_sqrt(inside) : interval_intersect(at_ends(op, inside), range_of(op));
    if (a.low < domain.low || a.high > domain.high)
        return (enclosure){range, MAY_BE_UNDEFINED};
    const bool is_steep =
        a.low == domain.low || a.high == domain.high || (op == OP_CBRT && interval_holds(a, 0));
    return (enclosure){range, is_steep ? CONTINUOUS : SMOOTH};
}

/* The sine or the cosine has an extreme inside a short arc if and only if its slope changes sign. */
static interval wave_on_arc(operation op, interval a)
{
    if (!(a.high - a.low < short_arc))
        return range_of(op);
    const double first = op == OP_SIN ? cos(a.low) : -sin(a.low),
                 last = op == OP_SIN ? cos(a.high) : -sin(a.high);
    const interval range = interval_intersect(at_ends(op, a), range_of(op));
    return (interval){first < 0 && last > 0 ? -1 : range.low, first > 0 && last < 0 ? 1 : range.high};
}

static enclosure trigonometric(operation op, interval a)
{
    if (!interval_is_bounded(a))
        return (enclosure){range_of(op), MAY_BE_UNDEFINED};
    const bool is_short = a.high - a.low < short_arc;
    if (op == OP_TAN)
        return (enclosure){is_short && (cos(a.low) > 0) == (cos(a.high) > 0) ? at_ends(op, a) : WHOLE_LINE,
                           SMOOTH};
    if (is_short)
        return (enclosure){wave_on_arc(op, a), SMOOTH};
    const double middle = a.low / 2 + a.high / 2;
    return (enclosure){interval_hull(wave_on_arc(op, (interval){a.low, middle}),
                                     wave_on_arc(op, (interval){middle, a.high})),
                       SMOOTH};
}

static interval cube_of(double a)
{
    return interval_multiply(interval_multiply(exactly(a), exactly(a)), exactly(a));
}

enclosure enclose_unary(operation op, interval a)
{
    switch (op) {
    case OP_NEGATE:
        return (enclosure){interval_negate(a), SMOOTH};
    case OP_SQUARE:
        return (enclosure){interval_multiply(interval_abs(a), interval_abs(a)), SMOOTH};
    case OP_CUBE:
        return (enclosure){{cube_of(a.low).low, cube_of(a.high).high}, SMOOTH};
    case OP_ABS:
        return (enclosure){interval_abs(a), a.low < 0 && a.high > 0 ? CONTINUOUS : SMOOTH};
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
        return (enclosure){{operation_value(op, a.low, 0), operation_value(op, a.high, 0)}, MAY_JUMP};
    case OP_SIN:
    case OP_COS:
    case OP_TAN:
        return trigonometric(op, a);
    case OP_COSH:
        return monotone(op, interval_abs(a));
    default:
        return monotone(op, a);
    }
}

/* |a|^b */
static interval power_of(double a, double b)
{
    const double value = pow(fabs(a), b);
    return (a == 0 && b > 0) || fabs(a) == 1 || b == 0 ? exactly(value) : widened(value);
}

enclosure enclose_power(interval a, interval b)
{
    const bool is_whole = b.low == b.high && b.low == floor(b.low);
    interval range = EMPTY_INTERVAL;
    if (a.high >= 0)
        range = interval_at_corners(power_of, (interval){fmax(a.low, 0), a.high}, b);
    /* Negative numbers, -0 among them, have whole powers. -infinity has all. */
    if (a.low <= 0 && (ceil(b.low) <= b.high || a.low == -INFINITY)) {
        const interval sizes = interval_at_corners(power_of, (interval){a.low, fmin(a.high, 0)}, b);
        if (!is_whole || fmod(b.low, 2) == 0)
            range = interval_hull(range, sizes);
        if (!is_whole || fmod(b.low, 2) != 0)
            range = interval_hull(range, interval_negate(sizes));
    }
    if (is_whole || a.low > 0)
        return (enclosure){range, SMOOTH};
    return (enclosure){range, a.low < 0 ? MAY_BE_UNDEFINED : b.low > 0 ? CONTINUOUS : MAY_JUMP};
}

static interval angle_of(double a, double b)
{
    return a == 0 ? exactly(0) : widened(atan2(a, b));
}

enclosure enclose_atan2(interval a, interval b)
{
    /* On the cut the sign of a zero chooses the side. */
    if (interval_holds(a, 0) && b.low <= 0)
        return (enclosure){interval_hull(widened(-M_PI), widened(M_PI)), MAY_JUMP};
    return (enclosure){interval_at_corners(angle_of, a, b), SMOOTH};
}

static interval length_of(double a, double b)
{
    return a == 0 && b == 0 ? exactly(0) : widened(hypot(a, b));
}

enclosure enclose_hypot(interval a, interval b)
{
    const interval x = interval_abs(a), y = interval_abs(b);
    const interval range = {length_of(x.low, y.low).low, length_of(x.high, y.high).high};
    return (enclosure){range, x.low > 0 || y.low > 0 ? SMOOTH : CONTINUOUS};
}

/* a - trunc(a / b) b, which has the sign of a and is no larger than either. */
enclosure enclose_mod(interval a, interval b)
{
    const double size = interval_abs(b).high;
    const interval range = interval_intersect(interval_hull(a, exactly(0)), (interval){-size, size});
    if (interval_holds(b, 0) || !interval_is_bounded(a))
        return (enclosure){range, MAY_BE_UNDEFINED};
    const interval quotient = interval_divide(a, b);
    if (trunc(quotient.low) != trunc(quotient.high))
        return (enclosure){range, MAY_JUMP};
    return (enclosure){
        interval_intersect(range, interval_add(a, interval_multiply(b, exactly(-trunc(quotient.low))))),
        SMOOTH};
}
