#ifndef COMMON_UTF8_H
#define COMMON_UTF8_H

#include <stdint.h>

enum {
    UTF8_REPLACEMENT = 0xfffd,
    UTF8_MAX_BYTES = 4
};

/* Write a code point and return the end of it. */
char *utf8_put(char *text, uint32_t code);

/* Read a code point and move on. A byte that starts no valid sequence gives UTF8_REPLACEMENT. */
uint32_t utf8_take(const char **text);

#endif
