/* Signs that a system has no solution: a null vector of A' that b is not orthogonal to, or one of A and c. */
#ifndef BICGQOI_EVIDENCE_SINGULAR_H
#define BICGQOI_EVIDENCE_SINGULAR_H

#include "bicgqoi/system/pair.h"

/* Whether a sum of terms whose sizes add up to `magnitude` is more than data of six digits would leave of
 * zero. */
bool is_unbalanced(double sum, double magnitude);

/* A connected piece of the matrix's graph is floating if its rows, or its columns, all sum to zero. */
typedef struct {
    bool any;    /* The matrix has such a piece. */
    int side;    /* The right-hand side that does not sum to zero on one, or -1. */
    int32_t row; /* The first of that piece. */
} floating_pieces;

/* For a matrix. `work` is a pair of vectors. */
int find_floating_pieces(working_system *system, const right_sides *rhs, double *const work[2],
                         floating_pieces *found);

/*
 * The sizes of R A u[PRIMAL] and C A'u[DUAL] if the signs of the terms were random, with the scales of
 * scaling.h: what the product of a null vector is small against. `work` is a pair of vectors.
 */
int uncancelled_norms(working_system *system, double *const scale[2], double *const u[2],
                      double *const work[2], double norms[2]);

#endif
