#include "dgmesh/io/xml.h"

#include "common/utf8.h"

#include <string.h>

void xml_text(output *out, const char *text)
{
    while (*text) {
        uint32_t code = utf8_take(&text);
        if (code < ' ' || code == 0xfffe || code == 0xffff)
            code = UTF8_REPLACEMENT; /* XML cannot hold these, even escaped. */
        char bytes[UTF8_MAX_BYTES];
        if (code < 0x80 && strchr("<>&\"'", (int)code))
            output_format(out, "&#%u;", (unsigned)code);
        else
            output_bytes(out, bytes, utf8_put(bytes, code) - bytes);
    }
}

void xml_base64(output *out, const void *bytes, int64_t size)
{
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *source = bytes;
    char text[4096];
    int used = 0;
    for (int64_t i = 0; i < size; i += 3) {
        const int present = size - i < 3 ? (int)(size - i) : 3;
        uint32_t group = 0;
        for (int k = 0; k < present; k++)
            group |= (uint32_t)source[i + k] << (16 - 8 * k);
        for (int k = 0; k < 4; k++)
            text[used++] = k <= present ? alphabet[group >> (18 - 6 * k) & 0x3f] : '=';
        if (used == sizeof text || i + 3 >= size) {
            output_bytes(out, text, used);
            used = 0;
        }
    }
}
