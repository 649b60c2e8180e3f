/* The matrix handle. Its block columns are sorted and distinct, and its values are finite. */
#ifndef BICGQOI_MATRIX_MATRIX_PRIVATE_H
#define BICGQOI_MATRIX_MATRIX_PRIVATE_H

#include "bicgqoi/matrix/storage.h"
#include "common/refcount.h"

#include <bicgqoi/matrix.h>
#include <bicgqoi/operator.h>

enum {
    NOT_SYMMETRIC = -1,
    SYMMETRY_UNKNOWN,
    NEARLY_SYMMETRIC,
    SYMMETRIC_SCALARS /* Scalar rows that equal their transpose, entry for entry. */
};

struct bicgqoi_matrix {
    refcount references;
    int32_t rows, columns;
    block_storage storage;
    int64_t version;     /* Counts the changes of the values. */
    atomic_int symmetry; /* One of the values above. */
};

/* Symmetric but for the rounding of assembly, which treats a_ij and a_ji differently. The answer is kept. */
bool matrix_is_nearly_symmetric(bicgqoi_matrix *matrix);

/* As many of the `requested` threads, 0 for OpenMP's default, as have enough of this matrix to work on. */
int matrix_thread_count(const bicgqoi_matrix *matrix, int requested);

/* Make a handle that takes over `storage`, on failure too. With `detect`, scalar rows may become blocks. */
int matrix_adopt(bicgqoi_matrix **matrix, int32_t rows, int32_t columns, block_storage *storage, bool detect);

static inline bicgqoi_matrix *matrix_retain(bicgqoi_matrix *matrix)
{
    refcount_retain(&matrix->references);
    return matrix;
}

/* The matrix's bicgqoi_apply_pair_callback. */
bicgqoi_status matrix_apply_pair(void *matrix, int threads, const double *const in[2], double *const out[2]);

/* The same on vectors of LANES lanes. */
void matrix_apply_lanes(const bicgqoi_matrix *matrix, int threads, const double *const in[2],
                        double *const out[2]);

/* The diagonal of a square matrix, with zeros where it is not stored. */
void matrix_diagonal(const bicgqoi_matrix *matrix, double *diagonal);

/* A shift of the diagonal by a share of itself can make the matrix positive definite only if this holds. */
bool matrix_has_positive_diagonal(const bicgqoi_matrix *matrix);

/*
 * Store square scalar rows in the blocks that take least memory. `blocked` stays empty if scalars take less.
 */
int blocks_detect(block_storage *blocked, const block_rows *scalars);

/* A copy of the matrix in scalar rows. */
int matrix_to_scalars(const bicgqoi_matrix *matrix, block_storage *scalars);

#endif
