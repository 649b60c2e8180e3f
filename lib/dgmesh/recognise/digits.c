/* How many digits the coordinates were written with, as judged by their values. */
#include "dgmesh/recognise/outline.h"

enum {
    LEAST_DIGITS = 4, /* shorter numbers were typed and not rounded */
    FULL_DIGITS = 14
};

typedef struct {
    int digits, decimals; /* the most that a coordinate needs */
    double largest;
    double from_float; /* the furthest that one is from a float, as a share of itself */
} precision;

static void consider(precision *found, double x)
{
    x = fabs(x);
    if (x < 1e-100)
        return;
    const int exponent = (int)floor(log10(x));
    int digits = 1;
    double scaled = x * pow(10, -exponent);
    for (; digits < FULL_DIGITS && fabs(scaled - round(scaled)) > 8 * DBL_EPSILON * scaled; digits++)
        scaled *= 10;
    found->digits = digits > found->digits ? digits : found->digits;
    found->decimals = digits - 1 - exponent > found->decimals ? digits - 1 - exponent : found->decimals;
    found->largest = fmax(found->largest, x);
    int unused;
    const double mantissa = frexp(x, &unused);
    found->from_float = fmax(found->from_float, fabs(mantissa - (double)(float)mantissa) / mantissa);
}

/* The digits limit a file that was written with %g, and the decimals one that was written with %f. */
double outline_noise(const outline *lines)
{
    precision found = {.decimals = -300};
    for (int32_t i = 0; i < lines->edge_count; i++) {
        for (int k = 0; k < 2 * lines->mesh->dimension; k++)
            consider(&found, mesh_point(lines->mesh, lines->edges[i].vertices[k % 2])[k / 2]);
        if (found.digits == FULL_DIGITS && found.from_float > 1e-13)
            return 0;
    }
    if (found.digits < LEAST_DIGITS)
        return 0;
    const double printed =
        fmax(pow(10, floor(log10(found.largest)) + 1 - found.digits), pow(10, -found.decimals)) / 2;
    const bool are_floats = found.digits > 8 && found.from_float <= 5 * pow(10, -found.digits);
    return are_floats ? (double)FLT_EPSILON / 2 * found.largest : printed;
}
