/*
 * The automatic choices. Each rung of the ladder is a preconditioner, and choice.h says which comes next. On
 * a rung, CG goes first if the system may be positive definite, and BiCG takes over if it is not; on the last
 * rungs GMRES follows. What the caller has chosen is never changed.
 */
#include "bicgqoi/solver/choice.h"
#include "bicgqoi/solver/inquiry.h"
#include "bicgqoi/stop/stop.h"
#include "common/clock.h"

#include <inttypes.h>

typedef struct {
    bicgqoi_solver *solver;
    solve_state *solve;
    recurrence *state; /* That of `solve`. */
    solve_result *result;
    bicgqoi_method method; /* The caller's, or what the criterion demands. */
    bicgqoi_reason foregone;
    rung_choice choice;
    bool started, started_from_guess, singular, too_slow;
} climb;

static void log_attempt(solve_result *result, int64_t iterations, const attempt_result *outcome)
{
    const precond_facts facts = precond_describe(result->precond);
    result_log(result, "%s with %s", bicgqoi_method_name(result->method),
               bicgqoi_precond_name(result->precond));
    if (facts.ordering != BICGQOI_ORDERING_NATURAL || facts.shift > 0)
        result_log(result, " (%s order, shift %g)", bicgqoi_ordering_name(facts.ordering), facts.shift);
    result_log(result, ": %s after %" PRId64 " iteration%s\n",
               outcome->indefinite ? "not positive definite"
               : outcome->too_slow ? "too slow"
                                   : bicgqoi_reason_name(outcome->reason),
               iterations, iterations == 1 ? "" : "s");
}

static const char *who_needs_cg(const climb *path)
{
    return path->solver->method == BICGQOI_METHOD_CG ? "CG needs" : "the stopping criterion holds only for";
}

static int check_choices(climb *path)
{
    const bicgqoi_solver *solver = path->solver;
    const bool needs_cg = stop_traits(path->solve->settings->stop) & BICGQOI_STOP_NEEDS_CG;
    path->method = needs_cg && solver->method == BICGQOI_METHOD_AUTO ? BICGQOI_METHOD_CG : solver->method;
    const precond_facts facts = precond_describe(solver->precond);
    if (needs_cg && path->method != BICGQOI_METHOD_CG)
        return FAIL(STATUS_UNSUPPORTED, "the stopping criterion holds only for CG, and the method is %s",
                    bicgqoi_method_name(path->method));
    if (solver->op && !operator_has_transpose(solver->op))
        return FAIL(STATUS_UNSUPPORTED, "the operator has no transpose and is not declared symmetric");
    if (facts.lacks_transpose)
        return FAIL(STATUS_UNSUPPORTED, "the preconditioner has no transpose and is not declared symmetric");
    if (path->method != BICGQOI_METHOD_CG)
        return STATUS_OK;
    if (!solver->memory.maybe_definite)
        return FAIL(STATUS_UNSUPPORTED, "%s a symmetric positive definite matrix, and this one is not %s",
                    who_needs_cg(path),
                    solver->memory.symmetric ? "positive definite"
                    : solver->op             ? "declared symmetric"
                                             : "symmetric");
    if (facts.unfit_for_cg)
        return FAIL(
            STATUS_UNSUPPORTED,
            "%s a symmetric positive definite preconditioner, and this one (%s) is not known to be so",
            who_needs_cg(path), bicgqoi_precond_name(solver->precond));
    return STATUS_OK;
}

static bool wants_cg(const climb *path)
{
    return path->method == BICGQOI_METHOD_CG ||
           (path->method == BICGQOI_METHOD_AUTO && path->solver->memory.maybe_definite);
}

static int build_multilevel(const bicgqoi_solver *solver, bicgqoi_precond **precond)
{
    bicgqoi_coarsening plan = solver->coarsening ? *solver->coarsening : (bicgqoi_coarsening){0};
    plan.threads = plan.threads > 0 ? plan.threads : solver->threads;
    return bicgqoi_precond_multilevel(precond, solver->matrix, &plan);
}

static int build_rung(const climb *path, rung which, bicgqoi_precond **precond)
{
    const bicgqoi_solver *solver = path->solver;
    ilu_settings settings = {.raise_shift = true, .definite = wants_cg(path), .split = true};
    settings.subdomains = solver->matrix ? subdomains_for(solver->matrix, solver->threads) : 0;
    switch (which) {
    case RUNG_MULTILEVEL:
        return build_multilevel(solver, precond);
    case RUNG_NATURAL:
        /* With zeros on the diagonal a shift seldom helps, and the exact factors are the better next step. */
        settings.raise_shift = solver->memory.least_diagonal > 0;
        return precond_ilu(precond, solver->matrix, settings);
    case RUNG_MDF:
        settings.raise_shift = solver->memory.least_diagonal > 0;
        settings.ordering = BICGQOI_ORDERING_MDF;
        return precond_ilu(precond, solver->matrix, settings);
    case RUNG_LU:
        if (solver->max_lu_bytes == 0)
            return FAIL(STATUS_LIMIT, "lu: it is not allowed");
        return bicgqoi_precond_lu(precond, solver->matrix, solver->max_lu_bytes);
    case RUNG_SHIFTED:
        settings.ordering = BICGQOI_ORDERING_RCM;
        settings.shift = 0.3;
        return precond_ilu(precond, solver->matrix, settings);
    default:
        return bicgqoi_precond_none(precond, solver->n);
    }
}

/* Start from what the last attempt reached, unless the caller's guess has smaller residuals. */
static bool starts_from_guess(const climb *path)
{
    const iterate_pair *reached = path->state->recomputed;
    return !path->started || path->solve->needs_exact_factors ||
           !(log(reached->norm[PRIMAL]) + log(reached->norm[DUAL]) < path->solve->first_size);
}

static int try_method(climb *path, const attempt_plan *plan, attempt_result *outcome)
{
    solve_result *result = path->result;
    const int64_t before = path->solve->iteration.number;
    const bool from_guess = path->started_from_guess = starts_from_guess(path);
    path->started = true;
    precond_retain(plan->precond);
    bicgqoi_precond_destroy(result->precond);
    result->precond = plan->precond;
    result->method = plan->method->name;
    TRY(attempt_run(path->solve, plan, from_guess, outcome));
    result->reason = outcome->reason;
    path->too_slow = outcome->too_slow;
    log_attempt(result, path->solve->iteration.number - before, outcome);
    return STATUS_OK;
}

static int gives_way(void *context, double steps, double ahead, bool *answer)
{
    climb *path = context;
    return choice_gives_way(&path->choice, (rung)path->solver->memory.rung, steps, ahead, answer);
}

static int try_methods(climb *path, bicgqoi_precond *precond, bool last_resort)
{
    attempt_plan plan = {.precond = precond,
                         .patient = last_resort,
                         .far_reaching = bicgqoi_precond_level_count(precond) > 1,
                         .inquire = &standard_inquiries,
                         .gives_way = last_resort ? NULL : gives_way,
                         .context = path,
                         .foregone = path->foregone};
    attempt_result outcome = {.reason = BICGQOI_REASON_BREAKDOWN, .indefinite = true};
    if (wants_cg(path) && !precond_describe(precond).unfit_for_cg) {
        plan.method = &method_cg;
        TRY(try_method(path, &plan, &outcome));
        /* A cycle whose smoother diverges is indefinite through no fault of the matrix. */
        if (outcome.indefinite && !path->solver->precond && path->solver->memory.rung == RUNG_MULTILEVEL &&
            path->method == BICGQOI_METHOD_CG)
            return STATUS_OK;
        if (outcome.indefinite && path->method == BICGQOI_METHOD_CG)
            return FAIL(STATUS_UNSUPPORTED,
                        "%s a positive definite system, and iteration %" PRId64
                        " shows that the matrix%s is indefinite or singular",
                        who_needs_cg(path), path->solve->iteration.number + 1,
                        precond_describe(precond).identity ? "" : " or the preconditioner");
        if (outcome.indefinite && !path->solver->precond) {
            path->solver->memory.maybe_definite = false;
            path->solver->memory.was_indefinite = true;
        }
    }
    if (path->method == BICGQOI_METHOD_CG)
        return STATUS_OK;
    if (outcome.indefinite && path->method != BICGQOI_METHOD_GMRES) {
        plan.method = &method_bicg;
        TRY(try_method(path, &plan, &outcome));
    }
    if (path->method == BICGQOI_METHOD_GMRES ||
        (path->method == BICGQOI_METHOD_AUTO && last_resort && reason_is_lack_of_progress(outcome.reason))) {
        plan.method = &method_gmres;
        TRY(try_method(path, &plan, &outcome));
    }
    return STATUS_OK;
}

/* Leaves the memory without a preconditioner if this rung does not exist for the matrix. */
static int prepare_rung(climb *path, rung which)
{
    solver_memory *memory = &path->solver->memory;
    if (memory->precond && memory->rung == (int)which)
        return STATUS_OK;
    solver_forget_precond(memory);
    const double start = clock_seconds();
    const int status = build_rung(path, which, &memory->precond);
    path->result->setup_seconds += clock_seconds() - start;
    memory->rung = which;
    memory->for_cg = wants_cg(path);
    if (status != STATUS_SINGULAR && status != STATUS_LIMIT && !(status == STATUS_MEMORY && which == RUNG_LU))
        return ranks_agree(&path->state->system.ranks, status);
    path->singular |= which == RUNG_LU && status == STATUS_SINGULAR && !path->state->system.kernel;
    result_log(path->result, "%s\n", message_get());
    return STATUS_OK;
}

/* Leaves *finished false if another rung should be tried. */
static int try_rung(climb *path, rung which, bool *finished)
{
    const solver_memory *memory = &path->solver->memory;
    const int64_t before = path->solve->iteration.number;
    const bool is_second_turn = path->choice.records[which] == RUNG_TOO_SLOW;
    path->too_slow = false;
    TRY(prepare_rung(path, which));
    if (memory->precond)
        TRY(try_methods(path, memory->precond, which >= RUNG_LU));
    choice_record(&path->choice, which, path->too_slow && !is_second_turn ? RUNG_TOO_SLOW : RUNG_FAILED,
                  path->solve->iteration.number - before);
    /* Nothing will do better than the exact factors. */
    *finished = memory->precond && path->started &&
                (which == RUNG_LU || !reason_is_lack_of_progress(path->result->reason));
    return STATUS_OK;
}

/*
 * From the caller's guess, exact factors of most matrices give iterates that are right entry by entry. BiCG
 * can show that, where CG knows only norms.
 */
static int resolve_tiny_goal(climb *path)
{
    const solver_memory *memory = &path->solver->memory;
    if (path->result->reason != BICGQOI_REASON_ROUNDING || !path->solve->needs_exact_factors ||
        memory->rung == RUNG_NONE || memory->has_floating_piece ||
        (memory->rung == RUNG_LU && path->started_from_guess && path->result->method != BICGQOI_METHOD_CG))
        return STATUS_OK;
    TRY(prepare_rung(path, RUNG_LU));
    path->method = path->method == BICGQOI_METHOD_AUTO ? BICGQOI_METHOD_BICG : path->method;
    return memory->precond ? try_methods(path, memory->precond, true) : STATUS_OK;
}

static int first_rung(climb *path, rung *first)
{
    const bicgqoi_solver *solver = path->solver;
    const solver_memory *memory = &solver->memory;
    const bool is_reusable = memory->precond && memory->rung != RUNG_NONE;
    *first = is_reusable ? (rung)memory->rung : RUNG_NONE;
    if (solver->matrix && path->foregone == BICGQOI_REASON_NONE &&
        !(stop_traits(path->solve->settings->stop) & BICGQOI_STOP_NEEDS_KNOWN_PRECOND))
        return is_reusable ? STATUS_OK : choice_next(&path->choice, first);
    *first = RUNG_NONE;
    for (int which = 0; which < RUNG_NONE; which++)
        path->choice.records[which] = RUNG_FAILED;
    return STATUS_OK;
}

static int climb_rungs(climb *path)
{
    solver_memory *memory = &path->solver->memory;
    if (!memory->for_cg && wants_cg(path) && path->solver->matrix)
        solver_forget_precond(memory);
    rung which = RUNG_COUNT;
    bool finished = false;
    TRY(first_rung(path, &which));
    /* A singular matrix may have a consistent system, which ILU can solve, but the last resorts are no use.
     */
    while (which < (path->singular ? RUNG_LU : RUNG_COUNT)) {
        TRY(try_rung(path, which, &finished));
        if (finished || which == RUNG_NONE)
            break;
        TRY(choice_next(&path->choice, &which));
    }
    if (path->singular && !path->started) {
        path->foregone = BICGQOI_REASON_SINGULAR;
        TRY(try_rung(path, RUNG_NONE, &finished));
    }
    TRY(resolve_tiny_goal(path));
    if (!reason_is_lack_of_progress(path->result->reason))
        return STATUS_OK;
    if (path->singular)
        path->result->reason = BICGQOI_REASON_SINGULAR;
    solver_forget_precond(memory);
    return STATUS_OK;
}

/* What no preconditioner can mend is not a lack of progress. */
static bool has_reached_rounding(const climb *path)
{
    const recurrence *state = path->state;
    return state->system.matrix && pair_is_backward_stable(state->recomputed, &state->system, PRIMAL) &&
           pair_is_backward_stable(state->recomputed, &state->system, DUAL);
}

int climb_ladder(bicgqoi_solver *solver, solve_state *solve, bicgqoi_reason foregone, solve_result *result)
{
    climb path = {solver,
                  solve,
                  &solve->iteration.krylov,
                  result,
                  .foregone = foregone,
                  .choice = {.solver = solver, .time_limit = fmax(1, stop_seconds(solve->settings->stop))}};
    TRY(ranks_agree(&path.state->system.ranks, check_choices(&path)));
    TRY(solver->precond ? try_methods(&path, solver->precond, true) : climb_rungs(&path));
    if (result->reason == BICGQOI_REASON_CONVERGED || result->reason == BICGQOI_REASON_ROUNDING ||
        result->reason == BICGQOI_REASON_INCONSISTENT)
        return STATUS_OK;
    const bool stalled_at_rounding =
        reason_is_lack_of_progress(result->reason) && has_reached_rounding(&path);
    TRY(attempt_restore_best(solve));
    if (stalled_at_rounding)
        result->reason = BICGQOI_REASON_ROUNDING;
    return STATUS_OK;
}
