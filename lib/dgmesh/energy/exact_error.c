/*
 * Only the values of the exact solution are given, so on each cell the error is projected on polynomials of
 * at least two more degrees, which are differentiated in its place.
 */
#include "dgmesh/energy/residual.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    const dg_form *form;
    const dgmesh_field *solution;
    double *squares;
} comparison;

/* It raises work->cell.degree to that of the line. */
static int project_error(const comparison *c, form_work *work, double *error)
{
    form_cell *cell = &work->cell;
    const int order = form_data_order(c->form, cell),
              highest = basis_max_degree(cell->geometry.dimension) + 1;
    const int own_size = space_cell_size(c->solution->space, cell->index);
    cell->degree = order - 1 < highest ? order - 1 : highest;
    sample_site *site = &work->data_site;
    TRY(form_place(c->form, cell, WHOLE_CELL, cell->degree, order, site));
    const tabulation *table = site->table;
    samples exact;
    TRY(terms_sample(cell->terms, PART_EXACT, site, work->data, &exact));

    double *values = work->at_points[0];
    field_load_line(c->solution, cell->index, error);
    work->kernels->dots(table->stride, table->count, dense_stride(own_size), table->lines, error, values);
    for (int q = 0; q < table->count; q++)
        values[q] = table->weights[q] * (*sample_at(exact, q) - values[q]);
    memset(error, 0, sizeof *error * table->stride);
    work->kernels->accumulate(table->stride, 1, table->count, table->lines, values, 1, error);
    return STATUS_OK;
}

static int add_robin_energy(const dg_form *form, int face, form_work *work, const double *error,
                            double *square)
{
    TRY(face_form_sample(form, face, work));
    face_form *f = &work->face;
    face_form_keep_robin(f);
    const int stride = f->sides[0].table->stride;
    double *values = work->at_points[0];
    work->kernels->dots(stride, f->count, stride, f->sides[0].traces, error, values);
    for (int q = 0; q < f->count; q++)
        *square += f->penalty[q] * values[q] * values[q];
    return STATUS_OK;
}

static int compare_cell(void *context, form_work *work)
{
    const comparison *c = context;
    const dgmesh_mesh *mesh = c->form->space->mesh;
    const int32_t cell = work->cell.index;
    line_pair error, applied;
    TRY(project_error(c, work, error.primal));
    TRY(cell_form_sample(c->form, work));
    const int stride = work->volume.table->stride;
    memset(error.dual, 0, sizeof(double) * stride);
    line_pair_clear(&applied, stride);
    cell_form_subtract(work, &error, &applied);
    for (int i = 0; i < stride; i++)
        c->squares[cell] -= error.primal[i] * applied.primal[i];
    for (int face = 0; face <= mesh->dimension; face++)
        if (!terms_vanish(terms_of_face(c->form->problem, mesh, cell, face), PART_ROBIN))
            TRY(add_robin_energy(c->form, face, work, error.primal, &c->squares[cell]));
    return STATUS_OK;
}

int exact_energy_error(const dg_form *form, const dgmesh_field *solution, double *error)
{
    comparison c = {form, solution, NULL};
    const int32_t cell_count = form->space->mesh->cell_count;
    TRY(ALLOCATE(c.squares, cell_count));
    const int status = form_visit_cells(form, compare_cell, &c);
    double sum = 0;
    for (int32_t cell = 0; cell < cell_count; cell++)
        sum += c.squares[cell];
    free(c.squares);
    *error = sqrt(fabs(sum));
    return status;
}
