/*
 * Values that users type, on the command line and in problem files. The caller adds the place to a message.
 */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "common/input.h"

/* The name of a choice. Choices count up from 0, and the first one past the end gives NULL. */
typedef const char *(*namer)(int choice);

typedef struct {
    char text[512];
} name_list;

/* Append a name, after a comma if it is not the first. */
void name_list_add(name_list *list, const char *name);
name_list name_list_of(namer names);

int parse_choice(const char *text, namer names, int *choice);
int parse_real(const char *text, double *value);

/* Convert a whole number in low..high, so that 1e6 is as good as 1000000. */
int whole_number(double value, int64_t low, int64_t high, int64_t *whole);

#endif
