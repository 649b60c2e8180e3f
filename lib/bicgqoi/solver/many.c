/*
 * C'inv(A)B from k + m systems.
 *
 * An ordinary solve for the first entry settles the method and the preconditioner, and shows how small the
 * residuals must become. All systems are then taken there in lock step, and the entries are judged together.
 * What that leaves, such as a breakdown, a need for more digits or a criterion that watches the iteration,
 * goes to ordinary solves that start from the shared iterates.
 */
#include "bicgqoi/krylov/lockstep.h"
#include "bicgqoi/solver/entries.h"
#include "bicgqoi/stop/stop.h"
#include "common/clock.h"

#include <string.h>

enum {
    MAX_LOCKSTEP_ROUNDS = 3,
    /* A criterion that watches needs steps of each entry's own, and so few cost less than sharing them first.
     */
    SHORT_SOLVE = 20,
    /* For fewer, pairs of their own take less time than the idle lanes. */
    LEAST_IN_LOCKSTEP = 5
};

/*
 * On each residual. The first is for entries that are smaller than the first one, or that will be judged by
 * another figure than it was. The second is for a forecast from an entry's own kind of figure, which may fall
 * more slowly than the residuals. A step too many costs less than another review.
 */
static const double wide_margin = 10, narrow_margin = 3;
/* Of a right-hand side: what is asked of the first round whatever the first solve reached. */
static const double least_reduction = 0.1, most_reduction = 1e-13;

typedef struct {
    many_solves many;
    lockstep runner;
    double *solutions;
    bool *is_solved;        /* For each system, in this round of ordinary solves. */
    bicgqoi_reason failure; /* The first that more solves would only repeat. */
} many_job;

static bicgqoi_reason interruption(const many_solves *many)
{
    const iteration_settings *settings = &many->solver->settings;
    return atomic_load(&settings->cancelled)                                    ? BICGQOI_REASON_CANCELLED
           : clock_seconds() - many->start_time >= stop_seconds(settings->stop) ? BICGQOI_REASON_TIME_LIMIT
                                                                                : BICGQOI_REASON_NONE;
}

static bool is_interruption(bicgqoi_reason reason)
{
    return reason == BICGQOI_REASON_CANCELLED || reason == BICGQOI_REASON_TIME_LIMIT;
}

static bool must_end(const void *many)
{
    return interruption(many) != BICGQOI_REASON_NONE;
}

/* The result describes the first entry, but counts the work of all. */
static void merge_result(solve_result *whole, solve_result *own, bool is_first)
{
    if (is_first) {
        own->table = whole->table;
        *whole = *own;
        return;
    }
    whole->iterations += own->iterations;
    whole->check_iterations += own->check_iterations;
    whole->setup_seconds += own->setup_seconds;
    if (own->reason != BICGQOI_REASON_CONVERGED)
        result_log(whole, "%s", own->attempts);
    bicgqoi_precond_destroy(own->precond);
}

static int solve_entry(many_job *job, int32_t goal, int32_t source)
{
    many_solves *many = &job->many;
    entry_table *table = &many->result.table;
    const shared_system *primal = &many->systems[PRIMAL][source], *dual = &many->systems[DUAL][goal];
    solve_result own = {0};
    const int status = solve_pair(
        many->solver, &(solve_vectors){{primal->rhs, dual->rhs}, {primal->solution, dual->solution}},
        many->start_time, &own);
    *table_entry(table, goal, source) = result_entry(&own);
    table->norms[PRIMAL][source] = result_norms(&own, PRIMAL);
    table->norms[DUAL][goal] = result_norms(&own, DUAL);
    const bool is_its_own = own.reason == BICGQOI_REASON_CONVERGED || own.reason == BICGQOI_REASON_ROUNDING ||
                            own.reason == BICGQOI_REASON_INCONSISTENT;
    if (!is_its_own && (job->failure == BICGQOI_REASON_NONE || is_interruption(own.reason)))
        job->failure = own.reason;
    many->extended |= own.was_extended;
    merge_result(&many->result, &own, goal == 0 && source == 0);
    return status;
}

/* One solve for each pending system, and as far as possible for two at once. */
static int solve_one_by_one(many_job *job)
{
    const entry_table *table = &job->many.result.table;
    bool *const is_solved[2] = {job->is_solved, job->is_solved + table->counts[PRIMAL]};
    memset(job->is_solved, 0, ((size_t)table->counts[PRIMAL] + table->counts[DUAL]) * sizeof *job->is_solved);
    for (int wanted = 2; wanted >= 1; wanted--) {
        for (int32_t j = 0; j < table->counts[DUAL]; j++) {
            for (int32_t i = 0; i < table->counts[PRIMAL] && !is_interruption(job->failure); i++) {
                if (table_entry(table, j, i)->reason != BICGQOI_REASON_NONE ||
                    !is_solved[PRIMAL][i] + !is_solved[DUAL][j] < wanted)
                    continue;
                TRY(solve_entry(job, j, i));
                is_solved[PRIMAL][i] = is_solved[DUAL][j] = true;
            }
        }
    }
    return STATUS_OK;
}

/* The residual that a system should reach in lock step, or infinity if that would not help. */
static double wanted_residual(const many_solves *many, int side, int32_t index, bool is_first_round)
{
    const shared_system *system = &many->systems[side][index];
    const entry_table *table = &many->result.table;
    if (!is_first_round)
        return system->is_pending && system->shortfall > 1
                   ? table->norms[side][index].residual / (narrow_margin * sqrt(system->shortfall))
                   : HUGE_VAL;
    double reduction = 1;
    for (int own = 0; own < 2; own++)
        reduction *=
            table->norms[own][0].rhs > 0 ? sqrt(table->norms[own][0].residual / table->norms[own][0].rhs) : 1;
    const bool is_judged_alike = many->solver->memory.known.tree.nodes && many->result.slack > 0;
    const double margin = is_judged_alike ? narrow_margin / sqrt(many->result.slack) : wide_margin;
    return table->norms[side][index].rhs * fmax(fmin(reduction / margin, least_reduction), most_reduction);
}

/* Under CG the two sides are alike, so a system takes any lane. Returns how many were placed. */
static int fill_lanes(const many_job *job, bool is_first_round, int32_t next[2], lane_system lanes[2][LANES])
{
    const many_solves *many = &job->many;
    int used[2] = {0, 0};
    memset(lanes, 0, 2 * sizeof *lanes);
    for (int side = 0; side < 2; side++) {
        for (; next[side] < many->result.table.counts[side]; next[side]++) {
            const int place = job->runner.is_cg && used[side] == LANES ? !side : side;
            const shared_system *system = &many->systems[side][next[side]];
            const double enough = wanted_residual(many, side, next[side], is_first_round);
            if (used[place] == LANES)
                break;
            if (isfinite(enough))
                lanes[place][used[place]++] = (lane_system){system->rhs, system->solution, enough};
        }
    }
    return used[PRIMAL] + used[DUAL];
}

static int solve_in_lockstep(many_job *job, bool is_first_round, bool *has_run)
{
    lane_system lanes[2][LANES];
    int32_t next[2] = {0, 0};
    *has_run = false;
    while (fill_lanes(job, is_first_round, next, lanes) >= LEAST_IN_LOCKSTEP) {
        TRY(lockstep_run(&job->runner, lanes, &job->many.result.iterations));
        *has_run = true;
    }
    job->failure = interruption(&job->many);
    return STATUS_OK;
}

/* Returns whether the first solve was of a kind that lock step can follow. */
static bool prepare_lockstep(many_job *job)
{
    const bicgqoi_solver *solver = job->many.solver;
    const solve_result *first = &job->many.result;
    if (!solver->matrix || solver->kernel.count > 0 || first->method == BICGQOI_METHOD_GMRES ||
        (first->reason != BICGQOI_REASON_CONVERGED && first->reason != BICGQOI_REASON_ROUNDING))
        return false;
    if (first->iterations <= SHORT_SOLVE && stop_has_watcher(solver->settings.stop))
        return false;
    /* The first solve may have had a good guess, so the steps are limited as for a plateau too. */
    const double patience = fmax(3 * (double)first->iterations, usual_patience(solver->n));
    job->runner = (lockstep){solver->matrix,
                             first->precond,
                             matrix_thread_count(solver->matrix, solver->threads),
                             first->method == BICGQOI_METHOD_CG,
                             (int64_t)fmin(patience, (double)solver->settings.max_iterations),
                             must_end,
                             &job->many,
                             NULL};
    return true;
}

static int solve_all(many_job *job)
{
    many_solves *many = &job->many;
    const entry_table *table = &many->result.table;
    TRY(solve_entry(job, 0, 0));
    bool has_run = prepare_lockstep(job), is_reviewed = false;
    for (int round = 0; round < MAX_LOCKSTEP_ROUNDS && has_run && job->failure == BICGQOI_REASON_NONE;
         round++) {
        TRY(solve_in_lockstep(job, round == 0, &has_run));
        TRY(has_run ? entries_review(many) : STATUS_OK);
        is_reviewed |= has_run;
        has_run &= entries_find_pending(many);
    }
    while (entries_find_pending(many) && (job->failure == BICGQOI_REASON_NONE || !is_reviewed)) {
        TRY(solve_one_by_one(job));
        TRY(entries_review(many));
        is_reviewed = true;
    }
    for (int64_t k = 0; k < (int64_t)table->counts[PRIMAL] * table->counts[DUAL]; k++) {
        entry_result *entry = &table->entries[k];
        entry->reason = entry->reason == BICGQOI_REASON_NONE ? job->failure : entry->reason;
        if (many->result.reason == BICGQOI_REASON_CONVERGED)
            many->result.reason = entry->reason;
        many->result.errors[BICGQOI_TARGET_GOAL].guaranteed &= entry->is_guaranteed;
    }
    return STATUS_OK;
}

static int load_side(many_job *job, int side, const double *rhs, const double *guesses, double *copies)
{
    const int32_t n = job->many.solver->n;
    const vector_space space = {n, 1, 1};
    for (int32_t k = 0; k < job->many.result.table.counts[side]; k++) {
        const int64_t at = (int64_t)k * n;
        job->many.systems[side][k] = (shared_system){.rhs = n > 0 ? rhs + at : rhs, .solution = copies + at};
        double norm = 0;
        int status = check_vector(side == PRIMAL ? "b" : "c", n, job->many.systems[side][k].rhs, &norm);
        job->many.result.table.norms[side][k] = (system_norms){norm, norm};
        if (status == STATUS_OK && guesses && n > 0) {
            status = check_vector(side == PRIMAL ? "x" : "y", n, guesses + at, &norm);
            vector_copy(space, guesses + at, copies + at);
        }
        if (status != STATUS_OK)
            return FAIL_AT(status, "%s %d (counting from 0)", side == PRIMAL ? "source" : "goal", k);
    }
    return STATUS_OK;
}

/* The iterates are copies, so that a failure leaves the caller's as they were. */
static int load(many_job *job, const int32_t counts[2], const solve_vectors *given)
{
    const int64_t n = job->many.solver->n, systems = (int64_t)counts[PRIMAL] + counts[DUAL];
    TRY(check_solve_vectors(job->many.solver, given));
    TRY(table_allocate(&job->many.result.table, counts));
    TRY(ALLOCATE(job->many.systems[PRIMAL], systems));
    TRY(ALLOCATE(job->is_solved, systems));
    TRY(ALLOCATE(job->solutions, systems * n));
    job->many.systems[DUAL] = job->many.systems[PRIMAL] + counts[PRIMAL];
    TRY(load_side(job, PRIMAL, given->rhs[PRIMAL], given->solution[PRIMAL], job->solutions));
    return load_side(job, DUAL, given->rhs[DUAL], given->solution[DUAL], job->solutions + counts[PRIMAL] * n);
}

bicgqoi_status bicgqoi_solve_many(bicgqoi_solver *solver, int32_t sources, const double *b, int32_t goals,
                                  const double *c, double *x, double *y)
{
    REQUIRE_IDLE(solver);
    REQUIRE(sources >= 1 && goals >= 1,
            "there are %d sources and %d goals; there must be at least one of each", sources, goals);
    REQUIRE(c || goals == sources || solver->n == 0,
            "c is NULL, which stands for b, but there are %d sources and %d goals", sources, goals);
    if (sources == 1 && goals == 1)
        return bicgqoi_solve(solver, b, c, x, y);
    const int32_t counts[2] = {sources, goals};
    const solve_vectors given = {{b, c ? c : b}, {x, y}};
    rank_group ranks = {.sum = solver->sum, .context = solver->sum_context};
    many_job job = {.many = {.solver = solver, .start_time = solve_begin(solver)}};
    int status = ranks_agree(&ranks, load(&job, counts, &given));
    if (status == STATUS_OK && job.many.systems[DUAL])
        status = solve_all(&job);
    for (int side = 0; side < 2 && status == STATUS_OK && solver->n > 0; side++)
        if (given.solution[side] && job.many.systems[side])
            memcpy(given.solution[side], job.many.systems[side]->solution,
                   (size_t)counts[side] * solver->n * sizeof *x);
    free(job.runner.memory);
    free(job.solutions);
    free(job.is_solved);
    free(job.many.systems[PRIMAL]);
    return solve_end(solver, &job.many.result, job.many.start_time, status);
}
