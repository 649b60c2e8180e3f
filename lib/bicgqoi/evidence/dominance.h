/*
 * The symmetric part H = (A + A') / 2 as a network: an edge of weight |h_ij| for each pair of off-diagonal
 * entries, and from each node an edge to the ground, whose weight is the excess h_ii - sum |h_ij|.
 */
#ifndef BICGQOI_EVIDENCE_DOMINANCE_H
#define BICGQOI_EVIDENCE_DOMINANCE_H

#include "bicgqoi/matrix/matrix.h"

typedef struct {
    block_storage entries; /* Of H, in scalar rows and each within eps / 2. It may borrow from the matrix. */
    double sign;           /* The diagonal and the excess are those of sign * H. */
    double *diagonal;
    double *excess; /* Rounded down. */
} dominance;

/* False if a sample of the rows shows H to be far from diagonally dominant. */
bool looks_dominant(const bicgqoi_matrix *matrix);

/* The sign is that of the first diagonal entry. Release the network whether or not this fails. */
int dominance_build(dominance *made, const bicgqoi_matrix *matrix);
void dominance_release(dominance *net);

#endif
