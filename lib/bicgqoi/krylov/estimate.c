/*
 * The error of the goal is s' inv(A) r. Two things speak for its size:
 *
 *   the spread of the goal over a window of recent iterates, which a plateau can make too small, and
 *   influence * |r| |s|, where the influence is a running lower estimate of the norm of inv(A).
 *
 * The estimate is the larger of the two, with a margin. Where the residuals fall fast, the second alone is
 * enough and saves waiting for the window. Neither is trusted until it is well below what the iteration has
 * already seen: while source and goal have not yet met, both are tiny and say nothing.
 */
#include "bicgqoi/krylov/estimate.h"

#include "common/memory.h"

#include <math.h>

enum {
    MIN_WINDOW = 4,
    MAX_LOOKBACK = 400,
    RATE_STEPS = 3
};

static const double window_share = 0.11, spread_margin = 1 / 0.3, residual_margin = 3;
static const double fast_rate = 0.1, fast_margin = 30;
static const double least_alignment = 0.1, resolved = 0.01, explored = 1e-5;

void evidence_restart(goal_evidence *evidence, int64_t earlier, double reach)
{
    evidence->count = 0;
    evidence->earlier = earlier;
    evidence->largest = 0;
    evidence->floor = least_alignment * reach;
}

/* Updates the influence, and returns the spread over the window, or infinity if the window is not full. */
static double look_back(goal_evidence *evidence)
{
    const int64_t age = evidence->count - 1;
    const int64_t window =
        (int64_t)fmin(fmax(MIN_WINDOW, window_share * (double)(evidence->earlier + age)), MAX_LOOKBACK);
    double change = 0, low = 0, high = 0, influence = evidence->floor;
    for (int64_t back = 1; back <= age && back <= MAX_LOOKBACK; back++) {
        const goal_sample *then = &evidence->samples[age - back];
        change += then[1].increment;
        if (fabs(change) > influence * then->size)
            influence = fabs(change) / then->size;
        if (back <= window) {
            low = change < low ? change : low;
            high = change > high ? change : high;
        }
    }
    evidence->influence = influence;
    return age >= window ? high - low : HUGE_VAL;
}

/* The margin for the residuals' word alone. It grows quickly as the slowest of the last steps gets slower. */
static double margin_for_rate(const goal_evidence *evidence)
{
    double rate = fast_rate;
    for (int64_t k = evidence->count - 1; k > 0 && k >= evidence->count - RATE_STEPS; k--)
        rate = fmax(rate, evidence->samples[k].size / evidence->samples[k - 1].size);
    return rate < 0.5 ? fast_margin * pow(rate / fast_rate, 3) : HUGE_VAL;
}

int evidence_add(goal_evidence *evidence, goal_sample sample)
{
    evidence->error = INFINITY;
    TRY(RESERVE(evidence->samples, evidence->capacity, evidence->count + 1));
    evidence->samples[evidence->count++] = sample;
    evidence->largest = fmax(evidence->largest, fmax(fabs(sample.increment), sample.overlap));
    evidence->floor = fmax(evidence->floor, sample.overlap / sample.size);
    const double spread = look_back(evidence), potential = evidence->influence * sample.size;
    /* The less the residuals have fallen, the more of the spectrum may be unexplored. */
    const double unexplored = fmax(1, cbrt(potential / (explored * evidence->largest)));
    const double error = fmin(fmax(spread_margin * spread, residual_margin * unexplored * potential),
                              margin_for_rate(evidence) * potential);
    if (evidence->count > 1 && error <= resolved * evidence->largest && isfinite(potential))
        evidence->error = error;
    return STATUS_OK;
}
