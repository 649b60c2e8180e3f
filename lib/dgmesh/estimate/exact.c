#include "dgmesh/estimate/exact.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    dg_form form;
    const dgmesh_field *solution;
    const goal_functional *goal; /* or NULL */
    exact_figures *shares;       /* with the error squared */
} comparison;

static int compare_inside(const comparison *c, form_work *work, exact_figures *share)
{
    const form_cell *cell = &work->cell;
    sample_site *site = &work->data_site;
    TRY(form_place(&c->form, cell, WHOLE_CELL, cell->degree, form_data_order(&c->form, cell), site));
    const tabulation *table = site->table;

    _Alignas(64) double coefficients[MAX_BASIS_SIZE];
    field_load_line(c->solution, cell->index, coefficients);
    double *computed = work->at_points[0];
    work->kernels->dots(table->stride, table->count, table->stride, table->lines, coefficients, computed);

    samples exact, weight = {&(double){0}, 0};
    TRY(terms_sample(cell->terms, PART_EXACT, site, work->data, &exact));
    const bool in_goal = c->goal && goal_has_cell(c->goal, c->form.space->mesh, cell->index);
    if (in_goal)
        TRY(terms_sample(&c->goal->terms, PART_WEIGHT, site, work->at_points[1], &weight));
    const double scale = in_goal ? c->goal->scale : 0;
    for (int q = 0; q < table->count; q++) {
        const double u = *sample_at(exact, q), measure = site_weight(site, q);
        share->l2_error += measure * (u - computed[q]) * (u - computed[q]);
        share->goal += measure * scale * *sample_at(weight, q) * u;
    }
    return STATUS_OK;
}

static int add_face_goal(const comparison *c, form_work *work, exact_figures *share)
{
    face_form *f = &work->face;
    face_goal goal;
    samples exact;
    TRY(face_goal_sample(&c->form, c->goal, work, &goal));
    TRY(terms_sample(work->cell.terms, PART_EXACT, &f->site, work->data, &exact));
    share->goal += goal.offset + goal.on_conductor * *sample_at(exact, 0);
    for (int q = 0; q < f->count; q++)
        share->goal += goal.factors[f->count + q] != 0 ? NAN : goal.factors[q] * *sample_at(exact, q);
    return STATUS_OK;
}

static int compare_cell(void *context, form_work *work)
{
    const comparison *c = context;
    const dgmesh_mesh *mesh = c->form.space->mesh;
    const int32_t cell = work->cell.index;
    TRY(compare_inside(c, work, &c->shares[cell]));
    for (int face = 0; c->goal && face <= mesh->dimension; face++)
        if (goal_applies_to_face(c->form.space, c->goal, cell, face)) {
            TRY(face_form_sample(&c->form, face, work));
            TRY(add_face_goal(c, work, &c->shares[cell]));
        }
    return STATUS_OK;
}

static int value_at_point(const dgmesh_problem *problem, const goal_functional *goal, double *value)
{
    const double *point = terms_constant(&goal->terms, DGMESH_GOAL_POSITION);
    const int d = problem->mesh->dimension;
    double storage[2];
    samples exact, weight;
    TRY(terms_evaluate(terms_of_cell(problem, problem->mesh, goal->point.cell), PART_EXACT, d, 1, point,
                       storage, &exact));
    TRY(terms_evaluate(&goal->terms, PART_WEIGHT, d, 1, point, storage + 1, &weight));
    *value = goal->terms.given & PART_DIRECTION ? NAN : *weight.values * *exact.values;
    return STATUS_OK;
}

int compare_with_exact(const dg_form *form, const goal_functional *goal, const dgmesh_field *solution,
                       exact_figures *figures)
{
    comparison c = {*form, solution, goal, NULL};
    c.form.space = solution->space;
    c.form.enrichment = 1; /* for its finer rules */
    const int32_t cell_count = solution->space->mesh->cell_count;
    TRY(ALLOCATE(c.shares, cell_count));
    const int status = form_visit_cells(&c.form, compare_cell, &c);
    long double sum = 0, square = 0;
    for (int32_t cell = 0; cell < cell_count; cell++) {
        sum += c.shares[cell].goal;
        square += c.shares[cell].l2_error;
    }
    *figures = (exact_figures){c.goal ? (double)sum : NAN, sqrt((double)square)};
    free(c.shares);
    TRY(status);
    return goal && goal->kind->is_at_point ? value_at_point(form->problem, goal, &figures->goal) : STATUS_OK;
}
