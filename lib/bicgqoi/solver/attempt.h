/* One method with one preconditioner, run until the criterion or the lack of progress ends it. */
#ifndef BICGQOI_SOLVER_ATTEMPT_H
#define BICGQOI_SOLVER_ATTEMPT_H

#include "bicgqoi/solver/verdict.h"

typedef struct attempt_plan attempt_plan;

/* Auxiliary solves that an attempt may ask for. They run as attempts with the same plan; see inquiry.h. */
typedef struct {
    int (*probe)(solve_state *solve, const attempt_plan *plan, int64_t budget);
    int (*test_consistency)(solve_state *solve, const attempt_plan *plan, bool *is_consistent);
} inquiries;

struct attempt_plan {
    const krylov_method *method;
    bicgqoi_precond *precond;
    bool patient;      /* There is nothing better to turn to, so a long plateau is worth waiting out. */
    bool far_reaching; /* The preconditioner carries information everywhere at once, so a plateau means
                          failure. */
    const inquiries *inquire; /* Or NULL. */
    /* Or NULL. It is asked now and then, with the steps so far and those likely to come. */
    int (*gives_way)(void *context, double steps, double ahead, bool *gives_way);
    void *context;
    bicgqoi_reason foregone; /* If the end is known, the starting pair is only measured. */
};

typedef struct {
    bicgqoi_reason reason;
    bool too_slow;   /* It gave way, and the reason is stagnation. */
    bool indefinite; /* CG broke down because A or P is not positive definite. */
} attempt_result;

static inline bool reason_is_lack_of_progress(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_STAGNATION || reason == BICGQOI_REASON_BREAKDOWN;
}

/* The steps that a plateau may last: information crosses a 2D mesh in about sqrt(n). */
static inline double usual_patience(double unknowns)
{
    return 100 + 3 * sqrt(unknowns);
}

/*
 * Run from the starting guesses, or else from the pair that the last attempt reached. At the end the
 * recomputed pair is the one that this attempt has reached.
 */
int attempt_run(solve_state *solve, const attempt_plan *plan, bool from_guess, attempt_result *result);

/* Go back to the best pair of the cycles that have ended, if it is better than the present one. */
int attempt_restore_best(solve_state *solve);

#endif
