/**
 * @file
 * Matrices and vectors in Matrix Market files.
 *
 * Every real, integer and pattern form is read: coordinate or array, general, symmetric or skew-symmetric,
 * matrix or vector. A file may be gzipped, and its text may be UTF-8 or UTF-16 with any line ends. A file
 * that is written appears whole or not at all, and is gzipped if its name ends in ".gz".
 */
#ifndef BICGQOI_IO_H
#define BICGQOI_IO_H

#include <bicgqoi/matrix.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Read a matrix of any shape. A stored triangle is mirrored, duplicates are summed, and zeros are kept.
 *
 * @param[out] matrix  New handle; release it with bicgqoi_matrix_destroy().
 * @param flags        0, or ::BICGQOI_NO_BLOCKS.
 * @retval BICGQOI_ERROR_IO           The file cannot be read.
 * @retval BICGQOI_ERROR_FORMAT       It is malformed; the message has the line and the cause.
 * @retval BICGQOI_ERROR_UNSUPPORTED  It is complex.
 * @retval BICGQOI_ERROR_LIMIT        It claims over 2^24 rows or columns, and 16 times more than it has
 * entries.
 */
BICGQOI_API bicgqoi_status bicgqoi_matrix_read(bicgqoi_matrix **matrix, const char *path, unsigned flags);

/** Write the stored entries in the form "coordinate real general". They read back exactly. */
BICGQOI_API bicgqoi_status bicgqoi_matrix_write(const bicgqoi_matrix *matrix, const char *path);

/**
 * Read a vector: one row or one column in Matrix Market form, or plain text with one number a line. It fails
 * as bicgqoi_matrix_read() does, and with ::BICGQOI_ERROR_FORMAT if the length is not @p n.
 *
 * @param[out] values  Room for @p n entries.
 */
BICGQOI_API bicgqoi_status bicgqoi_vector_read(double *values, int32_t n, const char *path);

/**
 * Read any number of vectors of length @p n: the columns of a Matrix Market file, or of plain text with a row
 * on each line. A single row of @p n entries is one vector. It fails as bicgqoi_vector_read() does.
 *
 * @param[out] values  A new array with one vector after another; release it with bicgqoi_vectors_free().
 * @param[out] count   The number of vectors, at least 1.
 */
BICGQOI_API bicgqoi_status bicgqoi_vectors_read(double **values, int32_t *count, int32_t n, const char *path);

/** Free an array from bicgqoi_vectors_read(). */
BICGQOI_API void bicgqoi_vectors_free(double *values);

/** Write @p n finite values in the form "array real general". They read back exactly. */
BICGQOI_API bicgqoi_status bicgqoi_vector_write(const double *values, int32_t n, const char *path);

/** bicgqoi_vector_write() for @p count vectors, one after another, which become the columns. */
BICGQOI_API bicgqoi_status bicgqoi_vectors_write(const double *values, int32_t count, int32_t n,
                                                 const char *path);

#ifdef __cplusplus
}
#endif

#endif
