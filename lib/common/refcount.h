/* Reference counts for handles that other handles retain, possibly from several threads. */
#ifndef COMMON_REFCOUNT_H
#define COMMON_REFCOUNT_H

#include <stdatomic.h>
#include <stdbool.h>

/* Counts the owners beyond the first, so that a zeroed handle has exactly one. */
typedef atomic_int refcount;

static inline void refcount_retain(refcount *count)
{
    atomic_fetch_add_explicit(count, 1, memory_order_relaxed);
}

/* True for the last owner, who frees the handle. */
static inline bool refcount_release(refcount *count)
{
    return atomic_fetch_sub_explicit(count, 1, memory_order_acq_rel) == 0;
}

#endif
