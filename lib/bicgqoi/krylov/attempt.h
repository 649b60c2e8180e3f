/* One method with one preconditioner, run until the criterion or the lack of progress ends it. */
#ifndef BICGQOI_KRYLOV_ATTEMPT_H
#define BICGQOI_KRYLOV_ATTEMPT_H

#include "bicgqoi/krylov/state.h"

typedef struct {
    const krylov_method *method;
    bicgqoi_precond *precond;
    bool patient; /* There is nothing better to turn to, so a long plateau is worth waiting out. */
    bool hasty;   /* The preconditioner carries information everywhere at once, so a plateau means failure. */
    bool singular; /* The matrix is known to be, so the starting point is only measured. */
} attempt_plan;

typedef struct {
    bicgqoi_reason reason;
    bool indefinite; /* CG broke down because A or P is not positive definite. */
} attempt_result;

static inline bool reason_is_lack_of_progress(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_STAGNATION || reason == BICGQOI_REASON_BREAKDOWN;
}

/* Run from the base point's solutions. At the end state->recomputed is the point that it has reached. */
int attempt_run(bicgqoi_iteration *state, const attempt_plan *plan, bool at_zero, attempt_result *result);

/* Go back to the best point of the cycles that have ended, if it is better than the present one. */
int attempt_restore_best(bicgqoi_iteration *state);

#endif
