/* A row of figures for each iteration. */
#ifndef BICGQOI_PROGRAM_HISTORY_H
#define BICGQOI_PROGRAM_HISTORY_H

#include <bicgqoi.h>

/* Start from zero, and release `figures` with free(). */
typedef struct {
    double *figures;
    int64_t count, capacity;
} history;

int history_record(history *past, bicgqoi_iteration *iteration);
int history_write(const history *past, const char *path);

#endif
