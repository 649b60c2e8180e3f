/* What every method shares within a cycle: its start, its inner products, and the way back to x and y. */
#include "bicgqoi/krylov/recurrence.h"

#include "bicgqoi/system/twofold.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void assign_vectors(recurrence *state)
{
    cycle *now = &state->now;
    for (int side = 0; side < 2; side++) {
        double *const *room = state->room[side % state->system.space.sides];
        now->correction[side] = room[ROOM_CORRECTION];
        now->residual[side] = room[ROOM_RESIDUAL];
        now->direction[side] = room[ROOM_DIRECTION];
        now->product[side] = room[ROOM_PRODUCT];
        now->first_residual[side] = state->system.split
                                        ? room[ROOM_FIRST_RESIDUAL]
                                        : state->base.residual[side % state->system.space.sides];
        now->spare[side] = room[ROOM_SPARE];
        now->preconditioned[side] = state->system.identity ? room[ROOM_RESIDUAL] : room[ROOM_PRECONDITIONED];
        now->rhs[side] = room[ROOM_RHS];
    }
}

/* The norms of a pair of vectors over all ranks; `weighted` for working residuals. */
static int side_norms(working_system *system, double *const v[2], bool weighted, double norms[2])
{
    double parts[2 * NORM_PARTS + RANK_SLOTS] = {0};
    for (int side = 0; side < system->space.sides; side++)
        vector_norm_parts(system->space, weighted ? system_weights(system, side) : NULL, v[side],
                          parts + side * NORM_PARTS);
    TRY(ranks_sum(&system->ranks, 2 * NORM_PARTS, parts));
    for (int side = 0; side < 2; side++)
        norms[side] = norm_from_parts(parts + side % system->space.sides * NORM_PARTS);
    return STATUS_OK;
}

static int enter_residuals(recurrence *state)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    double norms[2];
    system_enter(system, (const double *const[2]){state->base.residual[PRIMAL], state->base.residual[DUAL]},
                 now->first_residual);
    TRY(side_norms(system, now->first_residual, true, norms));
    for (int side = 0; side < 2; side++)
        now->scale[side] = state->frozen[side] || norms[side] < DBL_MIN ? 0
                           : isfinite(norms[side])                      ? ldexp(1, ilogb(norms[side]))
                                                                        : (double)NAN;
    for (int side = 0; side < system->space.sides; side++) {
        /* A side with nothing left to solve takes the other's residual, which keeps the recurrence alive. */
        const int source = now->scale[side] == 0 ? !side : side;
        vector_combine(system->space, now->scale[source] == 0 ? 0 : 1 / now->scale[source],
                       now->first_residual[source], 0, now->residual[side]);
        vector_clear(system->space, now->correction[side]);
    }
    return STATUS_OK;
}

static void enter_rhs(recurrence *state)
{
    if (!state->now.rhs_known && state->system.split)
        system_enter(&state->system, state->rhs.vector, state->now.rhs);
    state->now.rhs_known = true;
}

/* The part of an inner product that comes from the entries of `part`, from `begin` on. */
static double local_dot(recurrence *state, dot_name name, int side, vector_space part, int64_t begin)
{
    const cycle *now = &state->now;
    if (name == DOT_RHS)
        enter_rhs(state);
    const double *const operands[DOT_COUNT][2] = {
        [DOT_RHS] = {now->correction[side], state->system.split ? now->rhs[!side] : state->rhs.vector[!side]},
        [DOT_FIRST_RESIDUAL] = {now->correction[side], now->first_residual[!side]},
        [DOT_CROSS] = {now->residual[side], now->correction[!side]},
        [DOT_RESIDUAL] = {now->residual[side], now->residual[side]},
        [DOT_PRECONDITIONED] = {now->preconditioned[side], now->preconditioned[side]},
        [DOT_CORRECTION] = {now->correction[side], now->correction[side]},
    };
    double sums[2];
    vector_dot(part, operands[name][0] + begin, operands[name][1] + begin, sums);
    return sums[0];
}

double cycle_dot(recurrence *state, dot_name name, int side)
{
    cycle *now = &state->now;
    side %= state->system.space.sides;
    if (!now->dot_known[name][side])
        now->dots[name][side] = local_dot(state, name, side, state->system.space, 0);
    now->dot_known[name][side] = true;
    return now->dots[name][side];
}

double cycle_increment(recurrence *state)
{
    const cycle *now = &state->now;
    if (now->scale[DUAL] == 0)
        return 0;
    return cycle_dot(state, DOT_FIRST_RESIDUAL, PRIMAL) / now->scale[DUAL] +
           cycle_dot(state, DOT_CROSS, PRIMAL) - now->sum;
}

enum {
    SQUARES = 0,
    RHO = 2,
    DOTS = 6,
    CACHED_ENTRIES = 512
};

/* Piece by piece, so that the products share one read of each vector. */
static void add_all_dots(recurrence *state, double *sums)
{
    const vector_space space = state->system.space;
    for (int64_t begin = 0; begin < space.n; begin += CACHED_ENTRIES) {
        const vector_space part = {
            (int32_t)(space.n - begin < CACHED_ENTRIES ? space.n - begin : CACHED_ENTRIES), 1, 1};
        for (int side = 0; side < space.sides; side++)
            for (int name = 0; name < DOT_COUNT; name++)
                sums[2 * name + side] += local_dot(state, (dot_name)name, side, part, begin);
    }
}

int cycle_measure(recurrence *state, const double *squares, int32_t extra)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    const int sides = system->space.sides, dot_count = system->ranks.sum ? DOT_COUNT : 0;
    double *sums = state->sums + extra;
    memset(sums, 0, (DOTS + 2 * DOT_COUNT) * sizeof *sums);
    for (int side = 0; side < sides; side++) {
        sums[SQUARES + side] =
            squares && !system->weighted
                ? squares[side]
                : vector_square(system->space, system_weights(system, side), now->residual[side]);
        if (system->for_cg || side == PRIMAL)
            vector_dot(system->space, now->residual[system->for_cg ? side : DUAL], now->preconditioned[side],
                       sums + RHO + 2 * side);
    }
    if (dot_count > 0)
        add_all_dots(state, sums + DOTS);
    TRY(ranks_sum(&system->ranks, extra + DOTS + 2 * dot_count, state->sums));
    for (int side = 0; side < 2; side++) {
        now->norm[side] = sqrt(sums[SQUARES + side % sides]);
        now->previous_rho[side] = now->rho[side];
        now->rho[side] = sums[RHO + (system->for_cg ? 2 * (side % sides) : 0)];
        for (int name = 0; name < DOT_COUNT; name++) {
            now->dots[name][side] = sums[DOTS + 2 * name + side];
            now->dot_known[name][side] = name < dot_count;
        }
    }
    now->overlap = system->for_cg ? sqrt(fabs(now->rho[PRIMAL])) * sqrt(fabs(now->rho[DUAL])) : sums[RHO + 1];
    now->gap[PRIMAL] = now->gap[DUAL] = 0;
    state->trial_is_formed = state->trial_is_evaluated = false;
    return STATUS_OK;
}

int measure_preconditioned(recurrence *state, const double *const v[2], double norms[2])
{
    working_system plain = state->system;
    plain.split = NULL;
    plain.identity = false;
    double *const in[2] = {state->room[PRIMAL][ROOM_PRODUCT], state->room[DUAL][ROOM_PRODUCT]},
                  *const *out = state->system.scratch;
    system_enter(&plain, v, in);
    system_precondition(&plain, in, out);
    const int status = side_norms(&plain, out, false, norms);
    state->system.ranks = plain.ranks;
    return status;
}

int cycle_begin(recurrence *state, const krylov_method *method)
{
    cycle *now = &state->now;
    *now = (cycle){.step = {NAN, NAN}};
    state->method = method;
    assign_vectors(state);
    TRY(enter_residuals(state));
    system_precondition(&state->system, now->residual, now->preconditioned);
    vector_dot(state->system.space, now->residual[PRIMAL], now->preconditioned[PRIMAL], state->sums);
    TRY(cycle_measure(state, NULL, 2));
    const double reach =
        state->system.identity ? 1 : state->sums[1] / (now->norm[PRIMAL] * now->norm[PRIMAL]);
    memcpy(now->first_norm, now->norm, sizeof now->norm);
    memcpy(now->true_norm, now->norm, sizeof now->norm);
    now->reach = isfinite(reach) ? reach : 0;
    state->recomputed = &state->base;
    return STATUS_OK;
}

void cycle_count_step(recurrence *state, double increment)
{
    state->now.age++;
    state->now.increment = increment;
    state->now.sum += increment;
    state->recomputed = NULL;
}

/* The trial's solution holds the correction, and becomes the base plus that. */
static void add_base(recurrence *state, int side)
{
    const iterate_pair *base = &state->base;
    double *solution = state->trial.solution[side], *tail = state->trial.tail[side];
    if (!state->system.extended) {
        vector_combine(state->system.space, 1, base->solution[side], state->now.scale[side], solution);
        return;
    }
    for (int32_t i = 0; i < state->system.space.n; i++) {
        solution[i] = state->now.scale[side] * solution[i] + base->tail[side][i];
        tail[i] = 0;
        twofold_add(solution + i, tail + i, base->solution[side][i]);
    }
}

void cycle_form_trial(recurrence *state)
{
    if (state->trial_is_formed)
        return;
    system_leave(&state->system, state->now.correction, state->trial.solution);
    for (int side = 0; side < state->system.space.sides; side++)
        add_base(state, side);
    pair_share_sides(&state->trial, &state->system);
    state->trial_is_formed = true;
}

int cycle_evaluate_trial(recurrence *state)
{
    cycle_form_trial(state);
    if (!state->trial_is_evaluated)
        TRY(pair_evaluate(&state->trial, &state->system, &state->rhs, false));
    state->trial_is_evaluated = true;
    return STATUS_OK;
}

/* `entered` holds the recomputed working residuals in the caller's units, and is overwritten. */
static int measure_gap(recurrence *state, double *const entered[2])
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    double sums[4 + RANK_SLOTS] = {0}, units[2] = {0};
    for (int side = 0; side < system->space.sides; side++) {
        units[side] = now->scale[side] > 0 ? now->scale[side] : fmax(state->trial.norm[side], DBL_MIN);
        vector_combine(system->space, now->scale[side] > 0 ? -1 : 0, now->residual[side], 1 / units[side],
                       entered[side]);
    }
    system_precondition(system, entered, system->scratch);
    for (int side = 0; side < system->space.sides; side++)
        vector_dot(system->space, entered[side], system->scratch[side], sums + 2 * side);
    TRY(ranks_sum(&system->ranks, 4, sums));
    for (int side = 0; side < system->space.sides; side++)
        now->gap[side] = now->gap[DUAL] = units[side] * sqrt(fabs(sums[2 * side]));
    return STATUS_OK;
}

int cycle_recompute(recurrence *state, bool with_gap)
{
    working_system *system = &state->system;
    cycle *now = &state->now;
    const double *const residuals[2] = {state->trial.residual[PRIMAL], state->trial.residual[DUAL]};
    TRY(cycle_evaluate_trial(state));
    double *const *entered = system->split || with_gap ? now->product : state->trial.residual;
    system_enter(system, residuals, entered);
    TRY(side_norms(system, entered, true, now->true_norm));
    for (int side = 0; side < 2; side++)
        now->true_norm[side] = now->scale[side] == 0 ? 0 : now->true_norm[side] / now->scale[side];
    if (with_gap)
        TRY(measure_gap(state, entered));
    now->drift = pair_goal(&state->trial) - (pair_goal(&state->base) + cycle_unscale(now, now->sum));
    state->recomputed = &state->trial;
    return STATUS_OK;
}

void cycle_set_corrections(recurrence *state, double *const corrections[2])
{
    for (int side = 0; side < state->system.space.sides; side++)
        vector_copy(state->system.space, corrections[side], state->now.correction[side]);
    state->trial_is_formed = state->trial_is_evaluated = false;
}

void cycle_adopt_trial(recurrence *state)
{
    const iterate_pair old = state->base;
    state->base = state->trial;
    state->trial = old;
    state->trial_is_formed = state->trial_is_evaluated = false;
    state->recomputed = &state->base;
}
