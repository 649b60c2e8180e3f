/*
 * Doubles that are not negative sort as their bits do, so the smallest marked indicator is found by radix
 * selection: a fixed number of passes, each of which settles one digit.
 */
#include "dgmesh/adapt/mark.h"

#include <string.h>

enum {
    DIGIT_BITS = 9,
    DIGITS = 7, /* they cover the 63 bits below the sign */
    BINS = 1 << DIGIT_BITS
};

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits & INT64_MAX;
}

/*
 * The bits of the threshold. *missing goes in as the sum wanted, and comes out less all that lies above it.
 */
static uint64_t select_threshold(int32_t count, const double *indicators, double *missing)
{
    uint64_t prefix = 0;
    for (int shift = DIGIT_BITS * (DIGITS - 1); shift >= 0; shift -= DIGIT_BITS) {
        double sums[BINS] = {0};
        for (int32_t i = 0; i < count; i++) {
            const uint64_t leading = bits_of(indicators[i]) >> shift;
            if (leading >> DIGIT_BITS == prefix)
                sums[leading % BINS] += indicators[i];
        }
        int digit = BINS - 1;
        for (; digit > 0 && sums[digit] < *missing; digit--)
            *missing -= sums[digit];
        prefix = prefix << DIGIT_BITS | (uint64_t)digit;
    }
    return prefix;
}

double mark_bulk(int32_t count, const double *indicators, double theta, uint8_t *marks)
{
    double total = 0;
    for (int32_t i = 0; i < count; i++)
        total += indicators[i];
    double missing = theta * total;
    if (missing == 0 || theta >= 1) {
        memset(marks, 1, count);
        return 0;
    }
    const uint64_t threshold = select_threshold(count, indicators, &missing);
    for (int32_t i = 0; i < count; i++) {
        const uint64_t bits = bits_of(indicators[i]);
        marks[i] = bits > threshold || (bits == threshold && missing > 0);
        if (bits == threshold)
            missing -= indicators[i];
    }
    double smallest;
    memcpy(&smallest, &threshold, sizeof smallest);
    return smallest;
}
