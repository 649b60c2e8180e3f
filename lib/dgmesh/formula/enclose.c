/*
 * One sweep encloses each node from the enclosures of its operands. NaN is followed as evaluation treats it,
 * since a comparison or max(0, sqrt(1 - x^2)) turns it back into a number.
 */
#include "dgmesh/formula/enclose.h"

#include "common/memory.h"
#include "dgmesh/formula/ranges.h"
#include "dgmesh/formula/traps.h"

#include <float.h>

enum {
    NODES_ON_STACK = 256
};

static const enclosure ALWAYS_NAN = {{INFINITY, -INFINITY}, MAY_BE_UNDEFINED};

static regularity weaker(regularity a, regularity b)
{
    return a < b ? a : b;
}

static bool may_be_nan(enclosure a)
{
    return a.regularity == MAY_BE_UNDEFINED;
}

static bool may_be_true(enclosure a)
{
    return may_be_nan(a) || a.range.low < 0 || a.range.high > 0;
}

static bool may_be_false(enclosure a)
{
    return interval_holds(a.range, 0);
}

static enclosure truth(bool can_hold, bool can_fail)
{
    return (enclosure){{!can_fail, can_hold}, MAY_JUMP};
}

static enclosure compare(operation op, enclosure first, enclosure second)
{
    const interval a = first.range, b = second.range;
    const bool are_ordered = !interval_is_empty(a) && !interval_is_empty(b);
    const bool less = are_ordered && a.low < b.high, greater = are_ordered && a.high > b.low;
    const bool equal = are_ordered && !interval_is_empty(interval_intersect(a, b));
    const bool unordered = may_be_nan(first) || may_be_nan(second);
    switch (op) {
    case OP_LESS:
        return truth(less, equal || greater || unordered);
    case OP_LESS_EQUAL:
        return truth(less || equal, greater || unordered);
    case OP_EQUAL:
        return truth(equal, less || greater || unordered);
    default:
        return truth(less || greater || unordered, equal);
    }
}

static enclosure either(enclosure a, enclosure b, regularity at_most)
{
    return (enclosure){interval_hull(a.range, b.range), weaker(at_most, weaker(a.regularity, b.regularity))};
}

static enclosure negated(enclosure a)
{
    return (enclosure){interval_negate(a.range), a.regularity};
}

static enclosure minimum(enclosure a, enclosure b)
{
    if (interval_is_empty(a.range) || interval_is_empty(b.range) || a.range.high <= b.range.low)
        return a;
    if (!may_be_nan(a) && !may_be_nan(b) && b.range.high <= a.range.low)
        return b;
    const interval range = {fmin(a.range.low, b.range.low),
                            may_be_nan(b) ? a.range.high : fmin(a.range.high, b.range.high)};
    return (enclosure){range,
                       weaker(a.regularity, may_be_nan(b) ? MAY_JUMP : weaker(b.regularity, CONTINUOUS))};
}

static enclosure unless_undefined(interval range, bool may_be_undefined)
{
    return (enclosure){range, may_be_undefined ? MAY_BE_UNDEFINED : SMOOTH};
}

/* An operation on operands that are not NaN. It may give NaN itself, as in 0 / 0 and infinity - infinity. */
static enclosure arithmetic(operation op, interval a, interval b)
{
    const bool a_infinite = !interval_is_bounded(a), b_infinite = !interval_is_bounded(b);
    const bool a_zero = interval_holds(a, 0), b_zero = interval_holds(b, 0);
    if (op == OP_SUBTRACT)
        b = interval_negate(b);
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return unless_undefined(interval_add(a, b),
                                (isinf(a.low) && isinf(b.high)) || (isinf(a.high) && isinf(b.low)));
    case OP_MULTIPLY:
    case OP_CHAIN:
        return unless_undefined(interval_multiply(a, b), (a_zero && b_infinite) || (a_infinite && b_zero));
    case OP_DIVIDE:
        return unless_undefined(interval_divide(a, b), (a_zero && b_zero) || (a_infinite && b_infinite));
    case OP_POWER:
        return enclose_power(a, b);
    case OP_ATAN2:
        return enclose_atan2(a, b);
    case OP_HYPOT:
        return enclose_hypot(a, b);
    case OP_MOD:
        return enclose_mod(a, b);
    default:
        return enclose_unary(op, a);
    }
}

/* The numbers that an operation may make of NaN, such as pow(NaN, 0) = 1. */
static interval numbers_from_nan(operation op, enclosure a, enclosure b)
{
    if (may_be_nan(a) && (op == OP_SIGN || (op == OP_CHAIN && interval_holds(b.range, 0))))
        return (interval){0, 0};
    if (op == OP_POWER &&
        ((may_be_nan(a) && interval_holds(b.range, 0)) || (may_be_nan(b) && interval_holds(a.range, 1))))
        return (interval){1, 1};
    if (op == OP_HYPOT && ((may_be_nan(a) && !interval_is_bounded(b.range)) ||
                           (may_be_nan(b) && !interval_is_bounded(a.range))))
        return (interval){DBL_MAX, INFINITY};
    return EMPTY_INTERVAL;
}

static enclosure enclose_operation(operation op, enclosure a, enclosure b, enclosure c)
{
    switch (op) {
    case OP_SELECT:
        return !may_be_false(a) ? b : !may_be_true(a) ? c : either(b, c, MAY_JUMP);
    case OP_AND:
        return truth(may_be_true(a) && may_be_true(b), may_be_false(a) || may_be_false(b));
    case OP_OR:
        return truth(may_be_true(a) || may_be_true(b), may_be_false(a) && may_be_false(b));
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
    case OP_NOT_EQUAL:
        return compare(op, a, b);
    case OP_MIN:
        return minimum(a, b);
    case OP_MAX:
        return negated(minimum(negated(a), negated(b)));
    default:
        break;
    }
    if (op == OP_CHAIN && !may_be_true(b))
        return b;
    const enclosure own = interval_is_empty(a.range) || interval_is_empty(b.range)
                              ? ALWAYS_NAN
                              : arithmetic(op, a.range, b.range);
    return (enclosure){interval_hull(own.range, numbers_from_nan(op, a, b)),
                       op == OP_SIGN ? MAY_JUMP : weaker(own.regularity, weaker(a.regularity, b.regularity))};
}

static enclosure enclose_constant(double value)
{
    return isnan(value)
               ? ALWAYS_NAN
               : (enclosure){{value < DBL_MAX ? value : DBL_MAX, value > -DBL_MAX ? value : -DBL_MAX},
                             SMOOTH};
}

void enclose_nodes(const expression *self, int count, const interval *box, enclosure *found)
{
    for (int32_t k = 0; k < self->node_count; k++) {
        const expression_node *node = &self->nodes[k];
        enclosure e;
        if (!node->variables)
            e = enclose_constant(node->value);
        else if (node->op == OP_VARIABLE)
            e = (enclosure){node->index < count ? box[node->index] : (interval){0, 0}, SMOOTH};
        else
            e = enclose_operation(node->op, found[node->operands[0]], found[node->operands[1]],
                                  found[node->operands[2]]);
        if (!interval_is_bounded(e.range))
            e.regularity = weaker(e.regularity, MAY_JUMP);
        else if (e.range.low == e.range.high && !may_be_nan(e))
            e.regularity = SMOOTH;
        found[k] = e;
    }
}

int enclose_expression(const expression *self, int count, const interval *box, enclosure *components)
{
    enclosure few[NODES_ON_STACK], *found = few;
    if (self->node_count > NODES_ON_STACK)
        TRY(ALLOCATE(found, self->node_count));
    suspended_traps traps;
    traps_suspend(&traps);
    enclose_nodes(self, count, box, found);
    traps_restore(&traps);
    for (int32_t k = 0; k < self->root_count; k++)
        components[k] = found[self->roots[k]];
    if (found != few)
        free(found);
    return STATUS_OK;
}
