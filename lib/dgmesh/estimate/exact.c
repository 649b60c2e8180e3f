#include "dgmesh/estimate/exact.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    dg_form form;
    const dgmesh_field *solution;
    exact_figures *shares; /* with the error squared */
} comparison;

static int compare_inside(const comparison *c, form_work *work, exact_figures *share)
{
    const form_cell *cell = &work->cell;
    const dgmesh_problem *problem = c->form.problem;
    sample_site site = {&cell->geometry, WHOLE_CELL, NULL, work->points[0], false};
    TRY(element_tables_get(c->form.tables, WHOLE_CELL, cell->degree, form_data_order(&c->form, cell),
                           &site.table));
    const tabulation *table = site.table;

    _Alignas(64) double coefficients[MAX_BASIS_SIZE];
    field_load_line(c->solution, cell->index, coefficients);
    double *computed = work->at_points[0];
    work->kernels->dots(table->stride, table->count, table->stride, table->lines, coefficients, computed);

    samples exact, weight = {&(double){0}, 0};
    TRY(coefficient_sample(&cell->terms->exact, &site, work->data, &exact));
    if (cell->terms->in_goal)
        TRY(coefficient_sample(&problem->goal_weight, &site, work->at_points[1], &weight));
    for (int q = 0; q < table->count; q++) {
        const double u = *sample_at(exact, q), measure = cell->geometry.volume * table->weights[q];
        share->l2_error += measure * (u - computed[q]) * (u - computed[q]);
        share->goal += measure * problem->goal_scale * *sample_at(weight, q) * u;
    }
    return STATUS_OK;
}

static int add_face_goal(const comparison *c, form_work *work, exact_figures *share)
{
    face_form *f = &work->face;
    face_goal goal;
    samples exact;
    TRY(face_goal_sample(&c->form, work, &goal));
    TRY(coefficient_sample(&work->cell.terms->exact, &f->site, work->data, &exact));
    share->goal += goal.offset;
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
    for (int face = 0; face <= mesh->dimension; face++) {
        const bool on_boundary = mesh->neighbors[(int64_t)cell * (mesh->dimension + 1) + face] == NO_NEIGHBOR;
        if (on_boundary && terms_of_face(c->form.problem, mesh, cell, face)->in_goal) {
            TRY(face_form_sample(&c->form, face, work));
            TRY(add_face_goal(c, work, &c->shares[cell]));
        }
    }
    return STATUS_OK;
}

int compare_with_exact(const dg_form *form, const dgmesh_field *solution, exact_figures *figures)
{
    comparison c = {*form, solution, NULL};
    c.form.space = solution->space;
    c.form.enrichment = 1; /* for its finer rules */
    const int32_t cell_count = solution->space->mesh->cell_count;
    TRY(ALLOCATE(c.shares, cell_count));
    const int status = form_visit_cells(&c.form, compare_cell, &c);
    long double goal = 0, square = 0;
    for (int32_t cell = 0; cell < cell_count; cell++) {
        goal += c.shares[cell].goal;
        square += c.shares[cell].l2_error;
    }
    *figures = (exact_figures){form->problem->has_goal ? (double)goal : NAN, sqrt((double)square)};
    free(c.shares);
    return status;
}
