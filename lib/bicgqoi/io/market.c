#include "bicgqoi/io/market.h"

#include "common/memory.h"

#include <inttypes.h>
#include <string.h>

typedef enum {
    GENERAL,
    SYMMETRIC,
    SKEW
} symmetry;

typedef struct {
    bool is_vector, is_array, is_pattern;
    symmetry symmetry;
    int64_t rows, columns, stored;
} header;

void market_skip_comments(input *in)
{
    for (input_skip_space(in); *in->at == '%' || *in->at == '#'; input_skip_space(in))
        input_line(in);
}

static bool take_banner(input *in)
{
    input_skip_space(in);
    const span word = input_word(in);
    return span_equals_any_case(word, "%%MatrixMarket") || span_equals_any_case(word, "%MatrixMarket");
}

bool market_has_banner(const input *in)
{
    input ahead = *in;
    return take_banner(&ahead);
}

/* The third line starts with a type such as RUA, and the fourth with a Fortran format in parentheses. */
int market_refuse_other_formats(const input *in)
{
    input ahead = *in;
    ahead.at = ahead.data;
    input_line(&ahead);
    input_line(&ahead);
    const span type = input_line(&ahead), formats = input_line(&ahead);
    if (type.length > 3 && strchr("RCPIQrcpiq", type.text[0]) && strchr("SUHZRsuhzr", type.text[1]) &&
        strchr("AEae", type.text[2]) && is_blank(type.text[3]) && formats.text[0] == '(')
        return FAIL(STATUS_FORMAT,
                    "%s:1: this is a Harwell-Boeing or Rutherford-Boeing file; convert it to Matrix Market",
                    in->name);
    return STATUS_OK;
}

/* `words` ends in NULL. */
static int read_choice(input *in, const char *what, const char *const *words, int *choice)
{
    const input before = *in;
    const span word = input_word(in);
    for (*choice = 0; words[*choice]; ++*choice)
        if (span_equals_any_case(word, words[*choice]))
            return STATUS_OK;
    return INPUT_EXPECTED(&before, what);
}

static int read_banner(input *in, header *head)
{
    static const char *const objects[] = {"matrix", "vector", NULL};
    static const char *const layouts[] = {"coordinate", "array", NULL};
    static const char *const fields[] = {"complex", "pattern",          "real", "double",
                                         "integer", "unsigned-integer", NULL};
    static const char *const symmetries[] = {"general", "symmetric", "skew-symmetric", "hermitian", NULL};
    static const symmetry meanings[] = {GENERAL, SYMMETRIC, SKEW, SYMMETRIC};

    if (!take_banner(in)) {
        TRY(market_refuse_other_formats(in));
        return INPUT_FAIL(in, STATUS_FORMAT,
                          "no Matrix Market banner: the file must start with a line such as "
                          "\"%%%%MatrixMarket matrix coordinate real general\"");
    }
    int object, layout, field, kind;
    TRY(read_choice(in, "\"matrix\" or \"vector\"", objects, &object));
    TRY(read_choice(in, "\"coordinate\" or \"array\"", layouts, &layout));
    TRY(read_choice(in, "\"real\", \"integer\" or \"pattern\"", fields, &field));
    if (field == 0)
        return INPUT_FAIL(in, STATUS_UNSUPPORTED, "complex entries are not supported");
    TRY(read_choice(in, "\"general\", \"symmetric\" or \"skew-symmetric\"", symmetries, &kind));
    *head = (header){.is_vector = object == 1,
                     .is_array = layout == 1,
                     .is_pattern = field == 1,
                     .symmetry = meanings[kind]};
    if (head->is_array && head->is_pattern)
        return INPUT_FAIL(in, STATUS_FORMAT, "an array cannot be a pattern");
    return input_end_line(in);
}

static int64_t array_length(const header *head)
{
    if (head->symmetry == GENERAL)
        return head->rows * head->columns;
    return head->rows * (head->symmetry == SKEW ? head->rows - 1 : head->rows + 1) / 2;
}

static int read_sizes(input *in, header *head)
{
    market_skip_comments(in);
    head->columns = 1;
    TRY(input_integer(in, "the number of rows", 1, INT32_MAX, &head->rows));
    /* Some writers give a vector array its one column. */
    if (!head->is_vector || (head->is_array && !input_at_line_end(in)))
        TRY(input_integer(in, "the number of columns", 1, head->is_vector ? 1 : INT32_MAX, &head->columns));
    if (head->symmetry != GENERAL && head->rows != head->columns)
        return INPUT_FAIL(in, STATUS_FORMAT, "a %" PRId64 " x %" PRId64 " matrix cannot be %ssymmetric",
                          head->rows, head->columns, head->symmetry == SKEW ? "skew-" : "");
    /* Lis leaves the count out of a vector and lists every entry. */
    if (head->is_array || (head->is_vector && input_at_line_end(in)))
        head->stored = array_length(head);
    else
        TRY(input_integer(in, "the number of entries", 0, INT64_MAX, &head->stored));
    const int words = (head->is_array ? 0 : head->is_vector ? 1 : 2) + !head->is_pattern;
    TRY(input_require_room(in, "entries", head->stored, 2 * words));
    return input_end_line(in);
}

static int find_entry(input *in, const header *head, const entry_list *entries)
{
    market_skip_comments(in);
    if (input_at_end(in))
        return INPUT_FAIL(in, STATUS_FORMAT,
                          "the file ends after %" PRId64 " of its %" PRId64 " entries; is it truncated?",
                          entries->count, head->stored);
    return STATUS_OK;
}

static int read_coordinates(input *in, const header *head, entry_list *entries)
{
    while (entries->count < head->stored) {
        int64_t row, column = 1;
        double value = 1;
        TRY(find_entry(in, head, entries));
        TRY(input_integer(in, "a row index", 1, head->rows, &row));
        if (!head->is_vector)
            TRY(input_integer(in, "a column index", 1, head->columns, &column));
        if (!head->is_pattern)
            TRY(input_real(in, "a finite number", &value));
        if (head->symmetry == SKEW && row == column && value != 0)
            return INPUT_FAIL(in, STATUS_FORMAT, "the diagonal of a skew-symmetric matrix must be zero");
        TRY(input_end_line(in));
        entry_list_append(entries, row - 1, column - 1, value);
    }
    return STATUS_OK;
}

/* Column by column; with a symmetry, the lower triangle only. */
static int read_array(input *in, const header *head, entry_list *entries)
{
    for (int64_t column = 0; column < head->columns; column++) {
        const int64_t first = head->symmetry == GENERAL ? 0 : column + (head->symmetry == SKEW);
        for (int64_t row = first; row < head->rows; row++) {
            double value;
            TRY(find_entry(in, head, entries));
            TRY(input_real(in, "a finite number", &value));
            entry_list_append(entries, row, column, value);
        }
    }
    return STATUS_OK;
}

static int compare_keys(const void *left, const void *right)
{
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static int64_t key_of(int32_t row, int32_t column)
{
    return (int64_t)row << 32 | column;
}

/* Either triangle may hold an entry. If both do, mirroring would double it. */
static int refuse_mirror_pairs(const input *in, const entry_list *entries)
{
    int64_t *upper, upper_count = 0;
    TRY(ALLOCATE(upper, entries->count));
    for (int64_t k = 0; k < entries->count; k++)
        if (entries->rows[k] < entries->columns[k])
            upper[upper_count++] = key_of(entries->rows[k], entries->columns[k]);
    qsort(upper, (size_t)upper_count, sizeof *upper, compare_keys);
    int status = STATUS_OK;
    for (int64_t k = 0; k < entries->count && status == STATUS_OK; k++) {
        const int32_t i = entries->rows[k], j = entries->columns[k];
        const int64_t mirror = key_of(j, i);
        if (i > j && bsearch(&mirror, upper, (size_t)upper_count, sizeof *upper, compare_keys))
            status =
                FAIL(STATUS_FORMAT,
                     "%s:1: the banner says that one triangle is stored, but (%d, %d) and (%d, %d) both are; "
                     "declare the matrix \"general\"",
                     in->name, i + 1, j + 1, j + 1, i + 1);
    }
    free(upper);
    return status;
}

static int mirror_triangle(const input *in, const header *head, entry_list *entries)
{
    bool has_lower = false, has_upper = false;
    for (int64_t k = 0; k < head->stored; k++) {
        has_lower |= entries->rows[k] > entries->columns[k];
        has_upper |= entries->rows[k] < entries->columns[k];
    }
    if (has_lower && has_upper)
        TRY(refuse_mirror_pairs(in, entries));
    const double sign = head->symmetry == SKEW ? -1 : 1;
    for (int64_t k = 0; k < head->stored; k++)
        if (entries->rows[k] != entries->columns[k])
            entry_list_append(entries, entries->columns[k], entries->rows[k], sign * entries->values[k]);
    return STATUS_OK;
}

int market_read(input *in, entry_list *entries)
{
    *entries = (entry_list){0};
    header head;
    TRY(read_banner(in, &head));
    TRY(read_sizes(in, &head));
    entries->row_count = (int32_t)head.rows;
    entries->column_count = (int32_t)head.columns;
    const int64_t capacity = head.symmetry == GENERAL ? head.stored : 2 * head.stored;
    TRY(ALLOCATE(entries->rows, capacity));
    TRY(ALLOCATE(entries->columns, capacity));
    TRY(ALLOCATE(entries->values, capacity));
    TRY(head.is_array ? read_array(in, &head, entries) : read_coordinates(in, &head, entries));
    market_skip_comments(in);
    if (!input_at_end(in))
        return INPUT_FAIL(in, STATUS_FORMAT,
                          "the file goes on after the %" PRId64 " entries that its header promises",
                          head.stored);
    return head.symmetry == GENERAL ? STATUS_OK : mirror_triangle(in, &head, entries);
}

void entry_list_release(entry_list *entries)
{
    free(entries->rows);
    free(entries->columns);
    free(entries->values);
    *entries = (entry_list){0};
}
