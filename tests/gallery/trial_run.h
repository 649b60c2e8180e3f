/* One adaptive run on a trial, under ever tighter tolerances. */
#ifndef TESTS_GALLERY_TRIAL_RUN_H
#define TESTS_GALLERY_TRIAL_RUN_H

#include "gallery/trial.h"

#include <stdio.h>

typedef struct {
    const char *name;
    dgmesh_method method;
    dgmesh_refinement refinement;
} trial_setting;

enum {
    TRIAL_SETTING_COUNT = 9,
    MAX_STOPS = 40
};

/* Every method with each refinement that it takes. */
extern const trial_setting TRIAL_SETTINGS[TRIAL_SETTING_COUNT];

typedef struct {
    const trial_kind *kind;
    const trial_setting *setting;
    uint64_t seed; /* of the problem, its dimension, the degree and the tolerances */
    int64_t max_dofs;
    double seconds; /* ends the few runs on which the linear solver labours */
    FILE *log;      /* takes a line for each level, unless it is NULL */
} trial_plan;

/* A stop is a report of convergence. It is false if its estimate, and so some tolerance, is below the error.
 */
typedef struct {
    int stops, false_stops;
    double ratios[MAX_STOPS]; /* of the estimate to the error */
} trial_outcome;

/*
 * The first tolerance is 30% of the goal, or of the solution's norm for the method energy. Each later one is
 * a little below the last estimate. There are no stops if the method does not apply.
 */
int trial_run(const trial_plan *plan, trial_outcome *outcome);

#endif
