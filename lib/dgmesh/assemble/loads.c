/*
 * The right-hand side l(v) and the goal J(u).
 *
 * Goals on the boundary take the form for which the scheme is adjoint consistent; any other halves the order
 * of convergence. Wherever the boundary condition gives the trace or the flux, the data replaces it, and on a
 * Dirichlet face the flux is the scheme's own: -F(u) + (sigma + max(b.n, 0)) (u - g).
 */
#include "dgmesh/assemble/form.h"

#include "common/status.h"

static int add_cell_integral(const dg_form *form, form_work *work, const coefficient *density, double scale,
                             double *load)
{
    const form_cell *cell = &work->cell;
    scale *= cell->geometry.volume;
    if (!density->function) {
        load[0] += scale * density->constant[0]; /* the other basis functions have mean zero */
        return STATUS_OK;
    }
    sample_site site = {&cell->geometry, WHOLE_CELL, NULL, work->points[0], false};
    TRY(element_tables_get(form->tables, WHOLE_CELL, cell->degree + form->enrichment,
                           form_data_order(form, cell), &site.table));
    samples values;
    TRY(coefficient_sample(density, &site, work->data, &values));
    for (int q = 0; q < site.table->count; q++)
        work->data[q] *= scale * site.table->weights[q];
    work->kernels->accumulate(site.table->stride, 1, site.table->count, site.table->lines, work->data, 1,
                              load);
    return STATUS_OK;
}

int cell_add_loads(const dg_form *form, form_work *work, line_pair *loads)
{
    const dgmesh_problem *problem = form->problem;
    TRY(add_cell_integral(form, work, &work->cell.terms->source, 1, loads->primal));
    if (work->cell.terms->in_goal)
        TRY(add_cell_integral(form, work, &problem->goal_weight, problem->goal_scale, loads->dual));
    return STATUS_OK;
}

/* Point q's part of the goal, for the weight w and the boundary data g there. */
static void add_goal_point(const face_form *f, dgmesh_goal kind, int q, double w, double g, face_goal *goal)
{
    const face_side *side = &f->sides[0];
    double *value = &goal->factors[q], *flux = &goal->factors[f->count + q];
    const bool diffuses = side->normal_diffusion[q] > 0;
    *value = *flux = 0;
    if (kind != DGMESH_GOAL_FLUX) {
        const double density = w * f->weights[q] * (kind == DGMESH_GOAL_OUTFLOW ? side->outflow[q] : 1);
        if (is_dirichlet(f->boundary) && (diffuses || side->inflow[q] > 0))
            goal->offset += density * g;
        else
            *value = density;
    } else if (!is_dirichlet(f->boundary)) {
        *value = w * f->penalty[q];
        goal->offset -= w * f->weights[q] * g;
    } else if (diffuses) {
        *flux = -w * f->weights[q];
        *value = w * (f->penalty[q] + f->weights[q] * side->outflow[q] + side->inflow[q]);
        goal->offset -= *value * g;
    }
}

int face_goal_sample(const dg_form *form, form_work *work, face_goal *goal)
{
    const dgmesh_problem *problem = form->problem;
    face_form *f = &work->face;
    samples data, weight;
    TRY(coefficient_sample(&f->boundary->data, &f->site, work->data, &data));
    TRY(coefficient_sample(&problem->goal_weight, &f->site, work->at_points[0], &weight));
    goal->offset = 0;
    for (int q = 0; q < f->count; q++)
        add_goal_point(f, problem->goal, q, problem->goal_scale * *sample_at(weight, q), *sample_at(data, q),
                       goal);
    return STATUS_OK;
}

int boundary_add_loads(const dg_form *form, form_work *work, line_pair *loads, double *offset)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    samples data;
    TRY(coefficient_sample(&f->boundary->data, &f->site, work->data, &data));
    double *factors = work->at_points[0];
    for (int q = 0; q < f->count; q++) {
        const double g = *sample_at(data, q);
        factors[q] = g * (is_dirichlet(f->boundary) ? f->penalty[q] + side->inflow[q] : f->weights[q]);
        factors[f->count + q] = g * f->symmetry * side->average[q];
    }
    work->kernels->accumulate(side->table->stride, 1, 2 * f->count, side->traces, factors, 1, loads->primal);

    if (f->boundary->in_goal) {
        face_goal goal;
        TRY(face_goal_sample(form, work, &goal));
        work->kernels->accumulate(side->table->stride, 1, 2 * f->count, side->traces, goal.factors, 1,
                                  loads->dual);
        *offset += goal.offset;
    }
    return STATUS_OK;
}
