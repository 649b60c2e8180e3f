/*
 * Probes for the estimate, and the search for null vectors.
 *
 * If there is no solution, the iterates grow along a null vector. Such an iterate u is cleaned by solving the
 * consistent system A d = A u: what is left of u - d is a null vector to working precision, or next to
 * nothing.
 */
#include "bicgqoi/solver/inquiry.h"

#include "bicgqoi/evidence/scaling.h"
#include "bicgqoi/evidence/singular.h"
#include "bicgqoi/solver/auxiliary.h"

#include <float.h>

/* Of the terms of A u: a right-hand side this small shows a condition number that is worth the search. */
static const double negligible_rhs = 1e-11;
/* Of those terms: u is null if its product is below the first, and may become so if it is below the second.
 */
static const double null_product = 16 * DBL_EPSILON, promising_product = 1e-3;

static int run_like(void *plan, solve_state *solve, bicgqoi_reason *reason)
{
    attempt_plan own = *(const attempt_plan *)plan;
    attempt_result result;
    own.inquire = NULL;
    own.gives_way = NULL;
    /* CG may have ended on the null vector itself, or on one of the wrong sign that the data avoid. */
    TRY(attempt_run(solve, &own, true, &result));
    own.method = &method_bicg;
    if (result.indefinite)
        TRY(attempt_run(solve, &own, true, &result));
    *reason = result.reason;
    return STATUS_OK;
}

static int probe(solve_state *solve, const attempt_plan *plan, int64_t budget)
{
    attempt_plan own = *plan;
    bicgqoi_reason reason = BICGQOI_REASON_NONE;
    const auxiliary_task task = {.max_iterations = budget, .drive = run_like, .driver_context = &own};
    TRY(auxiliary_solve_probes(solve, PROBES_FOR_ESTIMATE, task, &reason));
    solve->probes_failed = reason != BICGQOI_REASON_CONVERGED;
    if (solve->probes_failed && reason != BICGQOI_REASON_ITERATION_LIMIT)
        solve->next_probe = INT64_MAX;
    return STATUS_OK;
}

enum {
    SEARCH_PAIRS = 5
};

typedef struct {
    double *scale[2], *start[2], *rhs[2], *candidate[2], *product[2];
    double first_size[2];
} null_search;

/* The sizes of the candidates' products, and of their terms. */
static int measure_candidates(null_search *search, working_system *system, double products[2],
                              double terms[2])
{
    TRY(uncancelled_norms(system, search->scale, search->candidate, search->product, terms));
    system_multiply_original(system,
                             (const double *const[2]){search->candidate[PRIMAL], search->candidate[DUAL]},
                             search->product);
    return scaled_norms(system, search->scale, search->product, products);
}

static int measure_cleaned(void *context, recurrence *state, double shortfall[2])
{
    null_search *search = context;
    double products[2], terms[2];
    for (int side = 0; side < 2; side++) {
        vector_copy(state->system.space, search->start[side], search->candidate[side]);
        vector_combine(state->system.space, -1, state->recomputed->solution[side], 1,
                       search->candidate[side]);
    }
    TRY(measure_candidates(search, &state->system, products, terms));
    for (int side = 0; side < 2; side++)
        shortfall[side] = terms[side] > promising_product * search->first_size[side]
                              ? products[side] / (null_product * terms[side])
                              : (double)NAN;
    return STATUS_OK;
}

/* Start from the iterates that have grown. A null vector of one side has a part along one of the other. */
static int choose_start(null_search *search, recurrence *state, bool *is_promising)
{
    working_system *system = &state->system;
    double sizes[2], products[2], terms[2];
    cycle_form_trial(state);
    double *const *iterates = state->recomputed ? state->recomputed->solution : state->trial.solution;
    TRY(scaled_norms(system, (double *const[2]){NULL, NULL}, iterates, sizes));
    if (!isnormal(sizes[PRIMAL] + sizes[DUAL]))
        return STATUS_OK;
    TRY(scaling_find(system, 0, search->scale,
                     (double *const[4]){search->start[0], search->start[1], search->rhs[0], search->rhs[1]}));
    for (int side = 0; side < 2; side++) {
        const double factor = isnormal(sizes[side]) ? 1 / sizes[side] : 0;
        vector_combine(system->space, factor, iterates[side], 0, search->candidate[side]);
        vector_combine(system->space, factor, state->rhs.vector[side], 0, search->rhs[side]);
    }
    TRY(scaled_norms(system, search->scale, search->rhs, sizes));
    TRY(measure_candidates(search, system, products, terms));
    bool has_grown[2];
    for (int side = 0; side < 2; side++)
        has_grown[side] = isless(sizes[side], negligible_rhs * terms[side]) &&
                          isless(products[side], promising_product * terms[side]);
    *is_promising = has_grown[PRIMAL] || has_grown[DUAL];
    for (int side = 0; side < 2; side++)
        vector_copy(system->space, search->candidate[has_grown[side] ? side : !side], search->start[side]);
    return STATUS_OK;
}

static int search_null_vectors(null_search *search, solve_state *solve, attempt_plan plan,
                               bool *is_consistent)
{
    recurrence *state = &solve->iteration.krylov;
    working_system *system = &state->system;
    TRY(choose_start(search, state, &solve->sought_null_vectors));
    if (!solve->sought_null_vectors)
        return STATUS_OK;
    TRY(uncancelled_norms(system, search->scale, search->start, search->product, search->first_size));
    system_multiply_original(system, (const double *const[2]){search->start[PRIMAL], search->start[DUAL]},
                             search->rhs);
    const auxiliary_task task = {.vectors = {.rhs = {search->rhs[PRIMAL], search->rhs[DUAL]}},
                                 .max_iterations = 20 + 2 * solve->iteration.number,
                                 .measure = measure_cleaned,
                                 .measure_context = search,
                                 .drive = run_like,
                                 .driver_context = &plan};
    bicgqoi_reason reason = BICGQOI_REASON_NONE;
    TRY(auxiliary_solve(solve, &task, &reason));
    if (reason != BICGQOI_REASON_CONVERGED)
        return STATUS_OK;
    double sums[4 + RANK_SLOTS];
    for (int side = 0; side < 2; side++)
        vector_dot_accurately(system->space, search->candidate[!side], state->rhs.vector[side],
                              sums + 2 * side);
    TRY(ranks_sum(&system->ranks, 4, sums));
    *is_consistent = !is_unbalanced(sums[0], sums[1]) && !is_unbalanced(sums[2], sums[3]);
    return STATUS_OK;
}

static int test_consistency(solve_state *solve, const attempt_plan *plan, bool *is_consistent)
{
    working_system *system = &solve->iteration.krylov.system;
    if (solve->sought_null_vectors ||
        !isnan(certificates_failure_probability(solve->iteration.evidence.known)))
        return STATUS_OK;
    const int64_t n = system->space.n;
    null_search search = {0};
    double *memory = NULL, **const pairs[SEARCH_PAIRS] = {search.scale, search.start, search.rhs,
                                                          search.candidate, search.product};
    int status = ranks_agree(&system->ranks, ALLOCATE_ALIGNED(memory, n * 2 * SEARCH_PAIRS));
    for (int k = 0; k < 2 * SEARCH_PAIRS && memory; k++)
        pairs[k / 2][k % 2] = memory + k * n;
    if (status == STATUS_OK && memory)
        status = search_null_vectors(&search, solve, *plan, is_consistent);
    free(memory);
    return status;
}

const inquiries standard_inquiries = {probe, test_consistency};
