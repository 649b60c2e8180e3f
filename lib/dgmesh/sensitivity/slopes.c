#include "dgmesh/sensitivity/slopes.h"

#include "common/memory.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/sensitivity/sensitivity.h"

enum {
    BUFFER = 4096
};

int sensitivity_check(const dgmesh_problem *problem, const char *name)
{
    REQUIRE(name, "the name of a parameter is NULL");
    bool is_known = false;
    const term_set *set;
    for (int64_t k = 0; (set = problem_term_set(problem, k)); k++)
        for (int term = 0; term < MAX_TERMS_OF_A_SET; term++) {
            const dgmesh_formula *formula = coefficient_formula(&set->of[term]);
            is_known |= formula && formula_knows(formula, name);
            if (formula && !term_is_idle(term) && formula_jumps_with(formula, name))
                return formula_blame(formula,
                                     FAIL(STATUS_UNSUPPORTED,
                                          "the parameter %s moves a jump in this formula, so there is no "
                                          "sensitivity to it; smooth the jump, for instance with tanh",
                                          name));
        }
    REQUIRE(is_known, "\"%s\" is not a parameter of the problem", name);
    return STATUS_OK;
}

static int compare_formulas(const void *left, const void *right)
{
    const uintptr_t a = (uintptr_t)((const formula_slopes *)left)->formula,
                    b = (uintptr_t)((const formula_slopes *)right)->formula;
    return (a > b) - (a < b);
}

static int add_formula(slope_table *table, const dgmesh_formula *formula, int count, const char *const *names)
{
    formula_slopes added = {.formula = formula};
    const char *used[MAX_SLOPES];
    for (int k = 0; k < count; k++)
        if (formula_knows(formula, names[k]) && dgmesh_formula_uses(formula, names[k])) {
            used[added.count] = names[k];
            added.parameters[added.count++] = k;
        }
    for (int64_t k = 0; added.count > 0 && k < table->count; k++)
        added.count *= table->items[k].formula != formula;
    if (added.count == 0)
        return STATUS_OK;
    TRY(RESERVE(table->items, table->capacity, table->count + 1));
    TRY(formula_differentiate(&added.derivatives, formula, added.count, used));
    formula_slopes *own = &table->items[table->count++];
    *own = added;
    own->is_constant = !formula_variables(own->derivatives);
    return own->is_constant ? dgmesh_formula_evaluate(own->derivatives, 0, 1, NULL, own->constants)
                            : STATUS_OK;
}

int slopes_build(slope_table *table, const dgmesh_problem *problem, int count, const char *const *names)
{
    const term_set *set;
    for (int64_t k = 0; (set = problem_term_set(problem, k)); k++)
        for (int term = 0; term < MAX_TERMS_OF_A_SET; term++)
            if (coefficient_formula(&set->of[term]) && !term_is_idle(term))
                TRY(add_formula(table, coefficient_formula(&set->of[term]), count, names));
    if (table->count > 0)
        qsort(table->items, (size_t)table->count, sizeof *table->items, compare_formulas);
    return STATUS_OK;
}

void slopes_release(slope_table *table)
{
    for (int64_t k = 0; k < table->count; k++)
        dgmesh_formula_destroy(table->items[k].derivatives);
    free(table->items);
}

const formula_slopes *slopes_of(const slope_table *table, const term_set *terms, term_part part)
{
    const coefficient *term = terms_find(terms, part);
    if (!term || !coefficient_formula(term) || table->count == 0)
        return NULL;
    formula_slopes wanted;
    wanted.formula = coefficient_formula(term);
    return bsearch(&wanted, table->items, (size_t)table->count, sizeof wanted, compare_formulas);
}

static void add_products(const formula_slopes *slopes, int components, const double *derivatives,
                         const double *densities, double *sums)
{
    for (int k = 0; k < slopes->count; k++)
        for (int c = 0; c < components; c++)
            sums[slopes->parameters[k]] += derivatives[c * slopes->count + k] * densities[c];
}

void slopes_contract(const formula_slopes *slopes, int dimension, int count, const double *points,
                     const double *states, const double *densities, double *sums)
{
    if (!slopes)
        return;
    const int components = dgmesh_formula_components(slopes->formula), width = components * slopes->count;
    if (slopes->is_constant) {
        double totals[MAX_COMPONENTS] = {0};
        for (int q = 0; q < count; q++)
            for (int c = 0; c < components; c++)
                totals[c] += densities[q * components + c];
        add_products(slopes, components, slopes->constants, totals, sums);
        return;
    }
    double derivatives[BUFFER];
    for (int first = 0, batch = BUFFER / width; first < count; first += batch) {
        batch = count - first < batch ? count - first : batch;
        const double *own = points + first * dimension;
        const formula_inputs inputs = states ? inputs_at_states(dimension, own, states + first * STATE_SIZE)
                                             : inputs_at_points(dimension, own);
        formula_evaluate(slopes->derivatives, &inputs, batch, derivatives);
        for (int q = 0; q < batch; q++)
            add_products(slopes, components, derivatives + q * width, densities + (first + q) * components,
                         sums);
    }
}

void slopes_contract_on(const formula_slopes *slopes, sample_site *site, const double *densities,
                        double *sums)
{
    const bool varies = slopes && !slopes->is_constant;
    slopes_contract(slopes, site->table->dimension, site->table->count, varies ? site_points(site) : NULL,
                    varies && site->state.coefficients ? site_states(site) : NULL, densities, sums);
}
