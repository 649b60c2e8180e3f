#include "dgmesh/io/png.h"

#include "common/memory.h"
#include "dgmesh/io/xml.h"

#include <stdbool.h>
#include <string.h>
#include <zlib.h>

static uint8_t *put_word(uint8_t *at, uLong word)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        *at++ = (uint8_t)(word >> shift);
    return at;
}

static uint8_t *put_chunk(uint8_t *at, const char type[4], const void *data, uLong size)
{
    at = put_word(at, size);
    memcpy(at, type, 4);
    memmove(at + 4, data, size);
    return put_word(at + 4 + size, crc32(0, at, (uInt)size + 4));
}

int png_write_base64(output *out, const png_image *image)
{
    static const uint8_t signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    const uLong plain_size = (uLong)(image->width + 1) * (uLong)image->height;
    uLongf packed_size = compressBound(plain_size);
    uint8_t *file;
    TRY(ALLOCATE(file, (int64_t)(packed_size + sizeof image->palette) + 128));

    uint8_t header[13] = {[8] = 8, [9] = 3}; /* Eight bits for a pixel, from a palette. */
    put_word(put_word(header, (uLong)image->width), (uLong)image->height);
    memcpy(file, signature, sizeof signature);
    uint8_t *at = put_chunk(file + sizeof signature, "IHDR", header, sizeof header);
    at = put_chunk(at, "PLTE", image->palette, sizeof image->palette);
    at = put_chunk(at, "tRNS", "", 1);
    const bool packed = compress(at + 8, &packed_size, image->rows, plain_size) == Z_OK;
    if (packed) {
        at = put_chunk(at, "IDAT", at + 8, packed_size);
        xml_base64(out, file, put_chunk(at, "IEND", "", 0) - file);
    }
    free(file);
    return packed ? STATUS_OK : FAIL(STATUS_MEMORY, "out of memory in zlib");
}
