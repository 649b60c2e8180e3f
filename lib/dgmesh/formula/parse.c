/*
 * Operator precedence parsing with two explicit stacks, so that time is linear in the text and no depth of
 * nesting can overflow the call stack.
 */
#include "dgmesh/formula/parse.h"

#include "common/memory.h"
#include "dgmesh/formula/scan.h"
#include "dgmesh/formula/traps.h"

#include <math.h>
#include <string.h>

/* How a value is written. Two rules of the language depend on it; see combine(). */
typedef enum {
    FORM_OTHER,
    FORM_NUMBER, /* Numbers, joined by operators and by functions with a fixed number of arguments. */
    FORM_LINEAR  /* A variable, scaled and shifted by such numbers. */
} written_form;

typedef struct {
    int32_t node;
    written_form form;
} operand;

typedef enum {
    PENDING_INFIX,
    PENDING_NEGATION,
    PENDING_ELSE,
    PENDING_THEN, /* This and the next two wait for a closing sign. */
    PENDING_PARENTHESIS,
    PENDING_TEXT
} pending_kind;

typedef struct {
    pending_kind kind;
    const char *at;
    const infix_operator *infix;
    const char *ordering;           /* The <, <=, > or >= in this run of comparisons, if any. */
    const named_function *function; /* Whose parenthesis this is, if any. */
    int commas;
    const char *doubtful_comma; /* The first that may be a decimal comma. */
} pending;

typedef struct {
    const char *text, *defined_name;
    parameter_list known;
    bool is_tight_list, wants_value;
    token token;
    const char *fault;
    builder graph;
    operand *operands; /* Both stacks have room for an entry for each character. */
    pending *top;
    int32_t operand_count;
} parser;

#define REFUSE(self, place, ...) ((self)->fault = (place), FAIL(STATUS_FORMAT, __VA_ARGS__))

int32_t find_parameter(parameter_list known, span name)
{
    for (int32_t k = 0; k < known.count; k++)
        if (span_equals(name, known.items[k].name))
            return k;
    return -1;
}

static int refuse_token(parser *self)
{
    const char *at = self->token.text.text;
    if (self->token.kind == TOKEN_END)
        return REFUSE(self, at, "the formula ends too soon");
    if (token_is(self->token, '='))
        return REFUSE(self, at, "unexpected \"=\"; a comparison is written ==");
    if (*at < ' ' || *at > '~' || *at == '"')
        return REFUSE(self, at, "unexpected character; formulas are plain ASCII, without quotes");
    return REFUSE(self, at, "unexpected \"%s\"", span_show(self->token.text).text);
}

static int refuse_comma(parser *self, const char *comma)
{
    return REFUSE(self, comma,
                  "this comma could be a decimal comma; write decimals with a point, and put a blank after a "
                  "comma that separates values");
}

static int refuse_name(parser *self, span name)
{
    const span_display shown = span_show(name);
    if (find_function(name))
        return REFUSE(self, name.text, "the function %s needs its arguments in parentheses", shown.text);
    if (!self->defined_name)
        return REFUSE(
            self, name.text,
            "unknown name \"%s\"; formulas know x, y, z, pi, parameters and functions such as sin(x), "
            "exp(x), sqrt(x)",
            shown.text);
    if (span_equals(name, self->defined_name))
        return REFUSE(self, name.text, "the parameter %s uses itself", shown.text);
    if (find_variable(name) >= 0)
        return REFUSE(self, name.text, "a parameter is a number, so it cannot depend on %s", shown.text);
    return REFUSE(self, name.text, "unknown name \"%s\"; a parameter can use only those before it",
                  shown.text);
}

static void push_value(parser *self, int32_t node, written_form form)
{
    self->operands[self->operand_count++] = (operand){node, form};
    self->wants_value = false;
}

static operand pop_value(parser *self)
{
    return self->operands[--self->operand_count];
}

static void push_pending(parser *self, pending item)
{
    item.at = self->token.text.text;
    *++self->top = item;
    self->wants_value = true;
}

static int32_t is_at_least_one(builder *graph, int32_t node)
{
    return build_binary(graph, OP_EQUAL,
                        build_binary(graph, OP_LESS, build_unary(graph, OP_ABS, node), NODE_ONE), NODE_ZERO);
}

/*
 * Stored problem files rely on two rules. && and || cut two numbers to whole ones first. A multiple of a
 * linear form is never -0, which decides the side of the cut in atan2(-2*y, x) at y = 0.
 */
static operand combine(builder *graph, operation op, operand a, operand b)
{
    const bool are_numbers = a.form == FORM_NUMBER && b.form == FORM_NUMBER;
    if (are_numbers && (op == OP_AND || op == OP_OR)) {
        a.node = is_at_least_one(graph, a.node);
        b.node = is_at_least_one(graph, b.node);
    }
    const int32_t node = build_binary(graph, op, a.node, b.node);
    if (are_numbers || graph->status != STATUS_OK)
        return (operand){node, FORM_NUMBER};
    const bool is_variable = graph->graph.nodes[a.node].op == OP_VARIABLE;
    if (op == OP_POWER && is_variable && b.form == FORM_NUMBER && graph->graph.nodes[b.node].value == 0)
        return (operand){NODE_ONE, FORM_NUMBER};
    const operand number = a.form == FORM_NUMBER ? a : b, other = a.form == FORM_NUMBER ? b : a;
    const bool scales = op == OP_MULTIPLY || (op == OP_DIVIDE && b.form == FORM_NUMBER && !is_variable);
    if (number.form != FORM_NUMBER || other.form != FORM_LINEAR ||
        !(scales || op == OP_ADD || op == OP_SUBTRACT))
        return (operand){node, FORM_OTHER};
    const bool may_be_minus_zero = scales && !isgreater(graph->graph.nodes[number.node].value, 0);
    return (operand){may_be_minus_zero ? build_binary(graph, OP_ADD, node, NODE_ZERO) : node, FORM_LINEAR};
}

static written_form form_of_call(operand a, operand b)
{
    return a.form == FORM_NUMBER && b.form == FORM_NUMBER ? FORM_NUMBER : FORM_OTHER;
}

static void apply_pending(parser *self)
{
    const pending item = *self->top--;
    const operand b = pop_value(self);
    if (item.kind == PENDING_NEGATION) {
        push_value(self, build_unary(&self->graph, OP_NEGATE, b.node), form_of_call(b, b));
        return;
    }
    const operand a = pop_value(self);
    if (item.kind == PENDING_ELSE) {
        push_value(self, build_select(&self->graph, pop_value(self).node, a.node, b.node), FORM_OTHER);
        return;
    }
    const operand result =
        combine(&self->graph, item.infix->op, item.infix->swaps ? b : a, item.infix->swaps ? a : b);
    push_value(self, result.node, result.form);
}

/* Apply the operators that bind at least so tightly. */
static void apply_operators(parser *self, precedence least)
{
    while (self->top->kind <= PENDING_NEGATION &&
           (self->top->kind == PENDING_INFIX ? self->top->infix->binds : BINDS_PRODUCT) >= least)
        apply_pending(self);
}

static int take_name(parser *self)
{
    const span name = self->token.text;
    const named_function *function = find_function(name);
    const token next = scan_token(token_end(self->token));
    const int variable = find_variable(name);
    const int32_t index = find_parameter(self->known, name);
    if (function && token_is(next, '(')) {
        push_pending(self, (pending){.kind = PENDING_PARENTHESIS, .function = function});
        self->token = next;
    } else if (variable >= 0 && !self->defined_name) {
        push_value(self, build_node(&self->graph, (expression_node){.op = OP_VARIABLE, .index = variable}),
                   FORM_LINEAR);
    } else if (index >= 0) {
        const double value = parameter_value(&self->known.items[index]);
        push_value(
            self,
            build_node(&self->graph, (expression_node){.op = OP_PARAMETER, .index = index, .value = value}),
            FORM_OTHER);
    } else if (!isnan(find_constant(name))) {
        push_value(self, build_number(&self->graph, find_constant(name)), FORM_NUMBER);
    } else {
        return refuse_name(self, name);
    }
    return STATUS_OK;
}

static int take_value(parser *self)
{
    if (self->token.kind == TOKEN_NAME)
        return take_name(self);
    if (self->token.kind == TOKEN_NUMBER) {
        double value;
        self->fault = self->token.text.text;
        TRY(token_number(self->token, &value));
        push_value(self, build_number(&self->graph, value), FORM_NUMBER);
    } else if (token_is(self->token, '(')) {
        push_pending(self, (pending){.kind = PENDING_PARENTHESIS});
    } else if (token_is(self->token, '-')) {
        push_pending(self, (pending){.kind = PENDING_NEGATION});
    } else if (token_is(self->token, ')') && self->top->function && self->top->commas == 0) {
        return REFUSE(self, self->top->at, "too few arguments for %s", self->top->function->name);
    } else if (!token_is(self->token, '+')) {
        return refuse_token(self);
    }
    return STATUS_OK;
}

static int take_infix(parser *self)
{
    const infix_operator *infix = self->token.infix;
    const char *ordering = NULL;
    apply_operators(self, infix->binds + 1);
    if (infix->binds == BINDS_COMPARISON)
        ordering = self->top->ordering;
    if (infix->op == OP_LESS || infix->op == OP_LESS_EQUAL) {
        if (ordering)
            return REFUSE(self, ordering, "comparisons cannot be chained; write a < x && x < b");
        ordering = self->token.text.text;
    }
    if (infix->binds != BINDS_POWER) /* It alone groups from the right. */
        apply_operators(self, infix->binds);
    push_pending(self, (pending){.kind = PENDING_INFIX, .infix = infix, .ordering = ordering});
    return STATUS_OK;
}

static int take_comma(parser *self)
{
    pending *list = self->top;
    const char *comma = self->token.text.text;
    if (!list->doubtful_comma && !self->is_tight_list && may_be_decimal_comma(self->text, comma))
        list->doubtful_comma = comma;
    /* In max(0,1) the comma must separate, for otherwise the function would have nothing to compare. */
    if (list->doubtful_comma && (list->kind == PENDING_TEXT || list->commas > 0))
        return refuse_comma(self, list->doubtful_comma);
    if (list->kind == PENDING_PARENTHESIS && !list->function)
        return REFUSE(self, comma, "a list of components takes no parentheses");
    list->commas++;
    self->wants_value = true;
    return STATUS_OK;
}

static int call(parser *self, const pending *parenthesis)
{
    const named_function *function = parenthesis->function;
    const int count = parenthesis->commas + 1, wanted = operand_count(function->op);
    if (function->form < CALL_LIST && count != wanted)
        return REFUSE(self, parenthesis->at, "too %s arguments for %s", count < wanted ? "few" : "many",
                      function->name);
    builder *graph = &self->graph;
    const operand *arguments = &self->operands[self->operand_count -= count];
    int32_t node = arguments[0].node;
    if (function->form == CALL_ROUND)
        node = build_binary(graph, OP_ADD, node, build_number(graph, 0.5));
    if (function->op == OP_ADD)
        node = build_binary(graph, OP_ADD, NODE_ZERO, node);
    if (wanted == 1)
        node = build_unary(graph, function->op, node);
    for (int k = 1; k < count; k++)
        node = build_binary(graph, function->op, node, arguments[k].node);
    if (function->form == CALL_MEAN)
        node = build_binary(graph, OP_DIVIDE, node, build_number(graph, count));
    push_value(self, node,
               function->form < CALL_LIST ? form_of_call(arguments[0], arguments[count - 1]) : FORM_OTHER);
    return STATUS_OK;
}

/* A colon, a comma, a closing parenthesis or the end of the text. */
static int take_closing(parser *self)
{
    while (self->top->kind < PENDING_THEN)
        apply_pending(self);
    const pending_kind open = self->top->kind;
    if (open == PENDING_THEN) {
        if (!token_is(self->token, ':'))
            return REFUSE(self, self->top->at, "a \"?\" has no \":\"");
        self->top--;
        push_pending(self, (pending){.kind = PENDING_ELSE});
        return STATUS_OK;
    }
    if (token_is(self->token, ','))
        return take_comma(self);
    if (self->token.kind == TOKEN_END)
        return open == PENDING_TEXT ? STATUS_OK
                                    : REFUSE(self, self->token.text.text, "a closing parenthesis is missing");
    if (!token_is(self->token, ')') || open != PENDING_PARENTHESIS)
        return refuse_token(self);
    const pending *parenthesis = self->top--;
    return parenthesis->function ? call(self, parenthesis) : STATUS_OK;
}

static int take_token(parser *self)
{
    if (self->wants_value)
        return take_value(self);
    if (self->token.kind == TOKEN_OPERATOR)
        return take_infix(self);
    if (token_is(self->token, '?')) {
        apply_operators(self, BINDS_OR);
        push_pending(self, (pending){.kind = PENDING_THEN});
        return STATUS_OK;
    }
    const bool closes = self->token.kind == TOKEN_END ||
                        (self->token.kind == TOKEN_PUNCTUATION && !token_is(self->token, '('));
    return closes ? take_closing(self) : refuse_token(self);
}

static int parse(parser *self, pending **stack)
{
    const int64_t length = (int64_t)strnlen(self->text, MAX_FORMULA_LENGTH + 1);
    self->fault = self->text + length - 1 + (length == 0);
    if (length > MAX_FORMULA_LENGTH)
        return FAIL(STATUS_LIMIT, "a formula has at most %d characters", MAX_FORMULA_LENGTH);
    TRY(ALLOCATE(self->operands, length + 1));
    TRY(ALLOCATE(*stack, length + 1));
    *(self->top = *stack) = (pending){.kind = PENDING_TEXT};
    self->is_tight_list = is_tight_list(self->text);
    self->token.text.text = self->text;
    do {
        self->token = scan_token(token_end(self->token));
        TRY(take_token(self));
        TRY(self->graph.status);
    } while (self->token.kind != TOKEN_END);
    for (int32_t k = 0; k < self->operand_count; k++)
        build_root(&self->graph, self->operands[k].node);
    return STATUS_OK;
}

int parse_formula(expression *result, const char *text, parameter_list known, const char *defined_name,
                  int32_t *position)
{
    parser self = {.text = text, .defined_name = defined_name, .known = known, .wants_value = true};
    pending *stack = NULL;
    suspended_traps traps;
    traps_suspend(&traps);
    builder_start(&self.graph);
    const int status = builder_finish(&self.graph, parse(&self, &stack), result);
    traps_restore(&traps);
    free(stack);
    free(self.operands);
    const int32_t offset = status == STATUS_OK || status == STATUS_MEMORY ? -1 : (int32_t)(self.fault - text);
    if (position)
        *position = offset;
    return offset < 0 ? status : FAIL_AT(status, "position %d", offset + 1);
}
