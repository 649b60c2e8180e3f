/* Work in a child process with little memory. */
#ifndef TESTS_LIMITS_CAPPED_H
#define TESTS_LIMITS_CAPPED_H

#include "support/program.h"

/*
 * The child may map `bytes` more than this process has. It exits with the status that `body` returns. `out`
 * is then its message, and `err` whatever else it printed.
 */
outcome run_capped(int64_t bytes, int (*body)(const void *context), const void *context);

#endif
