/* Running programs from tests. Texts are released when the test ends. */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include "support/test.h"

#define BICGQOI_PROGRAM (BUILD_FOLDER "/bin/bicgqoi")
#define DGMESH_PROGRAM (BUILD_FOLDER "/bin/dgmesh")

typedef struct {
    int status; /* 128 and the signal, if one ended it. */
    const char *out, *err;
} outcome;

/* The program and its arguments. An unexpected exit status fails the test and shows the standard error. */
#define RUN(expected, ...) test_expect(test_wait(TEST_START(__VA_ARGS__)), (expected), __FILE__, __LINE__)
#define CHECK_REFUSED(message_part, ...) CHECK_CONTAINS(RUN(2, __VA_ARGS__).err, (message_part))

/* One program at a time; its standard error collects in test_path("stderr"). */
#define TEST_START(...) test_start((const char *const[]){__VA_ARGS__, 0})
int test_start(const char *const *arguments);
outcome test_wait(int process);
outcome test_expect(outcome result, int expected, const char *file, int line);

/* The number after the first such key in a JSON text; NaN for null. */
double json_number(const char *json, const char *key);

/* Give this process a locale with a decimal comma, or take it back. */
void test_use_decimal_comma(bool comma);

#endif
