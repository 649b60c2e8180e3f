#include "common/utf8.h"

static const unsigned char lead_bits[UTF8_MAX_BYTES] = {0x00, 0xc0, 0xe0, 0xf0};

static int continuation_count(uint32_t code)
{
    return (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

char *utf8_put(char *text, uint32_t code)
{
    const int extra = continuation_count(code);
    *text++ = (char)(lead_bits[extra] | code >> 6 * extra);
    for (int k = extra - 1; k >= 0; k--)
        *text++ = (char)(0x80 | (code >> 6 * k & 0x3f));
    return text;
}

uint32_t utf8_take(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    const int extra = (bytes[0] >= 0xc0) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] - lead_bits[extra];
    for (int k = 1; k <= extra; k++) {
        if (bytes[k] >> 6 != 2)
            return UTF8_REPLACEMENT;
        code = code << 6 | (bytes[k] & 0x3f);
    }
    if (continuation_count(code) != extra || code >> 11 == 0x1b || code > 0x10ffff)
        return UTF8_REPLACEMENT;
    *text += extra;
    return code;
}
