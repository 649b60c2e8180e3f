/**
 * @file
 * Preconditioners, each with its transpose.
 */
#ifndef BICGQOI_PRECOND_H
#define BICGQOI_PRECOND_H

#include <bicgqoi/matrix.h>
#include <bicgqoi/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An approximation P of A that is cheap to invert. It holds workspace, so it serves one thread at a time. */
typedef struct bicgqoi_precond bicgqoi_precond;

/** The order in which an incomplete factorisation eliminates the block rows. */
typedef enum bicgqoi_ordering {
    BICGQOI_ORDERING_NATURAL = 0, /**< As they are numbered. */
    BICGQOI_ORDERING_RCM = 1,     /**< Reverse Cuthill-McKee. */
    BICGQOI_ORDERING_MDF = 2 /**< Minimum discarded fill, which follows the flow where advection dominates. */
} bicgqoi_ordering;

/** As a shift: 0 if every pivot is regular, and otherwise the first of 0.001, 0.01 ... that makes them so. */
#define BICGQOI_SHIFT_AUTO (-1.0)

/**
 * No preconditioning: P = I, for vectors of @p n entries.
 *
 * @param[out] precond  New handle; release it with bicgqoi_precond_destroy(). So for each constructor below.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_none(bicgqoi_precond **precond, int32_t n);

/**
 * P = the diagonal blocks of A. The matrix is retained.
 *
 * @retval BICGQOI_ERROR_SINGULAR  A diagonal block is missing or singular; the message names its row.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_block_jacobi(bicgqoi_precond **precond, bicgqoi_matrix *matrix);

/**
 * Factor A ≈ LU on the block pattern of A, in the natural order. The matrix is retained.
 *
 * @retval BICGQOI_ERROR_SINGULAR  A pivot block is missing or singular; the message names its row.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_block_ilu0(bicgqoi_precond **precond, bicgqoi_matrix *matrix);

/**
 * bicgqoi_precond_block_ilu0() in another order, or with shifted pivots.
 *
 * @param shift  Each diagonal entry first moves away from zero by this share of itself, or of its row's
 * largest entry if it is zero. 0 for none, or ::BICGQOI_SHIFT_AUTO.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_block_ilu0_ordered(bicgqoi_precond **precond,
                                                              bicgqoi_matrix *matrix,
                                                              bicgqoi_ordering ordering, double shift);

/**
 * P = A, by sparse LU with pivoting in an order that keeps the fill low. The matrix is retained.
 *
 * @param max_bytes  The memory that the factorisation may take, or 0 for no limit.
 * @retval BICGQOI_ERROR_SINGULAR  The matrix is singular.
 * @retval BICGQOI_ERROR_LIMIT     The factors would not fit.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_lu(bicgqoi_precond **precond, bicgqoi_matrix *matrix,
                                              int64_t max_bytes);

/** The caller's own preconditioner: @p inverse applies the inverse of P, and is retained. */
BICGQOI_API bicgqoi_status bicgqoi_precond_from_operator(bicgqoi_precond **precond,
                                                         bicgqoi_operator *inverse);

/** Release the caller's hold on the preconditioner. */
BICGQOI_API void bicgqoi_precond_destroy(bicgqoi_precond *precond);

/**
 * Follow new values of the matrix, keeping the ordering. Until then the old factors stay in use, which is
 * valid but slower. It does nothing for a preconditioner that has no matrix.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_update(bicgqoi_precond *precond);

/**
 * Prepare block-ILU(0) for solves on @p threads threads, or on OpenMP's default number for 0. As built it
 * keeps two busy. For more it is factored again in an order by subdomains, which costs some iterations. Other
 * kinds are left alone.
 */
BICGQOI_API bicgqoi_status bicgqoi_precond_set_threads(bicgqoi_precond *precond, int threads);

/** Solve P out = in. The vectors must not overlap. */
BICGQOI_API bicgqoi_status bicgqoi_precond_apply(bicgqoi_precond *precond, const double *in, double *out);

/** Solve P' out = in. The vectors must not overlap. */
BICGQOI_API bicgqoi_status bicgqoi_precond_apply_transpose(bicgqoi_precond *precond, const double *in,
                                                           double *out);

/** "none", "jacobi", "ilu0", "multilevel", "lu" or "user", in static storage. */
BICGQOI_API const char *bicgqoi_precond_name(const bicgqoi_precond *precond);

/** The ordering of an incomplete factorisation; natural for the others. */
BICGQOI_API bicgqoi_ordering bicgqoi_precond_ordering(const bicgqoi_precond *precond);

/** The pivot shift that an incomplete factorisation used; 0 for the others. */
BICGQOI_API double bicgqoi_precond_shift(const bicgqoi_precond *precond);

/** The memory that the preconditioner takes, without the matrix. */
BICGQOI_API int64_t bicgqoi_precond_bytes(const bicgqoi_precond *precond);

/** "natural", "rcm" or "mdf", in static storage; NULL for any other value. */
BICGQOI_API const char *bicgqoi_ordering_name(bicgqoi_ordering ordering);

#ifdef __cplusplus
}
#endif

#endif
