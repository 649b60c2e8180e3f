#include "common/format.h"

#include <locale.h>
#include <stdio.h>

int format_text_list(char *text, size_t capacity, const char *format, va_list arguments)
{
    /* uselocale acts on this thread alone, and a null handle leaves the locale as it is. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t previous = uselocale(plain);
    const int length = vsnprintf(text, capacity, format, arguments);
    uselocale(previous);
    if (plain)
        freelocale(plain);
    return length;
}

int format_text(char *text, size_t capacity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = format_text_list(text, capacity, format, arguments);
    va_end(arguments);
    return length;
}
