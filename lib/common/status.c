#include "common/status.h"

#include "common/format.h"

#include <string.h>

static _Thread_local char message[MESSAGE_CAPACITY];

void message_set_list(const char *format, va_list arguments)
{
    char text[MESSAGE_CAPACITY];
    format_text_list(text, sizeof text, format, arguments);
    memcpy(message, text, strlen(text) + 1);
}

void message_set(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_set_list(format, arguments);
    va_end(arguments);
}

void message_locate(const char *format, ...)
{
    char place[MESSAGE_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    format_text_list(place, sizeof place, format, arguments);
    va_end(arguments);
    message_set("%s: %s", place, message);
}

void message_set_system(int error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_set_list(format, arguments);
    va_end(arguments);
    char cause[128];
    message_set("%s: %s", message, strerror_r(error, cause, sizeof cause) == 0 ? cause : "unknown error");
}

void message_clear(void)
{
    message[0] = '\0';
}

void message_from_callback(int status, const char *name)
{
    if (message[0])
        message_locate("%s", name);
    else
        message_set("the %s callback failed with status %d", name, status);
}

const char *message_get(void)
{
    return message;
}

const char *status_text(int status)
{
    static const char *const texts[] = {
        [STATUS_OK] = "success",
        [STATUS_ARGUMENT] = "invalid argument",
        [STATUS_MEMORY] = "out of memory",
        [STATUS_IO] = "input or output failed",
        [STATUS_FORMAT] = "malformed file",
        [STATUS_SINGULAR] = "singular matrix",
        [STATUS_CALLBACK] = "a callback failed",
        [STATUS_UNSUPPORTED] = "not supported",
        [STATUS_LIMIT] = "a size limit was exceeded",
    };
    const int count = (int)(sizeof texts / sizeof *texts);
    return status >= 0 && status < count ? texts[status] : "unknown status";
}
