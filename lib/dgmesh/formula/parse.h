/* From the text of a formula to its graph. */
#ifndef LIB_DGMESH_FORMULA_PARSE_H
#define LIB_DGMESH_FORMULA_PARSE_H

#include "common/input.h"
#include "dgmesh/formula/expression.h"

enum {
    MAX_FORMULA_LENGTH = 20000
};

typedef struct {
    char *name;
    expression definition; /* One component, in the parameters before this one. */
} parameter;

typedef struct {
    parameter *items;
    int32_t count;
} parameter_list;

/* -1 if there is none. */
int32_t find_parameter(parameter_list known, span name);

static inline double parameter_value(const parameter *self)
{
    return self->definition.nodes[self->definition.roots[0]].value;
}

/*
 * `defined_name` is the parameter that the text defines, or NULL. *position becomes the offset of a mistake,
 * which the message has too, or -1. `position` may be NULL.
 */
int parse_formula(expression *result, const char *text, parameter_list known, const char *defined_name,
                  int32_t *position);

#endif
