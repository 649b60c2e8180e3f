/*
 * The loop that every method runs in: step, judge, and watch for trouble.
 *
 * No verdict of convergence stands until the criterion has repeated it with recomputed residuals. If those
 * have parted from the recurrence's, a new cycle starts from them. If a new cycle cannot reduce them either,
 * rounding has the last word. After a breakdown or a long plateau, a new cycle starts from the best iterate.
 */
#include "bicgqoi/solver/attempt.h"

/* The pairs that the recurrence keeps: the best corrections of this cycle, and the best iterates of earlier
 * ones. */
enum {
    SNAPSHOT,
    BEST
};

enum {
    MAX_BREAKDOWNS = 6,     /* In a row, without progress. */
    FIRST_QUESTION = 20,    /* Steps; a good multilevel cycle has ended by then. */
    COST_OF_STAGNATION = 3, /* In breakdowns. */
};

/* Of its peak: a recurrence's residual means nothing below this. */
static const double exhausted = 1e-15;
/*
 * Of its start: past this, too few digits are left. The lower limit holds while a restart has nothing to
 * lose.
 */
static const double diverged = 1e12, diverged_at_once = 1e8;
/* Of its start: any further and its square would underflow. */
static const double vanished = 1e-100;
/* Of its start: a residual grows so far only on the way to an eigenvalue of 1e-10 or less. */
static const double suspect = 1e5;

typedef struct {
    solve_state *solve;
    bicgqoi_iteration *iteration; /* These two are parts of `solve`. */
    recurrence *state;
    const attempt_plan *plan;
    attempt_result *result;
    int setbacks;          /* Since the last progress. */
    double lowest_size;    /* Of |r||s| at the end of a cycle, as a logarithm. */
    bool lost[2];          /* When last recomputed, the residual was well above the recurrence's. */
    int64_t next_question; /* The steps after which the plan is next asked whether to give way. */
    bool nudged;           /* Before the first step. */

    /* These start afresh with each cycle. */
    bool cycle_is_over, has_grown;
    double peak[2], depth[2]; /* The residuals are recomputed when the recurrence falls below depth * peak. */
    double snapshot_size, snapshot_error, best_size, best_error;
    int64_t last_progress;
} attempt;

static double observed_error(const attempt *run)
{
    return run->iteration->evidence.observed.error;
}

static int nudge(attempt *run, int seed)
{
    TRY(iteration_begin_cycle(run->iteration, run->plan->method));
    return nudge_base(run->state, seed);
}

/* Ends the attempt if the present iterate has grown along a null vector that rules out a solution. */
static int test_consistency(attempt *run)
{
    bool is_consistent = true;
    if (run->plan->inquire)
        TRY(run->plan->inquire->test_consistency(run->solve, run->plan, &is_consistent));
    if (!is_consistent)
        run->result->reason = BICGQOI_REASON_INCONSISTENT;
    return STATUS_OK;
}

static int judge_recomputed(attempt *run)
{
    TRY(verdict_confirm(run->solve, &run->result->reason));
    const int64_t budget = run->plan->inquire ? verdict_probe_budget(run->solve, run->result->reason) : 0;
    if (budget == 0)
        return STATUS_OK;
    TRY(run->plan->inquire->probe(run->solve, run->plan, budget));
    return verdict_confirm(run->solve, &run->result->reason);
}

/* The recurrence goes on, unless it has not begun or has nothing left to give. */
static int extend_precision(attempt *run)
{
    recurrence *state = run->state;
    const bool at_base = state->recomputed == &state->base;
    run->result->reason = BICGQOI_REASON_NONE;
    TRY(test_consistency(run));
    if (run->result->reason != BICGQOI_REASON_NONE)
        return STATUS_OK;
    TRY(recurrence_extend(state));
    run->setbacks = 0;
    run->lost[PRIMAL] = run->lost[DUAL] = false;
    if (!at_base && !run->iteration->final) {
        TRY(iteration_recompute(run->iteration));
        return judge_recomputed(run);
    }
    if (!at_base)
        cycle_adopt_trial(state);
    run->cycle_is_over = true;
    return pair_evaluate(&state->base, &state->system, &state->rhs, false);
}

/* Get a verdict on the recomputed residuals, with whatever further evidence that takes. */
static int confirm(attempt *run)
{
    TRY(judge_recomputed(run));
    return verdict_lacks_digits(run->solve, run->result->reason) ? extend_precision(run) : STATUS_OK;
}

static void remember_if_best(attempt *run)
{
    const recurrence *state = run->state;
    if (!(observed_error(run) < run->solve->best_error))
        return;
    run->solve->best_error = observed_error(run);
    for (int side = 0; side < 2; side++)
        vector_copy(state->system.space, state->recomputed->solution[side], state->saved[BEST][side]);
}

/*
 * Where source and goal hardly overlap, BiCG starts beside a breakdown: its residuals grow by about the
 * inverse of the overlap before they fall. Moving the base pair at once is cheaper.
 */
static bool starts_beside_breakdown(const attempt *run)
{
    const cycle *now = &run->state->now;
    return run->plan->method == &method_bicg && !run->nudged && run->iteration->number == 0 &&
           run->solve->guess_is_zero && run->solve->settings->max_iterations > 0 && now->overlap > 0 &&
           now->overlap < 1e-6 * run->iteration->evidence.observed.floor * cycle_size(now->norm);
}

static int begin_cycle(attempt *run)
{
    recurrence *state = run->state;
    TRY(iteration_begin_cycle(run->iteration, run->plan->method));
    run->iteration->final = state->now.scale[PRIMAL] == 0 && state->now.scale[DUAL] == 0;
    run->cycle_is_over = run->has_grown = false;
    TRY(confirm(run));
    if (run->cycle_is_over || run->result->reason != BICGQOI_REASON_NONE)
        return STATUS_OK;
    if (run->solve->prefers_plain && state->system.split) {
        system_present(&state->system, run->plan->precond, state->system.for_cg, false);
        TRY(iteration_begin_cycle(run->iteration, run->plan->method));
    }
    if (starts_beside_breakdown(run)) {
        run->nudged = run->cycle_is_over = true;
        return nudge(run, 1);
    }
    for (int side = 0; side < 2; side++) {
        /*
         * A residual that was all rounding error may not follow the recurrence at all, which is best learnt
         * early.
         */
        run->depth[side] = run->lost[side] ? 1e-2 : exhausted;
        run->peak[side] = state->now.norm[side];
    }
    run->snapshot_size = run->best_size = cycle_size(state->now.norm);
    run->snapshot_error = run->best_error = NAN;
    run->last_progress = 0;
    return STATUS_OK;
}

/*
 * Count the cycle that ends at the trial pair, or at the base if that is better, as progress or as a
 * setback.
 */
static void end_cycle(attempt *run, int cost)
{
    recurrence *state = run->state;
    const cycle *now = &state->now;
    double start = 0, end = 0;
    for (int side = 0; side < 2; side++) {
        if (now->scale[side] == 0)
            continue;
        start += log(now->scale[side]) + log(now->first_norm[side]);
        end += log(now->scale[side]) + log(now->true_norm[side] + vanished);
    }
    const bool moved = state->recomputed == &state->trial && pair_is_finite(&state->trial);
    if (moved)
        remember_if_best(run);
    if (moved && end < start)
        cycle_adopt_trial(state);
    if (run->setbacks == 0 || !(start >= run->lowest_size))
        run->lowest_size = start;
    run->setbacks = moved && end < run->lowest_size - log(2) ? 0 : run->setbacks + cost;
    run->cycle_is_over = true;
}

static bool is_rounding_noise(const recurrence *state, int side, bool if_unknown)
{
    return verdict_is_solved(state, &state->trial, side) &&
           pair_is_at_floor(&state->trial, &state->system, side, if_unknown);
}

/* Recompute the residuals, let the criterion see them, and decide whether the recurrence can go on. */
static int check(attempt *run)
{
    recurrence *state = run->state;
    const cycle *now = &state->now;
    TRY(iteration_recompute(run->iteration));
    if (!pair_is_finite(&state->trial))
        return STATUS_OK;
    bool stuck[2], restart = false;
    for (int side = 0; side < 2; side++) {
        const double norm = now->true_norm[side];
        run->lost[side] = norm > 2 * now->norm[side];
        stuck[side] = norm == 0 || (run->lost[side] && norm > now->first_norm[side] / 4 &&
                                    is_rounding_noise(state, side, true));
        state->frozen[side] |= stuck[side] && norm > 0 && now->norm[side] <= vanished;
        restart |= (run->lost[side] && !stuck[side]) || now->norm[side] <= vanished;
        if (now->norm[side] <= run->depth[side] * run->peak[side])
            run->depth[side] = stuck[side] ? 0 : fmin(exhausted, 1e-2 * now->norm[side] / run->peak[side]);
    }
    run->iteration->final = stuck[PRIMAL] && stuck[DUAL];
    TRY(confirm(run));
    if (run->result->reason == BICGQOI_REASON_NONE && restart && !run->cycle_is_over) {
        end_cycle(run, 1);
        run->result->reason =
            run->setbacks >= MAX_BREAKDOWNS ? BICGQOI_REASON_STAGNATION : BICGQOI_REASON_NONE;
    }
    return STATUS_OK;
}

/* Make the state that of the base pair again, or of the cycle's snapshot. */
static int return_to_snapshot(attempt *run)
{
    recurrence *state = run->state;
    if (isnan(run->snapshot_error))
        return iteration_begin_cycle(run->iteration, run->plan->method);
    cycle_set_corrections(state, state->saved[SNAPSHOT]);
    evidence_recall(&run->iteration->evidence, run->snapshot_error);
    return iteration_recompute(run->iteration);
}

/* End the cycle at its best iterate. Give up if that happens too often, unless rounding explains it. */
static int recover(attempt *run, bicgqoi_reason trouble)
{
    recurrence *state = run->state;
    const bool erratic = run->plan->method->erratic, has_moved = state->now.age > 0;
    const double size = cycle_size(state->now.norm);
    TRY(test_consistency(run));
    if (run->result->reason != BICGQOI_REASON_NONE)
        return STATUS_OK;
    if (has_moved && (erratic ? size <= run->snapshot_size : isfinite(size))) {
        TRY(iteration_recompute(run->iteration));
        run->iteration->final = pair_is_finite(&state->trial) && is_rounding_noise(state, PRIMAL, false) &&
                                is_rounding_noise(state, DUAL, false);
        run->result->too_slow &= !run->iteration->final;
        if (run->iteration->final)
            return confirm(run);
    } else if (has_moved) {
        TRY(return_to_snapshot(run));
    }
    const bool stagnated = trouble == BICGQOI_REASON_STAGNATION;
    end_cycle(run, stagnated ? COST_OF_STAGNATION : 1);
    run->lost[PRIMAL] = run->lost[DUAL] = false;
    if (run->setbacks >= MAX_BREAKDOWNS || (stagnated && !(erratic && run->plan->patient)) ||
        run->result->indefinite || (!erratic && run->setbacks > 0))
        run->result->reason = trouble;
    else if (run->setbacks > 0)
        TRY(nudge(run, has_moved ? run->setbacks : run->setbacks - 1));
    return STATUS_OK;
}

/* A limit has ended the solve: leave the better of the present iterate and the snapshot. */
static int stop_early(attempt *run, bicgqoi_reason reason)
{
    recurrence *state = run->state;
    const bool present_is_worse = isfinite(run->snapshot_error) ? observed_error(run) > run->snapshot_error
                                                                : !isfinite(cycle_size(state->now.norm));
    if (state->now.age > 0 && present_is_worse) {
        TRY(return_to_snapshot(run));
        iteration_clear_reports(run->iteration);
    } else if (state->now.age > 0) {
        TRY(iteration_recompute(run->iteration));
        /* The ranks' verdict on the last iteration had no later sum to travel with. */
        const bool may_converge = state->system.ranks.sum && reason == BICGQOI_REASON_ITERATION_LIMIT;
        TRY(may_converge ? judge_recomputed(run) : verdict_confirm(run->solve, &run->result->reason));
        if (may_converge && run->result->reason == BICGQOI_REASON_CONVERGED)
            return STATUS_OK;
    }
    run->result->reason = reason;
    return STATUS_OK;
}

/* Note progress, and keep the best iterate. True if the plateau has lasted too long. */
static bool stagnates(attempt *run)
{
    recurrence *state = run->state;
    const cycle *now = &state->now;
    const double size = cycle_size(now->norm);
    if (size < run->best_size / 2 || observed_error(run) < run->best_error / 2) {
        run->last_progress = now->age;
        run->best_size = fmin(size, run->best_size);
    }
    if (isfinite(observed_error(run)) && !(observed_error(run) >= run->best_error / 2))
        run->best_error = observed_error(run);
    if (run->plan->method->erratic && size < run->snapshot_size / 10) {
        run->snapshot_size = size;
        run->snapshot_error = observed_error(run);
        for (int side = 0; side < 2; side++)
            vector_copy(state->system.space, now->correction[side], state->saved[SNAPSHOT][side]);
    }
    /* Information crosses any graph in n steps. */
    const double n = run->solve->unknowns, patience = run->plan->patient
                                                          ? fmin(4 * n + 100, 2000 + 20 * sqrt(n))
                                                      : run->plan->far_reaching ? 40
                                                                                : usual_patience(n);
    return (double)(now->age - run->last_progress) > fmax(patience, (double)run->last_progress);
}

static bool has_fallen_far(attempt *run)
{
    bool needed = false;
    for (int side = 0; side < 2; side++) {
        run->peak[side] = fmax(run->peak[side], run->state->now.norm[side]);
        needed |= run->state->now.norm[side] <= fmax(run->depth[side] * run->peak[side], vanished);
    }
    return needed;
}

static int ask_to_give_way(attempt *run)
{
    const int64_t steps = run->iteration->number - run->iteration->attempt_start;
    if (!run->plan->gives_way || steps < run->next_question)
        return STATUS_OK;
    run->next_question = steps + steps / 8;
    return run->plan->gives_way(run->plan->context, (double)steps, verdict_steps_ahead(run->solve),
                                &run->result->too_slow);
}

static int iterate(attempt *run)
{
    recurrence *state = run->state;
    if (run->iteration->number >= run->solve->settings->max_iterations)
        return stop_early(run, BICGQOI_REASON_ITERATION_LIMIT);
    step_outcome outcome = STEP_TAKEN;
    TRY(iteration_step(run->iteration, &outcome));
    run->result->indefinite = outcome == STEP_INDEFINITE;
    if (outcome != STEP_TAKEN)
        return recover(run, BICGQOI_REASON_BREAKDOWN);

    verdict_consult(run->solve);
    if (!state->system.ranks.sum)
        TRY(ranks_agree(&state->system.ranks, STATUS_OK));
    const bicgqoi_reason verdict = ranks_take_verdict(&state->system.ranks);
    const bool claim = verdict == BICGQOI_REASON_CONVERGED || verdict == BICGQOI_REASON_ROUNDING;
    if (verdict != BICGQOI_REASON_NONE && !claim)
        return stop_early(run, verdict);
    const double limit = run->setbacks == 0 && isnan(run->snapshot_error) && run->plan->method->erratic
                             ? diverged_at_once
                             : diverged;
    if (!(state->now.norm[PRIMAL] < limit && state->now.norm[DUAL] < limit))
        return recover(run, BICGQOI_REASON_BREAKDOWN);
    if (!run->has_grown && fmax(state->now.norm[PRIMAL], state->now.norm[DUAL]) > suspect) {
        run->has_grown = true;
        TRY(test_consistency(run));
        if (run->result->reason != BICGQOI_REASON_NONE)
            return STATUS_OK;
    }
    const bool plateau = stagnates(run);
    if (has_fallen_far(run) || claim) {
        TRY(check(run));
        if (run->result->reason != BICGQOI_REASON_NONE || run->cycle_is_over)
            return STATUS_OK;
        if (!pair_is_finite(&state->trial))
            return recover(run, BICGQOI_REASON_BREAKDOWN);
    }
    TRY(ask_to_give_way(run));
    return plateau || run->result->too_slow ? recover(run, BICGQOI_REASON_STAGNATION) : STATUS_OK;
}

static int set_up(solve_state *solve, const attempt_plan *plan, bool from_guess)
{
    recurrence *state = &solve->iteration.krylov;
    working_system *system = &state->system;
    const bool for_cg = plan->method == &method_cg;
    system->space.sides = for_cg && solve->same_sides ? 1 : 2;
    if (from_guess) {
        pair_assign(&state->base, system, solve->guess);
        system_project_solutions(system, state->base.solution);
    } else if (state->recomputed == &state->trial) {
        cycle_adopt_trial(state);
    }
    pair_share_sides(&state->base, system);
    system_present(system, plan->precond, for_cg, !solve->prefers_plain);
    TRY(iteration_begin_attempt(&solve->iteration, from_guess && solve->guess_is_zero));
    if (solve->iteration.number == 0)
        solve->first_size = log(state->base.norm[PRIMAL]) + log(state->base.norm[DUAL]);
    return STATUS_OK;
}

int attempt_run(solve_state *solve, const attempt_plan *plan, bool from_guess, attempt_result *result)
{
    attempt run = {solve,
                   &solve->iteration,
                   &solve->iteration.krylov,
                   plan,
                   result,
                   .next_question = FIRST_QUESTION,
                   .cycle_is_over = true};
    *result = (attempt_result){0};
    TRY(set_up(solve, plan, from_guess));
    if (plan->foregone != BICGQOI_REASON_NONE) {
        result->reason = plan->foregone;
        return iteration_begin_cycle(run.iteration, plan->method);
    }
    while (result->reason == BICGQOI_REASON_NONE)
        TRY(run.cycle_is_over ? begin_cycle(&run) : iterate(&run));
    if (result->reason == BICGQOI_REASON_INCONSISTENT) {
        /* The iterates are only large. */
        TRY(set_up(solve, plan, true));
        return iteration_begin_cycle(run.iteration, plan->method);
    }
    const bool unusable = !pair_is_finite(run.state->recomputed);
    if (!run.cycle_is_over && !unusable && reason_is_lack_of_progress(result->reason))
        remember_if_best(&run);
    return run.cycle_is_over || unusable ? iteration_begin_cycle(run.iteration, plan->method) : STATUS_OK;
}

int attempt_restore_best(solve_state *solve)
{
    bicgqoi_iteration *iteration = &solve->iteration;
    recurrence *state = &iteration->krylov;
    /* A bound from the criterion is worth more than a smaller estimate. */
    if (!(solve->best_error < iteration->evidence.observed.error) ||
        iteration->reports[BICGQOI_TARGET_GOAL].guaranteed)
        return STATUS_OK;
    pair_assign(&state->base, &state->system,
                (const double *const[2]){state->saved[BEST][PRIMAL], state->saved[BEST][DUAL]});
    TRY(pair_evaluate(&state->base, &state->system, &state->rhs, false));
    TRY(iteration_begin_cycle(iteration, state->method));
    evidence_recall(&iteration->evidence, solve->best_error);
    iteration_clear_reports(iteration);
    return STATUS_OK;
}
