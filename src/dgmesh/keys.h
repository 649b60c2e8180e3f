/* The sections and keys of a problem file. */
#ifndef DGMESH_PROGRAM_KEYS_H
#define DGMESH_PROGRAM_KEYS_H

#include "cli/values.h"
#include "setup.h"

typedef struct key key;

/* One key of one section, as it is applied. */
typedef struct {
    setup *setup;
    const section *part;
    const setting *item;
    const key *key;
} entry;

struct key {
    const char *name;                 /* NULL ends a table. */
    int (*apply)(const entry *given); /* Its messages have the place. NULL if another key reads this one. */
    const char *rival;                /* A key that cannot be in the same section. */

    /* For `apply` */
    dgmesh_term term;
    namer names;
    dgmesh_status (*set)(const setup *self, double value);
};

/* Sections are applied in the order of their table, and keys in the order of theirs. */
typedef struct {
    const char *kind; /* NULL ends the table. */
    const key *keys;
    int (*prepare)(setup *self); /* Runs first, whether or not there is such a section. May be NULL. */
    int (*check_name)(const setup *self, const char *name); /* NULL if the section takes no name. */
} section_rule;

extern const section_rule section_rules[];

#endif
