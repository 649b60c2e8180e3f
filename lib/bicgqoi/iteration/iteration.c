#include "bicgqoi/iteration/iteration.h"

#include <float.h>

void iteration_release(bicgqoi_iteration *iteration)
{
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        for (int side = 0; side < 2; side++)
            free(iteration->past[quantity][side].values);
    free(iteration->evidence.observed.samples);
    recurrence_release(&iteration->krylov);
}

int iteration_begin_attempt(bicgqoi_iteration *iteration, bool at_zero)
{
    recurrence *state = &iteration->krylov;
    iteration->attempt_start = iteration->number;
    state->now.age = 0;
    for (int side = 0; side < 2; side++) {
        iteration->ritz_min[side] = iteration->preconditioned_rhs[side] = NAN;
        state->frozen[side] = false;
    }
    TRY(pair_evaluate(&state->base, &state->system, &state->rhs, at_zero));
    if (!pair_is_finite(&state->base))
        return FAIL(STATUS_ARGUMENT, "the residuals or the goal of the starting guesses overflow");
    /* Reading must not communicate, so a distributed solve measures beforehand. */
    return state->system.ranks.sum
               ? measure_preconditioned(state, state->rhs.vector, iteration->preconditioned_rhs)
               : STATUS_OK;
}

static void note_new_iterate(bicgqoi_iteration *iteration, int status)
{
    ranks_note(&iteration->krylov.system.ranks, status);
    iteration->preconditioned_norm[PRIMAL] = iteration->preconditioned_norm[DUAL] = NAN;
    iteration->final = false;
    quantities_record(iteration);
}

int iteration_begin_cycle(bicgqoi_iteration *iteration, const krylov_method *method)
{
    recurrence *state = &iteration->krylov;
    for (int side = 0; side < 2; side++)
        iteration->ritz_min[side] = lanczos_smallest_eigenvalue(iteration, side);
    TRY(cycle_begin(state, method));
    iteration->rough_rounding =
        DBL_EPSILON * fmax(fabs(pair_goal(&state->base)), cycle_unscale(&state->now, state->now.overlap));
    note_new_iterate(iteration, evidence_restart(&iteration->evidence, state,
                                                 iteration->number - iteration->attempt_start));
    return STATUS_OK;
}

int iteration_step(bicgqoi_iteration *iteration, step_outcome *outcome)
{
    recurrence *state = &iteration->krylov;
    TRY(state->method->step(state, outcome));
    if (*outcome != STEP_TAKEN)
        return STATUS_OK;
    iteration->number++;
    note_new_iterate(iteration, evidence_step(&iteration->evidence, state));
    return STATUS_OK;
}

int iteration_recompute(bicgqoi_iteration *iteration)
{
    recurrence *state = &iteration->krylov;
    const double *const residuals[2] = {state->trial.residual[PRIMAL], state->trial.residual[DUAL]};
    TRY(cycle_recompute(state, iteration->needs_gap));
    iteration->preconditioned_norm[PRIMAL] = iteration->preconditioned_norm[DUAL] = NAN;
    if (state->system.ranks.sum)
        TRY(measure_preconditioned(state, residuals, iteration->preconditioned_norm));
    evidence_recomputed(&iteration->evidence, state);
    return STATUS_OK;
}

void iteration_clear_reports(bicgqoi_iteration *iteration)
{
    iteration->reports[0] = iteration->reports[1] = (error_report){NAN, false};
    iteration->residual_was_read = iteration->error_was_read = false;
    iteration->aim = NAN;
}

void iteration_present(bicgqoi_iteration *iteration, crossed_goal goal, const system_norms norms[2],
                       double *const solutions[2])
{
    recurrence *state = &iteration->krylov;
    state->base = (iterate_pair){.p1 = {goal.p1, NAN},
                                 .correction = {goal.correction, NAN},
                                 .rounding = goal.rounding,
                                 .rounding_is_complete = true};
    state->now = (cycle){.step = {NAN, NAN}};
    for (int side = 0; side < 2; side++) {
        state->base.solution[side] = solutions[side];
        state->base.norm[side] = state->base.stored_norm[side] = norms[side].residual;
        state->rhs.norm[side] = norms[side].rhs;
        for (int name = 0; name < DOT_COUNT; name++)
            state->now.dot_known[name][side] = true;
        iteration->preconditioned_norm[side] = INFINITY;
        iteration->preconditioned_rhs[side] = 0;
    }
    state->recomputed = &state->base;
    state->method = &method_bicg;
    iteration_clear_reports(iteration);
}

double iteration_goal_error(bicgqoi_iteration *iteration)
{
    const error_evidence *evidence = &iteration->evidence;
    const recurrence *state = &iteration->krylov;
    const double rounding = pair_rounding(state->recomputed, &state->system);
    if (!evidence->wants_bound)
        return fmax(evidence_estimate(evidence, state), rounding);
    return evidence->is_reviewed ? evidence_bound(evidence, state) + rounding : HUGE_VAL;
}
