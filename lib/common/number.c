/*
 * A decimal is m * 10^q, with m cut to 19 digits. The product is formed in extended precision, with a known
 * error bound. If both ends of the error interval round to the same double, that is the correctly rounded
 * value; the rare remainder goes to strtod.
 */
#include "common/number.h"

#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    INTEGER_DIGITS = 18,
    MANTISSA_DIGITS = 19,
    DECISIVE_DIGITS = 768, /* No midpoint of two doubles has more. */
    EXACT_POWERS = 28,     /* 10^27 is the last power of ten that 64 bits hold. */
    LARGE_POWERS = 11
};

typedef struct {
    const char *begin, *end; /* The digits, with at most one point among them. */
    int64_t exponent;        /* The power of ten of the last digit. */
} decimal;

static bool is_digit(char c)
{
    return (unsigned char)(c - '0') < 10;
}

static bool is_sign(char c)
{
    return c == '+' || c == '-';
}

/* Append digits to *value, modulo 2^64. */
static const char *take_digits(const char *text, uint64_t *value)
{
    uint64_t sum = *value;
    for (; is_digit(*text); text++)
        sum = 10 * sum + (uint64_t)(*text - '0');
    *value = sum;
    return text;
}

const char *number_parse_integer(const char *text, int64_t *value)
{
    const char *digits = text + is_sign(*text);
    uint64_t magnitude = 0;
    const char *end = take_digits(digits, &magnitude);
    if (end == digits || end - digits > INTEGER_DIGITS)
        return NULL;
    *value = *text == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return end;
}

/* Fortran leaves the letter out to make room for a third digit. */
static bool is_bare_exponent(const char *text)
{
    return is_sign(text[0]) && is_digit(text[1]) && is_digit(text[2]) && is_digit(text[3]) &&
           !is_digit(text[4]);
}

static const char *take_exponent(const char *text, bool has_point, int64_t *exponent)
{
    const bool has_letter = (*text | 0x21) == 'e'; /* d, e, D or E */
    if (!has_letter && !(has_point && is_bare_exponent(text)))
        return text;
    const char *sign = text + has_letter;
    const char *at = sign + is_sign(*sign);
    if (!is_digit(*at))
        return text;
    int64_t magnitude = 0;
    for (; is_digit(*at); at++)
        if (magnitude < INT64_MAX / 100)
            magnitude = 10 * magnitude + (*at - '0');
    *exponent += *sign == '-' ? -magnitude : magnitude;
    return at;
}

/* Copy up to `limit` significant digits; *exponent becomes the power of ten of the last one copied. */
static int leading_digits(decimal number, int limit, char *digits, int64_t *exponent, bool *inexact)
{
    int count = 0;
    *exponent = number.exponent;
    *inexact = false;
    for (const char *at = number.begin; at < number.end; at++) {
        if (*at == '.' || (count == 0 && *at == '0'))
            continue;
        if (count < limit) {
            digits[count++] = *at;
        } else {
            ++*exponent;
            *inexact |= *at != '0';
        }
    }
    digits[count] = '\0';
    return count;
}

/* strtod sees no decimal point, so the locale has no say. */
static double convert_slowly(decimal number)
{
    char text[DECISIVE_DIGITS + 32];
    int64_t exponent;
    bool inexact;
    const int count = leading_digits(number, DECISIVE_DIGITS, text, &exponent, &inexact);
    snprintf(text + count, sizeof text - count, "%de%lld", inexact, (long long)exponent - 1);
    return strtod(text, NULL);
}

/* False if a relative error of `margin` in mantissa * 10^exponent could change the rounding. */
static bool convert_quickly(uint64_t mantissa, int64_t exponent, long double margin, double *value)
{
#if LDBL_MANT_DIG >= 64
    static const long double exact[EXACT_POWERS] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
        1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    static const long double large[LARGE_POWERS] = {1e0L,   1e28L,  1e56L,  1e84L,  1e112L, 1e140L,
                                                    1e168L, 1e196L, 1e224L, 1e252L, 1e280L};
    const uint64_t size = (uint64_t)llabs(exponent);
    if (size >= (uint64_t)EXACT_POWERS * LARGE_POWERS)
        return false;
    const long double power = exact[size % EXACT_POWERS] * large[size / EXACT_POWERS];
    const long double product = exponent < 0 ? (long double)mantissa / power : (long double)mantissa * power;
    *value = (double)(product * (1 - margin));
    return *value == (double)(product * (1 + margin));
#else
    (void)mantissa, (void)exponent, (void)margin, (void)value;
    return false;
#endif
}

static double convert_long(decimal number)
{
    char digits[MANTISSA_DIGITS + 1];
    int64_t exponent;
    bool inexact;
    leading_digits(number, MANTISSA_DIGITS, digits, &exponent, &inexact);
    uint64_t mantissa = 0;
    take_digits(digits, &mantissa);
    /* The digits that were cut are worth less than 10^-18 of the rest. */
    double value;
    return convert_quickly(mantissa, exponent, 0x1p-59L, &value) ? value : convert_slowly(number);
}

const char *number_parse_real(const char *text, double *value)
{
    decimal number = {.begin = text + is_sign(*text)};
    uint64_t mantissa = 0;
    const char *point = take_digits(number.begin, &mantissa);
    const bool has_point = *point == '.';
    number.end = has_point ? take_digits(point + 1, &mantissa) : point;
    const int64_t digits = number.end - number.begin - has_point;
    if (digits == 0)
        return NULL;
    number.exponent = point + has_point - number.end;
    const char *end = take_exponent(number.end, has_point, &number.exponent);

    /* Four roundings of 2^-64 lie between the decimal and either end of the interval. */
    double magnitude;
    if (digits > MANTISSA_DIGITS)
        magnitude = convert_long(number);
    else if (!convert_quickly(mantissa, number.exponent, 0x1p-61L, &magnitude))
        magnitude = convert_slowly(number);
    *value = *text == '-' ? -magnitude : magnitude;
    return end;
}
