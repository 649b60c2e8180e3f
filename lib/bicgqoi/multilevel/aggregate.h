/* Smoothed aggregation, after Vaněk, Mandel and Brezina. */
#ifndef BICGQOI_MULTILEVEL_AGGREGATE_H
#define BICGQOI_MULTILEVEL_AGGREGATE_H

#include "bicgqoi/matrix/matrix.h"

enum {
    LEFT_OUT = -1
};

/*
 * The vectors that A nearly annihilates. Each is 1 in one component of every block, or there is only the one
 * that is 1 everywhere.
 */
typedef struct {
    int32_t count;
    int32_t *of_component; /* The candidate that is 1 there, or LEFT_OUT; as long as the largest block. */
} candidates;

/* Groups of strongly coupled block rows. A row that its diagonal dominates needs none. */
typedef struct {
    candidates modes;
    int32_t count;
    int32_t *of_row; /* Or LEFT_OUT. */
    bool *strong;    /* For each block of the matrix: its row depends much on its column. */
} aggregates;

/* Release them whether or not this fails. */
int aggregates_find(aggregates *groups, const block_rows *matrix, bool symmetric);
void aggregates_release(aggregates *groups);

/* The prolongation, with a column for each candidate on each aggregate. */
int aggregates_prolongation(bicgqoi_matrix **prolongation, const aggregates *groups,
                            const block_rows *matrix);

#endif
