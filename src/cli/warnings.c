#include "cli/warnings.h"

#include "common/format.h"
#include "common/memory.h"

#include <stdio.h>

static struct {
    const char *program_name;
    char (*texts)[MESSAGE_CAPACITY];
    int64_t count, capacity;
} kept = {.program_name = ""};

void warnings_begin(const char *program_name)
{
    kept.program_name = program_name;
}

void warnings_end(void)
{
    free(kept.texts);
    kept.texts = NULL;
    kept.count = kept.capacity = 0;
}

int warn(const char *format, ...)
{
    TRY(RESERVE(kept.texts, kept.capacity, kept.count + 1));
    char *text = kept.texts[kept.count++];
    va_list arguments;
    va_start(arguments, format);
    format_text_list(text, MESSAGE_CAPACITY, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s: warning: %s\n", kept.program_name, text);
    return STATUS_OK;
}

void report_warnings(report *out)
{
    if (!out->is_json)
        return;
    report_open(out, "warnings", '[');
    for (int64_t k = 0; k < kept.count; k++)
        report_text(out, NULL, kept.texts[k]);
    report_close(out, ']');
}
