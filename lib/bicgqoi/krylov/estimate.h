/* The estimate of the goal's error behind the default criterion, from a few numbers of each iteration. */
#ifndef BICGQOI_KRYLOV_ESTIMATE_H
#define BICGQOI_KRYLOV_ESTIMATE_H

#include <stdint.h>

typedef struct {
    double increment; /* What the step added to the goal. */
    double size;      /* |r| |s|. */
    double overlap;   /* |s|'|inv(P) r|, entry by entry. */
} goal_sample;

/* The samples since the recurrence started; the first is that of the starting point. */
typedef struct {
    goal_sample *samples;
    int64_t count, capacity;
    int64_t earlier;  /* The iterations of this attempt before the first sample. */
    double largest;   /* Of the increments and overlaps. */
    double floor;     /* The least that `influence` may be. */
    double influence; /* How far residuals of size 1 can move the goal, as far as has been seen. */
    double error;     /* At the last sample; infinite if it is too early to say. */
} goal_evidence;

/*
 * `reach` is |s| |inv(P) r| / (|r| |s|), roughly: what the overlap would be if the two vectors were aligned.
 */
void evidence_restart(goal_evidence *evidence, int64_t earlier, double reach);

int evidence_add(goal_evidence *evidence, goal_sample sample);

#endif
