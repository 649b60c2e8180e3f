#include "dgmesh/bounds/bernstein.h"

#include "common/parallel.h"

#include <string.h>

enum {
    MAX_PRODUCT_SIZE = 3654, /* degree 26 on a tetrahedron */
    WEIGHT_ROUNDINGS = 36    /* in three multinomial coefficients, and in applying them */
};

/* Each is the nearest double. */
static const double FACTORIAL[] = {1.0,
                                   1.0,
                                   2.0,
                                   6.0,
                                   24.0,
                                   120.0,
                                   720.0,
                                   5040.0,
                                   40320.0,
                                   362880.0,
                                   3628800.0,
                                   39916800.0,
                                   479001600.0,
                                   6227020800.0,
                                   87178291200.0,
                                   1307674368000.0,
                                   20922789888000.0,
                                   355687428096000.0,
                                   6402373705728000.0,
                                   1.21645100408832e+17,
                                   2.43290200817664e+18,
                                   5.109094217170944e+19,
                                   1.1240007277776077e+21,
                                   2.585201673888498e+22,
                                   6.204484017332394e+23,
                                   1.5511210043330986e+25,
                                   4.0329146112660565e+26,
                                   1.0888869450418352e+28,
                                   3.0488834461171387e+29,
                                   8.841761993739702e+30,
                                   2.6525285981219107e+32,
                                   8.222838654177922e+33,
                                   2.631308369336935e+35,
                                   8.683317618811886e+36,
                                   2.9523279903960416e+38,
                                   1.0333147966386145e+40,
                                   3.7199332678990125e+41,
                                   1.3763753091226346e+43,
                                   5.230226174666011e+44,
                                   2.0397882081197444e+46,
                                   8.159152832478977e+47,
                                   3.345252661316381e+49,
                                   1.40500611775288e+51,
                                   6.041526306337383e+52,
                                   2.658271574788449e+54,
                                   1.1962222086548019e+56,
                                   5.502622159812089e+57,
                                   2.5862324151116818e+59,
                                   1.2413915592536073e+61,
                                   6.082818640342675e+62,
                                   3.0414093201713376e+64,
                                   1.5511187532873822e+66};

/* NOLINTBEGIN(clang-analyzer-core.*): it does not see that the loops of one degree cover the same entries. */

/* Coefficients that differ only in their last two powers are contiguous. Along a row the last one rises. */
typedef struct {
    powers first;
    int start, length;
} row;

static row first_row(int dimension, int degree)
{
    return (row){{{degree}}, 0, dimension == 1 ? degree + 1 : 1};
}

static inline void next_row(int dimension, row *r)
{
    r->start += r->length;
    if (dimension < 2)
        return;
    r->first.of[dimension] = r->length - 1;
    r->first.of[dimension - 1] = 0;
    powers_next(dimension, &r->first);
    r->length = r->first.of[dimension - 1] + 1;
}

/* Where the row starts one degree higher, with power m raised. */
static inline int raised_start(int dimension, const row *r, int m)
{
    const int *e = r->first.of;
    return powers_rank(dimension, (powers){{0, e[1] + (m == 1), e[2] + (m == 2), e[3] + (m == 3)}});
}

/* The product of the factorials of the powers, for each basis function. Returns their count. */
static int list_factorials(int dimension, int degree, double *products)
{
    const int size = basis_size(dimension, degree);
    products[0] = FACTORIAL[degree];
    for (row r = first_row(dimension, degree); r.start < size && dimension > 0; next_row(dimension, &r)) {
        const double common =
            (dimension > 1 ? FACTORIAL[r.first.of[0]] : 1) * (dimension > 2 ? FACTORIAL[r.first.of[1]] : 1);
        for (int j = 0; j < r.length; j++)
            products[r.start + j] = common * FACTORIAL[r.length - 1 - j] * FACTORIAL[j];
    }
    return size;
}

/*
 * With j over the powers up to `degree`: out[e + j] += factor in[j], or transposed out[j] += factor in[e +
 * j]. The sums of a row of j with e are contiguous too.
 */
static inline void add_shifted(int dimension, powers e, int degree, bool is_transposed, double factor,
                               const double *restrict in, double *restrict out)
{
    for (int a = 0, j = 0; a <= (dimension > 1 ? degree : 0); a++)
        for (int b = 0; b <= (dimension > 2 ? a : 0); b++) {
            const int length = 1 + (dimension == 3 ? b : dimension == 2 ? a : dimension * degree);
            const int sum = powers_rank(dimension, (powers){{0, e.of[1] + a - b, e.of[2] + b, e.of[3]}});
            for (int c = 0; c < length; c++)
                out[(is_transposed ? j : sum) + c] += factor * in[(is_transposed ? sum : j) + c];
            j += length;
        }
}

void monomials_multiply(int dimension, int x_degree, const double *x, int y_degree, const double *y,
                        int limit, double *out)
{
    memset(out, 0, sizeof *out * basis_size(dimension, limit));
    powers e = {{limit}};
    for (int i = 0, size = basis_size(dimension, x_degree); i < size; i++, powers_next(dimension, &e))
        add_shifted(dimension, e, y_degree < e.of[0] ? y_degree : e.of[0], false, x[i], y, out);
}

void poly_constant(poly *p, int dimension, ball value)
{
    p->dimension = dimension;
    p->degree = 0;
    p->c[0] = value.mid;
    p->error = value.radius;
}

void poly_copy(poly *copy, const poly *p)
{
    copy->dimension = p->dimension;
    copy->degree = p->degree;
    copy->error = p->error;
    memcpy(copy->c, p->c, sizeof *p->c * poly_size(p));
}

/* Traps are suspended. A NaN may be passed over here, but stays in the coefficients, and so reaches every
 * mean and bound. */
double poly_height(const poly *p)
{
    const int size = poly_size(p);
    double height = 0;
    OMP(simd reduction(max : height))
    for (int i = 0; i < size; i++)
        height = height > fabs(p->c[i]) ? height : fabs(p->c[i]);
    return height;
}

double poly_bound(const poly *p)
{
    double height = 0;
    for (int i = poly_size(p); i-- > 0;)
        height = larger(height, fabs(p->c[i]));
    return above(height + p->error);
}

static bool is_zero(const poly *p)
{
    return p->degree == 0 && p->c[0] == 0 && p->error == 0;
}

static void raise_by_one(poly *p)
{
    const int k = p->dimension;
    double old[MAX_POLY_SIZE];
    memcpy(old, p->c, sizeof *old * poly_size(p));
    p->error = above(p->error + (k + 3) * ROUNDOFF * poly_height(p));
    const int size = poly_size(p), degree = p->degree++;
    memset(p->c, 0, sizeof *old * poly_size(p));
    for (row r = first_row(k, degree); r.start < size; next_row(k, &r))
        for (int m = 0; m <= k; m++) {
            double *raised = p->c + raised_start(k, &r, m), weight = r.first.of[m] + 1;
            const double step = (m == k) - (m == k - 1);
            for (int j = 0; j < r.length; j++) {
                raised[j] += weight * old[r.start + j];
                weight += step;
            }
        }
    const double inverse = 1.0 / p->degree;
    for (int i = poly_size(p); i-- > 0;)
        p->c[i] *= inverse;
}

void poly_raise(poly *p, int degree)
{
    if (p->degree == 0 || p->dimension == 0) {
        p->degree = degree > p->degree ? degree : p->degree;
        for (int i = poly_size(p); i-- > 1;)
            p->c[i] = p->c[0];
    }
    while (p->degree < degree)
        raise_by_one(p);
}

void poly_add(poly *y, ball factor, const poly *x)
{
    if (is_zero(x) || (factor.mid == 0 && factor.radius == 0))
        return;
    poly raised;
    if (x->degree < y->degree) {
        poly_copy(&raised, x);
        poly_raise(&raised, y->degree);
        x = &raised;
    }
    poly_raise(y, x->degree);
    const int size = poly_size(x);
    double x_height = 0, y_height = 0;
    OMP(simd reduction(max : x_height, y_height))
    for (int i = 0; i < size; i++) {
        y->c[i] += factor.mid * x->c[i];
        x_height = x_height > fabs(x->c[i]) ? x_height : fabs(x->c[i]);
        y_height = y_height > fabs(y->c[i]) ? y_height : fabs(y->c[i]);
    }
    y->error = above(y->error + fabs(factor.mid) * (x->error + ROUNDOFF * x_height) +
                     factor.radius * (x_height + x->error) + ROUNDOFF * y_height);
}

/* The coefficients of the products of powers, which multiply like monomials. */
static int to_monomials(const poly *p, double *monomials)
{
    const int size = list_factorials(p->dimension, p->degree, monomials);
    for (int i = 0; i < size; i++)
        monomials[i] = p->c[i] * (FACTORIAL[p->degree] / monomials[i]);
    return size;
}

/* Each result is a mean, with positive weights, of products of two coefficients. */
static double error_of_product(const poly *a, const poly *b, int additions)
{
    const double x = poly_height(a), y = poly_height(b);
    return above(x * b->error + a->error * (y + b->error) +
                 (additions + WEIGHT_ROUNDINGS) * ROUNDOFF * x * y);
}

void poly_add_product(poly *y, double factor, const poly *a, const poly *b)
{
    if (is_zero(a) || is_zero(b))
        return;
    if (a->degree == 0) {
        poly_add(y, ball_multiply(exactly(factor), (ball){a->c[0], a->error}), b);
        return;
    }
    double first[MAX_POLY_SIZE], second[MAX_POLY_SIZE];
    poly product;
    product.dimension = a->dimension;
    product.degree = a->degree + b->degree;
    product.error = error_of_product(a, b, to_monomials(a, first));
    to_monomials(b, second);
    monomials_multiply(a->dimension, a->degree, first, b->degree, second, product.degree, product.c);
    for (int i = list_factorials(product.dimension, product.degree, first); i-- > 0;)
        product.c[i] *= first[i] / FACTORIAL[product.degree];
    poly_add(y, exactly(factor), &product);
}

void poly_differentiate(poly *derivative, const poly *p, int from, int to)
{
    const int k = p->dimension;
    poly_constant(derivative, k, exactly(0));
    if (p->degree == 0)
        return;
    derivative->degree = p->degree - 1;
    const int size = poly_size(derivative);
    for (row r = first_row(k, derivative->degree); r.start < size; next_row(k, &r)) {
        const double *start = p->c + raised_start(k, &r, from), *end = p->c + raised_start(k, &r, to);
        for (int j = 0; j < r.length; j++)
            derivative->c[r.start + j] = p->degree * (end[j] - start[j]);
    }
    derivative->error = above(2 * ROUNDOFF * poly_height(derivative));
}

/* The places in a polynomial of the coefficients of its trace. */
static int list_trace(int dimension, unsigned mask, const poly *trace, int *places)
{
    int corners[4] = {0}, k = 0;
    for (int m = 0; m <= dimension; m++)
        if (mask >> m & 1)
            corners[k++] = m;
    const int size = poly_size(trace);
    k = trace->dimension;
    for (row r = first_row(k, trace->degree); r.start < size; next_row(k, &r)) {
        int sums[4] = {0}, steps[4] = {0}; /* of the powers from each on, and their change along the row */
        for (int i = 0; i <= k; i++)
            for (int m = 1; m <= corners[i]; m++) {
                sums[m] += r.first.of[i];
                steps[m] += (i == k) - (i == k - 1);
            }
        for (int j = 0; j < r.length; j++) {
            const int a = sums[1] + j * steps[1], b = sums[2] + j * steps[2], c = sums[3] + j * steps[3];
            places[r.start + j] = powers_rank(dimension, (powers){{0, a - b, b - c, c}});
        }
    }
    return size;
}

void poly_restrict(poly *trace, const poly *p, unsigned mask)
{
    int places[MAX_POLY_SIZE];
    trace->dimension = __builtin_popcount(mask) - 1;
    trace->degree = p->degree;
    trace->error = p->error;
    for (int i = list_trace(p->dimension, mask, trace, places); i-- > 0;)
        trace->c[i] = p->c[places[i]];
}

void poly_set_trace(poly *p, unsigned mask, const poly *trace)
{
    int places[MAX_POLY_SIZE];
    p->error = larger(p->error, trace->error);
    for (int i = list_trace(p->dimension, mask, trace, places); i-- > 0;)
        p->c[places[i]] = trace->c[i];
}

/* The mean of a product of powers is k! times their factorials over (their sum + k)!. */
void poly_moments(const poly *p, int degree, double *moments)
{
    const int k = p->dimension, size = basis_size(k, degree);
    double monomials[MAX_POLY_SIZE], factorials[MAX_PRODUCT_SIZE];
    list_factorials(k, p->degree + degree, factorials);
    memset(moments, 0, sizeof *moments * size);
    powers e = {{p->degree}};
    for (int i = 0, count = to_monomials(p, monomials); i < count; i++, powers_next(k, &e))
        add_shifted(k, e, degree, true, monomials[i], factorials, moments);
    const double scale = FACTORIAL[k] * FACTORIAL[degree] / FACTORIAL[p->degree + degree + k];
    for (int j = list_factorials(k, degree, factorials); j-- > 0;)
        moments[j] *= scale / factorials[j];
}

ball poly_mean(const poly *p)
{
    const int size = poly_size(p);
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += p->c[i];
    return (ball){sum / size, above(p->error + size * ROUNDOFF * poly_height(p))};
}

ball poly_inner(const poly *a, const poly *b)
{
    double moments[MAX_POLY_SIZE], sum = 0;
    poly_moments(a, b->degree, moments);
    for (int j = poly_size(b); j-- > 0;)
        sum += moments[j] * b->c[j];
    return (ball){sum, error_of_product(a, b, poly_size(a) + poly_size(b))};
}

double poly_norm(const poly *p)
{
    /* The bound is nearly as good then, and takes no products. */
    if (isless(poly_height(p), 16 * p->error))
        return poly_bound(p);
    poly bare;
    poly_copy(&bare, p);
    bare.error = 0;
    return above(sqrt(ball_magnitude(poly_inner(&bare, &bare))) + p->error);
}

/* NOLINTEND(clang-analyzer-core.*) */
