#include "dgmesh/formula/parameters.h"

#include "common/memory.h"
#include "common/refcount.h"
#include "dgmesh/formula/scan.h"

#include <math.h>
#include <string.h>

enum {
    MAX_PARAMETERS = 1000
};

struct dgmesh_parameters {
    refcount references;
    parameter_list list;
    int64_t capacity;
};

dgmesh_status dgmesh_parameters_create(dgmesh_parameters **parameters)
{
    REQUIRE_POINTER(parameters);
    dgmesh_parameters *created;
    TRY(ALLOCATE(created, 1));
    *parameters = created;
    return DGMESH_OK;
}

void dgmesh_parameters_destroy(dgmesh_parameters *parameters)
{
    if (!parameters || !refcount_release(&parameters->references))
        return;
    for (int32_t k = 0; k < parameters->list.count; k++) {
        free(parameters->list.items[k].name);
        expression_release(&parameters->list.items[k].definition);
    }
    free(parameters->list.items);
    free(parameters);
}

dgmesh_parameters *parameters_retain(dgmesh_parameters *self)
{
    if (self)
        refcount_retain(&self->references);
    return self;
}

parameter_list parameters_list(const dgmesh_parameters *self)
{
    return self ? self->list : (parameter_list){0};
}

static bool uses_any(const expression *graph, const bool *is_chosen, bool at_jump)
{
    for (const expression_node *node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        if (node->op == OP_PARAMETER && is_chosen[node->index] && (node->places_jump || !at_jump))
            return true;
    return false;
}

bool parameter_reaches(const dgmesh_parameters *self, const char *name, const expression *graph, bool at_jump)
{
    const parameter_list known = parameters_list(self);
    const int32_t index = find_parameter(known, span_of(name));
    if (index < 0)
        return false;
    bool varies[MAX_PARAMETERS] = {0};
    for (int32_t k = index; k < known.count; k++)
        varies[k] = k == index || uses_any(&known.items[k].definition, varies, false);
    return uses_any(graph, varies, at_jump);
}

static int check_name(const dgmesh_parameters *self, span name)
{
    const token word = scan_token(name.text);
    REQUIRE(word.kind == TOKEN_NAME && word.text.length == name.length,
            "\"%s\" cannot name a parameter; use ASCII letters, digits and underscores, and no digit first",
            span_show(name).text);
    const char *taken = find_variable(name) >= 0      ? "variable"
                        : find_function(name)         ? "function"
                        : !isnan(find_constant(name)) ? "constant"
                                                      : NULL;
    REQUIRE(!taken, "a parameter %s would shadow the %s of that name; choose another", name.text, taken);
    REQUIRE(find_parameter(self->list, name) < 0, "the parameter %s is defined already",
            span_show(name).text);
    if (self->list.count == MAX_PARAMETERS)
        return FAIL(STATUS_LIMIT, "there are at most %d parameters", MAX_PARAMETERS);
    return STATUS_OK;
}

static int append(dgmesh_parameters *self, const char *name, parameter added)
{
    REQUIRE(added.definition.root_count == 1, "%d values are given, but a parameter takes 1",
            added.definition.root_count);
    const double value = parameter_value(&added);
    REQUIRE(isfinite(value), "the parameter %s is %s", span_show(span_of(name)).text,
            isnan(value) ? "NaN" : "infinite");
    TRY(RESERVE(self->list.items, self->capacity, self->list.count + 1));
    TRY(DUPLICATE(added.name, name, (int64_t)strlen(name) + 1));
    self->list.items[self->list.count++] = added;
    return STATUS_OK;
}

/* It takes over the definition, also if it fails. */
static int define(dgmesh_parameters *self, const char *name, expression definition)
{
    const int status = append(self, name, (parameter){.definition = definition});
    if (status != STATUS_OK)
        expression_release(&definition);
    return status;
}

dgmesh_status dgmesh_parameters_add_value(dgmesh_parameters *parameters, const char *name, double value)
{
    REQUIRE_POINTER(parameters);
    REQUIRE_POINTER(name);
    TRY(check_name(parameters, span_of(name)));
    builder graph;
    builder_start(&graph);
    build_root(&graph, build_number(&graph, value));
    expression definition;
    TRY(builder_finish(&graph, STATUS_OK, &definition));
    return define(parameters, name, definition);
}

dgmesh_status dgmesh_parameters_add_formula(dgmesh_parameters *parameters, const char *name, const char *text,
                                            int32_t *position)
{
    if (position)
        *position = -1;
    REQUIRE_POINTER(parameters);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(text);
    TRY(check_name(parameters, span_of(name)));
    expression definition;
    TRY(parse_formula(&definition, text, parameters->list, name, position));
    return define(parameters, name, definition);
}
