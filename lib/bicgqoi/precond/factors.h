/*
 * Triangular factors: with its rows and columns permuted,  P = inv(S) (I + L) (I + U),  where S is a block
 * diagonal and L and U are strictly triangular. Block Jacobi, block ILU and exact LU all take this form.
 *
 * If the factors come with K and R such that  S A = 2 I + L + U + K + R,  Eisenstat's trick gives a product
 * with the split matrix  inv(I + L) S A inv(I + U)  in one read of the factors and none of A. K is a block
 * diagonal; R holds the off-diagonal blocks that the elimination changed, and is empty if the graph has no
 * triangles.
 */
#ifndef BICGQOI_PRECOND_FACTORS_H
#define BICGQOI_PRECOND_FACTORS_H

#include "bicgqoi/matrix/matrix.h"

typedef struct {
    int32_t n;
    block_storage pivots;            /* S, which owns the partition. */
    block_storage lower, upper;      /* Empty for block Jacobi. */
    block_storage excess, remainder; /* K and R; K is empty if there is no split form. */
    int32_t *order[2];        /* The original row, and column, at each position. NULL if not permuted. */
    bool symmetric, definite; /* P is symmetric; and positive definite too. */
} factors;

void factors_release(factors *parts);
int64_t factors_bytes(const factors *parts);

/*
 * The two halves of a solve, which are also the maps into and out of the split system:
 *
 *            enter                  leave
 *   primal   inv(I + L) S in        inv(I + U) in
 *   dual     inv(I + U') in         S' inv(I + L') in
 *
 * `in` and `out` differ. The scratch vector is needed on the dual side, and on both if the factors are
 * permuted.
 */
void factors_enter(const factors *parts, int side, const double *in, double *out, double *scratch);
void factors_leave(const factors *parts, int side, const double *in, double *out, double *scratch);

/* Solve with P and with P' on the calling thread, as a bicgqoi_apply_pair_callback does. */
void factors_solve(const factors *parts, const double *const in[2], double *const out[2],
                   double *const scratch[2]);

/*
 * out[k] = the split matrix times in[k], or its transpose for k = 1 and, with `both_transposed`, for k = 0.
 * The two products share what they both read. NULL inputs are left out.
 */
void factors_split_product(const factors *parts, bool both_transposed, const double *const in[2],
                           double *const out[2], double *const scratch[2]);

typedef struct {
    const int32_t *order; /* The block row that comes k-th, or NULL for the natural order. */
    double shift;
    bool symmetric;     /* The matrix is symmetric, and P is to be so exactly. */
    bool diagonal_only; /* Block Jacobi. */
    bool split;         /* Add the split form, unless R would make it too large to pay. */
} incomplete_options;

/* Each fills zeroed factors, which are to be released whether or not it fails. */
int factor_incomplete(factors *parts, const bicgqoi_matrix *matrix, const incomplete_options *options);

/* `order` has an entry for each block row. */
int factor_exact(factors *parts, const bicgqoi_matrix *matrix, const int32_t *order, int64_t max_bytes);

/* The nested-dissection order for factor_exact(), or STATUS_LIMIT if the factors would pass `max_bytes`. */
int order_for_exact(const bicgqoi_matrix *matrix, int64_t max_bytes, int32_t *order);

/* The scalar rows of the block rows in `order`, one after another. */
void expand_block_order(const block_rows *blocks, const int32_t *order, int32_t *scalar_order);

#endif
