/* The error of the goal as far as the iteration itself shows it, from a few numbers of each step. */
#ifndef BICGQOI_EVIDENCE_OBSERVED_H
#define BICGQOI_EVIDENCE_OBSERVED_H

#include "bicgqoi/krylov/recurrence.h"

/* In the working units of the cycle. */
typedef struct {
    double increment; /* What the step added to the goal. */
    double size;      /* |r| |s|. */
    double overlap;   /* |s|'|inv(P) r|, entry by entry. */
} goal_sample;

/* The samples since the recurrence started; the first is that of the starting pair. */
typedef struct {
    goal_sample *samples;
    int64_t count, capacity;
    int64_t earlier;  /* The iterations of this attempt before the first sample. */
    double largest;   /* Of the increments and overlaps. */
    double floor;     /* The least that `influence` may be: what it would be if P were exact. */
    double influence; /* How far residuals of size 1 can move the goal, as far as has been seen. */
    double error;     /* In the caller's units; infinite if it is too early to say. */
} observations;

/* Begin with the first sample of a cycle, and add that of each step. */
int observed_restart(observations *seen, const recurrence *state, int64_t earlier);
int observed_add(observations *seen, const recurrence *state);

/* Take into account the residuals that have just been recomputed. */
void observed_reconsider(observations *seen, const recurrence *state);

/* With both residuals at rounding level there will be no more samples, so they must speak for themselves. */
void observed_settle(observations *seen, const recurrence *state);

/* The steps in which |r| |s| is likely to fall by `factor`: from here on, and from the start of a like solve.
 */
double observed_steps_ahead(const observations *seen, double factor);
double observed_steps_from_start(const observations *seen, double factor);

#endif
