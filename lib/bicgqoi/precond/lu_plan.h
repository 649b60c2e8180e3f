/* What exact LU does before SuperLU's turn: it scales the matrix, and orders it for the pivots to come. */
#ifndef BICGQOI_PRECOND_LU_PLAN_H
#define BICGQOI_PRECOND_LU_PLAN_H

#include "bicgqoi/precond/factors.h"

enum {
    LU_BYTES_PER_ENTRY = 24, /* Both copies of the factors exist for a moment. */
    LU_BYTES_PER_ROW = 400   /* SuperLU's panels and work arrays. */
};

/* diag(row_scale) A diag(column_scale) in scalar rows, whose pattern admits a regular matrix. */
typedef struct {
    block_storage rows;
    double *row_scale, *column_scale; /* Powers of two. */
} scaled_matrix;

/* Fills a zeroed `scaled`, and `order` if that is zeroed. Release both whether or not it fails. */
int lu_plan(scaled_matrix *scaled, exact_order *order, const bicgqoi_matrix *matrix, int64_t max_bytes);
void scaled_matrix_release(scaled_matrix *scaled);

/* The order of the block rows for pivots on the diagonal. It checks their fill. */
int lu_order_blocks(const graph *pattern, const bicgqoi_matrix *matrix, int64_t max_bytes,
                    int32_t *block_order);

/* STATUS_LIMIT if factors of so many entries are too large. */
int lu_check_fill(const bicgqoi_matrix *matrix, double entries, int64_t max_bytes);

#endif
