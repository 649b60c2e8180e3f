/*
 * The one reader of input files: a cursor over the whole contents, for text and for binary data within it.
 *
 * The file may be gzipped, UTF-16 or marked as UTF-8, and its lines may end in LF, CRLF or CR. Only
 * input_skip_space and the functions named for lines pass a line end. Every message starts "name:line: ".
 */
#ifndef COMMON_INPUT_H
#define COMMON_INPUT_H

#include "common/status.h"

#include <stdbool.h>
#include <stdint.h>

/* Text that is pasted from documents often has these for blanks. */
#define NO_BREAK_SPACE "\xc2\xa0"

/* To look ahead, save `at` and put it back. */
typedef struct {
    const char *name; /* Borrowed. */
    char *data;
    const char *at;
    const char *end; /* Points to a zero. */
    bool binary;     /* Set it where lines mean nothing; messages then start "name: byte N: ". */
} input;

/* A piece of the contents, not terminated. Print it with "%s" and span_show(piece).text. */
typedef struct {
    const char *text;
    int64_t length;
} span;

typedef struct {
    char text[72];
} span_display;

span span_of(const char *text);
bool span_equals(span piece, const char *text);
bool span_equals_any_case(span piece, const char *text);

/* Shortened, with '?' for control characters. */
span_display span_show(span piece);

/* On failure there is nothing to close, though closing is harmless. */
int input_open(input *in, const char *path);
int input_open_at_most(input *in, const char *path, int64_t max_size); /* In bytes, once unpacked. */
int input_open_bytes(input *in, const char *name, const void *bytes, int64_t size);
void input_close(input *in);

/* Counts from the start of the file, so it is for messages and not for loops. */
int64_t input_line_number(const input *in);

/* Put "name:line: " in front of this thread's message. */
void input_locate(const input *in);
#define INPUT_FAIL(in, status, ...) (message_set(__VA_ARGS__), input_locate(in), (status))

/* Set the message "expected <what>, found <the next word>". */
void input_report_expected(const input *in, const char *what);
#define INPUT_EXPECTED(in, what) (input_report_expected((in), (what)), STATUS_FORMAT)

static inline int64_t input_remaining(const input *in)
{
    return in->end - in->at;
}

static inline bool input_at_end(const input *in)
{
    return in->at == in->end;
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static inline void input_skip_blanks(input *in)
{
    while (is_blank(*in->at))
        in->at++;
}

/* Skip blanks and line ends. */
static inline void input_skip_space(input *in)
{
    while (is_blank(*in->at) || is_line_end(*in->at))
        in->at++;
}

/* Skip blanks; true at the end of the line or of the file. */
static inline bool input_at_line_end(input *in)
{
    input_skip_blanks(in);
    return is_line_end(*in->at) || input_at_end(in);
}

/* The next word of this line; empty at its end. */
span input_word(input *in);

/* The rest of this line without outer blanks. Moves to the next line. */
span input_line(input *in);

/* Move to the next line; it is an error if anything but blanks is left on this one. */
int input_end_line(input *in);

/* The next word of this line as a number. `what` completes "expected ...", as in "a row index". */
int input_integer(input *in, const char *what, int64_t low, int64_t high, int64_t *value);
int input_real(input *in, const char *what, double *value); /* Finite. */

/* Copy the next `size` bytes as they are, or skip them if `bytes` is NULL. */
int input_bytes(input *in, const char *what, void *bytes, int64_t size);

/*
 * Refuse a header that promises `count` items ("nodes") of at least `size` bytes each, separators included,
 * if the rest of the file is too short for them. Call it before allocating.
 */
int input_require_room(const input *in, const char *items, int64_t count, int64_t size);

#endif
