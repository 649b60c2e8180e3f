/* A formula as a graph without cycles. Operands come before their users, and no two nodes are the same. */
#ifndef LIB_DGMESH_FORMULA_EXPRESSION_H
#define LIB_DGMESH_FORMULA_EXPRESSION_H

#include "dgmesh/formula/operation.h"
#include "dgmesh/formula/variables.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    NODE_ZERO = 0, /* Every graph starts with these two numbers. */
    NODE_ONE = 1
};

typedef struct {
    operation op;
    int32_t operands[3]; /* NODE_ZERO for those that it does not have. */
    int32_t index;       /* Of a variable or a parameter. */
    unsigned variables;  /* Those that it depends on. */
    double value;        /* If there are none. */
    bool places_jump;    /* A change in its value moves a jump in the variables. Set in a finished graph. */
} expression_node;

typedef struct {
    expression_node *nodes;
    int32_t *roots; /* The node of each component. */
    int32_t node_count, root_count;
} expression;

void expression_release(expression *self);

/* A copy with the variable renamed[v] in the place of v. No two may get one name. Release it in any case. */
int expression_rename(expression *result, const expression *source, const int *renamed);

/* A copy with the four numbers of `state` in the place of u and its gradient. */
int expression_at_state(expression *result, const expression *source, const double *state);

/*
 * After a failure the build functions do nothing and return NODE_ZERO, so they can be nested like the formula
 * that they build. An operation on numbers becomes a number. One on parameters stays, for derivatives.
 */
typedef struct {
    expression graph;
    int64_t node_capacity, root_capacity;
    int32_t *table; /* Nodes by their hash, or -1. */
    int32_t table_size;
    int status;
} builder;

void builder_start(builder *self);

/* Release the builder. Unless `status` or its own is a failure, hand over the nodes that the roots need. */
int builder_finish(builder *self, int status, expression *result);

int32_t build_node(builder *self, expression_node node);
int32_t build_number(builder *self, double value);
int32_t build_unary(builder *self, operation op, int32_t a);
int32_t build_binary(builder *self, operation op, int32_t a, int32_t b);
int32_t build_select(builder *self, int32_t condition, int32_t if_true, int32_t if_false);
void build_root(builder *self, int32_t node);

#endif
