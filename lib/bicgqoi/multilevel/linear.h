/*
 * The continuous linear functions within a space of nodal finite elements, found from the matrix alone. They
 * are the best first coarse level for discontinuous and for high-order elements.
 */
#ifndef BICGQOI_MULTILEVEL_LINEAR_H
#define BICGQOI_MULTILEVEL_LINEAR_H

#include "bicgqoi/matrix/matrix.h"

/* Leaves no prolongation if the matrix does not look like one of those. */
int linear_prolongation(bicgqoi_matrix **prolongation, bicgqoi_matrix *matrix);

/*
 * For a dG matrix in blocks: the node that each unknown is a copy of, and the matrix of the continuous
 * functions in sorted scalar rows. That stays empty for any other matrix. Release it whether or not this
 * fails.
 */
int merge_nodes(block_storage *continuous, int32_t *node_of, const block_rows *blocks);

/*
 * The hat functions of the vertices, as the columns of sorted scalar rows. They stay empty unless `rows` are
 * those of continuous elements of degree 2 or more. Release them whether or not this fails.
 */
int find_hats(block_storage *hats, int32_t *count, const block_rows *rows, bool symmetric);

/* Whether a sample of the scalar rows leaves any hope for find_hats(). */
bool may_have_hats(const block_rows *rows);

#endif
