/* Checked allocation. Every block is released with free(). */
#ifndef COMMON_MEMORY_H
#define COMMON_MEMORY_H

#include "common/status.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* These return NULL and set the message on failure. A count of 0 gives a valid block. */
void *memory_zeroed(int64_t count, size_t size);
void *memory_aligned(int64_t count, size_t size);
void *memory_copy(const void *source, int64_t count, size_t size);

/* Returns the block, moved or not. On failure that is the old block, with *capacity still below count. */
void *memory_reserve(void *block, int64_t *capacity, int64_t count, size_t size);

/* Whether so much could be allocated now. Ask before calling code that does not survive a refusal. */
bool memory_is_available(int64_t bytes);

/* Each macro assigns to its first argument, a pointer, and gives a status. */
#define ALLOCATED(assignment) ((assignment) ? STATUS_OK : STATUS_MEMORY)

/* Filled with zeros. */
#define ALLOCATE(pointer, count) ALLOCATED((pointer) = memory_zeroed((count), sizeof *(pointer)))

/* Not initialised, and aligned to a cache line. */
#define ALLOCATE_ALIGNED(pointer, count) ALLOCATED((pointer) = memory_aligned((count), sizeof *(pointer)))

#define DUPLICATE(pointer, source, count)                                                                    \
    ALLOCATED((pointer) = memory_copy((source), (count), sizeof *(pointer)))

/* Grow geometrically to hold count entries; capacity is an int64_t. New entries are not initialised. */
#define RESERVE(pointer, capacity, count)                                                                    \
    ((count) <= (capacity)                                                                                   \
         ? STATUS_OK                                                                                         \
         : ((pointer) = memory_reserve((pointer), &(capacity), (count), sizeof *(pointer)),                  \
            (count) <= (capacity) ? STATUS_OK : STATUS_MEMORY))

#endif
