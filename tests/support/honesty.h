/* How often a criterion stops too early, and how much later than needed it stops otherwise. */
#ifndef TESTS_SUPPORT_HONESTY_H
#define TESTS_SUPPORT_HONESTY_H

#include "support/systems.h"

enum {
    HONESTY_MAX_RATIOS = 4096
};

typedef struct {
    const char *name;
    bool needs_cg;
    bicgqoi_status (*create)(bicgqoi_stop **stop, double tolerance);
} named_criterion;

/* The default comes first. The list ends with a NULL name. */
extern const named_criterion honesty_criteria[];

typedef struct {
    int runs, unconverged, false_stops;
    double worst_miss; /* The largest error of a converged run, over its tolerance. */
    char first_failure[200];
    int ratio_count; /* Iterations taken over iterations needed, where ILU(0) took 20 or more. */
    double ratios[HONESTY_MAX_RATIOS];
} honesty_tally;

/*
 * Solve with default settings at the relative tolerances 1e-2, 1e-4 ... 1e-10 that rounding allows, with each
 * of the first `count` criteria that holds for the system.
 */
void honesty_add(honesty_tally *tallies, int count, const test_system *system);

double honesty_median_ratio(honesty_tally *tally);

#endif
