/* The solver handle. */
#ifndef BICGQOI_SOLVER_SOLVER_PRIVATE_H
#define BICGQOI_SOLVER_SOLVER_PRIVATE_H

#include "bicgqoi/multilevel/coarsening.h"
#include "bicgqoi/solver/attempt.h"

typedef struct {
    bicgqoi_reason reason;
    bicgqoi_method method;
    bicgqoi_precond *precond; /* Retained. */
    int64_t iterations;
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
    double least_diagonal, largest_diagonal; /* In absolute value. */
    int rung;                                /* The place of `precond` on the ladder. */
    bool for_cg;
    bicgqoi_precond *precond;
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
    int64_t max_lu_bytes;
    int threads;
    bicgqoi_sum_callback sum;
    void *sum_context;
    iteration_settings settings;
    bool running;
    solver_memory memory;
    solve_result result;
};

/*
 * Make attempts until one ends for a reason other than a lack of progress, or the caller's choices leave
 * none. `guess` has the starting vectors, with NULL for zero. It fills in the result, except for its values
 * and errors.
 */
int climb_ladder(bicgqoi_solver *solver, solve_state *solve, const double *const guess[2],
                 solve_result *result);

#endif
