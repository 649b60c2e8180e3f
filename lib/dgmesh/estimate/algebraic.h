/* What the iterates x and y say about the goal, without any reconstruction. */
#ifndef LIB_DGMESH_ESTIMATE_ALGEBRAIC_H
#define LIB_DGMESH_ESTIMATE_ALGEBRAIC_H

#include "dgmesh/assemble/assemble.h"
#include "dgmesh/assemble/functional.h"

/* One cell's rows of each product. */
typedef struct {
    double functional; /* c^T x + offset */
    double residual;   /* y^T (b - A x) */
    double dual_gap;   /* c^T x - y^T A x; only its sum over the cells, x^T (c - A^T y), is small */
    double magnitude;  /* the size of the terms that cancel in these, which bounds their rounding */
} algebraic_share;

void algebraic_share_of_cell(const dg_system *system, const discrete_goal *goal, int32_t cell,
                             const double *x, const double *y, algebraic_share *share);

#endif
