/*
 * The constraints of a saddle point: block rows without a diagonal block, coupled only to rows that have one.
 */
#ifndef BICGQOI_MATRIX_CONSTRAINTS_H
#define BICGQOI_MATRIX_CONSTRAINTS_H

#include "bicgqoi/matrix/graph.h"

bool is_constraint(const graph *pattern, const block_rows *blocks, int32_t row);

/*
 * Move each constraint that `order` eliminates before one of its neighbours to just after the last of them.
 * Its pivot is then that of the Schur complement. A zero pivot would force an exchange of rows, and those
 * undo the order's sparsity.
 */
int order_postpone_constraints(const graph *pattern, const block_rows *blocks, int32_t *order);

#endif
