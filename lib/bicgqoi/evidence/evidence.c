#include "bicgqoi/evidence/evidence.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A direct bound can be sharp, so in the estimate it leaves a quarter of the tolerance to rounding. */
static const double direct_margin = 4.0 / 3;

/* On the probes' estimate, where no observed error would catch a residual that lies along a hidden direction.
 */
static const double unobserved_margin = 10;

void certificates_forget(certificates *known)
{
    free(known->tree.nodes);
    free(known->comparison.diagonal);
    free(known->probes.memory);
    *known = (certificates){0};
}

int certificates_examine(certificates *known, const bicgqoi_matrix *matrix)
{
    if (known->is_examined)
        return STATUS_OK;
    TRY(forest_build(&known->tree, matrix));
    known->is_own_comparison = !known->tree.nodes && is_own_comparison(matrix);
    known->is_examined = true;
    return STATUS_OK;
}

static bool has_proof(const certificates *known)
{
    return known->tree.is_proof || known->comparison.is_proof;
}

double certificates_failure_probability(const certificates *known)
{
    return has_proof(known)                             ? 0
           : known->probes.accuracy == PROBES_FOR_BOUND ? probes_failure_probability
                                                        : (double)NAN;
}

static void forget_review(error_evidence *evidence)
{
    evidence->direct = evidence->bound = INFINITY;
    evidence->unseen = evidence->size = 0;
    evidence->is_reviewed = false;
}

int evidence_restart(error_evidence *evidence, const recurrence *state, int64_t earlier)
{
    forget_review(evidence);
    return observed_restart(&evidence->observed, state, earlier);
}

int evidence_step(error_evidence *evidence, const recurrence *state)
{
    evidence->is_reviewed = false;
    return observed_add(&evidence->observed, state);
}

void evidence_recomputed(error_evidence *evidence, const recurrence *state)
{
    evidence->is_reviewed = false;
    observed_reconsider(&evidence->observed, state);
}

void evidence_recall(error_evidence *evidence, double error)
{
    forget_review(evidence);
    evidence->observed.error = error;
}

/*
 * An eigenvalue lambda of inv(P) A whose parts are still in both residuals adds at most overlap / lambda to
 * the error. In working precision, what the true residuals have beyond the recurrence's is counted as
 * rounding.
 */
static double worst_case(const recurrence *state)
{
    const cycle *now = &state->now;
    const double size = cycle_size(now->norm), true_size = cycle_size(now->true_norm);
    const double lag = !state->system.extended || true_size <= size ? 1
                       : size > 0                                   ? true_size / size
                                                                    : HUGE_VAL;
    return true_size == 0 ? 0 : isinf(lag) ? lag : cycle_unscale(now, lag * now->overlap / DBL_EPSILON);
}

static double finite_or_infinite(double figure)
{
    return isnan(figure) ? HUGE_VAL : figure;
}

int evidence_measure(const error_evidence *evidence, recurrence *state, residual_figures sides[2])
{
    const certificates *known = evidence->known;
    const iterate_pair *at = state->recomputed;
    probe_figures probed[2] = {{0}};
    double norms[2] = {0, 0};
    if (known->tree.nodes)
        forest_norms(&known->tree, at, &state->system, norms);
    if (known->probes.accuracy != PROBES_UNSOLVED)
        TRY(probes_weigh(&known->probes, at, &state->system, probed));
    for (int side = 0; side < 2; side++) {
        sides[side] = (residual_figures){norms[side], .probed = probed[side]};
        if (known->comparison.is_proof && evidence->wants_bound)
            sides[side].compared = comparison_weigh(&known->comparison, at, state->system.space.n, side);
    }
    return STATUS_OK;
}

/* Sets the direct and the certified bound, and returns the probes' estimate. */
static double combine_sides(error_evidence *evidence, const residual_figures sides[2])
{
    const certificates *known = evidence->known;
    const residual_figures primal = sides[PRIMAL], dual = sides[DUAL];
    if (known->tree.nodes)
        evidence->direct = finite_or_infinite(primal.forest * dual.forest);
    if (evidence->wants_bound) {
        const double bound = known->tree.is_proof ? evidence->direct
                             : known->comparison.is_proof
                                 ? comparison_bound(primal.compared, dual.compared)
                                 : probes_bound(&known->probes, primal.probed, dual.probed);
        /* For the rounding of the bounds' own sums, whose at most 2^31 terms have one sign. */
        evidence->bound = (1 + 1e-6) * finite_or_infinite(bound);
    }
    evidence->is_reviewed = true;
    return known->probes.accuracy == PROBES_UNSOLVED
               ? HUGE_VAL
               : finite_or_infinite(probes_estimate(primal.probed, dual.probed));
}

int evidence_review(error_evidence *evidence, recurrence *state, double target)
{
    certificates *known = evidence->known;
    residual_figures sides[2];
    forget_review(evidence);
    if (state->system.matrix)
        TRY(certificates_examine(known, state->system.matrix));
    TRY(evidence_measure(evidence, state, sides));
    const double probed = combine_sides(evidence, sides), observed = evidence->observed.error;
    if (known->is_own_comparison && !state->system.kernel)
        evidence->direct =
            comparison_bound_by_iterates(state->recomputed, &state->rhs, state->system.space.n);
    if (isfinite(evidence->direct) || isfinite(probed) || (isfinite(observed) && observed <= target))
        evidence->unseen = finite_or_infinite(fmin(worst_case(state), probed));
    evidence->size = cycle_size(state->now.norm);
    return STATUS_OK;
}

void evidence_present(error_evidence *evidence, const residual_figures sides[2])
{
    evidence_recall(evidence, INFINITY);
    const double probed = combine_sides(evidence, sides);
    evidence->direct = fmin(evidence->direct, unobserved_margin * probed);
}

static double forecast(const error_evidence *evidence, const recurrence *state, double figure)
{
    if (evidence->is_reviewed || figure == 0 || isinf(figure) || evidence->size == 0)
        return figure;
    return finite_or_infinite(figure * (cycle_size(state->now.norm) / evidence->size));
}

double evidence_estimate(const error_evidence *evidence, const recurrence *state)
{
    return fmin(direct_margin * forecast(evidence, state, evidence->direct),
                fmax(evidence->observed.error, forecast(evidence, state, evidence->unseen)));
}

double evidence_bound(const error_evidence *evidence, const recurrence *state)
{
    return forecast(evidence, state, evidence->bound);
}

/* The overlap would be the error if P were exact, so it is the earliest sign. */
bool evidence_may_be_stale(const error_evidence *evidence, const recurrence *state, double target)
{
    const double sign =
        evidence->known->tree.nodes ? cycle_unscale(&state->now, state->now.overlap) : HUGE_VAL;
    return (evidence->unseen > 0 || evidence->wants_bound) &&
           islessequal(fmin(evidence->observed.error, sign), target);
}
