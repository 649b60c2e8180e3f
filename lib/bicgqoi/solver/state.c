#include "bicgqoi/solver/state.h"

#include "bicgqoi/stop/stop.h"
#include "common/clock.h"

void solve_state_init(solve_state *solve, working_system system, const iteration_settings *settings,
                      certificates *known)
{
    const unsigned traits = stop_traits(settings->stop);
    *solve = (solve_state){
        .iteration = {.krylov = {.system = system, .restart = settings->restart},
                      .evidence = {.known = known, .wants_bound = traits & BICGQOI_STOP_NEEDS_BOUND},
                      .start_time = clock_seconds(),
                      .needs_gap = traits & BICGQOI_STOP_NEEDS_CG,
                      .aim = NAN},
        .settings = settings,
        .best_error = INFINITY,
        .needs_reviews = traits & BICGQOI_STOP_NEEDS_BOUND,
        .aim = NAN,
    };
}

static int check_entries(const char *name, int32_t n, const double *v, double parts[NORM_PARTS])
{
    vector_norm_parts((vector_space){n, 1, 1}, NULL, v, parts);
    for (int32_t i = 0; !isfinite(parts[0] + parts[1] + parts[2]) && i < n; i++)
        REQUIRE(isfinite(v[i]), "entry %d of %s (counting from 0) is not finite", i, name);
    return STATUS_OK;
}

int check_vector(const char *name, int32_t n, const double *v, double *norm)
{
    double parts[NORM_PARTS] = {0};
    TRY(n > 0 ? check_entries(name, n, v, parts) : STATUS_OK);
    *norm = norm_from_parts(parts);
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
static int read_vectors(solve_state *solve, const solve_vectors *given)
{
    recurrence *state = &solve->iteration.krylov;
    static const char *const names[] = {"b", "c", "x", "y"};
    const double *const vectors[] = {given->rhs[PRIMAL], given->rhs[DUAL], given->solution[PRIMAL],
                                     given->solution[DUAL]};
    const vector_space space = state->system.space;
    rank_group *ranks = &state->system.ranks;
    double sums[INPUT_SUMS + RANK_SLOTS] = {[UNKNOWNS] = space.n};
    for (int k = 0; k < 4 && space.n > 0; k++) {
        if (vectors[k])
            ranks_note(ranks, check_entries(names[k], space.n, vectors[k], sums + k * NORM_PARTS));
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
        solve->guess[side] = is_zero ? NULL : given->solution[side];
        solve->guess_is_zero &= is_zero;
    }
    return STATUS_OK;
}

int solve_state_load(solve_state *solve, const solve_vectors *given)
{
    recurrence *state = &solve->iteration.krylov;
    if (!state->sums)
        TRY(ranks_agree(&state->system.ranks, recurrence_allocate(state)));
    return read_vectors(solve, given);
}

void solve_state_store(const solve_state *solve, const solve_vectors *given)
{
    const recurrence *state = &solve->iteration.krylov;
    for (int side = 0; side < 2; side++)
        if (given->solution[side])
            vector_copy(state->system.space, state->recomputed->solution[side], given->solution[side]);
}
