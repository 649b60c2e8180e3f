/* The solver handle. */
#ifndef BICGQOI_SOLVER_SOLVER_PRIVATE_H
#define BICGQOI_SOLVER_SOLVER_PRIVATE_H

#include "bicgqoi/multilevel/coarsening.h"
#include "bicgqoi/solver/attempt.h"
#include "bicgqoi/solver/result.h"

/*
 * What the solver has learnt of the matrix, and the preconditioner that it picked. It lasts between solves.
 */
typedef struct {
    int64_t version; /* Of the matrix, plus 1; 0 if it has not been examined. */
    bool symmetric, maybe_definite;
    bool has_mixed_signs, was_indefinite;    /* On the diagonal; by what CG met. */
    double least_diagonal, largest_diagonal; /* In absolute value. */
    int rung;                                /* The place of `precond` on the ladder. */
    bool for_cg;
    bicgqoi_precond *precond;
    certificates known;
    int64_t solves;
    bool probes_failed;
    bool pieces_are_known, has_floating_piece;
} solver_memory;

static inline void solver_forget_precond(solver_memory *memory)
{
    bicgqoi_precond_destroy(memory->precond);
    memory->precond = NULL;
}

struct bicgqoi_solver {
    bicgqoi_matrix *matrix; /* One of these two is A. */
    bicgqoi_operator *op;
    int32_t n;
    bicgqoi_method method;
    bicgqoi_precond *precond;       /* The caller's, or NULL. */
    bicgqoi_coarsening *coarsening; /* Or NULL. */
    null_space kernel;              /* Its first basis owns the memory of both and of `projected`. */
    bool kernel_is_ready;           /* The bases have been checked and made orthonormal. */
    double *projected[2];           /* b and c. */
    int64_t max_lu_bytes;
    int threads;
    bicgqoi_sum_callback sum;
    void *sum_context;
    iteration_settings settings;
    bool running;
    double *workspace; /* The vectors of the last solve, whose pages the next need not wait for. */
    solver_memory memory;
    solve_result result;
};

/* A callback must not pull the settings from under the solve that called it. */
#define REQUIRE_IDLE(solver)                                                                                 \
    REQUIRE((solver) && !(solver)->running, "%s: the solver is %s", __func__, (solver) ? "running" : "NULL")

/* A public solve runs from the first, which returns the time, to the second, which takes over the result. */
double solve_begin(bicgqoi_solver *solver);
int solve_end(bicgqoi_solver *solver, solve_result *result, double start_time, int status);

int check_solve_vectors(const bicgqoi_solver *solver, const solve_vectors *given);

/* A state that has the solver's workspace on loan. */
void solve_open(bicgqoi_solver *solver, solve_state *solve, double start_time);
void solve_close(bicgqoi_solver *solver, solve_state *solve);

/* Examine the matrix and the loaded right-hand sides; see below. */
int solve_prepare(bicgqoi_solver *solver, solve_state *solve, solve_result *result, bool *is_consistent);

/* One source and one goal. The zeroed result is to be released whether or not it fails. */
int solve_pair(bicgqoi_solver *solver, const solve_vectors *given, double start_time, solve_result *result);

/* Forget the certificates and what else holds only for the present values and null space. */
void solver_forget_matrix(solver_memory *memory);

/* Bring the memory up to date with the matrix, and tell the system of a bad scaling. */
void examine_matrix(bicgqoi_solver *solver, working_system *system);

/* Clear *is_consistent, and log why, if the structure of the matrix shows that there is no solution. */
int examine_balance(bicgqoi_solver *solver, recurrence *state, solve_result *result, bool *is_consistent);

/*
 * Apply the declared null space: tell the system of it, and replace b and c by their projections. If b is far
 * from its own, clear *is_consistent and log why.
 */
int apply_null_space(bicgqoi_solver *solver, recurrence *state, solve_result *result, bool *is_consistent);

/* Bring the probes to an accuracy, with every means of the ladder. */
int solve_probes(bicgqoi_solver *solver, solve_state *solve, probe_accuracy wanted, solve_result *result,
                 bicgqoi_reason *reason);

/* Obtain a certificate unless one is kept, or set solve->uncertified. */
int certify(bicgqoi_solver *solver, solve_state *solve, solve_result *result);

/*
 * Make attempts until one ends for a reason other than a lack of progress, or the caller's choices leave
 * none. With a `foregone` reason, only measure the starting guesses. It fills in the result, except for its
 * values and errors.
 */
int climb_ladder(bicgqoi_solver *solver, solve_state *solve, bicgqoi_reason foregone, solve_result *result);

#endif
