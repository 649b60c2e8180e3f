#include "common/load.h"

#include "common/memory.h"
#include "common/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    SMALL_PIECE = 1 << 16,
    LARGE_PIECE = 1 << 30, /* Fits the counters of read and of zlib. */

    /* A small gzip file could otherwise claim gigabytes. Real matrices and meshes shrink far less. */
    FREE_UNPACKED_SIZE = 1 << 27,
    MAX_PACKING_RATIO = 100,
    UNPACKED_PIECE = 1 << 22
};

static unsigned piece_of(int64_t size, unsigned largest)
{
    return size < largest ? (unsigned)size : largest;
}

/* No format starts so, and /dev/zero or a sparse file need not be read to its end to tell. */
static int refuse_zeros(const contents *file)
{
    if (file->size >= 4 && memcmp(file->data, "\0\0\0", 4) == 0)
        return FAIL(STATUS_FORMAT, "the file starts with zero bytes; it is binary data, not text");
    return STATUS_OK;
}

static int check_size(int64_t size, int64_t max_size)
{
    return size <= max_size ? STATUS_OK
                            : FAIL(STATUS_LIMIT, "such a file has at most %" PRId64 " bytes", max_size);
}

static int read_to_end(int descriptor, contents *file, int64_t max_size)
{
    struct stat about;
    const int64_t expected = fstat(descriptor, &about) == 0 ? about.st_size : 0;
    TRY(check_size(expected, max_size));
    int64_t capacity = 0;
    TRY(RESERVE(file->data, capacity, expected + SMALL_PIECE));
    for (;;) {
        TRY(RESERVE(file->data, capacity, file->size + SMALL_PIECE));
        const unsigned wanted = piece_of(capacity - file->size, file->size ? LARGE_PIECE : SMALL_PIECE);
        const ssize_t count = read(descriptor, file->data + file->size, wanted);
        if (count == 0)
            break;
        if (count > 0)
            file->size += count;
        else if (errno != EINTR)
            return FAIL_SYSTEM(errno, "cannot read");
        TRY(refuse_zeros(file));
        TRY(check_size(file->size, max_size));
    }
    file->data[file->size] = '\0';
    return STATUS_OK;
}

int load_file(contents *file, const char *path, int64_t max_size)
{
    *file = (contents){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_SYSTEM(errno, "cannot open");
    const int status = read_to_end(descriptor, file, max_size);
    close(descriptor);
    return status;
}

static bool has_mark(const contents *file, int64_t offset, const char *mark)
{
    return strncmp(file->data + offset, mark, strlen(mark)) == 0;
}

#define GZIP_MARK "\x1f\x8b"

static int inflate_members(z_stream *stream, const contents *packed, contents *plain, int64_t max_size)
{
    int64_t capacity = 0, used = 0;
    for (;;) {
        TRY(RESERVE(plain->data, capacity, plain->size + SMALL_PIECE));
        stream->next_in = (Bytef *)packed->data + used;
        stream->avail_in = piece_of(packed->size - used, LARGE_PIECE);
        stream->next_out = (Bytef *)plain->data + plain->size;
        stream->avail_out = piece_of(capacity - plain->size - 1, UNPACKED_PIECE);
        const int outcome = inflate(stream, Z_NO_FLUSH);
        used = (char *)stream->next_in - packed->data;
        plain->size = (char *)stream->next_out - plain->data;
        plain->data[plain->size] = '\0';
        TRY(refuse_zeros(plain));
        TRY(check_size(plain->size, max_size));
        if (plain->size > FREE_UNPACKED_SIZE && plain->size / MAX_PACKING_RATIO > used)
            return FAIL(STATUS_LIMIT,
                        "%" PRId64 " bytes of gzip data unpack to over %d MiB, more than %d times as much; "
                        "if that is right, unpack the file first",
                        used, FREE_UNPACKED_SIZE >> 20, MAX_PACKING_RATIO);
        if (outcome == Z_STREAM_END && !has_mark(packed, used, GZIP_MARK))
            return STATUS_OK;
        if (outcome == Z_STREAM_END)
            inflateReset(stream);
        else if (outcome == Z_BUF_ERROR)
            return FAIL(STATUS_FORMAT, "the gzip data is truncated");
        else if (outcome == Z_MEM_ERROR)
            return FAIL(STATUS_MEMORY, "out of memory in zlib");
        else if (outcome != Z_OK)
            return FAIL(STATUS_FORMAT, "the gzip data is damaged: %s", stream->msg ? stream->msg : "?");
    }
}

static int gunzip(contents *file, int64_t max_size)
{
    z_stream stream = {0};
    if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
        return FAIL(STATUS_MEMORY, "out of memory in zlib");
    contents plain = {0};
    const int status = inflate_members(&stream, file, &plain, max_size);
    inflateEnd(&stream);
    free(file->data);
    *file = plain;
    return status;
}

static uint32_t utf16_unit(const contents *file, int64_t offset, bool big_endian)
{
    const unsigned char *bytes = (const unsigned char *)file->data + offset;
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

static int convert_utf16(contents *file, bool big_endian)
{
    if (file->size % 2)
        return FAIL(STATUS_FORMAT, "the UTF-16 text is truncated");
    char *text;
    TRY(ALLOCATE(text, file->size / 2 * 3 + 1));
    char *end = text;
    for (int64_t i = 0; i < file->size; i += 2) {
        uint32_t code = utf16_unit(file, i, big_endian);
        const uint32_t next = i + 2 < file->size ? utf16_unit(file, i + 2, big_endian) : 0;
        if (code >> 10 == 0x36 && next >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            i += 2;
        } else if (code >> 11 == 0x1b) {
            code = UTF8_REPLACEMENT; /* Half a surrogate pair. */
        }
        end = utf8_put(end, code);
    }
    free(file->data);
    *file = (contents){text, end - text};
    return STATUS_OK;
}

/* With no byte-order mark, UTF-16 shows in the zero halves of the first two characters. */
static bool is_utf16(const contents *file, bool big_endian)
{
    if (file->size >= 2 && utf16_unit(file, 0, big_endian) == 0xfeff)
        return true;
    return file->size >= 4 && utf16_unit(file, 0, big_endian) - 1 < 0x7f &&
           utf16_unit(file, 2, big_endian) - 1 < 0x7f;
}

static int refuse_other_wrappings(const contents *file)
{
    static const char *const packers[][2] = {
        {"BZh", "bzip2"}, {"\xfd\x37zXZ", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"PK\x03\x04", "zip"}};
    for (size_t k = 0; k < sizeof packers / sizeof *packers; k++)
        if (has_mark(file, 0, packers[k][0]))
            return FAIL(STATUS_FORMAT, "the file is packed with %s; unpack it, or use gzip", packers[k][1]);
    if (file->size >= 512 && memcmp(file->data + 257, "ustar", 5) == 0 && file->data[99] == '\0')
        return FAIL(STATUS_FORMAT, "the file is a tar archive; unpack it first");
    if (file->size >= 4 &&
        (memcmp(file->data, "\xff\xfe\0\0", 4) == 0 || memcmp(file->data, "\0\0\xfe\xff", 4) == 0))
        return FAIL(STATUS_FORMAT, "the text is in UTF-32; save it as UTF-8");
    return STATUS_OK;
}

int load_unwrap(contents *file, int64_t max_size)
{
    if (has_mark(file, 0, GZIP_MARK))
        TRY(gunzip(file, max_size));
    TRY(refuse_other_wrappings(file));
    if (is_utf16(file, false))
        TRY(convert_utf16(file, false));
    else if (is_utf16(file, true))
        TRY(convert_utf16(file, true));
    if (has_mark(file, 0, "\xef\xbb\xbf")) {
        file->size -= 3;
        memmove(file->data, file->data + 3, (size_t)file->size + 1);
    }
    return STATUS_OK;
}
