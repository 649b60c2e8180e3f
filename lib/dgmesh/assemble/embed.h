/* The coarse space that linear solvers are offered for broken polynomials. */
#ifndef LIB_DGMESH_ASSEMBLE_EMBED_H
#define LIB_DGMESH_ASSEMBLE_EMBED_H

#include "dgmesh/assemble/matrix.h"

/*
 * The continuous piecewise linear functions in the basis of `space`, in 1 x 1 blocks: a column for each
 * vertex, numbered as the cells first meet them, and then one for each conductor. Release the matrix also
 * after a failure.
 */
int embed_continuous_linears(dgmesh_matrix *embedding, const dg_space *space);

#endif
