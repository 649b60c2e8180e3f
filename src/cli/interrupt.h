/* Ctrl-C asks a computation to end in good order. A second one ends the program at once. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

/* From now on SIGINT and SIGTERM print `notice`, which is borrowed, and are recorded. */
void interrupt_catch(const char *notice);

/* Also call `action` from the handler, so it must be safe there. NULL ends that. */
void interrupt_forward(void (*action)(void *context), void *context);

bool interrupt_requested(void);

#endif
