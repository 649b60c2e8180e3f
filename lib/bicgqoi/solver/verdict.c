#include "bicgqoi/solver/verdict.h"

#include "bicgqoi/stop/stop.h"

#include <float.h>

/*
 * A review costs up to three steps. One that no verdict calls for waits for this many steps after the last,
 * and for this share of the attempt's.
 */
static const double review_steps = 5, review_share = 0.15;

static bool is_claim(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_CONVERGED || reason == BICGQOI_REASON_ROUNDING;
}

static bool review_is_due(const solve_state *solve)
{
    const bicgqoi_iteration *iteration = &solve->iteration;
    return solve->needs_reviews && !iteration->krylov.recomputed && iteration->number >= solve->next_review &&
           evidence_may_be_stale(&iteration->evidence, &iteration->krylov,
                                 fmax(iteration->aim, iteration->rough_rounding));
}

void verdict_consult(solve_state *solve)
{
    const iteration_settings *settings = solve->settings;
    bicgqoi_iteration *iteration = &solve->iteration;
    rank_group *ranks = &iteration->krylov.system.ranks;
    bicgqoi_reason verdict = BICGQOI_REASON_NONE;
    iteration_clear_reports(iteration);
    ranks_note(ranks, stop_judge(settings->stop, iteration, &verdict));
    solve->criterion_reads_error |= iteration->error_was_read;
    ranks_propose(ranks, verdict == BICGQOI_REASON_NONE && review_is_due(solve) ? BICGQOI_REASON_CONVERGED
                                                                                : verdict);
    /* The split form does not have the residuals, so for a criterion that wants them all along it would be
     * slower. */
    solve->prefers_plain |= iteration->number == 0 && iteration->residual_was_read;
    /* A monitor may be collective, so a rank that has failed still calls it. */
    if (settings->monitor && solve->monitored <= iteration->number &&
        (ranks->status == STATUS_OK || ranks->sum)) {
        solve->monitored = iteration->number + 1;
        message_clear();
        ranks_note(ranks,
                   callback_result(settings->monitor(settings->monitor_context, iteration), "monitor"));
    }
    if (atomic_load(&settings->cancelled) && verdict != BICGQOI_REASON_CONVERGED)
        ranks_propose(ranks, BICGQOI_REASON_CANCELLED);
}

/* Reviews and probes are collective, so all ranks must hold the same view of the criterion's needs. */
static int agree_on_needs(solve_state *solve)
{
    const bool has_aim = !isnan(solve->iteration.aim);
    double sums[3 + RANK_SLOTS] = {solve->criterion_reads_error, has_aim, has_aim ? solve->iteration.aim : 0};
    TRY(ranks_sum(&solve->iteration.krylov.system.ranks, 3, sums));
    solve->criterion_reads_error = sums[0] > 0;
    solve->needs_reviews |= sums[0] > 0;
    solve->aim = sums[1] > 0 ? sums[2] / sums[1] : (double)NAN;
    return STATUS_OK;
}

/* The error at which the criterion will stop. One without an aim may do so at any time. */
static double target(solve_state *solve)
{
    recurrence *state = &solve->iteration.krylov;
    return isnan(solve->aim) ? solve->iteration.evidence.observed.error
                             : fmax(solve->aim, pair_rounding(state->recomputed, &state->system));
}

static bool looks_converged(solve_state *solve)
{
    const double observed = solve->iteration.evidence.observed.error;
    return isfinite(observed) && observed <= target(solve);
}

static int review(solve_state *solve)
{
    bicgqoi_iteration *iteration = &solve->iteration;
    const double spacing =
        fmax(review_steps, review_share * (double)(iteration->number - iteration->attempt_start));
    solve->next_review = iteration->number + (iteration->krylov.now.age > 0 ? (int64_t)spacing : 0);
    return evidence_review(&iteration->evidence, &iteration->krylov, target(solve));
}

static int ask(solve_state *solve, bicgqoi_reason *reason)
{
    verdict_consult(solve);
    TRY(agree_on_needs(solve));
    *reason = ranks_take_verdict(&solve->iteration.krylov.system.ranks);
    return STATUS_OK;
}

/*
 * A goal that is exponentially small, as far upstream of a source, needs iterates that are right entry by
 * entry. Residuals that are small only in norm then outweigh it, which they never do where it is small by
 * cancellation.
 */
static bool is_lost_in_the_norms(const solve_state *solve)
{
    const iterate_pair *at = solve->iteration.krylov.recomputed;
    return !isnan(solve->aim) && !solve->iteration.evidence.wants_bound &&
           at->defect > sqrt(DBL_EPSILON) * at->magnitude;
}

/* What the solver makes of a criterion that would go on, or that blames rounding. */
static bicgqoi_reason overrule(solve_state *solve, bicgqoi_reason reason)
{
    const recurrence *state = &solve->iteration.krylov;
    const iterate_pair *at = state->recomputed;
    const bool final = solve->iteration.final, is_exact = at->norm[PRIMAL] == 0 && at->norm[DUAL] == 0;
    if (reason == BICGQOI_REASON_NONE && solve->uncertified != BICGQOI_REASON_NONE &&
        (final || looks_converged(solve)))
        return solve->uncertified;
    if (reason == BICGQOI_REASON_NONE && final)
        reason = is_exact && !solve->iteration.evidence.wants_bound ? BICGQOI_REASON_CONVERGED
                                                                    : BICGQOI_REASON_ROUNDING;
    if (reason == BICGQOI_REASON_ROUNDING &&
        !(verdict_is_solved(state, at, PRIMAL) && verdict_is_solved(state, at, DUAL)))
        return final ? BICGQOI_REASON_STAGNATION : BICGQOI_REASON_NONE;
    solve->needs_exact_factors = reason == BICGQOI_REASON_ROUNDING && is_lost_in_the_norms(solve);
    return reason;
}

int verdict_confirm(solve_state *solve, bicgqoi_reason *reason)
{
    bicgqoi_iteration *iteration = &solve->iteration;
    rank_group *ranks = &iteration->krylov.system.ranks;
    if (is_claim(ranks->proposed))
        ranks->proposed = BICGQOI_REASON_NONE;
    TRY(agree_on_needs(solve));
    if (is_claim(ranks->agreed))
        ranks->agreed = BICGQOI_REASON_NONE;
    if (iteration->final)
        observed_settle(&iteration->evidence.observed, &iteration->krylov);
    const bool reviewed = solve->needs_reviews;
    if (reviewed)
        TRY(review(solve));
    TRY(ask(solve, reason));
    /* The criterion's first look at the estimate is what shows that it needs reviews. */
    if (!reviewed && solve->needs_reviews) {
        TRY(review(solve));
        if (is_claim(*reason))
            TRY(ask(solve, reason));
    }
    *reason = overrule(solve, *reason);
    return STATUS_OK;
}

int64_t verdict_probe_budget(solve_state *solve, bicgqoi_reason reason)
{
    const bicgqoi_iteration *iteration = &solve->iteration;
    const error_evidence *evidence = &iteration->evidence;
    const bool is_last_chance = iteration->final && reason == BICGQOI_REASON_ROUNDING;
    if (!solve->criterion_reads_error || evidence->known->probes.accuracy != PROBES_UNSOLVED ||
        (reason != BICGQOI_REASON_NONE && !is_last_chance) || iteration->number < solve->next_probe ||
        !looks_converged(solve))
        return 0;
    const double estimate = evidence_estimate(evidence, &iteration->krylov), enough = target(solve);
    if (estimate <= enough)
        return 0;
    const double waiting = is_last_chance || enough == 0
                               ? HUGE_VAL
                               : observed_steps_ahead(&evidence->observed, estimate / enough);
    const double probing = observed_steps_from_start(&evidence->observed, probes_reduction(solve->unknowns));
    /* In extended precision the true residuals count, and to bring them that far down may take a second
     * cycle. */
    if ((iteration->krylov.system.extended ? 2 : 1) * waiting <= (solve->expects_reuse ? 1 : probing))
        return 0;
    /* Probes meet the eigenvalues that the data avoid, which takes longer. If they run out, waiting gets its
     * turn. */
    solve->next_probe = 2 * iteration->number + 1;
    return (int64_t)fmin(20 + 3 * (probing + (double)iteration->number),
                         (double)solve->settings->max_iterations);
}

bool verdict_lacks_digits(solve_state *solve, bicgqoi_reason reason)
{
    recurrence *state = &solve->iteration.krylov;
    if (!state->system.matrix || state->system.extended || isnan(solve->aim) ||
        (reason != BICGQOI_REASON_NONE && reason != BICGQOI_REASON_STAGNATION && !is_claim(reason)))
        return false;
    return (solve->iteration.final && reason != BICGQOI_REASON_CONVERGED) ||
           (isfinite(solve->aim) && pair_rounding(state->recomputed, &state->system) > solve->aim / 4);
}

double verdict_steps_ahead(const solve_state *solve)
{
    const bicgqoi_iteration *iteration = &solve->iteration;
    const observations *seen = &iteration->evidence.observed;
    const cycle *now = &iteration->krylov.now;
    /* Without a figure and an aim, suppose that each residual is to fall by five orders. */
    double factor = 1e10 * cycle_size(now->norm) / cycle_size(now->first_norm);
    const double estimate = evidence_estimate(&iteration->evidence, &iteration->krylov);
    if (isfinite(estimate) && isnormal(iteration->aim))
        factor = estimate / iteration->aim;
    return observed_steps_ahead(seen, fmax(factor, 2));
}
