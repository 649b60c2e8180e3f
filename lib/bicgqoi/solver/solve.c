/* One call of bicgqoi_solve(): its arguments, its memory and its result. */
#include "bicgqoi/solver/solver.h"

#include "common/clock.h"

#include <float.h>
#include <string.h>

/* For an operator: with less than this, a thread costs more in waiting than it saves. */
static const int rows_per_thread = 5000;

int check_solve_vectors(const bicgqoi_solver *solver, const solve_vectors *given)
{
    REQUIRE(given->rhs[PRIMAL] || solver->n == 0, "bicgqoi_solve: b is NULL");
    REQUIRE(!given->solution[PRIMAL] || given->solution[PRIMAL] != given->solution[DUAL] || solver->n == 0,
            "bicgqoi_solve: x and y are the same vector");
    return STATUS_OK;
}

static bool takes_a_pass(const bicgqoi_iteration *state, int quantity, int side)
{
    if (quantity == BICGQOI_QUANTITY_PRECONDITIONED_RESIDUAL)
        return isnan(state->preconditioned_norm[side]);
    if (quantity == BICGQOI_QUANTITY_PRECONDITIONED_RHS)
        return isnan(state->preconditioned_rhs[side]);
    return quantity == BICGQOI_QUANTITY_ORTHOGONALITY_LOSS;
}

static int collect_result(solve_state *solve, solve_result *result)
{
    bicgqoi_iteration *iteration = &solve->iteration;
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        for (int side = 0; side < 2; side++)
            result->values[quantity][side] =
                takes_a_pass(iteration, quantity, side)
                    ? (double)NAN
                    : bicgqoi_iteration_get(iteration, (bicgqoi_quantity)quantity, (bicgqoi_side)side);
    result->iterations = iteration->number;
    result->check_iterations = solve->check_iterations;
    result->was_extended = iteration->krylov.system.extended;
    memcpy(result->errors, iteration->reports, sizeof result->errors);
    error_report *goal = &result->errors[BICGQOI_TARGET_GOAL];
    if (result->reason == BICGQOI_REASON_SINGULAR || result->reason == BICGQOI_REASON_INCONSISTENT)
        *goal = (error_report){INFINITY, false};
    if (isnormal(iteration->aim) && isgreater(goal->error, DBL_EPSILON * iteration->aim))
        result->slack = iteration->aim / goal->error;
    if (!isnan(goal->error))
        return STATUS_OK;
    /* Only some ranks may have come here, so a distributed solve has to do without a review. */
    if (!iteration->evidence.is_reviewed && !iteration->krylov.system.ranks.sum)
        TRY(evidence_review(&iteration->evidence, &iteration->krylov, 0));
    goal->error = iteration_goal_error(iteration);
    return STATUS_OK;
}

int solve_prepare(bicgqoi_solver *solver, solve_state *solve, solve_result *result, bool *is_consistent)
{
    recurrence *state = &solve->iteration.krylov;
    solver_memory *memory = &solver->memory;
    examine_matrix(solver, &state->system);
    solve->expects_reuse = memory->solves > 0 && !memory->probes_failed;
    TRY(apply_null_space(solver, state, result, is_consistent));
    return *is_consistent ? examine_balance(solver, state, result, is_consistent) : STATUS_OK;
}

static int run(bicgqoi_solver *solver, solve_state *solve, const solve_vectors *given, solve_result *result)
{
    recurrence *state = &solve->iteration.krylov;
    bool is_consistent = true;
    TRY(ranks_agree(&state->system.ranks, check_solve_vectors(solver, given)));
    TRY(solve_state_load(solve, given));
    const double start = clock_seconds();
    TRY(solve_prepare(solver, solve, result, &is_consistent));
    result->setup_seconds = clock_seconds() - start;
    if (is_consistent && solve->iteration.evidence.wants_bound) {
        TRY(certify(solver, solve, result));
        TRY(solver->matrix ? recurrence_extend(state) : STATUS_OK);
    }
    TRY(climb_ladder(solver, solve, is_consistent ? BICGQOI_REASON_NONE : BICGQOI_REASON_INCONSISTENT,
                     result));
    TRY(ranks_agree(&state->system.ranks, collect_result(solve, result)));
    solver->memory.solves++;
    solver->memory.probes_failed |= solve->probes_failed;
    solve_state_store(solve, given);
    return STATUS_OK;
}

static int thread_count(const bicgqoi_solver *solver)
{
    if (solver->matrix)
        return matrix_thread_count(solver->matrix, solver->threads);
    const int most = solver->n / rows_per_thread, threads = parallel_thread_count(solver->threads);
    return threads <= most ? threads : most > 1 ? most : 1;
}

void solve_open(bicgqoi_solver *solver, solve_state *solve, double start_time)
{
    const working_system system = {.space = {solver->n, thread_count(solver), 2},
                                   .ranks = {.sum = solver->sum, .context = solver->sum_context},
                                   .matrix = solver->matrix,
                                   .op = solver->op};
    solve_state_init(solve, system, &solver->settings, &solver->memory.known);
    solve->iteration.start_time = start_time;
    solve->iteration.krylov.memory = solver->workspace;
}

void solve_close(bicgqoi_solver *solver, solve_state *solve)
{
    solver->workspace = solve->iteration.krylov.memory;
    solve->iteration.krylov.memory = NULL;
    iteration_release(&solve->iteration);
}

int solve_pair(bicgqoi_solver *solver, const solve_vectors *given, double start_time, solve_result *result)
{
    solve_state solve;
    solve_open(solver, &solve, start_time);
    const int status = run(solver, &solve, given, result);
    solve_close(solver, &solve);
    return status;
}

double solve_begin(bicgqoi_solver *solver)
{
    solver->running = true;
    atomic_store(&solver->settings.cancelled, false);
    /* An operator may have changed. Its probes are then the starting guesses of new ones. */
    if (solver->op)
        solver->memory.known.probes.accuracy = PROBES_UNSOLVED;
    return clock_seconds();
}

int solve_end(bicgqoi_solver *solver, solve_result *result, double start_time, int status)
{
    solver->running = false;
    result->solve_seconds = clock_seconds() - start_time - result->setup_seconds;
    result_release(status == STATUS_OK ? &solver->result : result);
    if (status == STATUS_OK)
        solver->result = *result;
    return status;
}

bicgqoi_status bicgqoi_solve(bicgqoi_solver *solver, const double *b, const double *c, double *x, double *y)
{
    REQUIRE_POINTER(solver);
    REQUIRE(!solver->running, "bicgqoi_solve: this solver is running already");
    const double start_time = solve_begin(solver);
    solve_result result = {0};
    const int status = solve_pair(solver, &(solve_vectors){{b, c ? c : b}, {x, y}}, start_time, &result);
    return solve_end(solver, &result, start_time, status);
}
