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
#include "bicgqoi/evidence/observed.h"

#include "common/memory.h"

#include <float.h>
#include <math.h>

enum {
    MIN_WINDOW = 4,
    MAX_LOOKBACK = 400,
    RATE_STEPS = 3
};

static const double window_share = 0.11, spread_margin = 1 / 0.3, residual_margin = 3;
static const double fast_rate = 0.1, fast_margin = 30;
static const double least_alignment = 0.1, resolved = 0.01, explored = 1e-5;

/* Updates the influence, and returns the spread over the window, or infinity if the window is not full. */
static double look_back(observations *seen)
{
    const int64_t age = seen->count - 1;
    const int64_t window =
        (int64_t)fmin(fmax(MIN_WINDOW, window_share * (double)(seen->earlier + age)), MAX_LOOKBACK);
    double change = 0, low = 0, high = 0, influence = seen->floor;
    for (int64_t back = 1; back <= age && back <= MAX_LOOKBACK; back++) {
        const goal_sample *then = &seen->samples[age - back];
        change += then[1].increment;
        if (fabs(change) > influence * then->size)
            influence = fabs(change) / then->size;
        if (back <= window) {
            low = change < low ? change : low;
            high = change > high ? change : high;
        }
    }
    seen->influence = influence;
    return age >= window ? high - low : HUGE_VAL;
}

/* The margin for the residuals' word alone. It grows quickly as the slowest of the last steps gets slower. */
static double margin_for_rate(const observations *seen)
{
    double rate = fast_rate;
    for (int64_t k = seen->count - 1; k > 0 && k >= seen->count - RATE_STEPS; k--)
        rate = fmax(rate, seen->samples[k].size / seen->samples[k - 1].size);
    return rate < 0.5 ? fast_margin * pow(rate / fast_rate, 3) : HUGE_VAL;
}

/* In working units. */
static double estimate(observations *seen, goal_sample last)
{
    const double spread = look_back(seen), potential = seen->influence * last.size;
    /* The less the residuals have fallen, the more of the spectrum may be unexplored. */
    const double unexplored = fmax(1, cbrt(potential / (explored * seen->largest)));
    const double error = fmin(fmax(spread_margin * spread, residual_margin * unexplored * potential),
                              margin_for_rate(seen) * potential);
    return seen->count > 1 && error <= resolved * seen->largest && isfinite(potential) ? error : HUGE_VAL;
}

/*
 * Under CG the goal creeps where that of BiCG swings, so its spread says less. The restarts of GMRES cause
 * longer plateaus still.
 */
static double margin_for_method(const krylov_method *method)
{
    return method->name == BICGQOI_METHOD_CG ? 3 : method->name == BICGQOI_METHOD_GMRES ? 4 : 1;
}

int observed_add(observations *seen, const recurrence *state)
{
    const cycle *now = &state->now;
    const goal_sample sample = {now->increment, cycle_size(now->norm), now->overlap};
    seen->error = INFINITY;
    TRY(RESERVE(seen->samples, seen->capacity, seen->count + 1));
    seen->samples[seen->count++] = sample;
    seen->largest = fmax(seen->largest, fmax(fabs(sample.increment), sample.overlap));
    seen->floor = fmax(seen->floor, sample.overlap / sample.size);
    const double error = margin_for_method(state->method) * estimate(seen, sample);
    seen->error = now->scale[PRIMAL] == 0 || now->scale[DUAL] == 0 ? 0 : cycle_unscale(now, error);
    /* Residuals that start at rounding level need no more samples, short of a condition number beyond this.
     */
    const double utmost = cycle_unscale(now, 1e6 * seen->influence * sample.size);
    if (utmost <= DBL_EPSILON * fabs(pair_goal(&state->base)))
        seen->error = fmin(seen->error, utmost);
    if (isnan(seen->error))
        seen->error = INFINITY;
    return STATUS_OK;
}

int observed_restart(observations *seen, const recurrence *state, int64_t earlier)
{
    seen->count = 0;
    seen->earlier = earlier;
    seen->largest = 0;
    seen->floor = least_alignment * state->now.reach;
    return observed_add(seen, state);
}

/*
 * The samples speak of the recurrence's residuals. The true ones count where they have stayed behind, and
 * where the split form has hidden from it that they have hardly fallen, as it can when the factors are
 * unstable.
 */
void observed_reconsider(observations *seen, const recurrence *state)
{
    const cycle *now = &state->now;
    const double size = cycle_size(now->norm), true_size = cycle_size(now->true_norm);
    double error = true_size > 2 * size ? seen->influence * true_size : 0;
    if (state->system.split && true_size > 0 && seen->count > 0) {
        double unmoved = least_alignment * seen->samples[0].overlap;
        for (int side = 0; side < 2; side++)
            unmoved *= pair_scaled_norm(&state->trial, &state->system, side) /
                       pair_scaled_norm(&state->base, &state->system, side);
        error = fmax(error, unmoved);
        if (true_size <= 2 * size)
            seen->floor = fmax(seen->floor, unmoved / size);
    }
    seen->error = true_size == 0        ? 0
                  : isfinite(true_size) ? fmax(seen->error, cycle_unscale(now, error))
                                        : HUGE_VAL;
}

void observed_settle(observations *seen, const recurrence *state)
{
    iterate_pair *at = state->recomputed;
    seen->error =
        fmin(seen->error, cycle_unscale(&state->now, seen->influence * cycle_size(state->now.true_norm)));
    /* Norms cannot vouch for a goal that is tiny beside x and y, but residuals that are small entry by entry
     * can. */
    if (pair_goal(at) != 0 && at->defect <= 10 * pair_rounding(at, &state->system))
        seen->error = fmin(seen->error, at->defect);
}

static double least_size(const observations *seen, int64_t end)
{
    double least = seen->samples[0].size;
    for (int64_t k = 1; k < end; k++)
        least = fmin(least, seen->samples[k].size);
    return least;
}

double observed_steps_ahead(const observations *seen, double factor)
{
    const int64_t recent = seen->count / 2;
    const double gain =
        log(least_size(seen, seen->count - recent) / fmax(least_size(seen, seen->count), DBL_MIN));
    return gain > 0 ? (double)recent * log(factor) / gain : HUGE_VAL;
}

double observed_steps_from_start(const observations *seen, double factor)
{
    const double enough = seen->samples[0].size / factor;
    for (int64_t k = 0; k < seen->count; k++)
        if (seen->samples[k].size <= enough)
            return (double)(seen->earlier + k);
    const double taken = (double)(seen->earlier + seen->count);
    return taken + fmin(observed_steps_ahead(seen, least_size(seen, seen->count) / enough), 2 * taken);
}
