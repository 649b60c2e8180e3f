/* Tests register themselves with CUnit; each file is one suite. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <stdbool.h>
#include <stdint.h>

#define TEST(name) REGISTER_TEST(name, false)

/* A test that is long because it measures accuracy on large problems, with code that other tests run too. */
#define STUDY(name) REGISTER_TEST(name, true)

#define REGISTER_TEST(name, is_study)                                                                        \
    static void name(void);                                                                                  \
    __attribute__((constructor)) static void register_##name(void)                                           \
    {                                                                                                        \
        test_register(__FILE__, #name, name, is_study);                                                      \
    }                                                                                                        \
    static void name(void)

/* A failed check prints its values and ends the test. */
#define CHECK(condition) ((condition) ? test_pass() : test_fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(actual, expected) test_equal((actual), (expected), #actual, __FILE__, __LINE__)
#define CHECK_NEAR(actual, expected, tolerance)                                                              \
    test_near((actual), (expected), (tolerance), #actual, __FILE__, __LINE__)
#define CHECK_AT_MOST(actual, limit)                                                                         \
    test_between((actual), -__builtin_inf(), (limit), #actual, __FILE__, __LINE__)
#define CHECK_AT_LEAST(actual, limit)                                                                        \
    test_between((actual), (limit), __builtin_inf(), #actual, __FILE__, __LINE__)
#define CHECK_CONTAINS(text, part) test_contains((text), (part), __FILE__, __LINE__)

/* For calls that return a status of either library. */
#define CHECK_OK(call)                                                                                       \
    ((call) == 0 ? test_pass() : test_fail(__FILE__, __LINE__, "%s: %s", #call, test_message()))
#define CHECK_FAILS(call, status, message_part)                                                              \
    (CHECK_EQUAL((int)(call), (int)(status)), CHECK_CONTAINS(test_message(), (message_part)))

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* Zeroed memory that is released when the test ends. */
#define TEST_ARRAY(type, count) ((type *)test_allocate((int64_t)(count) * (int64_t)sizeof(type)))

/* The path of `name` in a folder that is removed when the test ends. */
const char *test_path(const char *name);

/* Write `size` bytes, or a string, to test_path(name) and return that path. */
const char *test_write_bytes(const char *name, const void *bytes, int64_t size);
const char *test_write_text(const char *name, const char *text);

/* The whole file with a terminating zero, released when the test ends. */
char *test_read_text(const char *path);

/* Formatted text, released when the test ends. */
char *test_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

void test_register(const char *file, const char *name, void (*body)(void), bool is_study);
void test_pass(void);
_Noreturn void test_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void test_equal(int64_t actual, int64_t expected, const char *text, const char *file, int line);
void test_near(double actual, double expected, double tolerance, const char *text, const char *file,
               int line);
void test_between(double actual, double low, double high, const char *text, const char *file, int line);
void test_contains(const char *text, const char *part, const char *file, int line);
const char *test_message(void);
void *test_allocate(int64_t bytes);

/* Release what the test was lent; the runner calls it. */
void test_release_scratch(void);

#endif
