#include "dgmesh/estimate/curvature.h"

#include "common/memory.h"

#include <math.h>

/* The reconstruction has the size of the error only roughly, and here it is squared. */
static const double MARGIN = 2;

/* Where a term is undefined at u + e, it is taken nearer to u, and its remainder scaled up. */
static const double RETREAT = 0.25, NEAREST = 0.01;

typedef struct {
    const dg_form *form;
    const goal_functional *goal;
    const double *y;
    const dgmesh_field *error;
    double *remainders;
} survey;

/* What component i of a part multiplies in the Lagrangian. */
static double density_of(const coefficient *term, term_part part, int d, int i, const double *u,
                         const double *z)
{
    if (part == PART_DIFFUSION)
        return term->kind->rank == 2 ? -z[1 + i / d] * u[1 + i % d] : -dot3(z + 1, u + 1);
    return part == PART_VELOCITY   ? -z[0] * u[1 + i]
           : part == PART_REACTION ? -z[0] * u[0]
           : part == PART_SOURCE   ? z[0]
                                   : u[0];
}

typedef struct {
    const coefficient *term;
    term_part part;
    const sample_site *site;
    int first;
    state_batch at;
    const double *errors, *adjoints;
} stretch;

static int add_remainder(const stretch *s, const double *jets, double reach, double *sum)
{
    const int components = s->term->nonlinear->components, d = s->at.dimension;
    double states[JET_BATCH * STATE_SIZE], moved_jets[JET_BATCH * MAX_COMPONENTS * JET_SIZE];
    for (int i = 0; i < s->at.count * STATE_SIZE; i++)
        states[i] = s->at.states[i] + reach * s->errors[i];
    TRY(nonlinear_jets(s->term, &(state_batch){d, s->at.count, s->at.points, states, false}, moved_jets));
    for (int q = 0; q < s->at.count; q++) {
        const double *e = s->errors + q * STATE_SIZE, *z = s->adjoints + q * STATE_SIZE;
        for (int i = 0; i < components; i++) {
            const int at = (q * components + i) * JET_SIZE;
            const double linear = reach * jet_slope(jets + at, e);
            *sum += site_weight(s->site, s->first + q) / (reach * reach) *
                    ((moved_jets[at] - jets[at]) *
                         density_of(s->term, s->part, d, i, states + q * STATE_SIZE, z) -
                     linear * density_of(s->term, s->part, d, i, s->at.states + q * STATE_SIZE, z));
        }
    }
    return STATUS_OK;
}

static int add_part(const term_set *terms, term_part part, form_work *work, sample_site *site, double *sum)
{
    state_batch whole;
    TRY(site_batch(site, &whole));
    for (int first = 0; first < whole.count; first += JET_BATCH) {
        const stretch s = {terms_find(terms, part),
                           part,
                           site,
                           first,
                           batch_from(whole, first),
                           work->at_points[0] + first * STATE_SIZE,
                           work->at_points[1] + first * STATE_SIZE};
        double jets[JET_BATCH * MAX_COMPONENTS * JET_SIZE], reach = 1;
        TRY(nonlinear_jets(s.term, &s.at, jets));
        int status;
        while ((status = add_remainder(&s, jets, reach, sum)) == STATUS_SINGULAR && reach > NEAREST)
            reach *= RETREAT;
        TRY(status == STATUS_SINGULAR ? STATUS_OK : status);
    }
    return STATUS_OK;
}

static int add_cell(void *context, form_work *work)
{
    const survey *s = context;
    const form_cell *cell = &work->cell;
    const bool has_weight =
        terms_nonlinear(&s->goal->terms) && goal_has_cell(s->goal, s->form->space->mesh, cell->index);
    if (!has_weight && !terms_nonlinear(cell->terms))
        return STATUS_OK;
    sample_site *site;
    TRY(form_site_in_cell(s->form, work, cell->degree + 1, form_order(cell->degree, true), &site));
    site_evaluate(site, field_on_cell(s->error, cell->index), site->table->size, work->at_points[0]);
    site_evaluate(site, s->y + s->form->space->starts[cell->index],
                  space_cell_size(s->form->space, cell->index), work->at_points[1]);
    double of_equation = 0, of_goal = 0;
    for (unsigned rest = terms_nonlinear(cell->terms); rest; rest &= rest - 1)
        TRY(add_part(cell->terms, 1u << __builtin_ctz(rest), work, site, &of_equation));
    if (has_weight)
        TRY(add_part(&s->goal->terms, PART_WEIGHT, work, site, &of_goal));
    s->remainders[cell->index] = of_equation + s->goal->scale * of_goal;
    return STATUS_OK;
}

/* The remainders count as far as they do not cancel, and as if they were random beyond that. */
static void share_out(int32_t count, const double *remainders, hidden_share *shares)
{
    double sum = 0, size = 0, norm = 0;
    for (int32_t cell = 0; cell < count; cell++) {
        sum += remainders[cell];
        size += fabs(remainders[cell]);
        norm = hypot(norm, remainders[cell]);
    }
    for (int32_t cell = 0; size > 0 && cell < count; cell++)
        shares[cell].error += MARGIN * fmax(fabs(sum), norm) / size * fabs(remainders[cell]);
}

int curvature_add(const dg_form *form, const goal_functional *goal, const double *y,
                  const dgmesh_field *error, hidden_share *shares)
{
    if (!form->state.coefficients)
        return STATUS_OK;
    survey s = {form, goal, y, error, NULL};
    TRY(ALLOCATE(s.remainders, form->space->mesh->cell_count));
    const int status = form_visit_cells(form, add_cell, &s);
    if (status == STATUS_OK)
        share_out(form->space->mesh->cell_count, s.remainders, shares);
    free(s.remainders);
    return status;
}
