/*
 * Results on the standard output: one JSON object, or the same keys and values as lines of text.
 *
 * Within a list, keys are NULL.
 */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool is_json;
    int depth;
    bool has_items; /* At the present depth. */
} report;

report report_begin(bool is_json);
void report_end(report *out);

/* JSON has 17 significant digits, and null for what is not finite. Text has `digits`. */
void report_real(report *out, const char *key, double value, int digits);
void report_reals(report *out, const char *key, int count, const double *values, int digits); /* A list. */
void report_integer(report *out, const char *key, int64_t value);
void report_truth(report *out, const char *key, bool value);
void report_text(report *out, const char *key, const char *value); /* NULL is null. */

/* `bracket` is '[' or '{' to open, and ']' or '}' to close. */
void report_open(report *out, const char *key, char bracket);
void report_close(report *out, char bracket);

#endif
