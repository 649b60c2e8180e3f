/* Formulas: each that compiles is differentiated, and its values must lie in its enclosures. */
#include "fuzz/fuzz.h"

#include "dgmesh/formula/formula.h"

#include <string.h>

static void check_enclosures(const dgmesh_formula *formula)
{
    static const interval box[] = {{0, 1}, {-2, -0.5}};
    static const double points[] = {0, -2, 0.3, -1, 1, -0.5};
    const size_t count = (size_t)dgmesh_formula_components(formula);
    double *values = calloc(3 * count, sizeof *values);
    enclosure *found = calloc(count, sizeof *found);
    if (!values || !found || formula_enclose(formula, 2, box, found) != DGMESH_OK)
        abort();
    const formula_inputs inputs = inputs_at_points(2, points);
    formula_evaluate(formula, &inputs, 3, values);
    for (size_t k = 0; k < 3 * count; k++)
        if (isnan(values[k]) ? found[k % count].regularity != MAY_BE_UNDEFINED
                             : !interval_holds(found[k % count].range, values[k]))
            abort();
    free(values);
    free(found);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    dgmesh_parameters *parameters;
    if (!text || dgmesh_parameters_create(&parameters) || dgmesh_parameters_add_value(parameters, "k", 2))
        abort();
    dgmesh_parameters_add_formula(parameters, "m", text, NULL);
    dgmesh_formula *formula = NULL, *derivatives = NULL;
    int32_t position;
    if (dgmesh_formula_create(&formula, text, parameters, &position) != DGMESH_OK) {
        if (position < 0 || (size_t)position > size)
            abort();
    } else if (formula_differentiate(&derivatives, formula, 3, (const char *[]){NULL, "x", "k"}) ==
               DGMESH_OK) {
        check_enclosures(derivatives);
    }
    dgmesh_formula_destroy(derivatives);
    dgmesh_formula_destroy(formula);
    dgmesh_parameters_destroy(parameters);
    free(text);
    return 0;
}
