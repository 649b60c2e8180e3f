/**
 * @file
 * What the adaptive loop hands its linear solver: the systems A x = b and A^T y = c of one level.
 *
 * libdgmesh has no linear solver of its own. dgmesh_bicgqoi_attach() supplies one, and any other fits in
 * through dgmesh_adapt_set_solver(). The view and all its arrays are borrowed until that callback returns.
 */
#ifndef DGMESH_SYSTEM_H
#define DGMESH_SYSTEM_H

#include <dgmesh/status.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One level's systems, their starting guesses and the accuracy that they need. */
typedef struct dgmesh_system dgmesh_system;

/** A sparse matrix of dense blocks, in compressed rows. */
typedef struct dgmesh_matrix dgmesh_matrix;

/** What the accuracy that is asked for, and the error that is reported, refer to. */
typedef enum dgmesh_target {
    DGMESH_TARGET_GOAL = 0, /**< The goal c^T A^-1 b. */
    DGMESH_TARGET_ENERGY =
        1 /**< sqrt(e^T A e) for the error e of x. A is positive definite, c = b, and y may be ignored. */
} dgmesh_target;

/**
 * Improve x and y in place. A solver that cannot reach the accuracy wanted leaves its best iterates, says
 * so with dgmesh_system_report(), and still returns DGMESH_OK.
 */
typedef dgmesh_status (*dgmesh_solver_callback)(void *context, dgmesh_system *system);

/** Frees what the caller has handed over. */
typedef void (*dgmesh_release_callback)(void *context);

/** The number of rows of numbers. */
DGMESH_API int32_t dgmesh_matrix_row_count(const dgmesh_matrix *matrix);

/** The number of columns of numbers. */
DGMESH_API int32_t dgmesh_matrix_column_count(const dgmesh_matrix *matrix);

/** The number of rows of blocks. */
DGMESH_API int32_t dgmesh_matrix_block_row_count(const dgmesh_matrix *matrix);

/**
 * The first row of each block row, and the row count after the last; block columns start alike. NULL if all
 * blocks are 1 x 1, and then the other three arrays are plain CSR.
 */
DGMESH_API const int32_t *dgmesh_matrix_block_starts(const dgmesh_matrix *matrix);

/** Block row i holds the blocks offsets[i] to offsets[i + 1] - 1. */
DGMESH_API const int64_t *dgmesh_matrix_offsets(const dgmesh_matrix *matrix);

/** The block column of each block, ascending in each block row. */
DGMESH_API const int32_t *dgmesh_matrix_columns(const dgmesh_matrix *matrix);

/** The blocks one after another, each stored by columns. */
DGMESH_API const double *dgmesh_matrix_values(const dgmesh_matrix *matrix);

/** The number of unknowns. */
DGMESH_API int32_t dgmesh_system_size(const dgmesh_system *system);

/** The matrix A. */
DGMESH_API const dgmesh_matrix *dgmesh_system_matrix(const dgmesh_system *system);

/** Whether A equals its transpose, bit for bit. */
DGMESH_API int dgmesh_system_is_symmetric(const dgmesh_system *system);

/** The number of coarse spaces on offer, for a multilevel solver. */
DGMESH_API int dgmesh_system_prolongation_count(const dgmesh_system *system);

/**
 * The basis of coarse space @p index in terms of the space before it, the first in terms of the unknowns;
 * NULL if there is no such space. Its blocks are 1 x 1. The last space is continuous and piecewise linear,
 * with a basis that sums to 1, so algebraic multigrid can go on from there.
 */
DGMESH_API const dgmesh_matrix *dgmesh_system_prolongation(const dgmesh_system *system, int index);

/**
 * If A is a saddle point [G B; B^T 0], the system of the positive definite G; otherwise NULL. It offers its
 * matrix and its coarse spaces, but has no vectors. Later on the same level it may itself come to be solved.
 */
DGMESH_API dgmesh_system *dgmesh_system_gram(dgmesh_system *system);

/** Likewise, a sparse positive definite matrix that is spectrally close to B^T G^-1 B. */
DGMESH_API dgmesh_system *dgmesh_system_schur(dgmesh_system *system);

/**
 * Leave something, such as a preconditioner, with a system for a later solve on the same level. The system's
 * matrices stay valid for as long as it is kept.
 *
 * @param release  If not NULL, called on @p data when it is replaced, and at the latest when the level ends.
 */
DGMESH_API dgmesh_status dgmesh_system_keep(dgmesh_system *system, void *data,
                                            dgmesh_release_callback release);

/** What dgmesh_system_keep() left, or NULL. */
DGMESH_API void *dgmesh_system_kept(const dgmesh_system *system);

/** b. */
DGMESH_API const double *dgmesh_system_rhs(const dgmesh_system *system);

/**
 * The number of goals. Their vectors c and y stand one after another, and are so scaled that the same
 * accuracy is right for all. A solver may ignore all but the first, and is then called again for each of the
 * others.
 */
DGMESH_API int dgmesh_system_goal_count(const dgmesh_system *system);

/** c. */
DGMESH_API const double *dgmesh_system_goal(const dgmesh_system *system);

/** x, which holds the starting guess on entry. */
DGMESH_API double *dgmesh_system_primal(dgmesh_system *system);

/** y, which holds the starting guess on entry. */
DGMESH_API double *dgmesh_system_dual(dgmesh_system *system);

/** The error that the solver is to control. */
DGMESH_API dgmesh_target dgmesh_system_target(const dgmesh_system *system);

/**
 * The algebraic error that this level can afford. The estimator also needs x and y themselves to be sound.
 */
DGMESH_API double dgmesh_system_accuracy(const dgmesh_system *system);

/** The absolute tolerance of the whole adaptive loop. */
DGMESH_API double dgmesh_system_tolerance(const dgmesh_system *system);

/**
 * The time until the loop gives up this level: infinity without a time limit, and soon 0 after
 * dgmesh_adapt_cancel(). A solver should ask as it goes, and return DGMESH_OK at 0; what it leaves is not
 * used.
 */
DGMESH_API double dgmesh_system_seconds_left(const dgmesh_system *system);

/** The threads that the loop was given; 0 stands for OpenMP's default. */
DGMESH_API int dgmesh_system_threads(const dgmesh_system *system);

/**
 * The discretisation estimates eta_S and eta_S* of Dolejsi and Tichy for any iterates. It costs about as
 * much as assembling the system.
 */
DGMESH_API dgmesh_status dgmesh_system_estimate(dgmesh_system *system, const double *x, const double *y,
                                                double *primal_estimate, double *dual_estimate);

/**
 * Say how the solve went. A solver that does not call this is taken to be a direct one.
 *
 * @param algebraic_error  An estimate of the target's error, which for the goal is
 *                         |c^T A^-1 b - c^T x - y^T (b - A x)|; infinity if there is none.
 */
DGMESH_API dgmesh_status dgmesh_system_report(dgmesh_system *system, int64_t iterations,
                                              double algebraic_error);

/** Give that error for a goal after the first, and so say that its y has been solved for too. */
DGMESH_API dgmesh_status dgmesh_system_report_goal(dgmesh_system *system, int goal, double algebraic_error);

/** As dgmesh_system_report(), with a proven bound of the error. */
DGMESH_API dgmesh_status dgmesh_system_report_bound(dgmesh_system *system, int64_t iterations, double bound);

#ifdef __cplusplus
}
#endif

#endif
