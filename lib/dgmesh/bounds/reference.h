/*
 * Operators on the regular simplex that choose good trial functions. The bounds hold for any trial functions,
 * so nothing here needs a bound on its rounding.
 */
#ifndef LIB_DGMESH_BOUNDS_REFERENCE_H
#define LIB_DGMESH_BOUNDS_REFERENCE_H

#include "dgmesh/bounds/bernstein.h"
#include "dgmesh/element/tables.h"

/* Zeroed at first. It keeps what it has prepared for all levels. */
typedef struct {
    double *modes[4][MAX_BASIS_DEGREE + 1];      /* by the dimension and the degree */
    double *extensions[4][MAX_BASIS_DEGREE + 1]; /* likewise */
    double *liftings[MAX_BASIS_DEGREE + 1];
    const dense_kernels *kernels;
    int ready; /* the highest degree of a cell so far */
} reference_operators;

int reference_prepare(reference_operators *self, element_tables *tables, int dimension, int degree);
void reference_release(reference_operators *self);

/* The polynomial with these coefficients in the basis of element/basis.h. */
void reference_from_modes(const reference_operators *self, int dimension, int degree, const double *modes,
                          poly *p);

/* The interior coefficients, in their order, of the polynomial of least energy with the trace of p. */
void reference_extend(const reference_operators *self, const poly *p, double *interior);

/*
 * The least field of degree + 1 whose product with the gradient of coordinate f is traces[f] on face f, and
 * whose divergence is given but for a constant. It is the sum of along[m - 1] times the edge from 0 to m.
 * `edges` has d coordinates for each of those, in which lengths are to be measured.
 */
void reference_lift(const reference_operators *self, int degree, const double *edges, const poly *traces,
                    const poly *divergence, poly *along);

#endif
