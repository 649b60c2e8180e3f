#include "dgmesh/problem/nonlinear_callback.h"

#include "common/status.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    VALUES = JET_BATCH * MAX_COMPONENTS
};

/* Steps as shares of the state. The first suits a central difference; the others, a steep or a noisy term. */
static const double STEPS[] = {6e-6, 1e-9, 1e-3};

/* A derivative may lie this share of its size outside the two one-sided differences. */
static const double SLACK = 1e-3;

int callback_values(const nonlinear_term *term, const state_batch *at, double *values, double *derivatives)
{
    const int d = at->dimension;
    double u[JET_BATCH], gradients[JET_BATCH * MAX_DIMENSION];
    for (int q = 0; q < at->count; q++) {
        u[q] = at->states[q * STATE_SIZE];
        memcpy(gradients + q * d, at->states + q * STATE_SIZE + 1, sizeof *gradients * d);
    }
    message_clear();
    return term->function(term->context, at->count, at->points, u, gradients, values, derivatives);
}

static int call(const coefficient *c, const state_batch *at, double *values, double *derivatives)
{
    const int status = callback_values(c->nonlinear, at, values, derivatives);
    return status == STATUS_OK ? STATUS_OK : FAIL_IN_CALLBACK(status, c->kind->name);
}

/* Of u, or of its gradient. */
static double size_of(const state_batch *at, int variable)
{
    double size = 0;
    for (int i = 0; i < at->count * STATE_SIZE; i++)
        if ((i % STATE_SIZE == 0) == (variable == 0))
            size = fmax(size, fabs(at->states[i]));
    return size > 0 ? size : 1;
}

/* The backward and the forward difference quotient of each value. */
static int differences(const coefficient *c, const state_batch *at, const double *values, int variable,
                       double step, double quotients[2][VALUES])
{
    double states[JET_BATCH * STATE_SIZE];
    state_batch moved = *at;
    moved.states = memcpy(states, at->states, sizeof *states * STATE_SIZE * at->count);
    for (int side = 0; side < 2; side++) {
        const double change = side == 0 ? -step : step;
        for (int q = 0; q < at->count; q++)
            states[q * STATE_SIZE + variable] = at->states[q * STATE_SIZE + variable] + change;
        TRY(call(c, &moved, quotients[side], NULL));
        for (int i = 0; i < at->count * c->nonlinear->components; i++)
            quotients[side][i] = (quotients[side][i] - values[i]) / change;
    }
    return STATUS_OK;
}

static int approximate(const coefficient *c, const state_batch *at, const double *values, int variable,
                       double *jets)
{
    double quotients[2][VALUES];
    TRY(differences(c, at, values, variable, STEPS[0] * size_of(at, variable), quotients));
    for (int i = 0; i < at->count * c->nonlinear->components; i++) {
        const double before = quotients[0][i], after = quotients[1][i];
        jets[i * JET_SIZE + 1 + variable] = !isfinite(before)  ? after
                                            : !isfinite(after) ? before
                                                               : (before + after) / 2;
    }
    return STATUS_OK;
}

/* This holds at a kink and next to a jump too. What is not finite is no evidence. */
static bool lies_between(double derivative, double before, double after, double rounding)
{
    const double slack = SLACK * (fabs(before) + fabs(after)) + rounding;
    return !isfinite(slack + derivative) ||
           (derivative >= fmin(before, after) - slack && derivative <= fmax(before, after) + slack);
}

static int verify(const coefficient *c, const state_batch *at, const double *values, int variable,
                  const double *jets)
{
    static const char *const NAMES[] = {"u", "the first component of the gradient",
                                        "the second component of the gradient",
                                        "the third component of the gradient"};
    const int components = c->nonlinear->components;
    bool is_right[VALUES] = {0};
    double quotients[2][VALUES], found = 0;
    int wrong = 0;
    for (size_t k = 0; k < sizeof STEPS / sizeof *STEPS && wrong >= 0; k++) {
        const double step = STEPS[k] * size_of(at, variable);
        TRY(differences(c, at, values, variable, step, quotients));
        wrong = -1;
        for (int i = 0; i < at->count * components; i++) {
            is_right[i] |= lies_between(jets[i * JET_SIZE + 1 + variable], quotients[0][i], quotients[1][i],
                                        64 * DBL_EPSILON * fabs(values[i]) / step);
            wrong = is_right[i] ? wrong : i;
        }
        found = wrong < 0 ? 0 : (quotients[0][wrong] + quotients[1][wrong]) / 2;
    }
    if (wrong < 0)
        return STATUS_OK;
    message_set(
        "for u = %.6g the callback of the %s gives the derivative %.6g by %s, but its values change at "
        "the rate %.6g; mend the derivative or the flags",
        at->states[wrong / components * STATE_SIZE], c->kind->name, jets[wrong * JET_SIZE + 1 + variable],
        NAMES[variable], found);
    return fail_at_point(STATUS_CALLBACK, at->dimension, at->points + wrong / components * at->dimension);
}

int callback_jets(const coefficient *c, const state_batch *at, double *jets)
{
    const nonlinear_term *term = c->nonlinear;
    const int count = at->count * term->components, variables = at->dimension + 1;
    const bool is_given = term->uses & DGMESH_GIVES_DERIVATIVES;
    double values[VALUES], derivatives[VALUES * STATE_SIZE];
    memset(derivatives, 0, sizeof *derivatives * count * variables);
    memset(jets, 0, sizeof *jets * count * JET_SIZE);
    TRY(call(c, at, values, is_given ? derivatives : NULL));
    for (int i = 0; i < count; i++)
        jets[i * JET_SIZE] = values[i];
    for (int variable = 0; variable < variables; variable++) {
        const bool is_used = term->uses & (variable == 0 ? DGMESH_USES_VALUE : DGMESH_USES_GRADIENT);
        for (int i = 0; is_used && i < count; i++)
            jets[i * JET_SIZE + 1 + variable] = derivatives[i * variables + variable];
        if (is_used && !is_given)
            TRY(approximate(c, at, values, variable, jets));
        else if (at->checks_derivatives)
            TRY(verify(c, at, values, variable, jets));
    }
    return STATUS_OK;
}
