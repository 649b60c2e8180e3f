/* A formula on a simplex, as a polynomial with a proved remainder (a Taylor model, after Berz and Makino). */
#ifndef LIB_DGMESH_BOUNDS_TAYLOR_H
#define LIB_DGMESH_BOUNDS_TAYLOR_H

#include "dgmesh/bounds/bernstein.h"
#include "dgmesh/formula/formula.h"

/* A vertex, an edge, a triangle or a tetrahedron. */
typedef struct {
    int dimension, coordinate_count;
    const double *corners[4];
} simplex;

enum {
    BOX_SIZE = VARIABLE_NEARLY_ONE + 1
};

/* It also has the two variables of formula_exact_gradient. */
void simplex_box(const simplex *where, interval box[BOX_SIZE]);

static inline int taylor_max_degree(int dimension)
{
    return dimension == 3 ? 6 : 12;
}

/*
 * The first `count` components of the formula, with at most this degree. Where an operation is not smooth,
 * or has no series here, its enclosure stands in for it. The error is infinite if that is unbounded.
 */
int taylor_expand(const dgmesh_formula *formula, const simplex *where, int degree, int count,
                  poly *components);

#endif
