#include "dgmesh/problem/linearise.h"

#include "common/status.h"

#include <math.h>
#include <string.h>

enum {
    PARTS_OF_REST = PART_VELOCITY | PART_REACTION | PART_SOURCE,
    NATURAL_PARTS = PART_DATA | PART_ROBIN,
    JETS = JET_BATCH * MAX_COMPONENTS * JET_SIZE
};

unsigned linearised_parts(const term_set *set)
{
    const unsigned any = set->on_value | set->on_gradient;
    return any | (any & PART_DIFFUSION ? PART_FLUX_REST : 0) | (any & PARTS_OF_REST ? PART_SOURCE : 0) |
           (set->on_value & PARTS_OF_REST ? PART_REACTION : 0) |
           (set->on_gradient & PARTS_OF_REST ? PART_VELOCITY : 0) |
           (any & NATURAL_PARTS ? NATURAL_PARTS : 0) | (set->on_gradient & NATURAL_PARTS ? PART_OBLIQUE : 0);
}

int site_batch(sample_site *site, state_batch *batch)
{
    REQUIRE(site->state.coefficients, "a term that depends on u is sampled without a solution");
    *batch = (state_batch){site->table->dimension, site->table->count, site_points(site), site_states(site),
                           site->state.checks_derivatives};
    return STATUS_OK;
}

/* ---- The flux */

typedef struct {
    double symmetric[MAX_COMPONENTS];
    flux_rest rest;
} linear_flux;

/* The derivatives by the gradient count only where they leave the equation elliptic. */
static void linearise_flux(const coefficient *term, int d, const double *jets, const double *state,
                           bool is_held, linear_flux *flux)
{
    const bool is_tensor = term->kind->rank == 2;
    const double *gradient = state + 1;
    double own[3][3] = {{0}}, extra[3][3] = {{0}};
    *flux = (linear_flux){.rest.secant = is_tensor ? 0 : jets[0]};
    for (int i = 0; i < d; i++)
        for (int j = is_tensor ? 0 : i; j < (is_tensor ? d : i + 1); j++) {
            const double *jet = jets + (is_tensor ? (i * d + j) * JET_SIZE : 0);
            own[i][j] = jet[0];
            flux->rest.drift[i] += is_held ? 0 : jet[1] * gradient[j];
            for (int k = 0; k < d && !is_held; k++)
                extra[i][k] += jet[2 + k] * gradient[j];
        }
    for (int attempt = 0; attempt < 2; attempt++) {
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                flux->symmetric[i * d + j] = own[i][j] + (extra[i][j] + extra[j][i]) / 2;
        if (!(term->nonlinear->uses & DGMESH_USES_GRADIENT) || tensor_is_semidefinite(d, flux->symmetric))
            break;
        memset(extra, 0, sizeof extra);
    }
    for (int i = 0; i < MAX_DIMENSION; i++) {
        flux->rest.twist[i] = (extra[(i + 2) % 3][(i + 1) % 3] - extra[(i + 1) % 3][(i + 2) % 3]) / 2;
        flux->rest.offset[i] = -flux->rest.drift[i] * state[0] - dot3(extra[i], gradient);
    }
}

static int sample_flux(const term_set *set, term_part part, const state_batch *at, bool is_held, int step,
                       double *values)
{
    const coefficient *term = terms_find(set, PART_DIFFUSION);
    double jets[JETS];
    TRY(nonlinear_jets(term, at, jets));
    for (int q = 0; q < at->count; q++) {
        linear_flux flux;
        linearise_flux(term, at->dimension, jets + q * term->nonlinear->components * JET_SIZE,
                       at->states + q * STATE_SIZE, is_held, &flux);
        memcpy(values + q * step, part == PART_DIFFUSION ? (void *)flux.symmetric : &flux.rest,
               sizeof *values * step);
    }
    return STATUS_OK;
}

/* ---- The other parts */

/* What the term of `source` adds to ds/d(state) by its own derivatives. */
static void find_excess(term_part source, int d, const double *jets, const double *state, double *excess)
{
    const double factor = source & (PART_REACTION | PART_ROBIN) ? state[0] : -1;
    for (int k = 0; k < STATE_SIZE; k++) {
        excess[k] = source == PART_VELOCITY ? 0 : factor * jets[1 + k];
        for (int i = 0; source == PART_VELOCITY && i < d; i++)
            excess[k] += jets[i * JET_SIZE + 1 + k] * state[1 + i];
    }
}

static int add_term(const coefficient *term, term_part source, term_part part, const state_batch *at,
                    bool is_held, int step, double *values)
{
    double jets[JET_BATCH * MAX_DIMENSION * JET_SIZE];
    TRY(nonlinear_jets(term, at, jets));
    for (int q = 0; q < at->count; q++, values += step) {
        const double *own = jets + q * term->nonlinear->components * JET_SIZE,
                     *state = at->states + q * STATE_SIZE;
        for (int i = 0; source == part && i < step; i++)
            values[i] += own[i * JET_SIZE];
        if (part == PART_WEIGHT)
            continue;
        double excess[STATE_SIZE];
        find_excess(source, at->dimension, own, state, excess);
        for (int k = 0; is_held && k < STATE_SIZE; k++)
            excess[k] = k == 0 ? fmax(0, excess[0]) : 0;
        if (part & (PART_SOURCE | PART_DATA))
            *values += excess[0] * state[0] + (part == PART_SOURCE ? dot3(excess + 1, state + 1) : 0);
        else if (part & (PART_REACTION | PART_ROBIN))
            *values += excess[0];
        for (int i = 0; part & (PART_VELOCITY | PART_OBLIQUE) && i < step; i++)
            values[i] += excess[1 + i];
    }
    return STATUS_OK;
}

static int sample_sum(const term_set *set, term_part part, const state_batch *at, bool is_held, int step,
                      double *values)
{
    const coefficient *own = terms_find(set, part);
    samples plain = {(const double[MAX_DIMENSION]){0}, 0};
    if (own && !own->nonlinear)
        TRY(coefficient_evaluate(own, at->dimension, at->count, at->points, values, &plain));
    for (int i = 0; plain.step == 0 && i < at->count * step; i++)
        values[i] = plain.values[step == 1 ? 0 : i % step];
    for (unsigned rest = terms_nonlinear(set) & ~(unsigned)PART_DIFFUSION; rest; rest &= rest - 1) {
        const term_part source = 1u << __builtin_ctz(rest);
        TRY(add_term(terms_find(set, source), source, part, at, is_held, step, values));
    }
    return STATUS_OK;
}

int linearised_sample(const term_set *set, term_part part, sample_site *site, double *storage,
                      samples *result)
{
    state_batch whole;
    TRY(site_batch(site, &whole));
    const int d = whole.dimension;
    const int step = part == PART_FLUX_REST ? (int)(sizeof(flux_rest) / sizeof(double))
                     : part == PART_DIFFUSION && has_tensor_diffusion(set) ? d * d
                     : part & (PART_VELOCITY | PART_OBLIQUE)               ? d
                                                                           : 1;
    for (int first = 0; first < whole.count; first += JET_BATCH) {
        const state_batch at = batch_from(whole, first);
        double *values = storage + first * step;
        TRY(part & (PART_DIFFUSION | PART_FLUX_REST)
                ? sample_flux(set, part, &at, site->state.is_held, step, values)
                : sample_sum(set, part, &at, site->state.is_held, step, values));
    }
    *result = (samples){storage, step};
    return STATUS_OK;
}
