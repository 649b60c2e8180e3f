#include "dgmesh/formula/expression.h"

#include "common/memory.h"

#include <string.h>

enum {
    MAX_NODES = 1 << 20, /* Text stays far below this; repeated differentiation may not. */
    FIRST_TABLE_SIZE = 64
};

void expression_release(expression *self)
{
    free(self->nodes);
    free(self->roots);
    *self = (expression){0};
}

int expression_rename(expression *result, const expression *source, const int *renamed)
{
    *result = (expression){.node_count = source->node_count, .root_count = source->root_count};
    TRY(DUPLICATE(result->nodes, source->nodes, source->node_count));
    TRY(DUPLICATE(result->roots, source->roots, source->root_count));
    for (int32_t k = 0; k < source->node_count; k++) {
        expression_node *node = &result->nodes[k];
        if (node->op == OP_VARIABLE)
            node->index = renamed[node->index];
        node->variables = 0;
        for (int v = 0; v < VARIABLE_COUNT; v++)
            node->variables |= (source->nodes[k].variables >> v & 1) << renamed[v];
    }
    return STATUS_OK;
}

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool are_same(const expression_node *a, const expression_node *b)
{
    return a->op == b->op && a->index == b->index && bits_of(a->value) == bits_of(b->value) &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

/* The entry of the table that has this node, or the empty one where it belongs. */
static int32_t *find_entry(const builder *self, const expression_node *node)
{
    const uint64_t words[] = {bits_of(node->value), node->op,          node->index,
                              node->operands[0],    node->operands[1], node->operands[2]};
    uint64_t hash = 0;
    for (size_t k = 0; k < sizeof words / sizeof *words; k++) {
        hash = (hash ^ words[k]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        int32_t *entry = &self->table[hash & (uint64_t)(self->table_size - 1)];
        if (*entry < 0 || are_same(&self->graph.nodes[*entry], node))
            return entry;
    }
}

static int make_room(builder *self)
{
    const int32_t count = self->graph.node_count;
    if (count == MAX_NODES)
        return FAIL(STATUS_LIMIT, "the formula has more than %d operations", MAX_NODES);
    TRY(RESERVE(self->graph.nodes, self->node_capacity, count + 1));
    if (2 * count < self->table_size)
        return STATUS_OK;
    free(self->table);
    self->table_size = count ? 2 * self->table_size : FIRST_TABLE_SIZE;
    TRY(ALLOCATE(self->table, self->table_size));
    memset(self->table, -1, sizeof *self->table * self->table_size);
    for (int32_t k = 0; k < count; k++)
        *find_entry(self, &self->graph.nodes[k]) = k;
    return STATUS_OK;
}

/* Work out what an operation depends on, and its value if that is no variable. */
static expression_node folded(const expression_node *nodes, expression_node node)
{
    const expression_node *a = &nodes[node.operands[0]], *b = &nodes[node.operands[1]];
    const expression_node *c = &nodes[node.operands[2]];
    node.variables = a->variables | b->variables | c->variables;
    node.value = 0;
    if (node.variables)
        return node;
    node.value =
        node.op == OP_SELECT ? (a->value != 0 ? b : c)->value : operation_value(node.op, a->value, b->value);
    const bool is_number = a->op == OP_NUMBER && b->op == OP_NUMBER && c->op == OP_NUMBER;
    return is_number ? (expression_node){.op = OP_NUMBER, .value = node.value} : node;
}

int32_t build_node(builder *self, expression_node node)
{
    if (self->status == STATUS_OK)
        self->status = make_room(self);
    if (self->status != STATUS_OK)
        return NODE_ZERO;
    if (node.op == OP_VARIABLE)
        node.variables = 1U << node.index;
    if (operand_count(node.op) > 0)
        node = folded(self->graph.nodes, node);
    int32_t *entry = find_entry(self, &node);
    if (*entry < 0) {
        *entry = self->graph.node_count++;
        self->graph.nodes[*entry] = node;
    }
    return *entry;
}

int32_t build_number(builder *self, double value)
{
    return build_node(self, (expression_node){.op = OP_NUMBER, .value = value});
}

int32_t build_unary(builder *self, operation op, int32_t a)
{
    return build_node(self, (expression_node){.op = op, .operands = {a}});
}

static bool is_number(const builder *self, int32_t node, double value)
{
    return self->status == STATUS_OK && self->graph.nodes[node].op == OP_NUMBER &&
           self->graph.nodes[node].value == value;
}

/* Squares are quicker than pow, and their enclosures are not negative, unlike those of a product. */
int32_t build_binary(builder *self, operation op, int32_t a, int32_t b)
{
    if ((op == OP_MULTIPLY && a == b) || (op == OP_POWER && is_number(self, b, 2)))
        return build_unary(self, OP_SQUARE, a);
    if (op == OP_POWER && is_number(self, b, 3))
        return build_unary(self, OP_CUBE, a);
    if (op == OP_POWER && is_number(self, b, 4))
        return build_unary(self, OP_SQUARE, build_unary(self, OP_SQUARE, a));
    if ((op == OP_MULTIPLY || op == OP_POWER) && b == NODE_ONE)
        return a;
    return build_node(self, (expression_node){.op = op, .operands = {a, b}});
}

int32_t build_select(builder *self, int32_t condition, int32_t if_true, int32_t if_false)
{
    if (if_true == if_false)
        return if_true;
    return build_node(self, (expression_node){.op = OP_SELECT, .operands = {condition, if_true, if_false}});
}

void build_root(builder *self, int32_t node)
{
    if (self->status == STATUS_OK)
        self->status = RESERVE(self->graph.roots, self->root_capacity, self->graph.root_count + 1);
    if (self->status == STATUS_OK)
        self->graph.roots[self->graph.root_count++] = node;
}

void builder_start(builder *self)
{
    *self = (builder){0};
    build_number(self, 0);
    build_number(self, 1);
}

/* `places` has room for a number for each node. */
static void drop_unused_nodes(expression *graph, int32_t *places)
{
    memset(places, 0, sizeof *places * graph->node_count);
    places[NODE_ZERO] = places[NODE_ONE] = true;
    for (int32_t k = 0; k < graph->root_count; k++)
        places[graph->roots[k]] = true;
    for (int32_t k = graph->node_count - 1; k >= 0; k--)
        for (int j = 0; j < 3 && places[k]; j++)
            places[graph->nodes[k].operands[j]] = true;
    int32_t count = 0;
    for (int32_t k = 0; k < graph->node_count; k++) {
        if (!places[k])
            continue;
        places[k] = count;
        expression_node *moved = &graph->nodes[count++];
        *moved = graph->nodes[k];
        for (int j = 0; j < 3; j++)
            moved->operands[j] = places[moved->operands[j]];
    }
    graph->node_count = count;
    for (int32_t k = 0; k < graph->root_count; k++)
        graph->roots[k] = places[graph->roots[k]];
}

/* Whether the result is a step function of this operand. */
static bool steps_with(operation op, int operand)
{
    return op == OP_SIGN || op == OP_FLOOR || op == OP_CEIL || (op >= OP_LESS && op <= OP_OR) ||
           (op == OP_SELECT && operand == 0);
}

static void find_jumps(expression *graph)
{
    for (int32_t k = 0; k < graph->node_count; k++)
        graph->nodes[k].places_jump = false;
    for (int32_t k = graph->node_count - 1; k >= 0; k--) {
        const expression_node *node = &graph->nodes[k];
        const unsigned variables =
            (node->op == OP_SELECT ? &graph->nodes[node->operands[0]] : node)->variables;
        for (int j = 0; j < operand_count(node->op); j++)
            graph->nodes[node->operands[j]].places_jump |=
                steps_with(node->op, j) ? variables != 0
                                        : node->places_jump || (node->op == OP_MOD && variables);
    }
}

int builder_finish(builder *self, int status, expression *result)
{
    if (status == STATUS_OK)
        status = self->status;
    if (status == STATUS_OK) {
        drop_unused_nodes(&self->graph, self->table);
        find_jumps(&self->graph);
        *result = self->graph;
    } else {
        expression_release(&self->graph);
    }
    free(self->table);
    return status;
}

int expression_at_state(expression *result, const expression *source, const double *state)
{
    builder copy;
    int32_t *moved;
    TRY(ALLOCATE(moved, source->node_count));
    builder_start(&copy);
    for (int32_t k = 0; k < source->node_count; k++) {
        expression_node node = source->nodes[k];
        for (int i = 0; i < 3; i++)
            node.operands[i] = moved[node.operands[i]];
        node.places_jump = false;
        moved[k] = node.op == OP_VARIABLE && node.index >= VARIABLE_U
                       ? build_number(&copy, state[node.index - VARIABLE_U])
                       : build_node(&copy, node);
    }
    for (int32_t k = 0; k < source->root_count; k++)
        build_root(&copy, moved[source->roots[k]]);
    free(moved);
    return builder_finish(&copy, STATUS_OK, result);
}
