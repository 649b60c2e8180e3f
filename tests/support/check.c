/* The checks of test.h, on top of CUnit's assertions. */
#include "support/test.h"

#include "common/status.h"

#include <CUnit/CUnit.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_pass(void)
{
    CU_PASS("");
}

void test_fail(const char *file, int line, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    CU_assertImplementation(CU_FALSE, (unsigned)line, text, file, "", CU_TRUE);
    abort(); /* not reached: a fatal assertion jumps back to the runner */
}

void test_equal(int64_t actual, int64_t expected, const char *text, const char *file, int line)
{
    if (actual != expected)
        test_fail(file, line, "%s is %" PRId64 ", not %" PRId64, text, actual, expected);
    test_pass();
}

void test_near(double actual, double expected, double tolerance, const char *text, const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance))
        test_fail(file, line, "%s is %.17g, not within %.3g of %.17g", text, actual, tolerance, expected);
    test_pass();
}

void test_between(double actual, double low, double high, const char *text, const char *file, int line)
{
    if (!(actual >= low && actual <= high))
        test_fail(file, line, "%s is %.17g, outside [%.17g, %.17g]", text, actual, low, high);
    test_pass();
}

void test_contains(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part))
        test_fail(file, line, "\"%s\" is missing from \"%s\"", part, text ? text : "(null)");
    test_pass();
}

const char *test_message(void)
{
    return message_get();
}
