/*
 * What two solves with random right-hand sides say of inv(A), for any matrix or operator. Let B = R A C be
 * balanced (scaling.h), g standard normal, and |g - B z| <= d. The dual side has the same with B'.
 *
 * The part of g along the last singular vector is below t with a probability of at most 0.8 t, and otherwise
 * |inv(B)| <= |z| / (t - d). That gives a bound which fails only if both sides do, and which serves every b
 * and c alike:  |s' inv(A) r| <= |inv(B)| |R r| |C s|.
 *
 * More sharply, (C s)'z is a normal sample whose deviation is |inv(B') C s|, the size of the dual error. That
 * gives an estimate (after Kenney and Laub), in which no direction can hide because the data avoid it.
 */
#ifndef BICGQOI_EVIDENCE_PROBES_H
#define BICGQOI_EVIDENCE_PROBES_H

#include "bicgqoi/system/pair.h"

typedef enum {
    PROBES_UNSOLVED,
    PROBES_FOR_ESTIMATE,
    PROBES_FOR_BOUND
} probe_accuracy;

typedef struct {
    double *memory; /* NULL until they are prepared. */
    double *scale[2], *rhs[2], *solution[2];
    probe_accuracy accuracy;
    double inverse_norm; /* The bound on |inv(B)|, at that accuracy. */
} random_probes;

/* Of the bound. */
extern const double probes_failure_probability;

/* By what factor |r| |s| must fall in the solves for an estimate. */
double probes_reduction(double unknowns);

/* Draw the right-hand sides, unless that is done. `data` tells apart ranks that have the same seed. */
int probes_prepare(random_probes *probes, working_system *system, uint64_t seed, const right_sides *data);

/*
 * Judge a pair for the probes' right-hand sides: by what factor each residual must still fall for the
 * accuracy wanted. If neither must, the probes have that accuracy, and the caller keeps the solutions.
 */
int probes_measure(random_probes *probes, const iterate_pair *at, working_system *system,
                   probe_accuracy wanted, double shortfall[2]);

/* Of r: |R r|, the same with its uncertainty, and its product with the other side's probe. */
typedef struct {
    double norm, bound, sample;
} probe_figures;

int probes_weigh(const random_probes *probes, const iterate_pair *at, working_system *system,
                 probe_figures sides[2]);

/* Of the goal's error. The bound is infinite without that accuracy. */
double probes_estimate(probe_figures primal, probe_figures dual);
double probes_bound(const random_probes *probes, probe_figures primal, probe_figures dual);

#endif
