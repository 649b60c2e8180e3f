#include "cli/options.h"

#include "cli/warnings.h"
#include "common/memory.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum {
    HELP_INDENT = 26,
    HELP_WIDTH = 80
};

/* Continue a line at `column`, wrapping at blanks; returns the column reached. */
static int print_wrapped(int column, const char *text)
{
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column + 1 + length >= HELP_WIDTH)
            column = printf("\n%*s", HELP_INDENT - 1, "") - 1;
        column += printf(" %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    return column;
}

static void print_option(const option *entry)
{
    int column = printf("  --%s %s", entry->name, entry->placeholder ? entry->placeholder : "");
    if (column < HELP_INDENT)
        column += printf("%*s", HELP_INDENT - 1 - column, "");
    column = print_wrapped(column, entry->help);
    if (entry->names)
        print_wrapped(column, name_list_of(entry->names).text);
    putchar('\n');
}

static void print_help(const program *self)
{
    printf("%s\nOptions:\n", self->usage);
    for (const option *entry = self->options; entry->name; entry++)
        print_option(entry);
    print_option(&(option){.name = "help", .help = "Show this text"});
    print_option(&(option){.name = "version", .help = "Show the version"});
    printf("\n%s\nExit status: 0 converged, 1 did not converge, 2 bad input or usage.\n", self->epilogue);
}

static int store(const option *entry, const char *text)
{
    if (entry->text) {
        *entry->text = text;
        return STATUS_OK;
    }
    if (entry->list) {
        TRY(RESERVE(entry->list->items, entry->list->capacity, entry->list->count + 1));
        entry->list->items[entry->list->count++] = text;
        return STATUS_OK;
    }
    if (entry->choice)
        return parse_choice(text, entry->names, entry->choice);
    double value;
    TRY(parse_real(text, &value));
    if (entry->positive) {
        REQUIRE(value > 0, "%s is not positive", text);
        *entry->positive = value;
        return STATUS_OK;
    }
    int64_t whole;
    TRY(whole_number(value, entry->least, INT_MAX, &whole));
    *entry->count = (int)whole;
    return STATUS_OK;
}

static bool has_two_dashes(const char *argument)
{
    return strncmp(argument, "--", 2) == 0;
}

/* Reads "--name", "--name=value" or "--name value", and leaves *cursor on the last word that it used. */
static int take_option(const program *self, char ***cursor)
{
    const char *argument = **cursor;
    const span name = {argument + 2, (int64_t)strcspn(argument + 2, "=")};
    const option *entry = self->options;
    while (entry->name && !(has_two_dashes(argument) && span_equals(name, entry->name)))
        entry++;
    REQUIRE(entry->name, "unknown option %s; see %s --help", argument, self->name);
    const char *value = name.text[name.length] == '=' ? name.text + name.length + 1 : NULL;
    if (entry->flag) {
        REQUIRE(!value, "--%s takes no value", entry->name);
        *entry->flag = true;
        return STATUS_OK;
    }
    if (!value && (*cursor)[1] && !has_two_dashes((*cursor)[1]))
        value = *++*cursor;
    REQUIRE(value && *value, "--%s needs a value: --%s %s", entry->name, entry->name, entry->placeholder);
    const int status = store(entry, value);
    return status == STATUS_OK ? status : FAIL_AT(status, "--%s", entry->name);
}

int program_parse(const program *self, int argc, char **argv, const char **operand)
{
    warnings_begin(self->name);
    const char *found = *operand = NULL;
    bool options_ended = false;
    for (char **cursor = argv + 1; cursor < argv + argc; cursor++) {
        const char *argument = *cursor;
        if (options_ended || argument[0] != '-' || argument[1] == '\0') {
            REQUIRE(!found, "one %s is enough, but both %s and %s were given", self->operand, found,
                    argument);
            found = argument;
        } else if (strcmp(argument, "--") == 0) {
            options_ended = true;
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            print_help(self);
            return STATUS_OK;
        } else if (strcmp(argument, "--version") == 0) {
            printf("%s %s\n", self->name, self->version);
            return STATUS_OK;
        } else {
            TRY(take_option(self, &cursor));
        }
    }
    REQUIRE(found, "no %s was given; see %s --help", self->operand, self->name);
    *operand = strcmp(found, "-") == 0 ? "/dev/stdin" : found;
    return STATUS_OK;
}

int program_finish(const program *self, int status, bool converged)
{
    warnings_end();
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == STATUS_OK)
        status = FAIL_SYSTEM(errno, "cannot write the standard output");
    if (status == STATUS_OK)
        return converged ? EXIT_CONVERGED : EXIT_NOT_CONVERGED;
    fprintf(stderr, "%s: %s\n", self->name, message_get());
    return EXIT_BAD_INPUT;
}
