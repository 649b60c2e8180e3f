/* How often a criterion stops too early, and how much later than needed it stops otherwise. */
#ifndef TESTS_SUPPORT_HONESTY_H
#define TESTS_SUPPORT_HONESTY_H

#include "support/systems.h"

typedef enum {
    SETUP_AUTO,
    SETUP_ILU0,
    SETUP_JACOBI,
    SETUP_MULTILEVEL,
    SETUP_OPERATOR, /* The matrix and ILU(0) behind callbacks, as under PETSc. */
    SETUP_COUNT
} honesty_setup;

const char *honesty_setup_name(honesty_setup setup);

/* With the criterion's default parameters. NULL if the preconditioner does not exist for the matrix. */
bicgqoi_solver *honesty_solver(const test_system *system, honesty_setup setup, const char *criterion,
                               double tolerance);

typedef struct {
    bool was_refused; /* The criterion does not hold for the system. */
    bicgqoi_reason reason;
    double tolerance, error, figure; /* All three are relative. */
    double failure_probability;
    bool used_lu;
    int64_t iterations; /* With those of the checks. */
    int64_t needed;     /* The first iteration from which the goal stayed within the tolerance, at least 1. */
    double seconds;     /* Of CPU time. */
} honesty_run;

/* Solve from zero. `tolerance` is the solver's. */
honesty_run honesty_solve(bicgqoi_solver *solver, const test_system *system, double tolerance);

/* Start from zero. */
typedef struct {
    int count;
    double values[1 << 15];
} ratio_list;

void ratios_add(ratio_list *list, double ratio);
double ratios_quantile(ratio_list *list, double share);

typedef struct {
    int runs, unconverged, false_stops;
    int understated;   /* The figure was below the error, converged or not. */
    int rescued;       /* Converged, by an exact LU that the solver chose. */
    int needless;      /* Ended for rounding with the error within the tolerance. */
    double worst_miss; /* The largest error of a converged run, over its tolerance. */
    char first_false_stop[200], first_unconverged[200];
    ratio_list lateness; /* Iterations taken over iterations needed, in the converged runs. */
} honesty_tally;

void honesty_count(honesty_tally *tally, const test_system *system, honesty_run run);

/* One solve with a new solver. It counts, and is not refused, if the setup and the criterion exist for the
 * system. */
honesty_run honesty_try(honesty_tally *tally, const test_system *system, honesty_setup setup,
                        const char *criterion, double tolerance);

#endif
