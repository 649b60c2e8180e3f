/*
 * A walk from the roots emits each node once, unless its value so far comes from a branch that need not have
 * been taken. At first an instruction names its operands by the instructions that give them. All jumps lead
 * forwards, so one pass then assigns registers, and reuses each after its last reader.
 */
#include "dgmesh/formula/program.h"

#include "common/memory.h"

enum {
    MAX_STEPS = 1 << 21,
    NONE = -1
};

/* A node that waits for its operands. */
typedef struct {
    int32_t node;
    int stage;           /* The operands that it has asked for. */
    int32_t jump;        /* Of a conditional: the instruction whose target is still open, */
    int32_t known_count; /* and how many nodes were known before its branches. */
} visit;

typedef struct {
    const expression_node *nodes;
    instruction *steps;
    int64_t capacity;
    int32_t count;
    int32_t *sources; /* For each node the instruction that has its value, or NONE. */
    int32_t *known;   /* The nodes that have one, oldest first. */
    visit *path;
    int32_t known_count, depth;
    int32_t *last_readers, *spare_registers;
} compiler;

static int append(compiler *self, instruction step)
{
    if (self->count == MAX_STEPS)
        return FAIL(STATUS_LIMIT, "the formula needs more than %d instructions", MAX_STEPS);
    TRY(RESERVE(self->steps, self->capacity, self->count + 1));
    self->steps[self->count++] = step;
    return STATUS_OK;
}

/* A constant is filled in just before each use, so that it holds no register in between. */
static int source_of(compiler *self, int32_t node, int32_t *source)
{
    if (self->nodes[node].variables) {
        *source = self->sources[node];
        return STATUS_OK;
    }
    *source = self->count;
    return append(self,
                  (instruction){.kind = STEP_FILL, .a = NONE, .b = NONE, .value = self->nodes[node].value});
}

/* Append an instruction that reads one node. */
static int append_reader(compiler *self, step_kind kind, int32_t node, int32_t index)
{
    instruction step = {.kind = kind, .b = NONE, .index = index};
    TRY(source_of(self, node, &step.a));
    return append(self, step);
}

/* Append the instruction that gives the node at the end of the path, and leave that node. */
static int complete(compiler *self, instruction step)
{
    const int32_t node = self->path[--self->depth].node;
    self->sources[node] = self->count;
    self->known[self->known_count++] = node;
    return append(self, step);
}

static void request(compiler *self, int32_t node)
{
    if (self->nodes[node].variables && self->sources[node] == NONE)
        self->path[self->depth++] = (visit){.node = node};
}

/* What follows the condition (part 0) or a branch (1 or 2). */
static int end_part(compiler *self, visit *here, int part)
{
    TRY(append_reader(self, part == 0 ? STEP_BRANCH : STEP_YIELD, self->nodes[here->node].operands[part], 0));
    if (part == 0)
        here->known_count = self->known_count;
    else
        self->steps[here->jump].index = self->count;
    here->jump = self->count - 1;
    self->steps[here->jump].index = self->count;
    while (self->known_count > here->known_count)
        self->sources[self->known[--self->known_count]] = NONE;
    return STATUS_OK;
}

static int advance(compiler *self)
{
    visit *here = &self->path[self->depth - 1];
    const expression_node *node = &self->nodes[here->node];
    if (node->op == OP_SELECT && here->stage > 0)
        TRY(end_part(self, here, here->stage - 1));
    if (here->stage < operand_count(node->op)) {
        request(self, node->operands[here->stage++]);
        return STATUS_OK;
    }
    instruction step = {.op = node->op, .a = NONE, .b = NONE, .index = node->index};
    step.kind = node->op == OP_SELECT ? STEP_MERGE : node->op == OP_VARIABLE ? STEP_LOAD : STEP_APPLY;
    if (step.kind == STEP_APPLY)
        TRY(source_of(self, node->operands[0], &step.a));
    if (operand_count(node->op) == 2)
        TRY(source_of(self, node->operands[1], &step.b));
    return complete(self, step);
}

static bool has_result(const instruction *step)
{
    return step->kind != STEP_STORE && step->kind != STEP_BRANCH && step->kind != STEP_YIELD;
}

/* Register 0 carries the values of conditionals. A result never shares a register with its operands. */
static int assign_registers(compiler *self, int32_t *register_count)
{
    TRY(ALLOCATE(self->last_readers, self->count));
    TRY(ALLOCATE(self->spare_registers, self->count));
    for (int32_t k = 0; k < self->count; k++) {
        if (self->steps[k].a != NONE)
            self->last_readers[self->steps[k].a] = k;
        if (self->steps[k].b != NONE)
            self->last_readers[self->steps[k].b] = k;
    }
    int32_t spare_count = 0;
    *register_count = 1;
    for (int32_t k = 0; k < self->count; k++) {
        instruction *step = &self->steps[k];
        if (has_result(step))
            step->result = spare_count > 0 ? self->spare_registers[--spare_count] : (*register_count)++;
        const int32_t a = step->a, b = step->b;
        step->a = a == NONE ? 0 : self->steps[a].result;
        step->b = b == NONE ? 0 : self->steps[b].result;
        if (a != NONE && self->last_readers[a] == k)
            self->spare_registers[spare_count++] = step->a;
        if (b != NONE && b != a && self->last_readers[b] == k)
            self->spare_registers[spare_count++] = step->b;
    }
    if (*register_count > REGISTER_FILE_SIZE)
        return FAIL(STATUS_LIMIT, "the formula needs more than %d values at once", REGISTER_FILE_SIZE);
    return STATUS_OK;
}

static int compile(compiler *self, const expression *source, int32_t *register_count)
{
    TRY(ALLOCATE(self->sources, source->node_count));
    TRY(ALLOCATE(self->known, source->node_count));
    TRY(ALLOCATE(self->path, source->node_count));
    for (int32_t k = 0; k < source->node_count; k++)
        self->sources[k] = NONE;
    for (int32_t k = 0; k < source->root_count; k++) {
        request(self, source->roots[k]);
        while (self->depth > 0)
            TRY(advance(self));
        TRY(append_reader(self, STEP_STORE, source->roots[k], k));
    }
    return assign_registers(self, register_count);
}

int program_compile(formula_program *result, const expression *source)
{
    compiler self = {.nodes = source->nodes};
    int32_t register_count = 0;
    const int status = compile(&self, source, &register_count);
    if (status == STATUS_OK)
        *result = (formula_program){self.steps, self.count, register_count, source->root_count};
    else
        free(self.steps);
    free(self.sources);
    free(self.known);
    free(self.path);
    free(self.last_readers);
    free(self.spare_registers);
    return status;
}
