/*
 * What is known of the goal's error. No other part assigns an error figure.
 *
 * The iteration shows only the eigenvalues that it has met (observed.h). One near zero that it has not met
 * can hide any error behind small residuals, so the estimate is
 *
 *     min(direct, max(observed, unseen)),     unseen = min(worst case, probes),
 *
 * where `direct` is a bound that the entries of many matrices offer without a solve (forest.h, comparison.h),
 * the worst case takes an eigenvalue of inv(P) A to be as small as double precision allows, and the probes
 * are rough solves with random data (probes.h). The certified bound is the first that there is of forest.h,
 * comparison.h and probes.h.
 *
 * All but the observed figure need recomputed residuals. They are worked out in a review, and between reviews
 * they are taken to fall with |r| |s|.
 */
#ifndef BICGQOI_EVIDENCE_EVIDENCE_H
#define BICGQOI_EVIDENCE_EVIDENCE_H

#include "bicgqoi/evidence/comparison.h"
#include "bicgqoi/evidence/forest.h"
#include "bicgqoi/evidence/observed.h"
#include "bicgqoi/evidence/probes.h"

/* What is known of the matrix, and serves every solve with it. A zeroed struct knows nothing. */
typedef struct {
    bool is_examined, is_own_comparison, comparison_was_tried;
    forest tree;
    comparison_proof comparison;
    random_probes probes;
} certificates;

void certificates_forget(certificates *known);

/* Find out what the entries offer without a solve, unless that is done. */
int certificates_examine(certificates *known, const bicgqoi_matrix *matrix);

/* Of the certified bound: 0 for a proof, and NaN if there is no such bound. */
double certificates_failure_probability(const certificates *known);

typedef struct {
    observations observed;
    certificates *known;
    bool wants_bound;

    /* From the last review of this cycle, in the caller's units. */
    double direct, unseen, bound;
    double size;      /* The recurrence's |r| |s| at that time. */
    bool is_reviewed; /* That was at the present iterate. */
} error_evidence;

/* A cycle has begun, after `earlier` iterations of the attempt; a step was taken; the residuals were
 * recomputed. */
int evidence_restart(error_evidence *evidence, const recurrence *state, int64_t earlier);
int evidence_step(error_evidence *evidence, const recurrence *state);
void evidence_recomputed(error_evidence *evidence, const recurrence *state);

/* The recurrence has gone back to an earlier iterate, whose observed error was `error`. */
void evidence_recall(error_evidence *evidence, double error);

/*
 * Review the recomputed residuals. With neither a direct bound nor probes, the worst case counts only once
 * the observed error is within `target`: before that it would decide nothing, and hide what is known.
 */
int evidence_review(error_evidence *evidence, recurrence *state, double target);

/* What the certificates say of one residual. Their bounds and estimates are products of two such. */
typedef struct {
    double forest;
    comparison_figures compared;
    probe_figures probed;
} residual_figures;

/* Of the recomputed pair, by the certificates that there are. */
int evidence_measure(const error_evidence *evidence, recurrence *state, residual_figures sides[2]);

/* Review two residuals that were measured apart, and that have no history in common. */
void evidence_present(error_evidence *evidence, const residual_figures sides[2]);

double evidence_estimate(const error_evidence *evidence, const recurrence *state);

/* Without the rounding of the goal itself. Between reviews it is a forecast. */
double evidence_bound(const error_evidence *evidence, const recurrence *state);

/* Whether the last review holds back an iterate that may be within `target` by now. */
bool evidence_may_be_stale(const error_evidence *evidence, const recurrence *state, double target);

#endif
