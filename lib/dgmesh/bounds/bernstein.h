/*
 * A function on a simplex, as a polynomial in Bernstein's basis and a bound on their difference.
 *
 * The basis is positive and sums to 1, so the largest coefficient bounds the polynomial, and the rounding of
 * each operation can go into that bound. Traces are subsets of the coefficients, and integrals need no rule.
 */
#ifndef LIB_DGMESH_BOUNDS_BERNSTEIN_H
#define LIB_DGMESH_BOUNDS_BERNSTEIN_H

#include "dgmesh/bounds/ball.h"
#include "dgmesh/element/basis.h"

enum {
    MAX_POLY_SIZE = 560 /* degree 13 on a tetrahedron; triangles go up to 24 */
};

typedef struct {
    int dimension, degree;
    double error;
    double c[MAX_POLY_SIZE];
} poly;

/* The powers of the barycentric coordinates. They are ordered by their sum without the first. */
typedef struct {
    int of[4];
} powers;

static inline void powers_next(int dimension, powers *e)
{
    if (dimension == 0)
        return;
    int m = dimension - 1;
    while (m > 0 && e->of[m] == 0)
        m--;
    const int last = e->of[dimension];
    e->of[dimension] = 0;
    e->of[m]--;
    e->of[m + 1] = last + 1;
}

static inline int powers_rank(int dimension, powers e)
{
    const int c = e.of[3], b = e.of[2] + c, a = e.of[1] + b;
    return dimension == 3   ? a * (a + 1) * (a + 2) / 6 + b * (b + 1) / 2 + c
           : dimension == 2 ? a * (a + 1) / 2 + b
                            : a;
}

/* Whether their basis function vanishes on the whole boundary. */
static inline bool powers_are_interior(int dimension, powers e)
{
    for (int m = 0; m <= dimension; m++)
        if (e.of[m] == 0)
            return false;
    return true;
}

static inline int interior_size(int dimension, int degree)
{
    return degree > dimension ? basis_size(dimension, degree - dimension - 1) : 0;
}

static inline int poly_size(const poly *p)
{
    return powers_rank(p->dimension, (powers){{0, p->degree + 1}}) * (p->dimension > 0) + (p->dimension == 0);
}

/* out = x y in the monomials of all coordinates but the first, without the degrees above `limit`. */
void monomials_multiply(int dimension, int x_degree, const double *x, int y_degree, const double *y,
                        int limit, double *out);

void poly_constant(poly *p, int dimension, ball value);
void poly_copy(poly *copy, const poly *p);

/* The largest coefficient; and with the error, a bound on the function. */
double poly_height(const poly *p);
double poly_bound(const poly *p);

/* Write it with at least this degree. What that adds to the error holds for each coefficient. */
void poly_raise(poly *p, int degree);

/* y += factor x, and y += factor a b. */
void poly_add(poly *y, ball factor, const poly *x);
void poly_add_product(poly *y, double factor, const poly *a, const poly *b);

/* The derivative of the polynomial alone, along the edge between two corners. */
void poly_differentiate(poly *derivative, const poly *p, int from, int to);

/* The trace on the corners in `mask`; and the reverse, for a trace of the same degree. */
void poly_restrict(poly *trace, const poly *p, unsigned mask);
void poly_set_trace(poly *p, unsigned mask, const poly *trace);

/* The means of the polynomial times each basis function of `degree`, without a bound on their rounding. */
void poly_moments(const poly *p, int degree, double *moments);

/* Means over the simplex: of the function, of a product, and a bound on the root of that of the square. */
ball poly_mean(const poly *p);
ball poly_inner(const poly *a, const poly *b);
double poly_norm(const poly *p);

#endif
