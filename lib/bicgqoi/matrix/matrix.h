/* The matrix handle. Its block columns are sorted and distinct, and its values are finite. */
#ifndef BICGQOI_MATRIX_MATRIX_PRIVATE_H
#define BICGQOI_MATRIX_MATRIX_PRIVATE_H

#include "bicgqoi/matrix/storage.h"
#include "common/refcount.h"

#include <bicgqoi/matrix.h>
#include <bicgqoi/operator.h>

struct bicgqoi_matrix {
    refcount references;
    int32_t rows, columns;
    block_storage storage;
    int64_t version; /* Counts the changes of the values. */
};

/* Assembly rounds a_ij and a_ji differently; up to this tolerance the solver treats a matrix as symmetric. */
#define SYMMETRY_TOLERANCE 2e-14

/* Make a handle that takes over `storage`, on failure too. With `detect`, scalar rows may become blocks. */
int matrix_adopt(bicgqoi_matrix **matrix, int32_t rows, int32_t columns, block_storage *storage, bool detect);

static inline bicgqoi_matrix *matrix_retain(bicgqoi_matrix *matrix)
{
    refcount_retain(&matrix->references);
    return matrix;
}

/* The matrix's bicgqoi_apply_pair_callback. */
bicgqoi_status matrix_apply_pair(void *matrix, int threads, const double *const in[2], double *const out[2]);

/* The diagonal of a square matrix, with zeros where it is not stored. */
void matrix_diagonal(const bicgqoi_matrix *matrix, double *diagonal);

/*
 * Store square scalar rows in the blocks that take least memory. `blocked` stays empty if scalars take less.
 */
int blocks_detect(block_storage *blocked, const block_rows *scalars);

/* A copy of the matrix in scalar rows. */
int matrix_to_scalars(const bicgqoi_matrix *matrix, block_storage *scalars);

#endif
