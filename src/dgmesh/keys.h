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
    int choice;                       /* Keys that differ in it exclude each other, unless it is 0. */

    /* For `apply` */
    dgmesh_term term;
    namer names;
    dgmesh_status (*set)(const setup *self, double value);
};

typedef enum {
    TAKES_NO_NAME,
    MAY_HAVE_NAME,
    NEEDS_NAME,
    NEEDS_GROUP
} section_naming;

/* Sections are applied in the order of their table, and keys in the order of theirs. */
typedef struct {
    const char *kind; /* NULL ends the table. */
    const key *keys;
    int (*prepare)(setup *self); /* Runs first, whether or not there is such a section. May be NULL. */
    section_naming naming;
    int (*begin)(setup *self, const section *part); /* Runs before the keys of each section. May be NULL. */
} section_rule;

extern const section_rule section_rules[];

/* For `apply`: the choice among key->names, and key->term from the formula, on what `where` names. */
int read_choice(const entry *given, int *choice);
int apply_term_to(const entry *given, const char *where);

/* goals.c: [goal] and [source]. The last two come once there is a loop. */
extern const key goal_keys[], source_keys[];
int begin_goal(setup *self, const section *part);
int begin_source(setup *self, const section *part);
int apply_goal_tolerances(setup *self);
int apply_sensitivities(const entry *given);

#endif
