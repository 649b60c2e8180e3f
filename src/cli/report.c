#include "cli/report.h"

#include "common/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    KEY_WIDTH = 18,
    INLINE_DEPTH = 3 /* From here on, items share a line. */
};

static void print_escaped(const char *text, bool is_json)
{
    while (*text) {
        const uint32_t code = utf8_take(&text);
        char bytes[UTF8_MAX_BYTES];
        if (code < ' ' || code == 0x7f)
            printf("\\u%04x", (unsigned)code);
        else if (is_json && (code == '"' || code == '\\'))
            printf("\\%c", (char)code);
        else
            fwrite(bytes, 1, (size_t)(utf8_put(bytes, code) - bytes), stdout);
    }
}

static void begin_item(report *out, const char *key)
{
    if (out->has_items && (out->is_json || out->depth > 1))
        fputs(out->is_json && out->depth < INLINE_DEPTH ? "," : ", ", stdout);
    if (out->is_json && out->depth < INLINE_DEPTH)
        printf("\n%*s", 2 * out->depth, "");
    if (out->is_json && key)
        printf("\"%s\": ", key);
    else if (out->depth == 1)
        printf("%s%-*s ", out->has_items ? "\n" : "", KEY_WIDTH, key);
    else if (key)
        printf("%s ", key);
    out->has_items = true;
}

report report_begin(bool is_json)
{
    if (is_json)
        putchar('{');
    return (report){.is_json = is_json, .depth = 1};
}

void report_end(report *out)
{
    puts(out->is_json ? "\n}" : "");
    fflush(stdout);
}

void report_real(report *out, const char *key, double value, int digits)
{
    begin_item(out, key);
    if (out->is_json && !isfinite(value))
        fputs("null", stdout);
    else
        printf("%.*g", out->is_json ? 17 : digits, value);
}

void report_reals(report *out, const char *key, int count, const double *values, int digits)
{
    report_open(out, key, '[');
    for (int k = 0; k < count; k++)
        report_real(out, NULL, values[k], digits);
    report_close(out, ']');
}

void report_integer(report *out, const char *key, int64_t value)
{
    begin_item(out, key);
    printf("%" PRId64, value);
}

void report_truth(report *out, const char *key, bool value)
{
    static const char *const words[2][2] = {{"no", "yes"}, {"false", "true"}};
    begin_item(out, key);
    fputs(words[out->is_json][value], stdout);
}

void report_text(report *out, const char *key, const char *value)
{
    begin_item(out, key);
    if (!value) {
        fputs(out->is_json ? "null" : "-", stdout);
        return;
    }
    const char *quote = out->is_json ? "\"" : "";
    fputs(quote, stdout);
    print_escaped(value, out->is_json);
    fputs(quote, stdout);
}

void report_open(report *out, const char *key, char bracket)
{
    begin_item(out, key);
    if (out->is_json || out->depth > 1)
        putchar(bracket);
    out->depth++;
    out->has_items = false;
}

void report_close(report *out, char bracket)
{
    out->depth--;
    if (out->is_json && out->has_items && out->depth + 1 < INLINE_DEPTH)
        printf("\n%*s", 2 * out->depth, "");
    if (out->is_json || out->depth > 1)
        putchar(bracket);
    out->has_items = true;
}
