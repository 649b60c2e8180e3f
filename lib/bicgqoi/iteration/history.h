/* The past values of one quantity, by iteration number. */
#ifndef BICGQOI_ITERATION_HISTORY_H
#define BICGQOI_ITERATION_HISTORY_H

#include "common/memory.h"

#include <math.h>

/* It holds iterations first .. first + count - 1. A zeroed struct is empty. */
typedef struct {
    int64_t first, count, capacity;
    double *values;
} history;

/* Set the value of the latest iteration, or of the one after it. */
static inline int history_set(history *past, int64_t number, double value)
{
    if (past->count == 0 || number > past->first + past->count)
        past->first = number;
    TRY(RESERVE(past->values, past->capacity, number - past->first + 1));
    past->values[number - past->first] = value;
    past->count = number - past->first + 1;
    return STATUS_OK;
}

static inline double history_get(const history *past, int64_t number)
{
    return number >= past->first && number - past->first < past->count ? past->values[number - past->first]
                                                                       : (double)NAN;
}

#endif
