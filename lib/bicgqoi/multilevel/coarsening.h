/* The coarsening handle. */
#ifndef BICGQOI_MULTILEVEL_COARSENING_H
#define BICGQOI_MULTILEVEL_COARSENING_H

#include <bicgqoi/multilevel.h>

enum {
    MAX_PROLONGATIONS = 24
};

struct bicgqoi_coarsening {
    bicgqoi_matrix *prolongations[MAX_PROLONGATIONS]; /* Retained, and in scalar rows since none is square. */
    int count, threads;
};

/* Fail unless the first prolongation, if there is one, leads to a level of n unknowns. */
int coarsening_check(const bicgqoi_coarsening *coarsening, int32_t n);

int coarsening_copy(bicgqoi_coarsening **copy, const bicgqoi_coarsening *source);

#endif
