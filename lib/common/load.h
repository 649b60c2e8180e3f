/* The contents of a file, without the wrappings that editors and archives put round them. */
#ifndef COMMON_LOAD_H
#define COMMON_LOAD_H

#include <stdint.h>

/* `size` bytes and then a zero; release `data` with free(). */
typedef struct {
    char *data;
    int64_t size;
} contents;

/* Read a file or a pipe to its end, or fail if it has more than `max_size` bytes. */
int load_file(contents *file, const char *path, int64_t max_size);

/* Undo gzip, turn UTF-16 into UTF-8 and drop a byte-order mark. `file` needs freeing even on failure. */
int load_unwrap(contents *file, int64_t max_size);

#endif
