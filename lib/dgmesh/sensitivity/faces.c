/*
 * The Lagrangian on a face, by the terms of side 0. A condition inside belongs to both cells, and each takes
 * half.
 *
 * The factors of a goal are affine in each number of their point. So a difference quotient gives their
 * derivatives exactly, and a long step keeps rounding out of it.
 */
#include "common/status.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/assemble/newton_terms.h"
#include "dgmesh/sensitivity/densities.h"

#include <stddef.h>

static const double LONG_STEP = 0x1p60;

typedef struct {
    const lagrangian *l;
    const face_form *f;
    samples data;
    double weights[2][MAX_FACE_POINTS]; /* the goal's, on each side */
    double u[2][2 * MAX_FACE_POINTS];   /* from each side: the values, then the fluxes */
    double z[2][2 * MAX_FACE_POINTS];
} face_state;

/* What the Lagrangian gains at a point from a unit of each of these. */
typedef struct {
    double flux_of_u, flux_of_z; /* side 0's n.K grad */
    double outflow, data, alpha, resistance, weight;
} point_rates;

static double step_from(double value)
{
    return copysign(LONG_STEP * (1 + fabs(value)), value);
}

static double boundary_goal(const face_state *s, int q, boundary_point point, double weight)
{
    point.inflow = point.is_dirichlet ? fmax(0, -point.outflow) * point.measure : 0;
    const goal_factors factors = s->l->goal->kind->on_boundary(&point, weight);
    return factors.value * s->u[0][q] + factors.flux * s->u[0][s->f->count + q] + factors.offset;
}

/* By the number at this offset in the point. */
static double boundary_slope(const face_state *s, int q, boundary_point point, size_t offset)
{
    const double before = boundary_goal(s, q, point, s->weights[0][q]);
    double *number = (double *)((char *)&point + offset);
    const double step = step_from(*number);
    *number += step;
    return (boundary_goal(s, q, point, s->weights[0][q]) - before) / step;
}

static point_rates boundary_rates(const face_state *s, int q, bool has_goal)
{
    const face_form *f = s->f;
    const face_side *side = &f->sides[0];
    const bool floats = is_floating(f->boundary);
    const double data = floats ? s->u[1][q] : *sample_at(s->data, q), measure = f->weights[q];
    const double u = s->u[0][q], z = s->z[0][q], jump = u - data;
    point_rates rates = {.data = measure * z, .alpha = -measure * u * z};
    if (holds_value(f->boundary))
        rates = (point_rates){.flux_of_u = side->average[q] * (z - s->z[1][q]),
                              .flux_of_z = -f->symmetry * side->average[q] * jump,
                              .outflow = measure * jump * (side->outflow[q] < 0 ? z : s->z[1][q]),
                              .data = (f->penalty[q] + side->inflow[q]) * z +
                                      f->symmetry * side->average[q] * s->z[0][f->count + q]};
    if (!has_goal)
        return rates;
    const boundary_point point = boundary_point_of(f, q, data);
    rates.flux_of_u += s->l->goal->kind->on_boundary(&point, s->weights[0][q]).flux;
    rates.outflow += boundary_slope(s, q, point, offsetof(boundary_point, outflow));
    rates.data += boundary_slope(s, q, point, offsetof(boundary_point, data));
    rates.alpha += measure * boundary_slope(s, q, point, offsetof(boundary_point, penalty));
    rates.weight = boundary_goal(s, q, point, 1);
    return rates;
}

/* The scheme's values of a function on an interior face. */
typedef struct {
    double jump, average; /* the second is {F}, with the weight of the point and the factor of a resistance */
    double trace, flux, upwind;
} face_values;

static face_values values_of(const face_form *f, const double traces[2][2 * MAX_FACE_POINTS], int q)
{
    face_values v = {.jump = traces[0][q] - traces[1][q]};
    for (int side = 0; side < 2; side++)
        v.average += f->sides[side].average[q] * traces[side][f->count + q];
    v.trace = traces[1][q] + face_share(f, q) * v.jump;
    v.flux = (v.average - f->penalty[q] * v.jump) / f->weights[q];
    v.upwind = traces[1][q] + face_upwind_share(f, q) * v.jump;
    return v;
}

static double interface_goal(const face_state *s, const face_values *u, interface_point point, double weight)
{
    const interface_factors factors = s->l->goal->kind->on_interface(&point, weight);
    return factors.trace * u->trace + factors.flux * u->flux + factors.upwind * u->upwind + factors.offset;
}

static double interface_slope(const face_state *s, int q, const face_values *u, interface_point point,
                              size_t offset)
{
    const double before = interface_goal(s, u, point, s->weights[0][q]);
    double *number = (double *)((char *)&point + offset);
    const double step = step_from(*number);
    *number += step;
    return (interface_goal(s, u, point, s->weights[0][q]) - before) / step;
}

static point_rates interface_rates(const face_state *s, int q, bool has_goal)
{
    const face_form *f = s->f;
    const face_side *side = &f->sides[0];
    const double measure = f->weights[q], data = *sample_at(s->data, q);
    const double compliance = f->inner ? face_compliance(f, q) : 0;
    const face_values u = values_of(f, s->u, q), z = values_of(f, s->z, q);
    double jump = z.jump; /* less what a flux goal asks of the adjoint */
    for (int k = 0; has_goal && k < 2; k++) {
        const interface_point point = interface_point_of(f, k, q, data);
        jump += (1 - 2 * k) * s->l->goal->kind->on_interface(&point, s->weights[k][q]).flux / measure;
    }
    point_rates rates = {.flux_of_u = side->average[q] * (jump - f->symmetry * compliance * z.average),
                         .flux_of_z = -f->symmetry * side->average[q] * (u.jump + compliance * u.average),
                         .outflow = side->inflow[q] > 0 ? measure * u.jump * s->z[0][q] : 0,
                         .data = measure * z.trace / 2,
                         .alpha = -measure * u.trace * z.trace / 2,
                         .resistance = -u.flux * (f->symmetry * z.average + f->penalty[q] * jump) / 2};
    if (!has_goal)
        return rates;
    const interface_point point = interface_point_of(f, 0, q, data);
    rates.outflow += interface_slope(s, q, &u, point, offsetof(interface_point, outflow));
    rates.data += interface_slope(s, q, &u, point, offsetof(interface_point, data));
    rates.alpha += interface_slope(s, q, &u, point, offsetof(interface_point, alpha));
    rates.resistance += interface_slope(s, q, &u, point, offsetof(interface_point, resistance));
    rates.weight = interface_goal(s, &u, point, 1);
    return rates;
}

static void add_flux_terms(const lagrangian *l, form_work *work, const point_rates *rates, double *sums)
{
    sample_site *site = &work->face.site;
    const int d = site->table->dimension;
    const formula_slopes *diffusion = slopes_of(&l->slopes, work->cell.terms, PART_DIFFUSION);
    lagrangian_evaluate(l, work, site);
    for (int q = 0; q < site->table->count; q++) {
        const double *normal = site_frame(site, q)->normal;
        double of_u[MAX_DIMENSION] = {0}, of_z[MAX_DIMENSION] = {0};
        for (int k = 0; k < d; k++) {
            of_u[k] = rates[q].flux_of_u * work->at_points[0][q * STATE_SIZE + 1 + k];
            of_z[k] = rates[q].flux_of_z * work->at_points[1][q * STATE_SIZE + 1 + k];
            work->velocity[q * d + k] = rates[q].outflow * normal[k];
        }
        if (diffusion)
            diffusion_density(&work->cell, (const double *[]){normal, normal}, (const double *[]){of_u, of_z},
                              q, work->diffusion);
    }
    /* The flux has the side's own value, and not the trace that a condition has seen. */
    site->has_states = false;
    slopes_contract_on(diffusion, site, work->diffusion, sums);
    slopes_contract_on(slopes_of(&l->slopes, work->cell.terms, PART_VELOCITY), site, work->velocity, sums);
}

static void add_scalar(const formula_slopes *slopes, form_work *work, const point_rates *rates, size_t offset,
                       double scale, double *sums)
{
    for (int q = 0; slopes && q < work->face.count; q++)
        work->reaction[q] = scale * *(const double *)((const char *)&rates[q] + offset);
    slopes_contract_on(slopes, &work->face.site, work->reaction, sums);
}

static int find_rates(const lagrangian *l, const term_set *terms, form_work *work, line_pair functions[2],
                      point_rates *rates)
{
    face_form *f = &work->face;
    face_state s;
    s.l = l;
    s.f = f;
    const bool has_goal = l->goal->kind->on_boundary && face_goal_applies(l->form, l->goal, work);
    for (int side = 0; side < f->side_count; side++)
        lagrangian_load(l, f->sides[side].cell, &functions[side]);
    for (int side = 0; has_goal && side < (f->boundary ? 1 : 2); side++)
        TRY(face_goal_weights(l->form, l->goal, work, side, s.weights[side]));
    face_form_trace(work, false, functions, s.u[0], s.u[1]);
    face_complete_fluxes(f, s.u[0], s.u[1]);
    face_form_trace(work, true, functions, s.z[0], s.z[1]);
    TRY(terms_sample(terms, PART_DATA, &f->site, work->data, &s.data));
    for (int q = 0; q < f->count; q++)
        rates[q] = (f->boundary ? boundary_rates : interface_rates)(&s, q, has_goal);
    if (!has_goal || !l->form->state.coefficients)
        return STATUS_OK;
    face_goal goal;
    TRY(face_goal_sample(l->form, l->goal, work, &goal));
    for (int q = 0; q < f->count; q++)
        rates[q].data += goal.on_data[q];
    return STATUS_OK;
}

int add_face_densities(const lagrangian *l, int face, form_work *work, double *sums)
{
    const dgmesh_mesh *mesh = l->form->space->mesh;
    const slope_table *table = &l->slopes;
    const term_set *terms = terms_of_face(l->form->problem, mesh, work->cell.index, face);
    const double share = goal_share_of_face(l->goal, mesh, work->cell.index, face);
    const formula_slopes *data = slopes_of(table, terms, PART_DATA),
                         *alpha = slopes_of(table, terms, PART_ROBIN),
                         *resistance = slopes_of(table, terms, PART_RESISTANCE),
                         *weight = share > 0 ? slopes_of(table, &l->goal->terms, PART_WEIGHT) : NULL;
    const bool has_flux = slopes_of(table, work->cell.terms, PART_DIFFUSION) ||
                          slopes_of(table, work->cell.terms, PART_VELOCITY);
    if (!(has_flux || data || alpha || resistance || weight))
        return STATUS_OK;
    line_pair functions[2];
    point_rates rates[MAX_FACE_POINTS];
    TRY(face_form_sample(l->form, face, work));
    TRY(find_rates(l, terms, work, functions, rates));
    add_scalar(data, work, rates, offsetof(point_rates, data), 1, sums);
    add_scalar(alpha, work, rates, offsetof(point_rates, alpha), 1, sums);
    add_scalar(resistance, work, rates, offsetof(point_rates, resistance), 1, sums);
    add_scalar(weight, work, rates, offsetof(point_rates, weight), share * l->goal->scale, sums);
    if (has_flux)
        add_flux_terms(l, work, rates, sums);
    return STATUS_OK;
}
