/* What criteria and monitors read from a running solve. */
#include "bicgqoi/iteration/iteration.h"

#include "common/clock.h"

#include <float.h>

static double p3(const recurrence *state)
{
    return pair_goal(&state->base) + cycle_unscale(&state->now, state->now.sum);
}

static double p1(recurrence *state, int side)
{
    if (state->recomputed)
        return state->recomputed->p1[side];
    return state->base.p1[side] + state->now.scale[side] * cycle_dot(state, DOT_RHS, side);
}

/*
 * y'r = y0'r + (y - y0)'r, where y0'r = y0'r0 - (c - s0)'(x - x0); so the base point need not be transformed.
 */
static double correction(recurrence *state, int side)
{
    if (state->recomputed)
        return state->recomputed->correction[side];
    const double cross = cycle_unscale(&state->now, cycle_dot(state, DOT_CROSS, side));
    const double moved = cycle_dot(state, DOT_RHS, side) - cycle_dot(state, DOT_FIRST_RESIDUAL, side);
    return state->base.correction[side] - state->now.scale[side] * moved + cross;
}

static double residual_norm(bicgqoi_iteration *iteration, int side)
{
    recurrence *state = &iteration->krylov;
    iteration->residual_was_read = true;
    if (state->recomputed)
        return state->recomputed->stored_norm[side];
    if (state->now.scale[side] == 0)
        return state->base.stored_norm[side];
    if (state->system.split)
        return cycle_evaluate_trial(state) == STATUS_OK ? state->trial.stored_norm[side] : (double)NAN;
    return state->now.scale[side] *
           (state->system.weighted ? sqrt(cycle_dot(state, DOT_RESIDUAL, side)) : state->now.norm[side]);
}

/* The 2-norm of a working correction once it has left the working system, in working units. */
static double norm_outside(recurrence *state, double *const v[2], dot_name square, int side)
{
    working_system *system = &state->system;
    if (!system->split)
        return sqrt(cycle_dot(state, square, side));
    side %= system->space.sides;
    double *alone[2] = {NULL, NULL}, parts[NORM_PARTS];
    alone[side] = v[side];
    system_leave(system, alone, state->now.product);
    vector_norm_parts(system->space, NULL, state->now.product[side], parts);
    return norm_from_parts(parts);
}

static double orthogonality_loss(bicgqoi_iteration *iteration, int side)
{
    recurrence *state = &iteration->krylov;
    const double product = state->now.scale[side] * cycle_dot(state, DOT_CROSS, side);
    return product == 0 ? 0
                        : fabs(product) / norm_outside(state, state->now.correction, DOT_CORRECTION, !side) /
                              residual_norm(iteration, side);
}

static double preconditioned_residual(bicgqoi_iteration *iteration, int side)
{
    recurrence *state = &iteration->krylov;
    double *known = iteration->preconditioned_norm;
    if (isnan(known[side]) && state->recomputed == &state->trial) {
        const double *const residuals[2] = {state->trial.residual[PRIMAL], state->trial.residual[DUAL]};
        ranks_note(&state->system.ranks,
                   state->system.ranks.sum ? STATUS_OK : measure_preconditioned(state, residuals, known));
    } else if (isnan(known[side])) {
        known[side] =
            state->now.scale[side] * norm_outside(state, state->now.preconditioned, DOT_PRECONDITIONED, side);
    }
    return known[side];
}

static double preconditioned_rhs(bicgqoi_iteration *iteration, int side)
{
    recurrence *state = &iteration->krylov;
    if (isnan(iteration->preconditioned_rhs[side]) && !state->system.ranks.sum)
        ranks_note(&state->system.ranks,
                   measure_preconditioned(state, state->rhs.vector, iteration->preconditioned_rhs));
    return iteration->preconditioned_rhs[side];
}

/*
 * |x*|^2 = 2 b'x - x'A x + |x* - x|^2 in the energy norm, and each step of CG adds step * rho to the first
 * part.
 */
static double energy(const recurrence *state, int side)
{
    return sqrt(fmax(0, state->base.energy[side] +
                            state->now.scale[side] * (state->now.scale[side] * state->now.energy[side])));
}

static double rounding(bicgqoi_iteration *iteration)
{
    recurrence *state = &iteration->krylov;
    if (!state->recomputed)
        return fmax(iteration->rough_rounding, DBL_EPSILON * fabs(p3(state) + state->now.drift));
    const double level = pair_rounding(state->recomputed, &state->system);
    if (state->recomputed == &state->trial)
        iteration->rough_rounding = level;
    return level;
}

static double quantity_of_cg(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, int side)
{
    const recurrence *state = &iteration->krylov;
    switch (state->method->name == BICGQOI_METHOD_CG ? quantity : BICGQOI_QUANTITY_GOAL) {
    case BICGQOI_QUANTITY_NATURAL_RESIDUAL:
        return state->now.scale[side] * sqrt(fabs(state->now.rho[side]));
    case BICGQOI_QUANTITY_RESIDUAL_GAP:
        return state->now.gap[side];
    case BICGQOI_QUANTITY_ENERGY:
        return energy(state, side);
    case BICGQOI_QUANTITY_RITZ_MIN:
        return lanczos_smallest_eigenvalue(iteration, side);
    default:
        return NAN;
    }
}

static bool is_valid(const bicgqoi_iteration *iteration, bicgqoi_quantity quantity, bicgqoi_side side)
{
    return iteration && (unsigned)quantity < QUANTITY_COUNT && (unsigned)side < 2;
}

double bicgqoi_iteration_get(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, bicgqoi_side side)
{
    if (!is_valid(iteration, quantity, side))
        return NAN;
    recurrence *state = &iteration->krylov;
    switch (quantity) {
    case BICGQOI_QUANTITY_GOAL:
        return state->recomputed ? pair_goal(state->recomputed) : p3(state) + state->now.drift;
    case BICGQOI_QUANTITY_GOAL_ERROR:
        iteration->error_was_read = true;
        return evidence_estimate(&iteration->evidence, state);
    case BICGQOI_QUANTITY_OBSERVED_ERROR:
        return iteration->evidence.observed.error;
    case BICGQOI_QUANTITY_ERROR_BOUND:
        return iteration->evidence.wants_bound ? evidence_bound(&iteration->evidence, state) : (double)NAN;
    case BICGQOI_QUANTITY_FAILURE_PROBABILITY:
        return iteration->evidence.wants_bound ? certificates_failure_probability(iteration->evidence.known)
                                               : (double)NAN;
    case BICGQOI_QUANTITY_ROUNDING:
        return rounding(iteration);
    case BICGQOI_QUANTITY_P1:
        return p1(state, side);
    case BICGQOI_QUANTITY_P2:
        return p1(state, side) + correction(state, side);
    case BICGQOI_QUANTITY_P3:
        return p3(state);
    case BICGQOI_QUANTITY_CORRECTION:
        return correction(state, side);
    case BICGQOI_QUANTITY_ORTHOGONALITY_LOSS:
        return orthogonality_loss(iteration, side);
    case BICGQOI_QUANTITY_RESIDUAL:
        return residual_norm(iteration, side);
    case BICGQOI_QUANTITY_RHS:
        return state->rhs.norm[side];
    case BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL:
        return preconditioned_residual(iteration, side);
    case BICGQOI_QUANTITY_PRECONDITIONED_RHS:
        return preconditioned_rhs(iteration, side);
    case BICGQOI_QUANTITY_STEP:
        return state->now.step[side];
    case BICGQOI_QUANTITY_SECONDS:
        return clock_seconds() - iteration->start_time;
    case BICGQOI_QUANTITY_REPORTED_GOAL_ERROR:
        return iteration->reports[BICGQOI_TARGET_GOAL].error;
    case BICGQOI_QUANTITY_REPORTED_ENERGY_ERROR:
        return iteration->reports[BICGQOI_TARGET_ENERGY].error;
    default:
        return quantity_of_cg(iteration, quantity, side);
    }
}

static void record(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, int side)
{
    const double value = bicgqoi_iteration_get(iteration, quantity, (bicgqoi_side)side);
    ranks_note(&iteration->krylov.system.ranks,
               history_set(&iteration->past[quantity][side], iteration->number, value));
}

void quantities_record(bicgqoi_iteration *iteration)
{
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        const bool always = quantity == BICGQOI_QUANTITY_GOAL || quantity == BICGQOI_QUANTITY_P3 ||
                            quantity == BICGQOI_QUANTITY_STEP ||
                            quantity == BICGQOI_QUANTITY_NATURAL_RESIDUAL;
        for (int side = 0; side < 2; side++)
            if (always || iteration->past[quantity][side].count > 0)
                record(iteration, (bicgqoi_quantity)quantity, side);
    }
}

double bicgqoi_iteration_past(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, bicgqoi_side side,
                              int64_t delay)
{
    if (!is_valid(iteration, quantity, side) || delay < 0)
        return NAN;
    if (iteration->past[quantity][side].count == 0)
        record(iteration, quantity, side);
    return delay == 0 ? bicgqoi_iteration_get(iteration, quantity, side)
                      : history_get(&iteration->past[quantity][side], iteration->number - delay);
}

double bicgqoi_iteration_change(bicgqoi_iteration *iteration, bicgqoi_quantity quantity, bicgqoi_side side,
                                int64_t delay)
{
    return bicgqoi_iteration_get(iteration, quantity, side) -
           bicgqoi_iteration_past(iteration, quantity, side, delay);
}

const double *bicgqoi_iteration_solution(bicgqoi_iteration *iteration, bicgqoi_side side)
{
    if (!is_valid(iteration, BICGQOI_QUANTITY_GOAL, side))
        return NULL;
    recurrence *state = &iteration->krylov;
    if (state->recomputed)
        return state->recomputed->solution[side];
    cycle_form_trial(state);
    return state->trial.solution[side];
}

void bicgqoi_iteration_report(bicgqoi_iteration *iteration, bicgqoi_target target, double error,
                              int guaranteed)
{
    if (!iteration || (unsigned)target > BICGQOI_TARGET_ENERGY || !(error >= 0))
        return;
    error_report *kept = &iteration->reports[target];
    const bool is_bound = guaranteed != 0 && isfinite(error);
    const bool replaces =
        is_bound ? !kept->guaranteed || error < kept->error : !kept->guaranteed && !(error <= kept->error);
    if (replaces)
        *kept = (error_report){error, is_bound};
}

void bicgqoi_iteration_aim(bicgqoi_iteration *iteration, double tolerance)
{
    if (iteration && isgreaterequal(tolerance, 0))
        iteration->aim = fmin(iteration->aim, tolerance);
}

int64_t bicgqoi_iteration_number(const bicgqoi_iteration *iteration)
{
    return iteration ? iteration->number : 0;
}

int64_t bicgqoi_iteration_age(const bicgqoi_iteration *iteration)
{
    return iteration ? iteration->krylov.now.age : 0;
}

bicgqoi_method bicgqoi_iteration_method(const bicgqoi_iteration *iteration)
{
    return iteration ? iteration->krylov.method->name : BICGQOI_METHOD_AUTO;
}

int bicgqoi_iteration_is_recomputed(const bicgqoi_iteration *iteration)
{
    return iteration && iteration->krylov.recomputed;
}

int bicgqoi_iteration_is_final(const bicgqoi_iteration *iteration)
{
    return iteration && iteration->final;
}

const char *bicgqoi_method_name(bicgqoi_method method)
{
    static const char *const names[] = {"auto", "bicg", "cg", "gmres"};
    return (unsigned)method < sizeof names / sizeof *names ? names[method] : NULL;
}
