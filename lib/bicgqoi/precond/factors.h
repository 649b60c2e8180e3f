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

#include "bicgqoi/matrix/graph.h"
#include "bicgqoi/matrix/matrix.h"

typedef struct {
    int32_t n;
    block_storage pivots;            /* S, which owns the partition. */
    block_storage lower, upper;      /* Empty for block Jacobi. */
    block_storage excess, remainder; /* K and R; K is empty if there is no split form. */
    int32_t *order[2];        /* The original row, and column, at each position. NULL if not permuted. */
    bool symmetric, definite; /* P is symmetric; and positive definite too. */

    /*
     * Subdomain k has the block rows bounds[k] .. bounds[k + 1] - 1, and the interface follows the last. A
     * row that is not in the interface is coupled only to its own subdomain and to that subdomain's share of
     * the interface, so the subdomains can be swept side by side. There are none if `bounds` is NULL.
     */
    int32_t subdomains, *bounds;
} factors;

void factors_release(factors *parts);
int64_t factors_bytes(const factors *parts);

/*
 * The vectors of an operation on both sides. A side whose input is NULL is left out. No two vectors overlap.
 */
typedef struct {
    const double *const *in;
    double *const *out, *const *scratch;
    int threads;
    bool alike; /* The factors are symmetric, and both sides are to be treated as CG needs; see each function.
                 */
} factor_operands;

/*
 * The two halves of a solve, which are also the maps into and out of the split system:
 *
 *            enter                  leave
 *   primal   inv(I + L) S in        inv(I + U) in
 *   dual     inv(I + U') in         S' inv(I + L') in
 *
 * Sides that are alike both enter as the dual and leave as the primal. Unless the factors are permuted, the
 * primal formulas need no scratch vector.
 */
void factors_enter(const factors *parts, factor_operands operands);
void factors_leave(const factors *parts, factor_operands operands);

/* Solve with P and with P', on vectors of `width` lanes: 1 or LANES. */
void factors_solve(const factors *parts, factor_operands operands, int width);

/*
 * The product with the split matrix on the primal side, and with its transpose on the dual side or if alike.
 */
void factors_split_product(const factors *parts, factor_operands operands);

/* The product with S, on both sides. */
void factors_apply_pivots(const factors *parts, factor_operands operands);

typedef struct {
    const int32_t *order; /* The block row that comes k-th, or NULL for the natural order. */
    const graph *filled;  /* If not NULL, it has all the fill of that order, and the factors are exact. */
    double shift;
    bool symmetric;     /* The matrix is symmetric, and P is to be so exactly. */
    bool diagonal_only; /* Block Jacobi. */
    bool split;         /* Add the split form, unless R would make it too large to pay. */
    bool rounded;       /* L and U may be in single precision too. Not with `symmetric` or `split`. */
} incomplete_options;

/* Each fills zeroed factors, which are to be released whether or not it fails. */
int factor_incomplete(factors *parts, const bicgqoi_matrix *matrix, const incomplete_options *options);

/* The order in which exact LU eliminates the scalar rows. */
typedef struct {
    int32_t *rows;
    bool diagonal; /* It was made for pivots on the diagonal. */
} exact_order;

/* A zeroed `order` is filled, and the caller frees its rows. STATUS_LIMIT if the factors pass `max_bytes`. */
int factor_exact(factors *parts, bicgqoi_matrix *matrix, exact_order *order, int64_t max_bytes);

/* The scalar rows of the block rows in `order`, one after another. */
void expand_block_order(const block_rows *blocks, const int32_t *order, int32_t *scalar_order);

#endif
