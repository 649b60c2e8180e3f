/*
 * Output files that appear whole or not at all.
 *
 * The bytes go to a temporary file beside the target, which output_finish renames. A symbolic link is
 * followed, and a file that is replaced keeps its permissions. Pipes, devices and whatever is the standard
 * output or error are written directly. A name that ends in ".gz" is compressed.
 *
 *     output *out;
 *     TRY(output_open(&out, path));
 *     return output_finish(out, write_body(out, ...));
 */
#ifndef COMMON_OUTPUT_H
#define COMMON_OUTPUT_H

#include "common/status.h"

#include <stdint.h>

typedef struct output output;

/* `path` is borrowed until output_finish. */
int output_open(output **out, const char *path);

/* A failure to write is remembered for output_finish, so these need no checks. */
void output_bytes(output *out, const void *bytes, int64_t size);
void output_text(output *out, const char *text);
void output_format(output *out, const char *format, ...) PRINTF_LIKE(2, 3); /* In the C locale. */

/* A comma, and the value with 17 digits unless it is NaN. */
void output_csv_field(output *out, double value);

/*
 * Release `out`. If `status` is STATUS_OK and all was written, the file takes its place. Otherwise what was
 * there before stays, and the result is `status` or the failure to write.
 */
int output_finish(output *out, int status);

/* Fail as output_open would, and touch nothing. For programs, before a long computation. */
int output_check(const char *path);

#endif
