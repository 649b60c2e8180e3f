/*
 * What each preconditioner would cost on a square matrix, for choosing among them. The figures are seconds on
 * a nominal core. They depend on the matrix alone, so that choices repeat, and are good to a factor of
 * about 3.
 */
#ifndef BICGQOI_MULTILEVEL_COST_H
#define BICGQOI_MULTILEVEL_COST_H

#include "bicgqoi/matrix/matrix.h"

typedef struct {
    double setup;
    double iteration; /* One step on both sides, with the product and the work on the vectors. */
} precond_cost;

/* These two read a sample of the rows at most. */
precond_cost cost_of_ilu(const bicgqoi_matrix *matrix);
precond_cost cost_of_multilevel(const bicgqoi_matrix *matrix, bool has_prolongation);

typedef struct {
    precond_cost cost;
    double fill; /* The entries of the factors. */
    int32_t
        diameter; /* Of the graph of the blocks. For diffusion, ILU needs about half as many iterations. */
} lu_forecast;

/* This takes as long as a few products. It is too high for trees and for rows that were shuffled. */
int forecast_lu(const bicgqoi_matrix *matrix, lu_forecast *forecast);

#endif
