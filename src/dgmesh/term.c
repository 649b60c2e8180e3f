#include "term.h"

#include "common/format.h"
#include "common/memory.h"
#include "formula.h"

#include <math.h>

enum {
    MAX_COMPONENTS = 9
};

struct term_list {
    formula *formula;
    const setting *item;
    dgmesh_term term;
    int dimension, components;
    term_list *next;
};

void term_list_destroy(term_list *terms)
{
    while (terms) {
        term_list *next = terms->next;
        formula_destroy(terms->formula);
        free(terms);
        terms = next;
    }
}

static int compile(formula **compiled, const setting *item)
{
    int position;
    const int status = formula_create(compiled, item->value, &position);
    return setting_blame_position(item, position, status);
}

/* The library checks values too, but only the program knows the line that they come from. */
static const char *fault_of(const term_list *self, int component, double value)
{
    if (!isfinite(value))
        return isnan(value) ? "NaN" : "infinite";
    const bool is_diffusion = self->term == DGMESH_DIFFUSION || self->term == DGMESH_DIFFUSION_TENSOR;
    return is_diffusion && value < 0 && component % (self->dimension + 1) == 0 ? "negative" : NULL;
}

static int check_values(const term_list *self, int32_t count, const double *points, const double *values)
{
    for (int32_t i = 0; i < count; i++, points += self->dimension) {
        for (int k = 0; k < self->components; k++) {
            const char *fault = fault_of(self, k, *values++);
            if (!fault)
                continue;
            char what[32] = "the value", where[96] = "";
            if (self->components > 1)
                format_text(what, sizeof what, "component %d", k + 1);
            if (self->dimension == 3 && !formula_is_constant(self->formula))
                format_text(where, sizeof where, " at (%g, %g, %g)", points[0], points[1], points[2]);
            else if (!formula_is_constant(self->formula))
                format_text(where, sizeof where, " at (%g, %g)", points[0], points[1]);
            return FAIL(STATUS_ARGUMENT, "%s is %s%s", what, fault, where);
        }
    }
    return STATUS_OK;
}

static int evaluate(const term_list *self, int32_t count, const double *points, double *values)
{
    TRY(formula_evaluate(self->formula, self->dimension, count, points, values));
    return check_values(self, count, points, values);
}

static dgmesh_status call_formula(void *context, int32_t count, const double *points, double *values)
{
    const term_list *self = context;
    const int status = setting_blame(self->item, evaluate(self, count, points, values));
    return status == STATUS_OK ? DGMESH_OK : dgmesh_fail((dgmesh_status)status, message_get());
}

static int check_components(term_list *self)
{
    const int d = self->dimension, given = self->components;
    if (self->term == DGMESH_DIFFUSION) {
        REQUIRE(given == 1 || given == d * d,
                "%d values are given, but it takes 1, or %d for a tensor in %dD", given, d * d, d);
        self->term = given == 1 ? DGMESH_DIFFUSION : DGMESH_DIFFUSION_TENSOR;
    } else if (self->term == DGMESH_VELOCITY) {
        REQUIRE(given == d, "it takes %d components in %dD, separated by commas, and has %d", d, d, given);
    } else {
        REQUIRE(given == 1, "%d values are given, but it takes 1", given);
    }
    return STATUS_OK;
}

static int hand_over(term_list *self, dgmesh_problem *problem, const char *where)
{
    TRY(check_components(self));
    if (!formula_is_constant(self->formula))
        return from_library(dgmesh_problem_set_function(problem, self->term, where, call_formula, self));
    double values[MAX_COMPONENTS];
    TRY(evaluate(self, 1, (const double[3]){0}, values));
    return from_library(dgmesh_problem_set_values(problem, self->term, where, values));
}

int term_set(term_list **terms, dgmesh_problem *problem, int dimension, dgmesh_term term, const section *part,
             const setting *item)
{
    term_list *self;
    TRY(ALLOCATE(self, 1));
    *self = (term_list){.item = item, .term = term, .dimension = dimension, .next = *terms};
    *terms = self;
    TRY(compile(&self->formula, item));
    self->components = formula_components(self->formula);
    return setting_blame(item, hand_over(self, problem, *part->name ? part->name : NULL));
}

static int evaluate_number(term_list *self, double *value)
{
    REQUIRE(formula_is_constant(self->formula), "it cannot depend on x, y or z");
    self->components = formula_components(self->formula);
    TRY(check_components(self));
    return evaluate(self, 1, (const double[3]){0}, value);
}

int term_number(const setting *item, double *value)
{
    term_list scalar = {.term = DGMESH_SOURCE};
    TRY(compile(&scalar.formula, item));
    const int status = setting_blame(item, evaluate_number(&scalar, value));
    formula_destroy(scalar.formula);
    return status;
}
