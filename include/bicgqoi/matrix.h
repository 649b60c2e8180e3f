/**
 * @file
 * Sparse matrices: compressed rows of numbers, or of dense blocks whose size may vary.
 */
#ifndef BICGQOI_MATRIX_H
#define BICGQOI_MATRIX_H

#include <bicgqoi/status.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A real sparse matrix. Any number of threads may read one at the same time. */
typedef struct bicgqoi_matrix bicgqoi_matrix;

/** How a constructor takes its arrays; combine with `|`. */
enum bicgqoi_matrix_flags {
    BICGQOI_COPY = 0, /**< The arrays are copied. */
    /**
     * The arrays are used in place if they are in the stored form already, and converted otherwise. They must
     * outlive the matrix and every handle that retains it.
     */
    BICGQOI_BORROW = 1,
    BICGQOI_ONE_BASED = 2, /**< Indices and offsets count from 1. */
    BICGQOI_NO_BLOCKS = 4, /**< Do not look for dense blocks. */
    /**
     * The arrays are compressed columns, as in Eigen by default, Julia and MATLAB: there is an offset for
     * each column, and the indices are rows. For the functions that take compressed rows of numbers.
     */
    BICGQOI_BY_COLUMNS = 8,
    /**
     * The matrix is symmetric, and the arrays hold its diagonal and either triangle. For the functions that
     * take compressed rows of numbers, or triplets.
     */
    BICGQOI_ONE_TRIANGLE = 16
};

/**
 * An n x n matrix from compressed rows. Columns may come in any order, and duplicates are summed. Dense
 * blocks are detected, and used where they take less memory.
 *
 * @param[out] matrix  New handle; release it with bicgqoi_matrix_destroy().
 * @param offsets      n + 1 entries: row i is at offsets[i] .. offsets[i + 1] - 1 of the other arrays.
 * @param flags        See ::bicgqoi_matrix_flags.
 * @retval BICGQOI_ERROR_ARGUMENT  An index is out of range or a value is not finite; the message has the row.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_csr(bicgqoi_matrix **matrix, int32_t n, const int64_t *offsets,
                                                   const int32_t *columns, const double *values,
                                                   unsigned flags);

/** bicgqoi_matrix_from_csr() with 32-bit offsets, which are always copied. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_csr32(bicgqoi_matrix **matrix, int32_t n,
                                                     const int32_t *offsets, const int32_t *columns,
                                                     const double *values, unsigned flags);

/**
 * bicgqoi_matrix_from_csr() with 64-bit columns. The arrays are always copied.
 *
 * @retval BICGQOI_ERROR_LIMIT  @p n is 2^31 or more.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_csr64(bicgqoi_matrix **matrix, int64_t n,
                                                     const int64_t *offsets, const int64_t *columns,
                                                     const double *values, unsigned flags);

/** bicgqoi_matrix_from_csr() for any shape, such as a prolongation. Only square matrices get blocks. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_rectangular_csr(bicgqoi_matrix **matrix, int32_t row_count,
                                                               int32_t column_count, const int64_t *offsets,
                                                               const int32_t *columns, const double *values,
                                                               unsigned flags);

/**
 * A matrix from @p count entries (rows[k], columns[k], values[k]) in any order, copied. Duplicates are
 * summed.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_triplets(bicgqoi_matrix **matrix, int32_t row_count,
                                                        int32_t column_count, int64_t count,
                                                        const int32_t *rows, const int32_t *columns,
                                                        const double *values, unsigned flags);

/**
 * A square matrix from compressed rows of dense blocks, whose size may vary. With sorted, distinct columns
 * that count from 0, this is the stored form.
 *
 * @param starts   row_count + 1 entries: block row or column i covers starts[i] .. starts[i + 1] - 1.
 * @param offsets  row_count + 1 entries, into @p columns.
 * @param columns  The block column of each block.
 * @param values   Block after block, each column by column.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_from_block_csr(bicgqoi_matrix **matrix, int32_t row_count,
                                                         const int32_t *starts, const int64_t *offsets,
                                                         const int32_t *columns, const double *values,
                                                         unsigned flags);

/**
 * A copy of the square matrix @p source in blocks of @p block_size, filled up with zeros. If the size does
 * not divide n, the last block is smaller. A size of 0 detects the blocks.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_with_block_size(bicgqoi_matrix **matrix,
                                                          const bicgqoi_matrix *source, int32_t block_size);

/** Release the caller's hold on the matrix. */
BICGQOI_API void bicgqoi_matrix_destroy(bicgqoi_matrix *matrix);

/**
 * Give the matrix new values from compressed rows, whose entries must lie in its pattern. The arguments are
 * those of bicgqoi_matrix_from_csr(). Call it also after changing borrowed values in place. A solver's own
 * preconditioner follows at the next solve; for others see bicgqoi_precond_update().
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_update_csr(bicgqoi_matrix *matrix, const int64_t *offsets,
                                                     const int32_t *columns, const double *values,
                                                     unsigned flags);

/** bicgqoi_matrix_update_csr() with 32-bit offsets. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_update_csr32(bicgqoi_matrix *matrix, const int32_t *offsets,
                                                       const int32_t *columns, const double *values,
                                                       unsigned flags);

/** bicgqoi_matrix_update_csr() with 64-bit columns. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_update_csr64(bicgqoi_matrix *matrix, const int64_t *offsets,
                                                       const int64_t *columns, const double *values,
                                                       unsigned flags);

/** bicgqoi_matrix_update_csr() with values in the stored form of bicgqoi_matrix_from_block_csr(). */
BICGQOI_API bicgqoi_status bicgqoi_matrix_update_blocks(bicgqoi_matrix *matrix, const double *values,
                                                        unsigned flags);

/** The number of rows. */
BICGQOI_API int32_t bicgqoi_matrix_row_count(const bicgqoi_matrix *matrix);

/** The number of columns. */
BICGQOI_API int32_t bicgqoi_matrix_column_count(const bicgqoi_matrix *matrix);

/** The number of stored entries, with the zeros that were given and those that fill up blocks. */
BICGQOI_API int64_t bicgqoi_matrix_entry_count(const bicgqoi_matrix *matrix);

/** The size of the blocks: 1 for plain compressed rows, and 0 if it varies. */
BICGQOI_API int32_t bicgqoi_matrix_block_size(const bicgqoi_matrix *matrix);

/** The memory that the matrix takes, borrowed arrays included. */
BICGQOI_API int64_t bicgqoi_matrix_bytes(const bicgqoi_matrix *matrix);

/** 1 if the matrix is square and every |a_ij - a_ji| <= tolerance * sqrt(|a_ii a_jj|), and otherwise 0. */
BICGQOI_API int bicgqoi_matrix_is_symmetric(const bicgqoi_matrix *matrix, double tolerance);

/**
 * The stored entries of one row, by ascending column, counting from 0.
 *
 * @param[out] count    Their number, which is at most bicgqoi_matrix_column_count().
 * @param[out] columns  Room for that many, or NULL.
 * @param[out] values   Room for that many, or NULL.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_get_row(const bicgqoi_matrix *matrix, int32_t row, int32_t *count,
                                                  int32_t *columns, double *values);

/** out = A in. The vectors must not overlap. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_apply(const bicgqoi_matrix *matrix, const double *in, double *out);

/** out = A' in. The vectors must not overlap. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_apply_transpose(const bicgqoi_matrix *matrix, const double *in,
                                                          double *out);

#ifdef __cplusplus
}
#endif

#endif
