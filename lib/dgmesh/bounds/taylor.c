/* The variables are the barycentric coordinates but the first, less their value at a point near the centroid.
 */
#include "dgmesh/bounds/taylor.h"

#include "common/memory.h"
#include "dgmesh/formula/enclose.h"
#include "dgmesh/formula/ranges.h"

#include <float.h>

enum {
    MAX_SERIES_DEGREE = 12,
    MAX_SERIES_SIZE = 91
};

static const double CENTRE[] = {0, 0.5, 0.3125, 0.25};

typedef struct {
    int degree;
    double error;
    double c[MAX_SERIES_SIZE];
} series;

typedef struct {
    const simplex *where;
    int dimension, limit;
    enclosure *ranges; /* of the nodes */
    series *nodes;
} expansion;

void simplex_box(const simplex *where, interval box[BOX_SIZE])
{
    box[VARIABLE_Z] = point_interval(0);
    box[VARIABLE_ONE] = point_interval(1);
    box[VARIABLE_NEARLY_ONE] = (interval){1 - DBL_EPSILON, 1 + DBL_EPSILON};
    for (int k = 0; k < where->coordinate_count; k++) {
        box[k] = EMPTY_INTERVAL;
        for (int i = 0; i <= where->dimension; i++)
            box[k] = interval_hull(box[k], point_interval(where->corners[i][k]));
    }
}

static series constant(ball value)
{
    return (series){0, value.radius, {value.mid}};
}

/* A bound on the terms of each degree; returns their sum. */
static double bound_terms(const expansion *x, const series *a, double *bounds)
{
    double total = 0, reach = 1;
    for (int n = 0, i = 0; n <= a->degree; n++) {
        bounds[n] = 0;
        for (const int end = basis_size(x->dimension, n); i < end; i++)
            bounds[n] += fabs(a->c[i]) * reach;
        total += bounds[n];
        reach *= 1 - CENTRE[x->dimension];
    }
    return total;
}

/* a + factor b */
static series add(const expansion *x, series a, ball factor, const series *b)
{
    double bounds[MAX_SERIES_DEGREE + 1];
    a.degree = a.degree > b->degree ? a.degree : b->degree;
    for (int i = basis_size(x->dimension, b->degree); i-- > 0;)
        a.c[i] += factor.mid * b->c[i];
    const double size = bound_terms(x, b, bounds);
    a.error = above(a.error + fabs(factor.mid) * (b->error + ROUNDOFF * size) +
                    factor.radius * (size + b->error) + ROUNDOFF * bound_terms(x, &a, bounds));
    return a;
}

static series multiply(const expansion *x, const series *a, const series *b)
{
    series product = {.degree = a->degree + b->degree < x->limit ? a->degree + b->degree : x->limit};
    monomials_multiply(x->dimension, a->degree, a->c, b->degree, b->c, product.degree, product.c);
    double first[MAX_SERIES_DEGREE + 1], second[MAX_SERIES_DEGREE + 1], dropped = 0;
    const double a_size = bound_terms(x, a, first), b_size = bound_terms(x, b, second);
    for (int m = 0; m <= a->degree; m++)
        for (int n = x->limit + 1 - m; n <= b->degree; n++)
            dropped += first[m] * second[n];
    const int terms = basis_size(x->dimension, a->degree < b->degree ? a->degree : b->degree);
    product.error = above(dropped + a_size * b->error + a->error * (b_size + b->error) +
                          terms * ROUNDOFF * a_size * b_size);
    return product;
}

/* Derivative n over n!, for n up to `last`, throughout `at`. For a power or a logarithm that is free of zero.
 */
static void list_coefficients(operation op, double exponent, interval at, int last, interval *c)
{
    const bool is_power = op == OP_POWER, is_circular = op == OP_SIN || op == OP_COS;
    const operation twin = op == OP_SIN    ? OP_COS
                           : op == OP_COS  ? OP_SIN
                           : op == OP_SINH ? OP_COSH
                           : op == OP_COSH ? OP_SINH
                                           : op;
    c[0] = (is_power ? enclose_power(at, point_interval(exponent)) : enclose_unary(op, at)).range;
    for (int n = 1; n <= last; n++)
        if (is_power || op == OP_LOG) {
            const interval factor = interval_add(point_interval(exponent), point_interval(1 - n));
            c[n] =
                interval_divide(!is_power && n == 1 ? point_interval(1) : interval_multiply(c[n - 1], factor),
                                interval_multiply(at, point_interval(n)));
        } else if (n == 1) {
            c[1] = interval_multiply(enclose_unary(twin, at).range, point_interval(op == OP_COS ? -1 : 1));
        } else {
            c[n] = interval_divide(c[n - 2], point_interval((is_circular ? -n : n) * (n - 1)));
        }
}

static const series UNKNOWN = {0, INFINITY, {0}};

/* Taylor's formula with Lagrange's remainder, for a function of `a`, whose values lie in `range`. */
static series compose(const expansion *x, operation op, double exponent, series a, interval range)
{
    const double centre = a.c[0];
    range = interval_hull(range, point_interval(centre));
    const bool needs_sign = op == OP_POWER || op == OP_LOG;
    if (!interval_is_bounded(range) || (needs_sign && interval_holds(range, 0)) ||
        (needs_sign && range.low < 0 && (op == OP_LOG || exponent != floor(exponent))))
        return UNKNOWN;
    interval at_centre[MAX_SERIES_DEGREE + 1], throughout[MAX_SERIES_DEGREE + 2];
    list_coefficients(op, exponent, point_interval(centre), x->limit, at_centre);
    list_coefficients(op, exponent, range, x->limit + 1, throughout);
    a.c[0] = 0;
    series sum = constant(exactly(0));
    double remainder = interval_abs(throughout[x->limit + 1]).high;
    for (int n = x->limit; n >= 0; n--) {
        const series term = constant(ball_of_interval(at_centre[n]));
        sum = add(x, multiply(x, &sum, &a), exactly(1), &term);
        remainder = above(remainder * larger(range.high - centre, centre - range.low));
    }
    sum.error = above(sum.error + remainder);
    return sum;
}

static series power(const expansion *x, const series *a, interval range, double exponent)
{
    if (!(isgreaterequal(exponent, 1) && exponent <= MAX_SERIES_DEGREE && exponent == floor(exponent)))
        return isfinite(exponent) ? compose(x, OP_POWER, exponent, *a, range) : UNKNOWN;
    series result = *a;
    for (int n = 1; n < (int)exponent; n++)
        result = multiply(x, &result, a);
    return result;
}

static series coordinate(const expansion *x, int k)
{
    if (k >= x->where->coordinate_count)
        return UNKNOWN;
    const double origin = x->where->corners[0][k];
    series result = constant(exactly(origin));
    for (int m = 1; m <= x->dimension; m++) {
        series lambda = {1, 0, {CENTRE[x->dimension]}};
        lambda.c[m] = 1;
        result = add(x, result, ball_subtract(exactly(x->where->corners[m][k]), exactly(origin)), &lambda);
    }
    return result;
}

/* 1 - 2 / (exp(2 a) + 1) */
static series hyperbolic_tangent(const expansion *x, const series *a, interval range)
{
    const series one = constant(exactly(1));
    const interval twice = interval_add(range, range);
    const series growth = compose(x, OP_EXP, 0, add(x, *a, exactly(1), a), twice);
    if (!isfinite(growth.error))
        return UNKNOWN;
    const series inverse = compose(x, OP_POWER, -1, add(x, growth, exactly(1), &one),
                                   interval_add(enclose_unary(OP_EXP, twice).range, point_interval(1)));
    return add(x, one, exactly(-2), &inverse);
}

static series expand_node(const expansion *x, const expression_node *node)
{
    const series *a = &x->nodes[node->operands[0]], *b = &x->nodes[node->operands[1]];
    const interval first = x->ranges[node->operands[0]].range, second = x->ranges[node->operands[1]].range;
    if (x->ranges[node->operands[0]].regularity == MAY_BE_UNDEFINED)
        return UNKNOWN;
    switch (node->op) {
    case OP_VARIABLE:
        return coordinate(x, node->index);
    case OP_NEGATE:
        return add(x, constant(exactly(0)), exactly(-1), a);
    case OP_ADD:
    case OP_SUBTRACT:
        return add(x, *a, exactly(node->op == OP_ADD ? 1 : -1), b);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return multiply(x, a, b);
    case OP_DIVIDE: {
        const series inverse =
            b->degree == 0 ? constant(ball_invert((ball){b->c[0], b->error})) : power(x, b, second, -1);
        return multiply(x, a, &inverse);
    }
    case OP_SQUARE:
    case OP_CUBE:
    case OP_SQRT:
        return power(x, a, first, node->op == OP_SQUARE ? 2 : node->op == OP_CUBE ? 3 : 0.5);
    case OP_POWER:
        return b->degree == 0 && b->error == 0 ? power(x, a, first, b->c[0]) : UNKNOWN;
    case OP_EXP:
    case OP_LOG:
    case OP_SIN:
    case OP_COS:
    case OP_SINH:
    case OP_COSH:
        return compose(x, node->op, 0, *a, first);
    case OP_TANH:
        return hyperbolic_tangent(x, a, first);
    case OP_ABS:
        return first.low >= 0 ? *a : first.high <= 0 ? add(x, constant(exactly(0)), exactly(-1), a) : UNKNOWN;
    case OP_MIN:
    case OP_MAX:
        if (x->ranges[node->operands[1]].regularity == MAY_BE_UNDEFINED ||
            (first.high > second.low && second.high > first.low))
            return UNKNOWN;
        return (first.high <= second.low) == (node->op == OP_MIN) ? *a : *b;
    case OP_SELECT:
        return !interval_holds(first, 0) ? *b
               : first.low == first.high ? x->nodes[node->operands[2]]
                                         : UNKNOWN;
    default:
        return UNKNOWN;
    }
}

static void expand_nodes(const expansion *x, const expression *graph)
{
    for (int32_t k = 0; k < graph->node_count; k++) {
        const enclosure range = x->ranges[k];
        series *result = &x->nodes[k];
        *result = UNKNOWN;
        if (range.regularity == MAY_BE_UNDEFINED || !interval_is_bounded(range.range))
            continue;
        const ball flat = ball_of_interval(range.range);
        if (graph->nodes[k].variables && flat.radius > 0)
            *result = expand_node(x, &graph->nodes[k]);
        if (!isless(result->error, flat.radius))
            *result = constant(flat);
    }
}

/* Horner's rule in variable m, for the terms that have the powers `e` of the variables before it. */
static void to_bernstein(const expansion *x, const series *a, int m, powers e, poly *sum)
{
    const int k = x->dimension;
    if (m > k) {
        poly_constant(sum, k, exactly(a->c[powers_rank(k, e)]));
        return;
    }
    poly variable, term;
    poly_constant(&variable, k, exactly(-CENTRE[k]));
    poly_raise(&variable, 1);
    variable.c[m] += 1;
    poly_constant(sum, k, exactly(0));
    for (e.of[m] = a->degree - e.of[1] - e.of[2] - e.of[3]; e.of[m] >= 0; e.of[m]--) {
        to_bernstein(x, a, m + 1, e, &term);
        poly_add_product(&term, 1, &variable, sum);
        poly_copy(sum, &term);
    }
}

int taylor_expand(const dgmesh_formula *formula, const simplex *where, int degree, int count,
                  poly *components)
{
    const expression *graph = formula_graph(formula);
    const int most = taylor_max_degree(where->dimension);
    expansion x = {where, where->dimension, degree < most ? degree : most, NULL, NULL};
    TRY(ALLOCATE(x.ranges, graph->node_count));
    const int status = ALLOCATE(x.nodes, graph->node_count);
    if (status == STATUS_OK) {
        interval box[BOX_SIZE];
        simplex_box(where, box);
        enclose_nodes(graph, BOX_SIZE, box, x.ranges);
        expand_nodes(&x, graph);
        for (int i = 0; i < count; i++) {
            const series *root = &x.nodes[graph->roots[i]];
            to_bernstein(&x, root, 1, (powers){{0}}, &components[i]);
            components[i].error = above(components[i].error + root->error);
        }
    }
    free(x.ranges);
    free(x.nodes);
    return status;
}
