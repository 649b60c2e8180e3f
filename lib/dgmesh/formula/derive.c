/* The derivative of f = op(a, b) is f_a a' + f_b b'. A sweep over the graph adds a few nodes for each. */
#include "dgmesh/formula/derive.h"

#include "common/memory.h"
#include "dgmesh/formula/scan.h"
#include "dgmesh/formula/traps.h"

#include <math.h>
#include <string.h>

/* These build in the graph g, so that the rules read like formulas. */
#define NUMBER(value) build_number(g, (value))
#define CALL(op, a) build_unary(g, OP_##op, (a))
#define JOIN(a, op, b) build_binary(g, OP_##op, (a), (b))
#define INVERSE(a) JOIN(NODE_ONE, DIVIDE, (a))

/* 1 - a^2, without cancellation near 1 and -1. */
static int32_t one_minus_square(builder *g, int32_t a)
{
    return JOIN(JOIN(NODE_ONE, SUBTRACT, a), MULTIPLY, JOIN(NODE_ONE, ADD, a));
}

/* df/da for f = op(a). */
static int32_t unary_slope(builder *g, operation op, int32_t f, int32_t a)
{
    switch (op) {
    case OP_NEGATE:
        return NUMBER(-1);
    case OP_SQUARE:
        return JOIN(NUMBER(2), MULTIPLY, a);
    case OP_CUBE:
        return JOIN(NUMBER(3), MULTIPLY, CALL(SQUARE, a));
    case OP_ABS:
        return CALL(SIGN, a);
    case OP_SQRT:
        return JOIN(NUMBER(0.5), DIVIDE, f);
    case OP_CBRT:
        return INVERSE(JOIN(NUMBER(3), MULTIPLY, CALL(SQUARE, f)));
    case OP_EXP:
    case OP_EXPM1:
        return CALL(EXP, a);
    case OP_LOG:
        return INVERSE(a);
    case OP_LOG2:
        return JOIN(NUMBER(M_LOG2E), DIVIDE, a);
    case OP_LOG10:
        return JOIN(NUMBER(M_LOG10E), DIVIDE, a);
    case OP_LOG1P:
        return INVERSE(JOIN(NODE_ONE, ADD, a));
    case OP_SIN:
        return CALL(COS, a);
    case OP_COS:
        return CALL(NEGATE, CALL(SIN, a));
    case OP_TAN:
        return JOIN(NODE_ONE, ADD, CALL(SQUARE, f));
    case OP_ASIN:
    case OP_ACOS:
        return JOIN(NUMBER(op == OP_ASIN ? 1 : -1), DIVIDE, CALL(SQRT, one_minus_square(g, a)));
    case OP_ATAN:
        return INVERSE(JOIN(NODE_ONE, ADD, CALL(SQUARE, a)));
    case OP_SINH:
        return CALL(COSH, a);
    case OP_COSH:
        return CALL(SINH, a);
    case OP_TANH:
        return JOIN(NODE_ONE, SUBTRACT, CALL(SQUARE, f));
    case OP_ASINH:
        return INVERSE(JOIN(a, HYPOT, NODE_ONE));
    case OP_ACOSH:
        return INVERSE(CALL(SQRT, CALL(NEGATE, one_minus_square(g, a))));
    case OP_ATANH:
        return INVERSE(one_minus_square(g, a));
    case OP_ERF:
    case OP_ERFC:
        return JOIN(NUMBER(op == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI), MULTIPLY,
                    CALL(EXP, CALL(NEGATE, CALL(SQUARE, a))));
    default:
        return NODE_ZERO;
    }
}

/* df/da, or df/db if `second`, for f = op(a, b). */
static int32_t binary_slope(builder *g, operation op, int32_t f, int32_t a, int32_t b, bool second)
{
    switch (op) {
    case OP_ADD:
        return NODE_ONE;
    case OP_SUBTRACT:
        return NUMBER(second ? -1 : 1);
    case OP_MULTIPLY:
        return second ? a : b;
    case OP_DIVIDE:
        return second ? CALL(NEGATE, JOIN(f, DIVIDE, b)) : INVERSE(b);
    case OP_POWER:
        return second ? JOIN(CALL(LOG, a), CHAIN, f)
                      : JOIN(JOIN(a, POWER, JOIN(b, SUBTRACT, NODE_ONE)), CHAIN, b);
    case OP_ATAN2:
        return JOIN(second ? CALL(NEGATE, a) : b, DIVIDE, JOIN(CALL(SQUARE, a), ADD, CALL(SQUARE, b)));
    case OP_HYPOT:
        return JOIN(INVERSE(f), CHAIN, second ? b : a);
    case OP_MOD:
        return second ? JOIN(JOIN(f, SUBTRACT, a), DIVIDE, b) : NODE_ONE;
    default:
        return NODE_ZERO;
    }
}

static int32_t chain(builder *g, int32_t outer, int32_t inner)
{
    if (outer == NODE_ZERO || inner == NODE_ZERO)
        return NODE_ZERO;
    return outer == NODE_ONE ? inner : inner == NODE_ONE ? outer : JOIN(outer, CHAIN, inner);
}

static int32_t sum(builder *g, int32_t a, int32_t b)
{
    return a == NODE_ZERO ? b : b == NODE_ZERO ? a : JOIN(a, ADD, b);
}

/* The derivative of the node f, from its operands and their derivatives. */
static int32_t derive_operation(builder *g, operation op, int32_t f, const int32_t *operands,
                                const int32_t *slopes)
{
    const int32_t a = operands[0], b = operands[1], da = slopes[0], db = slopes[1];
    if (op == OP_SELECT)
        return build_select(g, a, db, slopes[2]);
    if (da == NODE_ZERO && db == NODE_ZERO)
        return NODE_ZERO;
    if (op == OP_MIN || op == OP_MAX)
        return build_select(g, op == OP_MIN ? JOIN(b, LESS, a) : JOIN(a, LESS, b), db, da);
    if (op == OP_CHAIN)
        return sum(g, chain(g, da, b), chain(g, a, db));
    if (operand_count(op) == 1)
        return chain(g, unary_slope(g, op, f, a), da);
    const int32_t first = chain(g, binary_slope(g, op, f, a, b, false), da);
    return sum(g, first, chain(g, binary_slope(g, op, f, a, b, true), db));
}

typedef struct {
    builder graph;
    int variable;              /* The one to differentiate by, or -1. */
    int32_t *parameter_slopes; /* The derivative of each parameter, as a node. */
    int32_t *copies, *slopes;  /* For each node of the expression that was swept last. */
    int32_t *roots;
} derivation;

static void sweep(derivation *self, const expression *source)
{
    for (int32_t k = 0; k < source->node_count; k++) {
        expression_node node = source->nodes[k];
        int32_t slopes[3] = {NODE_ZERO, NODE_ZERO, NODE_ZERO};
        for (int j = 0; j < operand_count(node.op); j++) {
            slopes[j] = self->slopes[node.operands[j]];
            node.operands[j] = self->copies[node.operands[j]];
        }
        self->copies[k] = build_node(&self->graph, node);
        if (node.op == OP_PARAMETER)
            self->slopes[k] = self->parameter_slopes[node.index];
        else if (node.op == OP_VARIABLE)
            self->slopes[k] = node.index == self->variable ? NODE_ONE : NODE_ZERO;
        else
            self->slopes[k] = derive_operation(&self->graph, node.op, self->copies[k], node.operands, slopes);
    }
}

/* Choose what to differentiate by. With a NULL name nothing varies. */
static int seed(derivation *self, parameter_list known, const char *name)
{
    const span wanted = span_of(name ? name : "");
    const int32_t index = find_parameter(known, wanted);
    self->variable = find_variable(wanted);
    REQUIRE(!name || self->variable >= 0 || index >= 0, "\"%s\" is neither a variable nor a parameter",
            span_show(wanted).text);
    for (int32_t k = 0; k < known.count; k++) {
        self->parameter_slopes[k] = k == index ? NODE_ONE : NODE_ZERO;
        if (index >= 0 && k > index) {
            sweep(self, &known.items[k].definition);
            self->parameter_slopes[k] = self->slopes[known.items[k].definition.roots[0]];
        }
    }
    return STATUS_OK;
}

static int derive(derivation *self, const expression *source, parameter_list known, int count,
                  const char *const *names)
{
    int32_t largest = source->node_count;
    for (int32_t k = 0; k < known.count; k++)
        if (known.items[k].definition.node_count > largest)
            largest = known.items[k].definition.node_count;
    TRY(ALLOCATE(self->copies, largest));
    TRY(ALLOCATE(self->slopes, largest));
    TRY(ALLOCATE(self->parameter_slopes, known.count));
    TRY(ALLOCATE(self->roots, (int64_t)source->root_count * count));
    for (int k = 0; k < count; k++) {
        TRY(seed(self, known, names[k]));
        sweep(self, source);
        for (int64_t c = 0; c < source->root_count; c++)
            self->roots[c * count + k] = (names[k] ? self->slopes : self->copies)[source->roots[c]];
    }
    for (int64_t k = 0; k < (int64_t)source->root_count * count; k++)
        build_root(&self->graph, self->roots[k]);
    return STATUS_OK;
}

int derive_expression(expression *result, const expression *source, parameter_list known, int count,
                      const char *const *names)
{
    derivation self = {0};
    suspended_traps traps;
    traps_suspend(&traps);
    builder_start(&self.graph);
    const int status = builder_finish(&self.graph, derive(&self, source, known, count, names), result);
    traps_restore(&traps);
    free(self.copies);
    free(self.slopes);
    free(self.parameter_slopes);
    free(self.roots);
    return status;
}

static void shield_nodes(builder *g, const expression *source, int32_t *copies)
{
    const int32_t one = build_node(g, (expression_node){.op = OP_VARIABLE, .index = VARIABLE_ONE});
    const int32_t nearly_one =
        build_node(g, (expression_node){.op = OP_VARIABLE, .index = VARIABLE_NEARLY_ONE});
    for (int32_t k = 0; k < source->node_count; k++) {
        expression_node node = source->nodes[k];
        for (int j = 0; j < operand_count(node.op); j++)
            node.operands[j] = copies[node.operands[j]];
        if (!node.variables)
            copies[k] = node.value == 0 ? NODE_ZERO : JOIN(one, MULTIPLY, NUMBER(node.value));
        else if (node.op == OP_LOG2 || node.op == OP_LOG10 || node.op == OP_ERF || node.op == OP_ERFC)
            copies[k] =
                JOIN(build_node(g, node), MULTIPLY, nearly_one); /* their slopes have rounded factors */
        else
            copies[k] = build_node(g, node);
    }
    for (int32_t k = 0; k < source->root_count; k++)
        build_root(g, copies[source->roots[k]]);
}

int shield_constants(expression *result, const expression *source)
{
    int32_t *copies;
    TRY(ALLOCATE(copies, source->node_count));
    builder graph;
    builder_start(&graph);
    shield_nodes(&graph, source, copies);
    free(copies);
    return builder_finish(&graph, STATUS_OK, result);
}
