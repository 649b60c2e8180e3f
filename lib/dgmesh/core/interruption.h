/* Giving up the level under way, at a time limit or on request. Long loops ask now and then. */
#ifndef LIB_DGMESH_CORE_INTERRUPTION_H
#define LIB_DGMESH_CORE_INTERRUPTION_H

#include <stdatomic.h>

/* The times are those of clock_seconds(). */
typedef struct {
    double immune_until; /* nothing interrupts before this */
    double deadline;
    atomic_bool is_requested;
} interruption;

/* 0 once the work should be given up, and from then on. Infinity for NULL. */
double interruption_seconds_left(const interruption *source);

/* Fails with STATUS_LIMIT if no time is left. */
int interruption_check(const interruption *source);

#endif
