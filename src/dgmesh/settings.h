/* The sections, keys and values of a problem file and of --set, as text and with their places. */
#ifndef DGMESH_PROGRAM_SETTINGS_H
#define DGMESH_PROGRAM_SETTINGS_H

#include "common/input.h"

/* A line of the file, or else the argument of a --set. */
typedef struct {
    const char *source;
    int line; /* 0 for --set. */
} origin;

typedef struct {
    char *key;
    char *value; /* Over several lines it keeps their breaks and indents, so that offsets give places. */
    origin origin;
    int column; /* Of the value. */
} setting;

/* [kind] or [kind name] */
typedef struct {
    char *kind, *name; /* The name may be empty. */
    origin origin;
    setting *settings;
    int64_t count, capacity;
} section;

/* Start from zero. Kinds are in lower case, and so are keys, but for those that the user names. */
typedef struct {
    const char *path;
    section *sections;
    int64_t count, capacity;
} settings;

/* `path` and `assignment` are borrowed. */
int settings_read(settings *all, const char *path);

/* "kind.key=value", "kind name.key=value" or "kind.name.key=value". No value removes the key. */
int settings_override(settings *all, const char *assignment);

void settings_release(settings *all);

/* NULL if absent. `part` may be NULL. */
section *settings_find(const settings *all, const char *kind, const char *name);
setting *section_find(const section *part, const char *key);

/*
 * The section of this kind after `previous`, which is NULL at first, and NULL after the last. For groups
 * of the mesh "all" comes first, wherever it stands, so that the others override it.
 */
const section *settings_next(const settings *all, const char *kind, const section *previous);

/* Whether any value has this name as a whole word. */
bool settings_mention(const settings *all, const char *name);

/* Its keys are names that the user chooses, and letter case counts in them. */
bool section_names_its_keys(const section *part);

void section_remove(section *part, setting *item);

typedef struct {
    char text[MESSAGE_CAPACITY / 2];
} place_text;

/* As in "p.ini:12: source". */
place_text setting_place(const setting *item);

/* If `status` is a failure, put the place in front of the message. They return `status`. */
int origin_blame(origin place, int status);
int setting_blame(const setting *item, int status);

/* The same for a message that starts with a position in the value, unless `position` is negative. */
int setting_blame_position(const setting *item, int position, int status);

#endif
