/**
 * @file
 * The solver: the goal c' inv(A) b with an error estimate, from A x = b and A'y = c solved together.
 */
#ifndef BICGQOI_SOLVER_H
#define BICGQOI_SOLVER_H

#include <bicgqoi/precond.h>
#include <bicgqoi/stop.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The settings, the set-up and the last result for one matrix. It serves one thread at a time. */
typedef struct bicgqoi_solver bicgqoi_solver;

/** Called once for each iteration, from 0 on. A failure ends the solve with that status. */
typedef bicgqoi_status (*bicgqoi_monitor_callback)(void *context, bicgqoi_iteration *iteration);

/** Replace each of @p count values by its sum over all ranks, the same on each. */
typedef bicgqoi_status (*bicgqoi_sum_callback)(void *context, int32_t count, double *values);

/**
 * A solver for a square matrix, which is retained.
 *
 * @param[out] solver  New handle; release it with bicgqoi_solver_destroy().
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_create(bicgqoi_solver **solver, bicgqoi_matrix *matrix);

/** A solver for a matrix-free operator, which is retained. It has no preconditioner unless one is set. */
BICGQOI_API bicgqoi_status bicgqoi_solver_from_operator(bicgqoi_solver **solver, bicgqoi_operator *op);

/** Free the solver and release what it retains. */
BICGQOI_API void bicgqoi_solver_destroy(bicgqoi_solver *solver);

/** Choose the method. Only ::BICGQOI_METHOD_AUTO, the default, lets the solver change it. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_method(bicgqoi_solver *solver, bicgqoi_method method);

/**
 * Choose the preconditioner, which is retained and never replaced. With NULL, the default, the solver starts
 * with block-ILU(0) and goes on to other orderings, shifts and exact LU when progress stops.
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_precond(bicgqoi_solver *solver, bicgqoi_precond *precond);

/** Choose the criterion, which is retained. NULL, the default, is bicgqoi_stop_safe() at a relative 1e-8. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_stop(bicgqoi_solver *solver, bicgqoi_stop *stop);

/** Make the criterion bicgqoi_stop_safe() with the tolerance max(absolute, relative * |goal|). */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_tolerance(bicgqoi_solver *solver, double absolute,
                                                        double relative);

/** Limit the iterations of all attempts together. The default is 100000. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_max_iterations(bicgqoi_solver *solver, int64_t iterations);

/** Limit the memory of an exact LU that the solver picks itself. The default is 4 GiB, and 0 forbids it. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_max_lu_bytes(bicgqoi_solver *solver, int64_t bytes);

/** The number of steps after which GMRES restarts. The default is 45. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_restart(bicgqoi_solver *solver, int32_t steps);

/** The most threads to use. The default, 0, is OpenMP's. Results repeat bit for bit for a given number. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_threads(bicgqoi_solver *solver, int threads);

/**
 * Declare that the matrix is singular, as a graph Laplacian or a pure Neumann problem is. The goal is then
 * that of the solution orthogonal to the null vectors. b must be orthogonal to those of A', to six digits, or
 * the solve ends as ::BICGQOI_REASON_INCONSISTENT. The next solve fails if the vectors are not null or not
 * independent.
 *
 * @param count  The number of vectors; 0 withdraws the declaration.
 * @param right  The null vectors of A, one after another, which are copied. NULL stands for the constant
 * vector.
 * @param left   The same for A'. NULL stands for those of A.
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_null_space(bicgqoi_solver *solver, int32_t count,
                                                         const double *right, const double *left);

/**
 * Seed the random data that the criteria `safe` and `certified` may solve for. The default is 0, so results
 * repeat. In a distributed solve, call it on every rank and give each its own seed.
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_seed(bicgqoi_solver *solver, uint64_t seed);

/** Watch the iterations; NULL for no monitor. The context is borrowed. */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_monitor(bicgqoi_solver *solver,
                                                      bicgqoi_monitor_callback monitor, void *context);

/**
 * Make a matrix-free solve distributed: each rank holds a share of every vector, and all call bicgqoi_solve()
 * with the same settings. An iteration calls @p sum twice. A failure, a limit or a cancellation on one rank
 * travels with those sums and ends the solve on all; so does the criterion's verdict, which therefore takes
 * effect one iteration late. A rank that only hears of a failure has a message that starts with "another
 * rank". NULL makes it serial again. The context is borrowed.
 */
BICGQOI_API bicgqoi_status bicgqoi_solver_set_sum(bicgqoi_solver *solver, bicgqoi_sum_callback sum,
                                                  void *context);

/**
 * Solve for the goal c' inv(A) b. The set-up is kept for the next solve.
 *
 * ::BICGQOI_OK means that there is a result, which is the best one found; bicgqoi_solver_converged() says
 * whether it meets the tolerance. The arrays are borrowed during the call.
 *
 * @param c          NULL stands for b. CG then runs a single recurrence.
 * @param[in,out] x  The starting guess and the solution of A x = b. NULL starts from zero.
 * @param[in,out] y  The same for A'y = c.
 * @retval BICGQOI_ERROR_UNSUPPORTED  The chosen method or criterion does not hold for this system.
 * @retval BICGQOI_ERROR_CALLBACK     A callback gave NaN or infinity. One that fails passes on its own
 * status.
 */
BICGQOI_API bicgqoi_status bicgqoi_solve(bicgqoi_solver *solver, const double *b, const double *c, double *x,
                                         double *y);

/**
 * Solve for every entry of C'inv(A)B, from @p sources + @p goals systems. With a matrix they share each read
 * of it.
 *
 * Each array holds its vectors one after another, and is otherwise as for bicgqoi_solve(). Each entry must
 * meet the criterion by itself; see bicgqoi_solver_entry_get(). The other getters describe the first entry,
 * except that the reason is that of the first entry that did not converge, a guarantee holds for all, and
 * counts and times are totals.
 *
 * Entries are first judged as starting guesses are. One that this does not settle gets a solve of its own, as
 * all do under a criterion that watches the iteration. A monitor sees only those solves, each from iteration
 * 0, and the limit on iterations holds for each.
 */
BICGQOI_API bicgqoi_status bicgqoi_solve_many(bicgqoi_solver *solver, int32_t sources, const double *b,
                                              int32_t goals, const double *c, double *x, double *y);

/** End the running solve at its next iteration. Any thread, callback or signal handler may call this. */
BICGQOI_API void bicgqoi_solver_cancel(bicgqoi_solver *solver);

/** The goal: c'x + y'(b - A x), with a recomputed residual. NaN before the first solve. */
BICGQOI_API double bicgqoi_solver_goal(const bicgqoi_solver *solver);

/** The criterion's figure for the error of the goal, or the solver's estimate if it has none. */
BICGQOI_API double bicgqoi_solver_goal_error(const bicgqoi_solver *solver);

/** The criterion's figure for the error of x in the energy norm, or NaN if it has none. */
BICGQOI_API double bicgqoi_solver_energy_error(const bicgqoi_solver *solver);

/** 1 if the figure for that error is a guaranteed bound, and 0 if it is an estimate. */
BICGQOI_API int bicgqoi_solver_is_guaranteed(const bicgqoi_solver *solver, bicgqoi_target target);

/** 1 if the last solve met its criterion, and otherwise 0. */
BICGQOI_API int bicgqoi_solver_converged(const bicgqoi_solver *solver);

/** Why the last solve ended. */
BICGQOI_API bicgqoi_reason bicgqoi_solver_reason(const bicgqoi_solver *solver);

/**
 * A quantity of the result, such as a residual. The preconditioned norms are NaN unless the criterion read
 * them.
 */
BICGQOI_API double bicgqoi_solver_get(const bicgqoi_solver *solver, bicgqoi_quantity quantity,
                                      bicgqoi_side side);

/**
 * GOAL, GOAL_ERROR, RESIDUAL or RHS of the entry for this column of C and this of B, counting from 0. The
 * error is the criterion's figure, as in bicgqoi_solver_goal_error(). NaN for other quantities, or if there
 * is no such entry.
 */
BICGQOI_API double bicgqoi_solver_entry_get(const bicgqoi_solver *solver, int32_t goal, int32_t source,
                                            bicgqoi_quantity quantity, bicgqoi_side side);

/** Why the work on that entry ended; ::BICGQOI_REASON_NONE if there is no such entry. */
BICGQOI_API bicgqoi_reason bicgqoi_solver_entry_reason(const bicgqoi_solver *solver, int32_t goal,
                                                       int32_t source);

/** The iterations of all attempts together. */
BICGQOI_API int64_t bicgqoi_solver_iterations(const bicgqoi_solver *solver);

/**
 * The further iterations that went into evidence: random data, a certificate, a search for null vectors.
 * Monitors and criteria do not see them. Each such solve obeys the limits on iterations and time, and a
 * cancellation.
 */
BICGQOI_API int64_t bicgqoi_solver_check_iterations(const bicgqoi_solver *solver);

/** The method of the last attempt. */
BICGQOI_API bicgqoi_method bicgqoi_solver_method(const bicgqoi_solver *solver);

/** The preconditioner of the last attempt, borrowed until the next solve. */
BICGQOI_API const bicgqoi_precond *bicgqoi_solver_precond(const bicgqoi_solver *solver);

/** What the last solve tried and how each attempt ended, one a line. Borrowed until the next solve. */
BICGQOI_API const char *bicgqoi_solver_attempts(const bicgqoi_solver *solver);

/** The time that the last solve spent on examining the matrix and building preconditioners. */
BICGQOI_API double bicgqoi_solver_setup_seconds(const bicgqoi_solver *solver);

/** The rest of its time. */
BICGQOI_API double bicgqoi_solver_solve_seconds(const bicgqoi_solver *solver);

#ifdef __cplusplus
}
#endif

#endif
