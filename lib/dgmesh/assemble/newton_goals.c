#include "dgmesh/assemble/newton_goals.h"

#include "common/status.h"
#include "dgmesh/assemble/newton_terms.h"

/* The jets of a nonlinear part at the points of a site. */
static int sample_jets(const term_set *terms, term_part part, sample_site *site, double *jets)
{
    const coefficient *term = terms_find(terms, part);
    state_batch whole;
    TRY(site_batch(site, &whole));
    for (int first = 0; first < whole.count; first += JET_BATCH) {
        const state_batch at = batch_from(whole, first);
        TRY(nonlinear_jets(term, &at, jets + first * term->nonlinear->components * JET_SIZE));
    }
    return STATUS_OK;
}

/* density times the jet's change from `state`: add the factors of u and of its gradient, return the constant.
 */
static double add_change(double density, const double *jet, const double *state, double *value,
                         double *vector)
{
    *value += density * jet[1];
    for (int k = 0; k < MAX_DIMENSION; k++)
        vector[k] += density * jet[2 + k];
    return -density * jet_slope(jet, state);
}

int cell_add_nonlinear_goal(const dg_form *form, const goal_functional *goal, form_work *work, double *line,
                            double *offset)
{
    sample_site *site;
    TRY(form_site_in_cell(form, work, work->cell.degree + form->enrichment,
                          form_nonlinear_order(form, &work->cell, &goal->terms), &site));
    const tabulation *table = site->table;
    double *jets = work->diffusion, *values = work->at_points[0], *vectors = work->at_points[1];
    TRY(sample_jets(&goal->terms, PART_WEIGHT, site, jets));
    memset(vectors, 0, sizeof *vectors * MAX_DIMENSION * table->count);
    for (int q = 0; q < table->count; q++) {
        const double measure = goal->scale * site_weight(site, q),
                     *state = site_states(site) + q * STATE_SIZE;
        values[q] = measure * jets[q * JET_SIZE];
        *offset += add_change(measure * state[0], jets + q * JET_SIZE, state, &values[q],
                              vectors + q * MAX_DIMENSION);
    }
    work->kernels->accumulate(table->stride, 1, table->count, table->lines, values, 1, line);
    if (goal->terms.on_gradient)
        site_add_gradients(work, site, vectors, line);
    return STATUS_OK;
}

int point_weight_jet(const goal_functional *goal, int dimension, const double *point, const double *state,
                     double *jet)
{
    if (terms_nonlinear(&goal->terms))
        return nonlinear_jets(terms_find(&goal->terms, PART_WEIGHT),
                              &(state_batch){dimension, 1, point, state, false}, jet);
    samples weight;
    memset(jet, 0, sizeof *jet * JET_SIZE);
    TRY(terms_evaluate(&goal->terms, PART_WEIGHT, dimension, 1, point, jet, &weight));
    jet[0] = *weight.values;
    return STATUS_OK;
}

/* ---- Faces */

typedef struct {
    const dg_form *form;
    const goal_functional *goal;
    double traces[2][2 * MAX_FACE_POINTS]; /* of the state, from each side */
    double data[MAX_FACE_POINTS];
} face_state;

static int load_face_state(face_state *s, form_work *work)
{
    face_form *f = &work->face;
    const dg_space *space = s->form->space;
    line_pair lines[2];
    for (int side = 0; side < f->side_count; side++)
        line_pair_load(space, f->sides[side].cell, s->form->state.coefficients, s->form->state.coefficients,
                       &lines[side]);
    face_form_trace(work, false, lines, s->traces[0], s->traces[1]);
    face_complete_fluxes(f, s->traces[0], s->traces[1]);
    samples data;
    TRY(terms_sample(terms_of_face(s->form->problem, space->mesh, work->cell.index, f->site.face), PART_DATA,
                     &f->site, work->data, &data));
    for (int q = 0; q < f->count; q++)
        s->data[q] = f->boundary && is_floating(f->boundary) ? s->traces[1][q] : *sample_at(data, q);
    return STATUS_OK;
}

/* Of one side at the state, for the weight 1, and for the outflow 1 if `is_per_outflow`. */
static double density_of(const face_state *s, const face_form *f, int side, int q, bool is_per_outflow)
{
    const double *near = s->traces[0], *far = s->traces[1];
    if (f->boundary) {
        boundary_point point = boundary_point_of(f, q, s->data[q]);
        point.outflow = is_per_outflow ? 1 : point.outflow;
        const goal_factors of = s->goal->kind->on_boundary(&point, 1);
        return of.value * near[q] + of.flux * near[f->count + q] + of.offset;
    }
    interface_point point = interface_point_of(f, side, q, s->data[q]);
    point.outflow = is_per_outflow ? 1 : point.outflow;
    const interface_factors of = s->goal->kind->on_interface(&point, 1);
    const double jump = near[q] - far[q];
    const double flux = (f->sides[0].average[q] * near[f->count + q] +
                         f->sides[1].average[q] * far[f->count + q] - f->penalty[q] * jump) /
                        f->weights[q];
    return (of.trace + of.upwind) * far[q] +
           (of.trace * face_share(f, q) + of.upwind * face_upwind_share(f, q)) * jump +
           of.flux * (side == 0 ? flux : -flux) + of.offset;
}

/* The state of a face is the scheme's trace, so a change of u goes to where that trace comes from. */
static void add_to_face(const face_form *f, int side, int q, double density, const double *jet,
                        const double *state, face_goal *sampled)
{
    double value = 0;
    const double constant = add_change(density, jet, state, &value, sampled->vectors[q]);
    const face_side *own = &f->sides[0];
    sampled->offset += side == 0 ? constant : 0;
    if (!f->boundary || !holds_value(f->boundary) || (own->normal_diffusion[q] == 0 && own->inflow[q] == 0)) {
        sampled->factors[q] += f->boundary ? value : value * face_share(f, q);
        sampled->traces[q] += value;
    } else if (is_floating(f->boundary)) {
        sampled->on_conductor += value;
    } else {
        sampled->offset += value * state[0];
        sampled->on_data[q] += value;
    }
}

static int add_side(const face_state *s, form_work *work, int side, face_goal *sampled)
{
    face_form *f = &work->face;
    sample_site *site = side == 0 ? &f->site : &f->other_site;
    const term_set *terms = (side == 0 ? &work->cell : &work->neighbor)->terms;
    const double share =
        s->goal->scale * goal_share_of_face(s->goal, s->form->space->mesh, f->sides[side].cell, site->face);
    const int d = site->table->dimension;
    double *jets = work->diffusion, *weights = work->at_points[0];
    if (share > 0 && terms_nonlinear(&s->goal->terms)) {
        TRY(sample_jets(&s->goal->terms, PART_WEIGHT, site, jets));
        for (int q = 0; q < f->count; q++)
            add_to_face(f, side, q, share * density_of(s, f, side, q, false), jets + q * JET_SIZE,
                        site_states(site) + q * STATE_SIZE, sampled);
    }
    if (share == 0 || !s->goal->kind->is_carried || !(terms_nonlinear(terms) & PART_VELOCITY))
        return STATUS_OK;
    TRY(face_goal_weights(s->form, s->goal, work, side, weights));
    TRY(sample_jets(terms, PART_VELOCITY, site, jets));
    for (int q = 0; q < f->count; q++) {
        double jet[JET_SIZE] = {0};
        for (int i = 0; i < 2 * d; i++)
            jet[i % 2] += jets[(q * d + i / 2) * JET_SIZE + i % 2] * site_frame(site, q)->normal[i / 2];
        const double density = weights[q] * density_of(s, f, side, q, true);
        add_to_face(f, side, q, density, jet, site_states(site) + q * STATE_SIZE, sampled);
        /* The form has the velocity of the side's own value. */
        sampled->offset += side == 0 ? density * (jet[0] - f->sides[0].outflow[q]) : 0;
    }
    return STATUS_OK;
}

/* A flux through a natural boundary is what its condition says. */
static int add_oblique_flux(const face_state *s, form_work *work, face_goal *sampled)
{
    face_form *f = &work->face;
    double *weights = work->at_points[0];
    TRY(face_goal_weights(s->form, s->goal, work, 0, weights));
    for (int q = 0; q < f->count; q++) {
        const double jet[JET_SIZE] = {0, 0, f->oblique[q][0], f->oblique[q][1], f->oblique[q][2]};
        add_to_face(f, 0, q, weights[q], jet, site_states(&f->site) + q * STATE_SIZE, sampled);
    }
    return STATUS_OK;
}

int face_goal_linearise(const dg_form *form, const goal_functional *goal, form_work *work, face_goal *sampled)
{
    face_form *f = &work->face;
    face_state s;
    s.form = form;
    s.goal = goal;
    sampled->has_vectors = goal->terms.on_gradient || face_is_oblique(f);
    memset(sampled->vectors, 0, sizeof *sampled->vectors * f->count);
    memset(sampled->on_data, 0, sizeof *sampled->on_data * f->count);
    TRY(load_face_state(&s, work));
    for (int side = 0; side < (f->boundary ? 1 : 2); side++)
        TRY(add_side(&s, work, side, sampled));
    return face_is_oblique(f) && goal->kind->fixes_adjoint ? add_oblique_flux(&s, work, sampled) : STATUS_OK;
}

int face_goal_of_gradient(const dg_form *form, const goal_functional *goal, form_work *work,
                          face_goal *sampled)
{
    face_form *f = &work->face;
    double *jets = work->diffusion;
    memset(sampled->factors, 0, sizeof(double) * 2 * f->count);
    memset(sampled->traces, 0, sizeof(double) * f->count);
    for (int side = 0; side < (f->boundary ? 1 : 2); side++) {
        sample_site *site = side == 0 ? &f->site : &f->other_site;
        if (!goal_has_cell(goal, form->space->mesh, f->sides[side].cell))
            continue;
        TRY(sample_jets(&goal->terms, PART_WEIGHT, site, jets));
        for (int q = 0; q < f->count; q++) {
            const double out = goal->scale * site_states(site)[q * STATE_SIZE] *
                               dot3(jets + q * JET_SIZE + 2, site_frame(site, q)->normal);
            sampled->factors[q] -= f->sides[side].average[q] * (side == 0 ? out : -out);
            sampled->traces[q] += f->weights[q] * out;
        }
    }
    samples data = {&(double){1}, 0};
    if (f->boundary && is_dirichlet(f->boundary))
        TRY(terms_sample(f->boundary, PART_DATA, &f->site, work->data, &data));
    for (int q = 0; q < f->count; q++)
        if (f->inner)
            sampled->factors[f->count + q] =
                face_compliance(f, q) * f->sides[0].average[q] * sampled->factors[q];
        else if (f->boundary)
            *(is_floating(f->boundary) ? &sampled->on_conductor : &sampled->offset) -=
                sampled->factors[q] * *sample_at(data, q);
    return STATUS_OK;
}
