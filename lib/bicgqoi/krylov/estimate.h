/* The estimate of the goal's error behind the default criterion, from a few numbers of each iteration. */
#ifndef BICGQOI_KRYLOV_ESTIMATE_H
#define BICGQOI_KRYLOV_ESTIMATE_H

#include <stdbool.h>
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
    int64_t earlier;      /* The iterations of this attempt before the first sample. */
    double amplification; /* The most that the residuals have been seen to move the goal, for their size. */
} goal_evidence;

void evidence_restart(goal_evidence *evidence, int64_t earlier);
int evidence_add(goal_evidence *evidence, goal_sample sample);

/* The error of the goal at the last sample, or infinity if it is too early to say. */
double evidence_error(const goal_evidence *evidence);

#endif
