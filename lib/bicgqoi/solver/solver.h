/* The solver handle. */
#ifndef BICGQOI_SOLVER_SOLVER_PRIVATE_H
#define BICGQOI_SOLVER_SOLVER_PRIVATE_H

#include "bicgqoi/multilevel/coarsening.h"
#include "bicgqoi/solver/attempt.h"

typedef struct {
    bicgqoi_reason reason;
    bicgqoi_method method;
    bicgqoi_precond *precond; /* Retained. */
    int64_t iterations, check_iterations;
    double values[QUANTITY_COUNT][2];
    error_report errors[2];
    double setup_seconds, solve_seconds;
    char attempts[2048];
} solve_result;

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
    solver_memory memory;
    solve_result result;
};

/* A callback must not pull the settings from under the solve that called it. */
#define REQUIRE_IDLE(solver)                                                                                 \
    REQUIRE((solver) && !(solver)->running, "%s: the solver is %s", __func__, (solver) ? "running" : "NULL")

/* Add to the account of the attempts. */
void result_log(solve_result *result, const char *format, ...) PRINTF_LIKE(2, 3);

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

/* Obtain a certificate unless one is kept, or set solve->uncertified. */
int certify(bicgqoi_solver *solver, solve_state *solve, solve_result *result);

/*
 * Make attempts until one ends for a reason other than a lack of progress, or the caller's choices leave
 * none. With a `foregone` reason, only measure the starting guesses. It fills in the result, except for its
 * values and errors.
 */
int climb_ladder(bicgqoi_solver *solver, solve_state *solve, bicgqoi_reason foregone, solve_result *result);

#endif
