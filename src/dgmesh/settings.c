/*
 * inih tells comments, keys, values and continuation lines apart. Its limits are fixed when it is compiled:
 * 200 bytes for a line and 50 for a section's name. So it is shown only the head of each line, values are
 * completed from the line itself, and headers are read here, which also keeps sections that have no keys.
 */
#include "settings.h"

#include "cli/values.h"
#include "common/memory.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

enum {
    MAX_FILE_SIZE = 1 << 24,
    MAX_SECTIONS = 10000,
    MAX_KEYS = 1001, /* One more than the parameters, so that --set can replace the last. */
    MAX_VALUE_LENGTH = 1 << 16
};

typedef struct {
    settings *all;
    input in;
    origin here;
    span line;        /* Without its indent and its comment. */
    int indent;       /* In bytes. */
    bool continues;   /* The line belongs to the value above. */
    int value_line;   /* The last line of that value; 0 at the start of a section. */
    const char *head; /* Where inih has the start of `line`. */
    int status;
} reader;

static place_text origin_place(origin place)
{
    place_text shown;
    if (place.line == 0)
        snprintf(shown.text, sizeof shown.text, "--set %s", span_show(span_of(place.source)).text);
    else
        snprintf(shown.text, sizeof shown.text, "%s:%d", place.source, place.line);
    return shown;
}

place_text setting_place(const setting *item)
{
    place_text shown = origin_place(item->origin);
    const size_t used = strlen(shown.text);
    snprintf(shown.text + used, sizeof shown.text - used, ": %s", item->key);
    return shown;
}

int origin_blame(origin place, int status)
{
    return status == STATUS_OK ? status : FAIL_AT(status, "%s", origin_place(place).text);
}

int setting_blame(const setting *item, int status)
{
    return status == STATUS_OK ? status : FAIL_AT(status, "%s", setting_place(item).text);
}

int setting_blame_position(const setting *item, int position, int status)
{
    if (status == STATUS_OK || position < 0)
        return setting_blame(item, status);
    message_set("%s, %s", item->key, message_get());
    if (item->origin.line == 0)
        return origin_blame(item->origin, status);
    int line = item->origin.line, column = item->column;
    for (int i = 0; i < position; i++) {
        line += item->value[i] == '\n';
        column = item->value[i] == '\n' ? 1 : column + 1;
    }
    return FAIL_AT(status, "%s:%d:%d", item->origin.source, line, column);
}

bool section_names_its_keys(const section *part)
{
    return strcmp(part->kind, "parameters") == 0;
}

section *settings_find(const settings *all, const char *kind, const char *name)
{
    for (int64_t k = 0; k < all->count; k++)
        if (strcmp(all->sections[k].name, name) == 0 && strcmp(all->sections[k].kind, kind) == 0)
            return &all->sections[k];
    return NULL;
}

const section *settings_next(const settings *all, const char *kind, const section *previous)
{
    const bool names_groups = strcmp(kind, "region") == 0 || strcmp(kind, "boundary") == 0;
    const section *first = names_groups ? settings_find(all, kind, "all") : NULL;
    if (!previous && first)
        return first;
    const bool starts_over = !previous || previous == first;
    for (int64_t k = starts_over ? 0 : previous - all->sections + 1; k < all->count; k++)
        if (strcmp(all->sections[k].kind, kind) == 0 && &all->sections[k] != first)
            return &all->sections[k];
    return NULL;
}

static bool is_name_part(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; (at = strstr(at, word)); at++)
        if ((at == text || !is_name_part(at[-1])) && !is_name_part(at[strlen(word)]))
            return true;
    return false;
}

bool settings_mention(const settings *all, const char *name)
{
    for (const section *part = all->sections; part < all->sections + all->count; part++)
        for (int64_t k = 0; k < part->count; k++)
            if (has_word(part->settings[k].value, name))
                return true;
    return false;
}

static setting *find_key(const section *part, span key)
{
    for (int64_t k = 0; part && k < part->count; k++)
        if ((section_names_its_keys(part) ? span_equals : span_equals_any_case)(key, part->settings[k].key))
            return &part->settings[k];
    return NULL;
}

setting *section_find(const section *part, const char *key)
{
    return find_key(part, span_of(key));
}

static bool is_no_break_space(const char *at, const char *end)
{
    return end - at >= 2 && memcmp(at, NO_BREAK_SPACE, 2) == 0;
}

static span between(const char *begin, const char *end)
{
    while (begin < end && (is_blank(*begin) || is_no_break_space(begin, end)))
        begin += is_blank(*begin) ? 1 : 2;
    while (begin < end && (is_blank(end[-1]) || (end - begin >= 2 && is_no_break_space(end - 2, end))))
        end -= is_blank(end[-1]) ? 1 : 2;
    return (span){begin, end - begin};
}

static span unquoted(span piece)
{
    const bool is_quoted =
        piece.length >= 2 && (piece.text[0] == '"' || piece.text[0] == '\'') &&
        memchr(piece.text + 1, piece.text[0], (size_t)piece.length - 1) == piece.text + piece.length - 1;
    return is_quoted ? (span){piece.text + 1, piece.length - 2} : piece;
}

static int copy_text(char **copy, span piece)
{
    TRY(ALLOCATE(*copy, piece.length + 1));
    memcpy(*copy, piece.text, (size_t)piece.length);
    return STATUS_OK;
}

static int copy_in_lower_case(char **copy, span piece)
{
    TRY(copy_text(copy, piece));
    for (char *at = *copy; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return STATUS_OK;
}

static void release_setting(setting *item)
{
    free(item->key);
    free(item->value);
}

void section_remove(section *part, setting *item)
{
    release_setting(item);
    part->count--;
    memmove(item, item + 1, (size_t)(part->settings + part->count - item) * sizeof *item);
}

static void release_section(section *part)
{
    for (int64_t k = 0; k < part->count; k++)
        release_setting(&part->settings[k]);
    free(part->settings);
    free(part->kind);
    free(part->name);
}

void settings_release(settings *all)
{
    for (int64_t k = 0; k < all->count; k++)
        release_section(&all->sections[k]);
    free(all->sections);
    *all = (settings){0};
}

/* Find or add the section that `title` names: a kind, then perhaps a separator and a name. */
static int open_section(settings *all, span title, origin place, section **part)
{
    if (all->count == MAX_SECTIONS)
        return FAIL(STATUS_LIMIT, "a problem has at most %d sections", MAX_SECTIONS);
    TRY(RESERVE(all->sections, all->capacity, all->count + 1));
    const char *end = title.text + title.length, *gap = title.text;
    while (gap < end && !is_blank(*gap) && *gap != '.')
        gap++;
    section *added = &all->sections[all->count++];
    *added = (section){.origin = place};
    TRY(copy_in_lower_case(&added->kind, between(title.text, gap)));
    TRY(copy_text(&added->name, unquoted(between(gap + (gap < end), end))));
    *part = settings_find(all, added->kind, added->name);
    if (*part != added)
        release_section(&all->sections[--all->count]);
    return STATUS_OK;
}

static int add_setting(section *part, span key, span value, origin place, int column)
{
    if (part->count == MAX_KEYS)
        return FAIL(STATUS_LIMIT, "a section has at most %d keys", MAX_KEYS);
    TRY(RESERVE(part->settings, part->capacity, part->count + 1));
    const span bare = unquoted(value);
    setting *item = &part->settings[part->count++];
    *item = (setting){.origin = place, .column = column + (int)(bare.text - value.text)};
    TRY((section_names_its_keys(part) ? copy_text : copy_in_lower_case)(&item->key, key));
    return copy_text(&item->value, bare);
}

static int read_header(reader *file)
{
    const char *last = file->line.text + file->line.length - 1;
    if (*last != ']')
        return FAIL(STATUS_FORMAT, "a section's header must end in \"]\"");
    section *part;
    TRY(open_section(file->all, between(file->line.text + 1, last), file->here, &part));
    if (part->origin.line != file->here.line)
        return FAIL(STATUS_FORMAT, "%s appears twice; the first is on line %d", span_show(file->line).text,
                    part->origin.line);
    file->value_line = 0;
    return STATUS_OK;
}

static int continue_value(const reader *file, setting *item)
{
    const size_t length = strlen(item->value), breaks = (size_t)(file->here.line - file->value_line);
    const size_t start = length + breaks + (size_t)file->indent;
    if (start > MAX_VALUE_LENGTH)
        return FAIL(STATUS_LIMIT, "the value of %s is too long", span_show(span_of(item->key)).text);
    char *value;
    TRY(ALLOCATE(value, (int64_t)start + file->line.length + 1));
    memset(value, ' ', start);
    memcpy(value, item->value, length);
    memset(value + length, '\n', breaks);
    memcpy(value + start, file->line.text, (size_t)file->line.length);
    free(item->value);
    item->value = value;
    return STATUS_OK;
}

static int read_pair(const reader *file, span key, const char *value_head)
{
    if (file->all->count == 0)
        return FAIL(STATUS_FORMAT, "\"%s\" comes before the first [section]", span_show(key).text);
    section *part = &file->all->sections[file->all->count - 1];
    if (file->continues)
        return continue_value(file, &part->settings[part->count - 1]);
    const setting *first = find_key(part, key);
    if (first)
        return FAIL(STATUS_FORMAT, "%s appears twice in this section; the first is on line %d",
                    span_show(key).text, first->origin.line);
    const span value =
        between(file->line.text + (value_head - file->head), file->line.text + file->line.length);
    return add_setting(part, key, value, file->here, file->indent + (int)(value.text - file->line.text) + 1);
}

static int on_pair(void *context, const char *title, const char *key, const char *value)
{
    (void)title;
    reader *file = context;
    file->status = origin_blame(file->here, read_pair(file, between(key, key + strlen(key)), value));
    file->value_line = file->here.line;
    return true;
}

/* The end of the quoted name or value that starts at line.text[i], or i. Only a comment or "]" may follow
 * one. */
static int64_t skip_quoted(span line, int64_t i)
{
    const char *at = line.text + i, *end = line.text + line.length;
    if ((*at != '"' && *at != '\'') || i == 0)
        return i;
    const span before = between(line.text, at);
    const bool is_header = line.text[0] == '[';
    if (is_header ? !is_blank(at[-1]) && at[-1] != '.'
                  : before.length == 0 || !strchr("=:", before.text[before.length - 1]))
        return i;
    const char *closing = memchr(at + 1, *at, (size_t)(end - at - 1));
    const span after = between(closing ? closing + 1 : end, end);
    const bool ends_there = after.length == 0 ? !is_header
                            : is_header       ? *after.text == ']'
                                              : strchr(";#", *after.text) != NULL;
    return closing && ends_there ? closing - line.text : i;
}

static span without_comment(span line)
{
    for (int64_t i = 0; i < line.length; i = skip_quoted(line, i) + 1)
        if ((line.text[i] == ';' || line.text[i] == '#') &&
            (i == 0 || is_blank(line.text[i - 1]) || line.text[i - 1] == ']'))
            return between(line.text, line.text + i);
    return line;
}

/* A header or a key may be indented too, and is then no continuation. */
static bool starts_afresh(span line)
{
    const char *at = line.text;
    while (is_name_part(*at))
        at++;
    at += strspn(at, " \t");
    return line.text[0] == '[' || (at[0] == '=' && at[1] != '=');
}

static int advance(reader *file)
{
    const char *start = file->in.at;
    file->here.line++;
    file->line = without_comment(input_line(&file->in));
    file->indent = (int)(file->line.text - start);
    file->continues =
        file->line.length > 0 && file->indent > 0 && file->value_line > 0 && !starts_afresh(file->line);
    if (memchr(file->line.text, '\0', (size_t)file->line.length))
        return FAIL(STATUS_FORMAT, "this is binary data, not a problem file");
    return file->line.text[0] == '[' ? read_header(file) : STATUS_OK;
}

static char *next_line(char *buffer, int capacity, void *context)
{
    reader *file = context;
    if (file->status != STATUS_OK || input_at_end(&file->in))
        return NULL;
    const int status = advance(file);
    file->status = origin_blame(file->here, status);
    const span shown = file->line.text[0] == '[' ? span_of("[]") : file->line;
    /* From r59 on, inih takes a full buffer for an overlong line and reads on to its end. */
    snprintf(buffer, (size_t)capacity - 1, "%s%.*s", file->continues ? " " : "", (int)shown.length,
             shown.text);
    file->head = buffer;
    return status == STATUS_OK ? buffer : NULL;
}

static int parse(reader *file)
{
    if (*file->in.at == '$')
        return INPUT_FAIL(&file->in, STATUS_FORMAT,
                          "this looks like a mesh; give a problem file, or use --info");
    const int bad_line = ini_parse_stream(next_line, file, on_pair, file);
    if (bad_line < 0)
        return FAIL(STATUS_MEMORY, "out of memory in inih");
    if (bad_line > 0)
        return FAIL(
            STATUS_FORMAT,
            "%s:%d: expected \"[section]\" or \"key = value\"; a value continues only on indented lines",
            file->in.name, bad_line);
    return file->status;
}

int settings_read(settings *all, const char *path)
{
    all->path = path;
    reader file = {.all = all, .here = {path, 0}};
    TRY(input_open_at_most(&file.in, path, MAX_FILE_SIZE));
    const int status = parse(&file);
    input_close(&file.in);
    return status;
}

static int assign(settings *all, const char *assignment)
{
    const char *equals = strchr(assignment, '='), *dot = equals;
    while (dot && dot > assignment && *dot != '.')
        dot--;
    REQUIRE(dot && dot > assignment, "expected section.key=value");
    const origin place = {assignment, 0};
    const span key = between(dot + 1, equals), value = between(equals + 1, equals + strlen(equals));
    section *part;
    TRY(open_section(all, between(assignment, dot), place, &part));
    TRY(add_setting(part, key, value, place, 0));
    setting *added = &part->settings[part->count - 1], *first = section_find(part, added->key);
    REQUIRE(first != added || value.length > 0, "there is no such key to remove");
    if (first == added)
        return STATUS_OK;
    /* The new value takes the place of the old one, since later parameters may use it. */
    const setting old = *first;
    *first = *added;
    *added = old;
    section_remove(part, added);
    if (value.length == 0)
        section_remove(part, first);
    return STATUS_OK;
}

int settings_override(settings *all, const char *assignment)
{
    return origin_blame((origin){assignment, 0}, assign(all, assignment));
}
