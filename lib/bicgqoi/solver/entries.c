/*
 * Every bound and estimate of s' inv(A) r that needs no history is a product of a figure for r and one for s.
 * So k + m residuals serve k m entries, and each entry takes only three inner products of its own.
 */
#include "bicgqoi/solver/entries.h"

#include "bicgqoi/stop/stop.h"

typedef struct {
    many_solves *many;
    entry_table *table;
    solve_state solve;
    crossed_goal *crossings; /* For each entry. */
} entry_review;

bool entries_find_pending(many_solves *many)
{
    const entry_table *table = &many->result.table;
    bool any = false;
    for (int64_t k = 0; k < (int64_t)table->counts[PRIMAL] + table->counts[DUAL]; k++)
        many->systems[PRIMAL][k].is_pending = false;
    for (int32_t j = 0; j < table->counts[DUAL]; j++)
        for (int32_t i = 0; i < table->counts[PRIMAL]; i++)
            if (table_entry(table, j, i)->reason == BICGQOI_REASON_NONE)
                any = many->systems[PRIMAL][i].is_pending = many->systems[DUAL][j].is_pending = true;
    return any;
}

static int evaluate_systems(entry_review *review, const int32_t index[2])
{
    many_solves *many = review->many;
    solve_state *solve = &review->solve;
    recurrence *state = &solve->iteration.krylov;
    shared_system *pair[2] = {&many->systems[PRIMAL][index[PRIMAL]], &many->systems[DUAL][index[DUAL]]};
    const solve_vectors given = {{pair[PRIMAL]->rhs, pair[DUAL]->rhs},
                                 {pair[PRIMAL]->solution, pair[DUAL]->solution}};
    solve_result unused = {0};
    bool is_consistent = true;
    TRY(solve_state_load(solve, &given));
    TRY(solve_prepare(many->solver, solve, &unused, &is_consistent));
    if (many->extended && !state->system.extended)
        TRY(recurrence_extend(state));
    pair_assign(&state->base, &state->system, solve->guess);
    system_project_solutions(&state->system, state->base.solution);
    state->recomputed = &state->base;
    solve_state_store(solve, &given);
    TRY(pair_evaluate(&state->base, &state->system, &state->rhs, false));
    residual_figures figures[2];
    TRY(evidence_measure(&solve->iteration.evidence, state, figures));
    for (int side = 0; side < 2; side++) {
        pair[side]->figures = figures[side];
        pair[side]->is_consistent = is_consistent;
        pair[side]->shortfall = 0;
        review->table->norms[side][index[side]] =
            (system_norms){state->base.stored_norm[side], state->rhs.norm[side]};
    }
    return STATUS_OK;
}

/* The source has just been evaluated. */
static int cross_source(entry_review *review, int32_t source)
{
    recurrence *state = &review->solve.iteration.krylov;
    double *doubt = state->trial.residual[PRIMAL];
    pair_doubt(&state->base, &state->system, &state->rhs, doubt);
    for (int32_t j = 0; j < review->table->counts[DUAL]; j++) {
        const shared_system *goal = &review->many->systems[DUAL][j];
        const entry_result *entry = table_entry(review->table, j, source);
        if (entry->reason == BICGQOI_REASON_NONE)
            TRY(pair_cross(&state->base, &state->system, doubt, goal->rhs, goal->solution,
                           &review->crossings[entry - review->table->entries]));
    }
    return STATUS_OK;
}

/* The pending system after `index`, or the count. */
static int32_t next_pending(const entry_review *review, int side, int32_t index)
{
    do
        index++;
    while (index < review->table->counts[side] && !review->many->systems[side][index].is_pending);
    return index;
}

/* Sources and goals are evaluated in pairs, the last of the shorter list over again. */
static int evaluate_pending(entry_review *review)
{
    int32_t index[2] = {-1, -1};
    for (;;) {
        bool is_new[2];
        for (int side = 0; side < 2; side++) {
            const int32_t next = next_pending(review, side, index[side]);
            is_new[side] = next < review->table->counts[side];
            index[side] = is_new[side] ? next : index[side];
        }
        if (!is_new[PRIMAL] && !is_new[DUAL])
            return STATUS_OK;
        TRY(evaluate_systems(review, index));
        if (is_new[PRIMAL])
            TRY(cross_source(review, index[PRIMAL]));
    }
}

static int judge_entry(entry_review *review, int32_t goal, int32_t source)
{
    bicgqoi_iteration *iteration = &review->solve.iteration;
    rank_group *ranks = &iteration->krylov.system.ranks;
    shared_system *pair[2] = {&review->many->systems[PRIMAL][source], &review->many->systems[DUAL][goal]};
    entry_result *entry = table_entry(review->table, goal, source);
    const crossed_goal crossed = review->crossings[entry - review->table->entries];
    const system_norms norms[2] = {review->table->norms[PRIMAL][source], review->table->norms[DUAL][goal]};
    iteration_present(iteration, crossed, norms,
                      (double *const[2]){pair[PRIMAL]->solution, pair[DUAL]->solution});
    evidence_present(&iteration->evidence, (residual_figures[2]){pair[PRIMAL]->figures, pair[DUAL]->figures});
    bicgqoi_reason verdict = BICGQOI_REASON_NONE;
    const int status = stop_judge(review->solve.settings->stop, iteration, &verdict);
    /* The estimate leaves a quarter of the aim to rounding. For more, a solve of its own has further digits.
     */
    const bool has_digits =
        iteration->krylov.system.extended || !isgreater(crossed.rounding, iteration->aim / 4);
    double objections[1 + RANK_SLOTS] = {verdict != BICGQOI_REASON_CONVERGED || !has_digits ||
                                         !pair[PRIMAL]->is_consistent || !pair[DUAL]->is_consistent};
    ranks_note(ranks, status);
    TRY(ranks_sum(ranks, 1, objections));
    const error_report report = iteration->reports[BICGQOI_TARGET_GOAL];
    *entry = (entry_result){
        crossed.p1 + crossed.correction, isnan(report.error) ? iteration_goal_error(iteration) : report.error,
        objections[0] == 0 ? BICGQOI_REASON_CONVERGED : BICGQOI_REASON_NONE, report.guaranteed};
    if (objections[0] > 0 && has_digits && isfinite(entry->error) && isnormal(iteration->aim))
        for (int side = 0; side < 2; side++)
            pair[side]->shortfall = fmax(pair[side]->shortfall, entry->error / iteration->aim);
    return STATUS_OK;
}

/* Without a history, an entry that no forest covers has only the probes to speak for it. */
static int gather_certificates(entry_review *review)
{
    many_solves *many = review->many;
    solver_memory *memory = &many->solver->memory;
    const solve_vectors first = {.rhs = {many->systems[PRIMAL]->rhs, many->systems[DUAL]->rhs}};
    solve_result unused = {0};
    bool is_consistent = true;
    TRY(solve_state_load(&review->solve, &first));
    TRY(solve_prepare(many->solver, &review->solve, &unused, &is_consistent));
    if (many->solver->matrix)
        TRY(certificates_examine(&memory->known, many->solver->matrix));
    if (memory->known.tree.nodes || memory->known.probes.accuracy != PROBES_UNSOLVED ||
        memory->probes_failed || review->solve.iteration.evidence.wants_bound)
        return STATUS_OK;
    bicgqoi_reason reason = BICGQOI_REASON_NONE;
    TRY(solve_probes(many->solver, &review->solve, PROBES_FOR_ESTIMATE, &many->result, &reason));
    memory->probes_failed = reason != BICGQOI_REASON_CONVERGED;
    many->result.check_iterations += review->solve.check_iterations;
    return STATUS_OK;
}

static int review_pending(entry_review *review)
{
    const entry_table *table = review->table;
    TRY(ranks_agree(&review->solve.iteration.krylov.system.ranks,
                    ALLOCATE(review->crossings, (int64_t)table->counts[PRIMAL] * table->counts[DUAL])));
    TRY(gather_certificates(review));
    TRY(evaluate_pending(review));
    for (int32_t j = 0; j < table->counts[DUAL]; j++)
        for (int32_t i = 0; i < table->counts[PRIMAL] && review->crossings; i++)
            if (table_entry(table, j, i)->reason == BICGQOI_REASON_NONE)
                TRY(judge_entry(review, j, i));
    return STATUS_OK;
}

int entries_review(many_solves *many)
{
    if (!entries_find_pending(many))
        return STATUS_OK;
    entry_review review = {.many = many, .table = &many->result.table};
    solve_open(many->solver, &review.solve, many->start_time);
    const int status = review_pending(&review);
    solve_close(many->solver, &review.solve);
    free(review.crossings);
    return status;
}
