#include "dgmesh/formula/formula.h"

#include "common/format.h"
#include "common/memory.h"
#include "common/refcount.h"
#include "dgmesh/formula/derive.h"
#include "dgmesh/formula/enclose.h"
#include "dgmesh/formula/parameters.h"
#include "dgmesh/formula/program.h"
#include "dgmesh/formula/scan.h"

#include <string.h>

struct dgmesh_formula {
    refcount references;
    dgmesh_parameters *parameters;
    expression graph;
    formula_program program;
    char *text, *label;
};

dgmesh_formula *formula_retain(dgmesh_formula *self)
{
    if (self)
        refcount_retain(&self->references);
    return self;
}

void dgmesh_formula_destroy(dgmesh_formula *formula)
{
    if (!formula || !refcount_release(&formula->references))
        return;
    dgmesh_parameters_destroy(formula->parameters);
    expression_release(&formula->graph);
    free(formula->program.steps);
    free(formula->text);
    free(formula->label);
    free(formula);
}

dgmesh_status dgmesh_formula_set_label(dgmesh_formula *formula, const char *label)
{
    REQUIRE_POINTER(formula);
    REQUIRE_POINTER(label);
    char *copy;
    TRY(DUPLICATE(copy, label, (int64_t)strlen(label) + 1));
    free(formula->label);
    formula->label = copy;
    return DGMESH_OK;
}

/* One line, with numbers for the parameters. */
static int keep_text(dgmesh_formula *self, const char *text)
{
    const parameter_list known = parameters_list(self->parameters);
    int64_t length = 0, capacity = 0;
    for (token t = scan_token(text); t.kind != TOKEN_END; t = scan_token(text = token_end(t))) {
        const int32_t index = t.kind == TOKEN_NAME ? find_parameter(known, t.text) : -1;
        char number[32];
        if (index >= 0)
            format_text(number, sizeof number, "(%.17g)", parameter_value(&known.items[index]));
        const span piece = index >= 0 ? span_of(number) : t.text;
        TRY(RESERVE(self->text, capacity, length + piece.length + 2));
        if (length > 0 && t.text.text > text)
            self->text[length++] = ' ';
        memcpy(self->text + length, piece.text, (size_t)piece.length);
        self->text[length += piece.length] = '\0';
    }
    return STATUS_OK;
}

static int compile_text(dgmesh_formula *self, const char *text, int32_t *position)
{
    TRY(parse_formula(&self->graph, text, parameters_list(self->parameters), NULL, position));
    TRY(keep_text(self, text));
    char label[sizeof(span_display) + 2];
    format_text(label, sizeof label, "\"%s\"", span_show(span_of(text)).text);
    return dgmesh_formula_set_label(self, label);
}

/* If `status` says that the graph is there, add its program and hand the formula over. */
static int deliver(dgmesh_formula **result, dgmesh_formula *self, int status)
{
    if (status == STATUS_OK)
        status = program_compile(&self->program, &self->graph);
    if (status == STATUS_OK)
        *result = self;
    else
        dgmesh_formula_destroy(self);
    return status;
}

dgmesh_status dgmesh_formula_create(dgmesh_formula **formula, const char *text, dgmesh_parameters *parameters,
                                    int32_t *position)
{
    if (position)
        *position = -1;
    REQUIRE_POINTER(formula);
    REQUIRE_POINTER(text);
    dgmesh_formula *self;
    TRY(ALLOCATE(self, 1));
    self->parameters = parameters_retain(parameters);
    return deliver(formula, self, compile_text(self, text, position));
}

/* With the parameters and the label of `model`, and no graph yet. Deliver it in any case. */
static int create_like(dgmesh_formula **created, const dgmesh_formula *model)
{
    TRY(ALLOCATE(*created, 1));
    (*created)->parameters = parameters_retain(model->parameters);
    return dgmesh_formula_set_label(*created, model->label);
}

int formula_on_axes(dgmesh_formula **result, dgmesh_formula *self, const int *axes)
{
    if (axes[0] == 0 && axes[1] == 1) {
        *result = formula_retain(self);
        return STATUS_OK;
    }
    int renamed[VARIABLE_COUNT] = {[VARIABLE_U] = VARIABLE_U};
    for (int k = 0; k < 3; k++) {
        renamed[VARIABLE_X + axes[k]] = VARIABLE_X + k;
        renamed[VARIABLE_UX + axes[k]] = VARIABLE_UX + k;
    }
    dgmesh_formula *created = NULL;
    int status = create_like(&created, self);
    if (status == STATUS_OK)
        status = expression_rename(&created->graph, &self->graph, renamed);
    return deliver(result, created, status);
}

int formula_at_state(dgmesh_formula **result, const dgmesh_formula *self, const double *state)
{
    dgmesh_formula *created = NULL;
    int status = create_like(&created, self);
    if (status == STATUS_OK)
        status = expression_at_state(&created->graph, &self->graph, state);
    return deliver(result, created, status);
}

int formula_differentiate(dgmesh_formula **derivatives, const dgmesh_formula *self, int count,
                          const char *const *names)
{
    dgmesh_formula *created = NULL;
    int status = create_like(&created, self);
    if (status == STATUS_OK)
        status =
            derive_expression(&created->graph, &self->graph, parameters_list(self->parameters), count, names);
    return deliver(derivatives, created, status);
}

int formula_exact_gradient(dgmesh_formula **gradient, const dgmesh_formula *self, int count)
{
    dgmesh_formula shielded = {.parameters = self->parameters, .label = self->label};
    int status = shield_constants(&shielded.graph, &self->graph);
    if (status == STATUS_OK)
        status = formula_differentiate(gradient, &shielded, count, (const char *const[]){"x", "y", "z"});
    expression_release(&shielded.graph);
    return status;
}

int32_t dgmesh_formula_components(const dgmesh_formula *formula)
{
    return formula ? formula->graph.root_count : 0;
}

const expression *formula_graph(const dgmesh_formula *self)
{
    return &self->graph;
}

unsigned formula_variables(const dgmesh_formula *self)
{
    unsigned variables = 0;
    for (int32_t k = 0; k < self->graph.root_count; k++)
        variables |= self->graph.nodes[self->graph.roots[k]].variables;
    return variables;
}

int dgmesh_formula_uses(const dgmesh_formula *formula, const char *variable)
{
    if (!formula || !variable)
        return formula && formula_variables(formula) != 0;
    const int index = find_variable(span_of(variable));
    return index >= 0 ? (int)(formula_variables(formula) >> index & 1)
                      : parameter_reaches(formula->parameters, variable, &formula->graph, false);
}

bool formula_knows(const dgmesh_formula *self, const char *name)
{
    return find_parameter(parameters_list(self->parameters), span_of(name)) >= 0;
}

bool formula_jumps_with(const dgmesh_formula *self, const char *name)
{
    return parameter_reaches(self->parameters, name, &self->graph, true);
}

const char *formula_text(const dgmesh_formula *self)
{
    return self->text;
}

const char *formula_label(const dgmesh_formula *self)
{
    return self->label;
}

int formula_blame(const dgmesh_formula *self, int status)
{
    return status == STATUS_OK ? status : FAIL_AT(status, "%s", self->label);
}

void formula_evaluate(const dgmesh_formula *self, const formula_inputs *inputs, int32_t count, double *values)
{
    program_run(&self->program, inputs, count, values);
}

dgmesh_status dgmesh_formula_evaluate(const dgmesh_formula *formula, int dimension, int32_t count,
                                      const double *points, double *values)
{
    REQUIRE_POINTER(formula);
    REQUIRE(dimension >= 0 && dimension <= 3, "the dimension is %d, not 0 to 3", dimension);
    REQUIRE(count >= 0, "the number of points is negative (%d)", count);
    if (count == 0)
        return DGMESH_OK;
    REQUIRE_POINTER(values);
    if (dimension > 0)
        REQUIRE_POINTER(points);
    if (formula_variables(formula) & SOLUTION_VARIABLES)
        return formula_blame(
            formula, FAIL(STATUS_UNSUPPORTED, "it depends on the solution u, and not on the point alone"));
    const formula_inputs inputs = inputs_at_points(dimension, points);
    formula_evaluate(formula, &inputs, count, values);
    return DGMESH_OK;
}

int formula_enclose(const dgmesh_formula *self, int count, const interval *box, enclosure *components)
{
    return enclose_expression(&self->graph, count, box, components);
}
