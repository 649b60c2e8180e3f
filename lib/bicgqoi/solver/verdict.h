/* Asking the criterion, and deciding what further evidence it needs. */
#ifndef BICGQOI_SOLVER_VERDICT_H
#define BICGQOI_SOLVER_VERDICT_H

#include "bicgqoi/solver/state.h"

/*
 * Let the criterion, and the monitor if this iteration is new to it, see the state. The verdict is proposed
 * to the ranks. So is convergence where a review is due, since that too calls for recomputed residuals.
 */
void verdict_consult(solve_state *solve);

/* Review the recomputed residuals, consult, and have all ranks agree at once. */
int verdict_confirm(solve_state *solve, bicgqoi_reason *reason);

/* After that verdict: the iterations that probes may take, or 0 if iterating on is the cheaper way. */
int64_t verdict_probe_budget(solve_state *solve, bicgqoi_reason reason);

/* After that verdict: whether the criterion's aim calls for extended precision. */
bool verdict_lacks_digits(solve_state *solve, bicgqoi_reason reason);

/* A rough count of the steps to convergence, by the recent rate. */
double verdict_steps_ahead(const solve_state *solve);

/* Iterates that are far off have a huge rounding level of their own, so rounding excuses only small
 * residuals. */
static inline bool verdict_is_solved(const recurrence *state, const iterate_pair *at, int side)
{
    return at->norm[side] <= 1e-2 * state->rhs.norm[side];
}

#endif
