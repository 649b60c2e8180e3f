/* snprintf that writes a decimal point whatever the locale of the host program. */
#ifndef COMMON_FORMAT_H
#define COMMON_FORMAT_H

#include "common/status.h"

/* Both return what snprintf returns. */
int format_text(char *text, size_t capacity, const char *format, ...) PRINTF_LIKE(3, 4);
int format_text_list(char *text, size_t capacity, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

#endif
