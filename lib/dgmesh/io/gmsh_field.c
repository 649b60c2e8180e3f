/* The numbers of a Gmsh file, as text or as binary data of either byte order. */
#include "dgmesh/io/gmsh.h"

#include <inttypes.h>
#include <math.h>

static int read_binary(gmsh_file *file, const char *what, void *value, int size)
{
    TRY(input_bytes(&file->in, what, value, size));
    unsigned char *bytes = value;
    for (int i = 0; file->swapped && i < size / 2; i++) {
        const unsigned char byte = bytes[i];
        bytes[i] = bytes[size - 1 - i];
        bytes[size - 1 - i] = byte;
    }
    return STATUS_OK;
}

static int check_range(gmsh_file *file, const char *what, int64_t low, int64_t high, int64_t value, int size)
{
    if (value >= low && value <= high)
        return STATUS_OK;
    file->in.at -= size;
    return INPUT_FAIL(&file->in, STATUS_FORMAT, "expected %s in %" PRId64 "..%" PRId64 ", found %" PRId64,
                      what, low, high, value);
}

int gmsh_int(gmsh_file *file, const char *what, int64_t low, int64_t high, int64_t *value)
{
    if (!file->binary)
        return input_integer(&file->in, what, low, high, value);
    int32_t narrow;
    TRY(read_binary(file, what, &narrow, sizeof narrow));
    *value = narrow;
    return check_range(file, what, low, high, narrow, sizeof narrow);
}

int gmsh_size(gmsh_file *file, const char *what, int64_t *value)
{
    const int64_t limit = INT64_C(1) << 59;
    if (!file->binary || file->size_bytes == 4)
        return gmsh_int(file, what, 0, limit, value);
    TRY(read_binary(file, what, value, sizeof *value));
    return check_range(file, what, 0, limit, *value, sizeof *value);
}

int gmsh_real(gmsh_file *file, const char *what, double *value)
{
    if (!file->binary)
        return input_real(&file->in, what, value);
    TRY(read_binary(file, what, value, sizeof *value));
    if (isfinite(*value))
        return STATUS_OK;
    file->in.at -= sizeof *value;
    return INPUT_FAIL(&file->in, STATUS_FORMAT, "expected %s, found %g", what, *value);
}

/* They are not parsed, since the bounding box or the range of tags of an empty set may be anything. */
int gmsh_skip(gmsh_file *file, const char *what, int64_t count, int binary_size)
{
    if (file->binary)
        return input_bytes(&file->in, what, NULL, count * binary_size);
    for (int64_t i = 0; i < count; i++)
        if (input_word(&file->in).length == 0)
            return INPUT_EXPECTED(&file->in, what);
    return STATUS_OK;
}

int gmsh_end_record(gmsh_file *file)
{
    if (file->binary)
        return STATUS_OK;
    TRY(input_end_line(&file->in));
    input_skip_space(&file->in);
    return STATUS_OK;
}

int gmsh_require_room(const gmsh_file *file, const char *items, int64_t count, int fields)
{
    return input_require_room(&file->in, items, count, fields * (file->binary ? 4 : 2));
}
