#include "common/input.h"

#include "common/load.h"
#include "common/memory.h"
#include "common/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

span span_of(const char *text)
{
    return (span){text, (int64_t)strlen(text)};
}

bool span_equals(span piece, const char *text)
{
    return strlen(text) == (size_t)piece.length && memcmp(piece.text, text, (size_t)piece.length) == 0;
}

/* tolower would follow the locale. */
static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool span_equals_any_case(span piece, const char *text)
{
    if (strlen(text) != (size_t)piece.length)
        return false;
    for (int64_t i = 0; i < piece.length; i++)
        if (lower_case(piece.text[i]) != lower_case(text[i]))
            return false;
    return true;
}

span_display span_show(span piece)
{
    span_display shown = {{0}};
    const int64_t limit = (int64_t)(sizeof shown.text - sizeof "...");
    for (int64_t i = 0; i < piece.length && i < limit; i++) {
        const bool is_control = (unsigned char)piece.text[i] < ' ' || piece.text[i] == 0x7f;
        shown.text[i] = is_control ? '?' : piece.text[i];
    }
    if (piece.length > limit)
        memcpy(shown.text + limit, "...", sizeof "...");
    return shown;
}

/* Takes over `file`, which was obtained with `status`. */
static int start(input *in, const char *name, contents *file, int64_t max_size, int status)
{
    *in = (input){.name = name};
    if (status == STATUS_OK)
        status = load_unwrap(file, max_size);
    if (status != STATUS_OK) {
        free(file->data);
        return FAIL_AT(status, "%s", name);
    }
    in->at = in->data = file->data;
    in->end = file->data + file->size;
    return STATUS_OK;
}

int input_open_at_most(input *in, const char *path, int64_t max_size)
{
    contents file;
    const int status = load_file(&file, path, max_size);
    return start(in, path, &file, max_size, status);
}

int input_open(input *in, const char *path)
{
    return input_open_at_most(in, path, INT64_MAX);
}

int input_open_bytes(input *in, const char *name, const void *bytes, int64_t size)
{
    contents file = {.size = size};
    const int status = ALLOCATE(file.data, size + 1);
    if (status == STATUS_OK && size > 0)
        memcpy(file.data, bytes, (size_t)size);
    return start(in, name, &file, INT64_MAX, status);
}

void input_close(input *in)
{
    free(in->data);
    *in = (input){0};
}

int64_t input_line_number(const input *in)
{
    /* The end of the file belongs to its last line. */
    const char *last = input_at_end(in) && in->at > in->data ? in->at - 1 : in->at;
    int64_t line = 1;
    for (const char *at = in->data; at < last; at++)
        line += at[0] == '\n' || (at[0] == '\r' && at[1] != '\n');
    return line;
}

void input_locate(const input *in)
{
    if (in->binary)
        message_locate("%s: byte %td", in->name, in->at - in->data);
    else
        message_locate("%s:%" PRId64, in->name, input_line_number(in));
}

static bool ends_word(const input *in, const char *at)
{
    return is_blank(*at) || is_line_end(*at) || at == in->end;
}

span input_word(input *in)
{
    input_skip_blanks(in);
    const char *begin = in->at;
    while (!ends_word(in, in->at))
        in->at++;
    return (span){begin, in->at - begin};
}

static bool has_decimal_comma(span word)
{
    int64_t whole;
    const char *comma = number_parse_integer(word.text, &whole);
    return comma && comma[0] == ',' && comma[1] >= '0' && comma[1] <= '9';
}

void input_report_expected(const input *in, const char *what)
{
    input ahead = *in;
    const span word = input_word(&ahead);
    input_skip_space(&ahead);
    if (word.length > 0)
        message_set("expected %s, found \"%s\"%s", what, span_show(word).text,
                    has_decimal_comma(word) ? "; write decimals with a point, and blanks between numbers"
                                            : "");
    else if (input_at_end(&ahead))
        message_set("expected %s, found the end of the file; is it truncated?", what);
    else
        message_set("expected %s, found the end of the line", what);
    input_locate(in);
}

static void pass_line_end(input *in)
{
    in->at += *in->at == '\r';
    in->at += *in->at == '\n';
}

span input_line(input *in)
{
    input_skip_blanks(in);
    span line = {in->at, 0};
    while (!input_at_end(in) && !is_line_end(*in->at))
        if (!is_blank(*in->at++))
            line.length = in->at - line.text;
    pass_line_end(in);
    return line;
}

int input_end_line(input *in)
{
    if (!input_at_line_end(in))
        return INPUT_EXPECTED(in, "the end of the line");
    pass_line_end(in);
    return STATUS_OK;
}

int input_integer(input *in, const char *what, int64_t low, int64_t high, int64_t *value)
{
    input_skip_blanks(in);
    const char *end = number_parse_integer(in->at, value);
    if (!end || !ends_word(in, end))
        return INPUT_EXPECTED(in, what);
    if (*value < low || *value > high)
        return INPUT_FAIL(in, STATUS_FORMAT, "expected %s in %" PRId64 "..%" PRId64 ", found %" PRId64, what,
                          low, high, *value);
    in->at = end;
    return STATUS_OK;
}

int input_real(input *in, const char *what, double *value)
{
    input_skip_blanks(in);
    const char *end = number_parse_real(in->at, value);
    if (!end || !ends_word(in, end))
        return INPUT_EXPECTED(in, what);
    if (isinf(*value))
        return INPUT_FAIL(in, STATUS_FORMAT, "%s is too large for double precision",
                          span_show((span){in->at, end - in->at}).text);
    in->at = end;
    return STATUS_OK;
}

int input_bytes(input *in, const char *what, void *bytes, int64_t size)
{
    if (size < 0 || size > input_remaining(in))
        return INPUT_FAIL(in, STATUS_FORMAT, "the file ends within %s; is it truncated?", what);
    if (bytes)
        memcpy(bytes, in->at, (size_t)size);
    in->at += size;
    return STATUS_OK;
}

int input_require_room(const input *in, const char *items, int64_t count, int64_t size)
{
    /* The last item needs no separator. */
    if (count < 0 || count > (input_remaining(in) + 1) / size)
        return INPUT_FAIL(in, STATUS_FORMAT,
                          "the header promises %" PRId64 " %s, but only %" PRId64
                          " bytes follow; is the file truncated?",
                          count, items, input_remaining(in));
    return STATUS_OK;
}
