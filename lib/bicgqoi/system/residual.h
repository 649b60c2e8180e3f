/* Three ways to compute r = b - A x and s = c - A'y, and what each can say of its own rounding. */
#ifndef BICGQOI_SYSTEM_RESIDUAL_H
#define BICGQOI_SYSTEM_RESIDUAL_H

#include "bicgqoi/system/system.h"

/* The vectors of both sides. The system's scratch vectors are used too. */
typedef struct {
    const double *const *rhs;
    double *const *solution, *const *tail;
    double *const *residual, *const *uncertainty;
} residual_operands;

/* For a matrix, in working precision. It uses neither tails nor uncertainties. */
void residuals_plain(working_system *system, residual_operands on);

/*
 * For a matrix, in twice that precision and at solution + tail. The uncertainty bounds the error of each
 * entry. `without_tail` gets the norms of the residuals at the solutions alone.
 */
void residuals_extended(working_system *system, residual_operands on, double without_tail[2]);

/*
 * For an operator, whose entries are unknown. The uncertainty is a sample of each entry's rounding error,
 * with its sign: the difference between A x and A (t x) / t.
 */
void residuals_sampled(working_system *system, residual_operands on);

/* The most entries in a row or a column of the matrix. */
int32_t widest_line(working_system *system);

#endif
