/* The command line and the exit status, as both programs have them. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/values.h"

enum {
    EXIT_CONVERGED = 0,
    EXIT_NOT_CONVERGED = 1,
    EXIT_BAD_INPUT = 2
};

/* Borrowed from argv; release `items` with free(). */
typedef struct {
    const char **items;
    int64_t count, capacity;
} text_list;

/* Exactly one of the targets is set. It says what the option takes, and keeps its value if that is absent. */
typedef struct {
    const char *name;        /* Without the dashes. NULL ends a table. */
    const char *placeholder; /* For the value, in the help. */
    const char *help;
    bool *flag;
    const char **text;
    text_list *list;
    double *positive;
    int *count; /* At least `least`. */
    int least;
    int *choice; /* Among `names`. */
    namer names;
} option;

typedef struct {
    const char *name, *version;
    const char *usage, *epilogue; /* What the help has before and after the options. */
    const char *operand;          /* What the one argument without dashes is. */
    const option *options;
} program;

/* *operand is NULL if --help or --version was answered and there is nothing more to do. */
int program_parse(const program *self, int argc, char **argv, const char **operand);

/* Print the message of a failure, see that the standard output got through, and give the exit status. */
int program_finish(const program *self, int status, bool converged);

#endif
