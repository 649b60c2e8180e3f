/*
 * Every call of METIS goes between these two, because it uses state that belongs to the whole process. It
 * seeds and draws from rand(), so two calls at once would not repeat. It also takes over SIGABRT and SIGTERM,
 * and puts the handlers back without their flags and masks, or, after two calls at once, not at all.
 */
#ifndef COMMON_METIS_GUARD_H
#define COMMON_METIS_GUARD_H

#include <signal.h>
#include <stdint.h>

typedef struct {
    struct sigaction on_abort, on_terminate;
    sigset_t mask;
    char *host_generator;
    int32_t generator[32];
} metis_guard;

/* Fails, and then needs no metis_leave, if there is too little memory for a graph of this size. */
int metis_enter(metis_guard *guard, int64_t vertices, int64_t edges);
void metis_leave(metis_guard *guard);

#endif
