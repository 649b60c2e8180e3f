/* A graph as a list of instructions, each of which acts on a register of many points. */
#ifndef LIB_DGMESH_FORMULA_PROGRAM_H
#define LIB_DGMESH_FORMULA_PROGRAM_H

#include "dgmesh/formula/expression.h"

enum {
    /* The doubles of all registers together. No text of the allowed length needs more registers than this. */
    REGISTER_FILE_SIZE = 4096
};

typedef enum {
    STEP_APPLY,  /* result = op(a, b) */
    STEP_FILL,   /* result = value */
    STEP_LOAD,   /* result = the variable `index` */
    STEP_STORE,  /* the component `index` = a */
    STEP_BRANCH, /* The points where a is zero go on at the instruction `index`. */
    STEP_YIELD,  /* Keep a as the value of a conditional, and go on at the instruction `index`, */
    STEP_MERGE   /* where result = that value. */
} step_kind;

typedef struct {
    step_kind kind;
    operation op;
    int32_t result, a, b; /* Registers. */
    int32_t index;
    double value;
} instruction;

typedef struct {
    instruction *steps;
    int32_t step_count, register_count, components;
} formula_program;

/* Release the result with free(result->steps). */
int program_compile(formula_program *result, const expression *source);

void program_run(const formula_program *self, const formula_inputs *inputs, int32_t count, double *values);

#endif
