/*
 * The state of a solve. A solve is a series of attempts, each with one method and one preconditioner, and an
 * attempt is a series of cycles.
 */
#ifndef BICGQOI_SOLVER_STATE_H
#define BICGQOI_SOLVER_STATE_H

#include "bicgqoi/iteration/iteration.h"

/* The caller's choices that the iteration itself needs. */
typedef struct {
    bicgqoi_stop *stop;
    bicgqoi_monitor_callback monitor;
    void *monitor_context;
    int64_t max_iterations;
    int32_t restart;
    uint64_t seed;
    atomic_bool cancelled;
} iteration_settings;

typedef struct {
    bicgqoi_iteration iteration;
    const iteration_settings *settings;
    const double *guess[2];         /* The starting vectors, with NULL for zero. */
    bool same_sides, guess_is_zero; /* c = b; x0 = y0 = 0. */
    double first_size;              /* The logarithm of |r||s| at the starting guesses. */
    double unknowns;                /* On all ranks together. */
    int64_t monitored;
    bool prefers_plain;
    double best_error; /* Of the best iterates of the cycles that have ended; infinite if none are kept. */

    /* What the criterion needs, as the ranks have last agreed. */
    bool criterion_reads_error, needs_reviews;
    double aim; /* NaN if it has none. */

    int64_t next_review, next_probe; /* The earliest iterations for those that no verdict calls for. */
    bool expects_reuse;              /* Later solves are likely to share the cost of probes. */
    bool probes_failed, sought_null_vectors;
    bool needs_exact_factors;   /* The goal is too small beside x and y for any norm of the residuals. */
    bicgqoi_reason uncertified; /* Why there is no certificate, if one is wanted. */
    int64_t check_iterations;   /* Of the auxiliary solves. */
} solve_state;

/* The vectors of a solve. Either solution may be NULL. */
typedef struct {
    const double *rhs[2];
    double *solution[2];
} solve_vectors;

/* Set up the state, which is to be released with iteration_release() whether or not anything fails. */
void solve_state_init(solve_state *solve, working_system system, const iteration_settings *settings,
                      certificates *known);

/* Allocate the recurrence if need be, and check and measure the vectors, which are borrowed. All ranks agree
 * on the status. */
int solve_state_load(solve_state *solve, const solve_vectors *given);

/* Fail unless every entry is finite. The norm is that of this rank's share. */
int check_vector(const char *name, int32_t n, const double *v, double *norm);

/* Copy out the solutions that the solve has reached. */
void solve_state_store(const solve_state *solve, const solve_vectors *given);

#endif
