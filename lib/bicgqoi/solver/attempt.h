/* One method with one preconditioner, run until the criterion or the lack of progress ends it. */
#ifndef BICGQOI_SOLVER_ATTEMPT_H
#define BICGQOI_SOLVER_ATTEMPT_H

#include "bicgqoi/iteration/iteration.h"

/* The caller's choices that the iteration itself needs. */
typedef struct {
    bicgqoi_stop *stop;
    bicgqoi_monitor_callback monitor;
    void *monitor_context;
    int64_t max_iterations;
    int32_t restart;
    atomic_bool cancelled;
} iteration_settings;

/* A solve is a series of attempts, each with one method and one preconditioner, and an attempt is a series of
 * cycles. */
typedef struct {
    bicgqoi_iteration iteration;
    const iteration_settings *settings;
    bool same_sides, guess_is_zero; /* c = b; x0 = y0 = 0. */
    double first_size;              /* The logarithm of |r||s| at the starting guesses. */
    double unknowns;                /* On all ranks together. */
    int64_t monitored;
    bool prefers_plain;
    double best_error; /* Of the best iterates of the cycles that have ended; infinite if none are kept. */
} solve_state;

typedef struct {
    const krylov_method *method;
    bicgqoi_precond *precond;
    bool patient;      /* There is nothing better to turn to, so a long plateau is worth waiting out. */
    bool far_reaching; /* The preconditioner carries information everywhere at once, so a plateau means
                          failure. */
    bool singular;     /* The matrix is known to be, so the starting pair is only measured. */
} attempt_plan;

typedef struct {
    bicgqoi_reason reason;
    bool indefinite; /* CG broke down because A or P is not positive definite. */
} attempt_result;

static inline bool reason_is_lack_of_progress(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_STAGNATION || reason == BICGQOI_REASON_BREAKDOWN;
}

/* Run from the base pair's solutions. At the end the recomputed pair is the one that it has reached. */
int attempt_run(solve_state *solve, const attempt_plan *plan, bool at_zero, attempt_result *result);

/* Go back to the best pair of the cycles that have ended, if it is better than the present one. */
int attempt_restore_best(solve_state *solve);

#endif
