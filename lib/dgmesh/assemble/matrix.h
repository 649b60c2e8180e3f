/* Sparse matrices of dense blocks, laid out as dgmesh/system.h describes. */
#ifndef LIB_DGMESH_ASSEMBLE_MATRIX_H
#define LIB_DGMESH_ASSEMBLE_MATRIX_H

#include "dgmesh/space/space.h"

#include <dgmesh/system.h>

struct dgmesh_matrix {
    int32_t row_count, column_count, block_row_count;
    int32_t *block_starts; /* NULL for 1 x 1 blocks */
    int64_t *offsets;
    int32_t *columns;
    int64_t *value_starts; /* the first value of each block row; NULL for 1 x 1 blocks */
    double *values;
};

/* A block for each cell and conductor, and for each pair that share a face; the values are not initialised.
 */
int matrix_for_space(dgmesh_matrix *matrix, const dg_space *space);

/* Also after a failure to fill it. It leaves the matrix empty. */
void matrix_release(dgmesh_matrix *matrix);

/* product = A x, for a matrix with blocks. */
void matrix_multiply(const dgmesh_matrix *matrix, const double *x, double *product);

/* The values of a block that is in the pattern. */
double *matrix_block(const dgmesh_matrix *matrix, int32_t block_row, int32_t block_column);

/* Copy a block into a matrix of dense.h. */
void matrix_get_block(const dgmesh_matrix *matrix, int32_t block_row, int32_t block_column, double *lines);

/* Copy a matrix of dense.h into a block, as it is or transposed. */
void matrix_set_block(dgmesh_matrix *matrix, int32_t block_row, int32_t block_column, const double *lines);
void matrix_set_block_transposed(dgmesh_matrix *matrix, int32_t block_row, int32_t block_column,
                                 const double *lines);

#endif
