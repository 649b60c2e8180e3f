/*
 * A bound on the goal's error for an H-matrix. Its comparison matrix M has |a_ii| on the diagonal and -|a_ij|
 * off it. If v > 0 and M v >= w > 0, then |inv(A)| <= inv(M) entry by entry, and so
 *
 *     |s' inv(A) r| <= (|s|'v) max |r_i| / w_i.
 *
 * The transpose gives a second bound. v comes from a rough solve of M v = |diag A|.
 */
#ifndef BICGQOI_EVIDENCE_COMPARISON_H
#define BICGQOI_EVIDENCE_COMPARISON_H

#include "bicgqoi/system/pair.h"

typedef struct {
    double *diagonal;    /* |diag A|. It owns the memory. */
    double *solution[2]; /* v for M and for M'. */
    double defect[2];    /* M v >= (1 - defect) |diag A|. */
    bool is_proof;
} comparison_proof;

/*
 * Allocate the proof, and give M with a hold of the caller's on it; that may be the matrix itself. M is NULL
 * where A is plainly no H-matrix.
 */
int comparison_prepare(comparison_proof *proof, bicgqoi_matrix *matrix, bicgqoi_matrix **comparison);

/*
 * Judge a pair in extended precision for M v = |diag A| and its transpose: by what factor each residual must
 * still fall. If neither must, the proof is complete or there is none. The caller keeps the solutions.
 */
void comparison_measure(comparison_proof *proof, const iterate_pair *at, int32_t n, double shortfall[2]);

/* Of r: max |r_i| / w_i, and |r|'v with the v of the other side. */
typedef struct {
    double share, sum;
} comparison_figures;

/* For a pair in extended precision. */
comparison_figures comparison_weigh(const comparison_proof *proof, const iterate_pair *at, int32_t n,
                                    int side);
double comparison_bound(comparison_figures primal, comparison_figures dual);

/* Whether M = A. Then, if b > 0, x can serve as v and b - |r| as w, and the same holds for c and y. */
bool is_own_comparison(const bicgqoi_matrix *matrix);

/* That bound, which takes no solve, or infinity. */
double comparison_bound_by_iterates(const iterate_pair *at, const right_sides *rhs, int32_t n);

#endif
