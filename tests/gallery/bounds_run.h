/* One run with guaranteed bounds on a trial, which holds the interval of every level to the known answer. */
#ifndef TESTS_GALLERY_BOUNDS_RUN_H
#define TESTS_GALLERY_BOUNDS_RUN_H

#include "gallery/trial.h"

#include <stdio.h>

enum {
    MAX_BOUNDED_LEVELS = 12
};

enum {
    BOUNDS_KIND_COUNT = 3
};

/* Smooth solutions under all conditions and goals, without a flow and with one; and constant data. */
extern const trial_kind BOUNDS_KINDS[BOUNDS_KIND_COUNT];

typedef struct {
    const trial_kind *kind;
    dgmesh_refinement refinement;
    uint64_t seed; /* of the problem, its dimension and the degree */
    bool solves_poorly;
    int64_t max_dofs;
    FILE *log; /* takes a line for each level and each refusal, unless it is NULL */
} bounds_plan;

typedef struct {
    bool is_refused, has_flow;
    int intervals, misses;
    int ratio_count;                   /* of the levels on which the error of the dG goal is known */
    double ratios[MAX_BOUNDED_LEVELS]; /* of the half-width to that */
} bounds_outcome;

int bounds_run(const bounds_plan *plan, bounds_outcome *outcome);

#endif
