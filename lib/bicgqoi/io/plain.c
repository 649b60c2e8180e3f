/*
 * Numbers may be in quotes. Blanks, a comma or a semicolon part them, and any of those may end a line.
 *
 * "1,5" is two numbers to some writers and one to others. It is read as two only if the file shows that its
 * commas are not decimal ones, and is refused otherwise.
 */
#include "bicgqoi/io/plain.h"

#include "common/memory.h"
#include "common/number.h"

#include <math.h>

typedef struct {
    input *in;
    bool one_column, commas_separate;
    entry_list *entries;
    int64_t capacity[3];
} table;

static bool is_separator(char c)
{
    return c == ',' || c == ';';
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* A file with decimal commas has no decimal point, and no two commas within a run of digits. */
static bool rules_out_decimal_commas(input in)
{
    for (market_skip_comments(&in); !input_at_end(&in); market_skip_comments(&in)) {
        const span word = input_word(&in);
        int commas = 0;
        for (const char *at = word.text; at < in.at; at++) {
            commas = *at == ';' || *at == '"' ? 0 : commas + (*at == ',' && is_digit(at[1]));
            if (*at == '.' || commas == 2)
                return true;
        }
    }
    return false;
}

static int read_number(const table *reading, double *value)
{
    input *in = reading->in;
    input ahead = *in;
    const bool quoted = *in->at == '"' || *in->at == '\'';
    ahead.at += quoted;
    input_skip_blanks(&ahead);
    ahead.at = number_parse_real(ahead.at, value);
    if (ahead.at && quoted) {
        input_skip_blanks(&ahead);
        ahead.at = *ahead.at == *in->at ? ahead.at + 1 : NULL;
    }
    const char *end = ahead.at;
    if (!end || !(is_separator(*end) || is_blank(*end) || input_at_line_end(&ahead)) ||
        (*end == ',' && is_digit(end[1]) && !quoted && !reading->commas_separate))
        return INPUT_EXPECTED(in, "a finite number");
    if (isinf(*value))
        return INPUT_FAIL(in, STATUS_FORMAT, "%s is too large for double precision",
                          span_show((span){in->at, end - in->at}).text);
    in->at = end;
    return STATUS_OK;
}

/* True if nothing but separators is left of the line, and then passes them. */
static bool pass_empty_rest(input *in)
{
    input ahead = *in;
    while (!input_at_line_end(&ahead) && is_separator(*ahead.at))
        ahead.at++;
    if (!input_at_line_end(&ahead))
        return false;
    *in = ahead;
    return true;
}

static int append(table *reading, int32_t column, double value)
{
    entry_list *entries = reading->entries;
    if (entries->row_count == INT32_MAX || column == INT32_MAX)
        return INPUT_FAIL(reading->in, STATUS_LIMIT, "the table has too many rows or columns");
    TRY(RESERVE(entries->rows, reading->capacity[0], entries->count + 1));
    TRY(RESERVE(entries->columns, reading->capacity[1], entries->count + 1));
    TRY(RESERVE(entries->values, reading->capacity[2], entries->count + 1));
    entry_list_append(entries, entries->row_count, column, value);
    return STATUS_OK;
}

static int read_row(table *reading)
{
    input *in = reading->in;
    entry_list *entries = reading->entries;
    int32_t count = 0;
    for (; !pass_empty_rest(in); count++) {
        input_skip_blanks(in);
        in->at += count > 0 && is_separator(*in->at);
        input_skip_blanks(in);
        if (count > 0 && reading->one_column)
            return INPUT_EXPECTED(in, "one number a line, as the file has no Matrix Market banner");
        double value;
        TRY(read_number(reading, &value));
        TRY(append(reading, count, value));
    }
    if (count == 0)
        return STATUS_OK;
    if (entries->row_count > 0 && count != entries->column_count)
        return INPUT_FAIL(in, STATUS_FORMAT, "this line has %d number%s, but the first has %d", count,
                          count == 1 ? "" : "s", entries->column_count);
    entries->column_count = count;
    entries->row_count++;
    return STATUS_OK;
}

int plain_read(input *in, bool one_column, entry_list *entries)
{
    *entries = (entry_list){.column_count = 1};
    TRY(market_refuse_other_formats(in));
    table reading = {in, one_column, !one_column && rules_out_decimal_commas(*in), entries, {0}};
    for (market_skip_comments(in); !input_at_end(in); market_skip_comments(in))
        TRY(read_row(&reading));
    return STATUS_OK;
}
