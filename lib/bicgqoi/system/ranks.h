/*
 * Sums over ranks, and the agreement that travels with them. A rank that fails or wants to stop notes it here
 * and carries on to the next sum, where all ranks learn of it. A serial solve is the case of one rank.
 */
#ifndef BICGQOI_SYSTEM_RANKS_H
#define BICGQOI_SYSTEM_RANKS_H

#include "common/status.h"

#include <bicgqoi/solver.h>

enum {
    STATUS_SLOTS = STATUS_LIMIT + 1,
    REASON_SLOTS = BICGQOI_REASON_INCONSISTENT + 1,
    RANK_SLOTS = STATUS_SLOTS + REASON_SLOTS /* The room that ranks_sum() needs after the values. */
};

typedef struct {
    bicgqoi_sum_callback sum; /* NULL if serial. */
    void *context;
    int status; /* This rank's first failure. */
    char message[MESSAGE_CAPACITY];
    bicgqoi_reason proposed, agreed;
} rank_group;

/* Keep a failure, with this thread's message, for the next sum. */
void ranks_note(rank_group *ranks, int status);

/* Sum values[0 .. count - 1] in place. It fails on every rank if any has noted a failure. */
int ranks_sum(rank_group *ranks, int32_t count, double *values);

/* Note `status` and sum nothing else. */
int ranks_agree(rank_group *ranks, int status);

/*
 * Ask to stop. The request reaches ranks_take_verdict() at once if serial, and otherwise after the next sum.
 */
void ranks_propose(rank_group *ranks, bicgqoi_reason reason);
bicgqoi_reason ranks_take_verdict(rank_group *ranks);

#endif
