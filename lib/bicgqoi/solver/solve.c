/* One call of bicgqoi_solve(): its arguments, its memory and its result. */
#include "bicgqoi/solver/solver.h"

#include "bicgqoi/stop/stop.h"
#include "common/clock.h"

#include <string.h>

/* For an operator: with less than this, a thread costs more in waiting than it saves. */
static const int rows_per_thread = 5000;

typedef struct {
    const double *rhs[2];
    double *solution[2];
} arguments;

static int check_vector(const char *name, int32_t n, const double *v, const double parts[NORM_PARTS])
{
    for (int32_t i = 0; !isfinite(parts[0] + parts[1] + parts[2]) && i < n; i++)
        REQUIRE(isfinite(v[i]), "entry %d of %s (counting from 0) is not finite", i, name);
    return STATUS_OK;
}

static bool are_equal(int32_t n, const double *u, const double *v)
{
    for (int32_t i = 0; u != v && i < n; i++)
        if (u[i] != v[i])
            return false;
    return true;
}

enum {
    UNKNOWNS = 4 * NORM_PARTS,
    DIFFERENCES,
    INPUT_SUMS
};

/*
 * Check and measure the caller's vectors. A zero right-hand side has the solution zero, whatever the guess.
 */
static int read_arguments(solve_state *solve, const arguments *given, const double *guess[2])
{
    recurrence *state = &solve->iteration.krylov;
    static const char *const names[] = {"b", "c", "x", "y"};
    const double *const vectors[] = {given->rhs[PRIMAL], given->rhs[DUAL], given->solution[PRIMAL],
                                     given->solution[DUAL]};
    const vector_space space = state->system.space;
    rank_group *ranks = &state->system.ranks;
    double sums[INPUT_SUMS + RANK_SLOTS] = {[UNKNOWNS] = space.n};
    for (int k = 0; k < 4 && space.n > 0; k++) {
        if (!vectors[k])
            continue;
        vector_norm_parts(space, NULL, vectors[k], sums + k * NORM_PARTS);
        ranks_note(ranks, check_vector(names[k], space.n, vectors[k], sums + k * NORM_PARTS));
    }
    if (vectors[PRIMAL] && vectors[DUAL])
        sums[DIFFERENCES] = !are_equal(space.n, vectors[PRIMAL], vectors[DUAL]);
    TRY(ranks_sum(ranks, INPUT_SUMS, sums));
    solve->unknowns = sums[UNKNOWNS];
    solve->same_sides = sums[DIFFERENCES] == 0;
    solve->guess_is_zero = true;
    for (int side = 0; side < 2; side++) {
        state->rhs.vector[side] = given->rhs[side];
        state->rhs.norm[side] = norm_from_parts(sums + side * NORM_PARTS);
        const bool is_zero =
            state->rhs.norm[side] == 0 || norm_from_parts(sums + (2 + side) * NORM_PARTS) == 0;
        guess[side] = is_zero ? NULL : given->solution[side];
        solve->guess_is_zero &= is_zero;
    }
    return STATUS_OK;
}

static int check_arguments(const bicgqoi_solver *solver, const arguments *given)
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

static void collect_result(bicgqoi_iteration *state, solve_result *result)
{
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        for (int side = 0; side < 2; side++)
            result->values[quantity][side] =
                takes_a_pass(state, quantity, side)
                    ? (double)NAN
                    : bicgqoi_iteration_get(state, (bicgqoi_quantity)quantity, (bicgqoi_side)side);
    memcpy(result->errors, state->reports, sizeof result->errors);
    error_report *goal = &result->errors[BICGQOI_TARGET_GOAL];
    if (isnan(goal->error))
        goal->error = fmax(state->evidence.observed.error, result->values[BICGQOI_QUANTITY_ROUNDING][PRIMAL]);
    result->iterations = state->number;
}

static int run(bicgqoi_solver *solver, solve_state *solve, const arguments *given, solve_result *result)
{
    recurrence *state = &solve->iteration.krylov;
    rank_group *ranks = &state->system.ranks;
    const double *guess[2];
    const int status = check_arguments(solver, given);
    TRY(ranks_agree(ranks, status == STATUS_OK ? recurrence_allocate(state) : status));
    TRY(read_arguments(solve, given, guess));
    TRY(climb_ladder(solver, solve, guess, result));
    collect_result(&solve->iteration, result);
    TRY(ranks_agree(ranks, STATUS_OK));
    for (int side = 0; side < 2; side++)
        if (given->solution[side])
            vector_copy(state->system.space, state->recomputed->solution[side], given->solution[side]);
    return STATUS_OK;
}

static int thread_count(const bicgqoi_solver *solver)
{
    if (solver->matrix)
        return matrix_thread_count(solver->matrix, solver->threads);
    const int most = solver->n / rows_per_thread, threads = parallel_thread_count(solver->threads);
    return threads <= most ? threads : most > 1 ? most : 1;
}

bicgqoi_status bicgqoi_solve(bicgqoi_solver *solver, const double *b, const double *c, double *x, double *y)
{
    REQUIRE_POINTER(solver);
    REQUIRE(!solver->running, "bicgqoi_solve: this solver is running already");
    solver->running = true;
    atomic_store(&solver->settings.cancelled, false);
    const working_system system = {.space = {solver->n, thread_count(solver), 2},
                                   .ranks = {.sum = solver->sum, .context = solver->sum_context},
                                   .matrix = solver->matrix,
                                   .op = solver->op};
    solve_state solve = {
        .iteration = {.krylov = {.system = system, .restart = solver->settings.restart},
                      .start_time = clock_seconds(),
                      .needs_gap = stop_traits(solver->settings.stop) & BICGQOI_STOP_NEEDS_CG},
        .settings = &solver->settings,
        .best_error = INFINITY,
    };
    solve_result result = {0};
    const int status = run(solver, &solve, &(arguments){{b, c ? c : b}, {x, y}}, &result);
    iteration_release(&solve.iteration);
    solver->running = false;
    result.solve_seconds = clock_seconds() - solve.iteration.start_time - result.setup_seconds;
    bicgqoi_precond_destroy(status == STATUS_OK ? solver->result.precond : result.precond);
    if (status == STATUS_OK)
        solver->result = result;
    return status;
}
