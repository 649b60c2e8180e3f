#include "term.h"

#include <math.h>

int term_compile(dgmesh_formula **formula, const setting *item, dgmesh_parameters *parameters)
{
    int32_t position;
    int status = from_library(dgmesh_formula_create(formula, item->value, parameters, &position));
    TRY(setting_blame_position(item, position, status));
    status = from_library(dgmesh_formula_set_label(*formula, setting_place(item).text));
    if (status != STATUS_OK)
        dgmesh_formula_destroy(*formula);
    return status;
}

static int evaluate_numbers(const dgmesh_formula *formula, int count, double *values)
{
    const int given = dgmesh_formula_components(formula);
    REQUIRE(!dgmesh_formula_uses(formula, NULL), "it cannot depend on x, y, z or u");
    REQUIRE(given == count || count > 1, "%d values are given, but it takes 1", given);
    REQUIRE(given == count, "it takes %d components in %dD, separated by commas, and has %d", count, count,
            given);
    TRY(from_library(dgmesh_formula_evaluate(formula, 0, 1, NULL, values)));
    for (int k = 0; k < count; k++)
        REQUIRE(isfinite(values[k]), "the value is %s", isnan(values[k]) ? "NaN" : "infinite");
    return STATUS_OK;
}

int term_numbers(const setting *item, dgmesh_parameters *parameters, int count, double *values)
{
    dgmesh_formula *formula;
    TRY(term_compile(&formula, item, parameters));
    const int status = setting_blame(item, evaluate_numbers(formula, count, values));
    dgmesh_formula_destroy(formula);
    return status;
}

int term_number(const setting *item, dgmesh_parameters *parameters, double *value)
{
    return term_numbers(item, parameters, 1, value);
}

int term_define(const setting *item, dgmesh_parameters *parameters)
{
    int32_t position;
    const int status =
        from_library(dgmesh_parameters_add_formula(parameters, item->key, item->value, &position));
    return setting_blame_position(item, position, status);
}
