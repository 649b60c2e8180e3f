#include "common/number.h"

#include "support/random.h"
#include "support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check_against_strtod(const char *text)
{
    double value = NAN;
    const char *end = number_parse_real(text, &value);
    const double expected = strtod(text, NULL);
    if (!end || *end || value != expected || !signbit(value) != !signbit(expected))
        test_fail(__FILE__, __LINE__, "%s was read as %a, not %a", text, value, expected);
    test_pass();
}

TEST(random_decimals_are_rounded_as_strtod_rounds_them)
{
    random_stream stream = {1};
    for (int trial = 0; trial < 100000; trial++) {
        char text[64];
        const int digits = random_integer(&stream, 1, 24), point = random_integer(&stream, 0, digits);
        for (int k = 0; k <= digits; k++)
            text[k] = (char)(k == point ? '.' : '0' + random_integer(&stream, 0, 9));
        const int range = trial % 2 ? 30 : 340;
        snprintf(text + digits + 1, 16, "e%d", random_integer(&stream, -range, range));
        check_against_strtod(text);
    }
}

TEST(decimals_next_to_a_midpoint_are_rounded_correctly)
{
    random_stream stream = {2};
    for (int trial = 0; trial < 20000; trial++) {
        const double below = ldexp(random_real(&stream, 1, 2), random_integer(&stream, -200, 200));
        const long double midpoint = ((long double)below + (long double)nextafter(below, HUGE_VAL)) / 2;
        char text[512];
        snprintf(text, sizeof text, "%.*Le", trial % 10 ? 16 + trial % 7 : 400, midpoint);
        check_against_strtod(text);
    }
}

TEST(the_ends_of_the_range_and_very_long_numbers_are_exact)
{
    static const char *const texts[] = {"0",
                                        "-0.0",
                                        "+.5",
                                        "5.",
                                        "4.9e-324",
                                        "2.4e-324",
                                        "1.8e308",
                                        "0e999",
                                        "1.7976931348623157e308",
                                        "1e-99999999999999999999999",
                                        "9007199254740993"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        check_against_strtod(texts[k]);
    check_against_strtod(test_format("9007199254740993.%01000d", 1));
    check_against_strtod(test_format("0.%01000de1000", 7));
}

TEST(fortran_exponents_are_read)
{
    double value;
    CHECK(number_parse_real("1.5D+03", &value) && value == 1500);
    CHECK(number_parse_real("-2d-1", &value) && value == -0.2);
    CHECK(number_parse_real("0.25-101", &value) && value == 0.25e-101);
    CHECK(strcmp(number_parse_real("0.25-10", &value), "-10") == 0);
}

TEST(what_is_not_a_number_is_refused)
{
    static const char *const texts[] = {"", ".", "-", "e5", "nan", "inf", " 1", "+-1"};
    double real;
    int64_t integer;
    for (int k = 0; k < COUNT_OF(texts); k++)
        CHECK(!number_parse_real(texts[k], &real) && !number_parse_integer(texts[k], &integer));
    CHECK(!number_parse_integer("18446744073709551617", &integer));
}
