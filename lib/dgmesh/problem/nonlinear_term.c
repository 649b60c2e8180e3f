#include "dgmesh/problem/nonlinear_term.h"

#include "common/memory.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/problem/nonlinear_callback.h"

#include <math.h>
#include <string.h>

void nonlinear_release(nonlinear_term *term)
{
    if (!term || !refcount_release(&term->references))
        return;
    dgmesh_formula_destroy(term->formula);
    dgmesh_formula_destroy(term->jets);
    free(term);
}

int nonlinear_from_function(nonlinear_term **term, int dimension, int components,
                            dgmesh_nonlinear_callback function, void *context, unsigned uses)
{
    TRY(ALLOCATE(*term, 1));
    **term = (nonlinear_term){.uses = uses,
                              .function = function,
                              .context = context,
                              .dimension = dimension,
                              .components = components};
    return STATUS_OK;
}

int nonlinear_from_formula(nonlinear_term **term, int dimension, dgmesh_formula *formula)
{
    static const char *const NAMES[JET_SIZE] = {NULL, "u", "ux", "uy", "uz"};
    const unsigned variables = formula_variables(formula) & SOLUTION_VARIABLES, value = 1 << VARIABLE_U;
    const unsigned uses =
        (variables & value ? DGMESH_USES_VALUE : 0) | (variables & ~value ? DGMESH_USES_GRADIENT : 0);
    TRY(nonlinear_from_function(term, dimension, dgmesh_formula_components(formula), NULL, NULL, uses));
    (*term)->formula = formula_retain(formula);
    return formula_differentiate(&(*term)->jets, formula, JET_SIZE, NAMES);
}

static int fail_at_state(const coefficient *c, const state_batch *at, int q)
{
    const double *state = at->states + q * STATE_SIZE;
    if (c->nonlinear->uses & DGMESH_USES_GRADIENT)
        (void)FAIL_AT(STATUS_SINGULAR, "for u = %.6g and the gradient %s", state[0],
                      point_as_text(at->dimension, state + 1).text);
    else
        (void)FAIL_AT(STATUS_SINGULAR, "for u = %.6g", state[0]);
    const int status = fail_at_point(STATUS_SINGULAR, at->dimension, at->points + q * at->dimension);
    return c->nonlinear->formula ? formula_blame(c->nonlinear->formula, status) : status;
}

int nonlinear_jets(const coefficient *c, const state_batch *at, double *jets)
{
    const nonlinear_term *term = c->nonlinear;
    const formula_inputs inputs = inputs_at_states(at->dimension, at->points, at->states);
    if (term->formula)
        formula_evaluate(term->jets, &inputs, at->count, jets);
    else
        TRY(callback_jets(c, at, jets));
    const bool is_plain = !c->kind->is_semidefinite && c->kind->rank == 0;
    for (int q = 0; q < at->count; q++) {
        double values[MAX_COMPONENTS] = {0};
        for (int i = 0; i < term->components; i++) {
            double *jet = jets + (q * term->components + i) * JET_SIZE;
            values[i] = jet[0];
            for (int k = 1; k < JET_SIZE; k++)
                jet[k] = isfinite(jet[k]) ? jet[k] : 0;
        }
        if (!(is_plain && isfinite(values[0])) &&
            coefficient_check(c->kind, at->dimension, values) != STATUS_OK)
            return fail_at_state(c, at, q);
    }
    return STATUS_OK;
}

/* The reference need not be a valid state everywhere, and where it is not the term counts as zero. */
static dgmesh_status at_reference(void *context, int32_t count, const double *points, double *values)
{
    const nonlinear_term *term = context;
    double states[JET_BATCH * STATE_SIZE];
    for (int i = 0; i < JET_BATCH * STATE_SIZE; i++)
        states[i] = term->reference[i % STATE_SIZE];
    for (int first = 0; first < count; first += JET_BATCH) {
        const state_batch at = batch_from(
            (state_batch){term->dimension, count - first, points + first * term->dimension, states, false},
            0);
        const formula_inputs inputs = inputs_at_states(at.dimension, at.points, states);
        if (term->formula)
            formula_evaluate(term->formula, &inputs, at.count, values + first * term->components);
        else
            TRY(callback_values(term, &at, values + first * term->components, NULL));
    }
    for (double *own = values; own < values + count * term->components; own += term->components)
        if (coefficient_check(term->kind, term->dimension, own) != STATUS_OK)
            memset(own, 0, sizeof *own * term->components);
    return DGMESH_OK;
}

int nonlinear_refer(coefficient *copy, const coefficient *c, const double *state)
{
    const nonlinear_term *model = c->nonlinear;
    *copy = (coefficient){.kind = c->kind};
    TRY(nonlinear_from_function(&copy->nonlinear, model->dimension, model->components, model->function,
                                model->context, model->uses));
    nonlinear_term *term = copy->nonlinear;
    term->kind = c->kind;
    term->formula = formula_retain(model->formula);
    term->jets = formula_retain(model->jets);
    memcpy(term->reference, state, sizeof term->reference);
    if (term->formula && !(formula_variables(term->formula) & COORDINATE_VARIABLES))
        return at_reference(term, 1, state, copy->constant);
    copy->function = at_reference;
    copy->context = term;
    return term->formula ? formula_at_state(&copy->formula, term->formula, state) : STATUS_OK;
}
