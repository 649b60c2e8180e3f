/* The arithmetic that the bounds rest on, against values at points and exact integrals. */
#include "dgmesh/bounds/taylor.h"
#include "support/random.h"
#include "support/test.h"

#include <stddef.h>

/* From the definition of the basis, in long double. */
static long double value_at(const poly *p, const long double *barycentric)
{
    long double sum = 0;
    powers e = {{p->degree}};
    for (int i = 0; i < poly_size(p); i++, powers_next(p->dimension, &e)) {
        long double term = p->c[i];
        for (int m = 0, n = 0; m <= p->dimension; m++)
            for (int j = 1; j <= e.of[m]; j++)
                term *= barycentric[m] * ++n / j;
        sum += term;
    }
    return sum;
}

/* Coordinates of few bits, so that points on a simplex of few bits are exact. Some are on its boundary. */
static void draw_point(random_stream *stream, int dimension, long double *barycentric)
{
    int left = 64;
    for (int m = 0; m <= dimension; m++) {
        const int share = m == dimension ? left : random_integer(stream, 0, left);
        barycentric[m] = share / 64.0L;
        left -= share;
    }
}

static void draw_poly(random_stream *stream, int dimension, int degree, poly *p)
{
    *p = (poly){dimension, degree, 0, {0}};
    for (int i = 0; i < poly_size(p); i++)
        p->c[i] = random_integer(stream, -1000, 1000) / 7.0;
}

TEST(sums_and_products_stay_within_their_errors)
{
    random_stream stream = {1};
    for (int trial = 0; trial < 90; trial++) {
        const int k = 1 + trial % 3;
        poly a, b, c, result;
        draw_poly(&stream, k, random_integer(&stream, 0, 6), &a);
        draw_poly(&stream, k, random_integer(&stream, 0, 6), &b);
        draw_poly(&stream, k, random_integer(&stream, 0, 13), &c);
        poly_copy(&result, &c);
        poly_add_product(&result, -3, &a, &b);
        long double x[4] = {0};
        draw_point(&stream, k, x);
        const long double exact = value_at(&c, x) - 3 * value_at(&a, x) * value_at(&b, x);
        CHECK_AT_MOST((double)fabsl(value_at(&result, x) - exact), result.error);
        CHECK_AT_MOST(result.error, 1e-8);
    }
}

/* The mean of a derivative along an edge is k times the difference of the means over two faces. */
TEST(derivatives_and_traces_obey_the_divergence_theorem)
{
    random_stream stream = {2};
    for (int k = 1; k <= 3; k++)
        for (int to = 1; to <= k; to++) {
            poly p, slope, near, far;
            draw_poly(&stream, k, 5, &p);
            poly_differentiate(&slope, &p, 0, to);
            poly_restrict(&near, &p, (2u << k) - 1 - (1u << to));
            poly_restrict(&far, &p, (2u << k) - 2);
            CHECK_NEAR(poly_mean(&slope).mid, k * (poly_mean(&far).mid - poly_mean(&near).mid), 1e-11);
        }
}

TEST(inner_products_are_the_means_of_products)
{
    random_stream stream = {3};
    for (int k = 1; k <= 3; k++) {
        poly a, b, product;
        draw_poly(&stream, k, 4, &a);
        draw_poly(&stream, k, 7, &b);
        poly_constant(&product, k, exactly(0));
        poly_add_product(&product, 1, &a, &b);
        const ball inner = poly_inner(&a, &b), mean = poly_mean(&product);
        CHECK_NEAR(inner.mid, mean.mid, inner.radius + mean.radius);
        CHECK_AT_MOST(inner.radius, 1e-9);
    }
}

/* Returns the remainder, after holding it to the formula's values. */
static double check_expansion(const dgmesh_formula *formula, int dimension, int degree, double size)
{
    const double corners[4][3] = {{0.5, 0.25, 0.75},
                                  {0.5 + size, 0.25, 0.75},
                                  {0.5 - size / 2, 0.25 + size, 0.75},
                                  {0.5, 0.25 + size / 4, 0.75 - size}};
    const simplex where = {dimension, 3, {corners[0], corners[1], corners[2], corners[3]}};
    random_stream stream = {4};
    poly model = {0};
    CHECK_OK(taylor_expand(formula, &where, degree, 1, &model));
    for (int trial = 0; trial < 20 && isfinite(model.error); trial++) {
        long double barycentric[4] = {0};
        double x[3] = {0}, value;
        draw_point(&stream, dimension, barycentric);
        for (int i = 0; i < 12; i++)
            x[i % 3] += (double)barycentric[i / 3] * corners[i / 3][i % 3];
        CHECK_OK(dgmesh_formula_evaluate(formula, 3, 1, x, &value));
        CHECK_AT_MOST((double)fabsl(value_at(&model, barycentric) - value),
                      model.error + 1e-15 * fabs(value));
    }
    return model.error;
}

TEST(taylor_models_hold_their_formulas_and_converge)
{
    static const char *const TEXTS[] = {"x^2*y - z^3 + x^5", "exp(2*x - y)*sin(3*y + z)",
                                        "cos(4*x*y)/(1 + z^2)", "log(1 + x + y) - sqrt(1 + z + x)",
                                        "(1 + x)^-2.5 + (y - 3)^-3", "sinh(x) - cosh(y + x)*tanh(3*z - x)",
                                        "abs(x - 3) + max(x, y)*min(y, z)", "x < 0.75 ? -y : x*z",
                                        /* These have no series. */
                                        "atan(x) + erf(y)", "x < 0.5 ? 1 : x^y", "abs(x - 0.5)^0.5"};
    for (int i = 0; i < COUNT_OF(TEXTS); i++) {
        dgmesh_formula *formula;
        CHECK_OK(dgmesh_formula_create(&formula, TEXTS[i], NULL, NULL));
        for (int k = 0; k <= 3; k++) {
            for (int degree = 1; degree <= 12; degree += 2) {
                check_expansion(formula, k, degree, 0.5);
                check_expansion(formula, k, degree, 0.0625);
            }
            CHECK_AT_MOST(check_expansion(formula, k, 6, 1.0 / 256), i < 8 ? 1e-11 : 1);
        }
        dgmesh_formula_destroy(formula);
    }
}

TEST(exact_gradients_hold_constants_that_are_no_doubles)
{
    const simplex origin = {0, 3, {(const double[]){0, 0, 1}}};
    const long double slopes[] = {1.0L / 3, 0.1 * 3.0L, 1 / logl(2)};
    dgmesh_formula *formula, *gradient;
    CHECK_OK(dgmesh_formula_create(&formula, "x/3 + 3*(0.1*y) + log2(z)", NULL, NULL));
    CHECK_OK(formula_exact_gradient(&gradient, formula, 3));
    poly models[3];
    CHECK_OK(taylor_expand(gradient, &origin, 0, 3, models));
    for (int k = 0; k < 3; k++) {
        CHECK_AT_MOST((double)fabsl(models[k].c[0] - slopes[k]), models[k].error);
        CHECK_AT_MOST(models[k].error, 1e-14);
    }
    dgmesh_formula_destroy(formula);
    dgmesh_formula_destroy(gradient);
}
