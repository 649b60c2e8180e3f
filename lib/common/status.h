/* Statuses and the thread-local message that goes with them. */
#ifndef COMMON_STATUS_H
#define COMMON_STATUS_H

#include <stdarg.h>
#include <stddef.h>

/* The values of bicgqoi_status and of dgmesh_status, as plain integers that convert to either. */
#define STATUS_OK 0
#define STATUS_ARGUMENT 1
#define STATUS_MEMORY 2
#define STATUS_IO 3
#define STATUS_FORMAT 4
#define STATUS_SINGULAR 5
#define STATUS_CALLBACK 6
#define STATUS_UNSUPPORTED 7
#define STATUS_LIMIT 8

enum {
    MESSAGE_CAPACITY = 1024
};

#define PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))

/* Replace this thread's message. The arguments may point into the present message. */
void message_set(const char *format, ...) PRINTF_LIKE(1, 2);
void message_set_list(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

/* Put "<place>: " in front of this thread's message. */
void message_locate(const char *format, ...) PRINTF_LIKE(1, 2);

/* Like message_set, followed by ": " and the system's words for the errno `error`. */
void message_set_system(int error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Call the first before a user's callback and the second if it fails: its own words, if any, are kept. */
void message_clear(void);
void message_from_callback(int status, const char *name);

const char *message_get(void);
const char *status_text(int status);

/* These are macros so that a static analyser sees which status comes back. */
#define FAIL(status, ...) (message_set(__VA_ARGS__), (int)(status))
#define FAIL_AT(status, ...) (message_locate(__VA_ARGS__), (int)(status))
#define FAIL_IN_CALLBACK(status, name) (message_from_callback((status), (name)), (int)(status))
#define FAIL_SYSTEM(error, ...) (message_set_system((error), __VA_ARGS__), (int)STATUS_IO)

/* Pass a failure on to the caller. Only for functions that own nothing at that point. */
#define TRY(call)                                                                                            \
    do {                                                                                                     \
        const int try_status = (call);                                                                       \
        if (try_status != STATUS_OK)                                                                         \
            return try_status;                                                                               \
    } while (0)

#define REQUIRE(condition, ...)                                                                              \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return FAIL(STATUS_ARGUMENT, __VA_ARGS__);                                                       \
    } while (0)

#define REQUIRE_POINTER(pointer) REQUIRE((pointer) != NULL, "%s: %s is NULL", __func__, #pointer)

#endif
