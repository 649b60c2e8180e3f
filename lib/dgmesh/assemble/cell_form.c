/* The terms of the form inside a cell, in the components of tables.h. */
#include "dgmesh/assemble/form.h"

#include "common/status.h"
#include "dgmesh/assemble/norm.h"

#include <string.h>

void cell_couplings(const cell_geometry *geometry, dgmesh_term kind, const double *diffusion,
                    const double *velocity, double reaction, double *couplings)
{
    const int d = geometry->dimension, n = d + 1;
    couplings[0] = geometry->volume * reaction;
    for (int b = 1; b <= d; b++) {
        const double *gradient = geometry->gradients[b];
        double flux[MAX_DIMENSION] = {0}, transport = 0;
        for (int i = 0; i < d; i++) {
            transport += velocity[i] * gradient[i];
            if (kind == DGMESH_DIFFUSION)
                flux[i] = diffusion[0] * gradient[i];
            else
                for (int j = 0; j < d; j++)
                    flux[i] += diffusion[i * d + j] * gradient[j];
        }
        couplings[b] = geometry->volume * transport;
        couplings[b * n] = 0;
        for (int a = 1; a <= b; a++)
            couplings[a * n + b] = couplings[b * n + a] =
                geometry->volume * dot3(geometry->gradients[a], flux);
    }
}

static int sample_coefficients(const dg_form *form, form_work *work)
{
    const form_cell *cell = &work->cell;
    const region_terms *terms = cell->terms;
    cell_form *volume = &work->volume;
    volume->is_constant =
        !terms->diffusion.function && !terms->velocity.function && !terms->reaction.function;
    volume->first_component = coefficient_is_zero(&terms->velocity) && coefficient_is_zero(&terms->reaction);

    /* The enriched form also looks for features that the matrix has missed. */
    const int order = !volume->is_constant && form->enrichment > 0
                          ? form_data_order(form, cell)
                          : form_order(cell->degree, !volume->is_constant);
    TRY(element_tables_get(form->tables, WHOLE_CELL, cell->degree + form->enrichment, order, &volume->table));
    sample_site site = {&cell->geometry, WHOLE_CELL, volume->table, work->points[0], false};
    TRY(coefficient_sample(&terms->diffusion, &site, work->diffusion, &volume->diffusion));
    TRY(coefficient_sample(&terms->velocity, &site, work->velocity, &volume->velocity));
    return coefficient_sample(&terms->reaction, &site, work->reaction, &volume->reaction);
}

int cell_form_sample(const dg_form *form, form_work *work)
{
    TRY(sample_coefficients(form, work));
    cell_form *volume = &work->volume;
    const cell_geometry *geometry = &work->cell.geometry;
    const int pairs = (geometry->dimension + 1) * (geometry->dimension + 1);
    const int count = volume->is_constant ? 1 : volume->table->count;
    for (int q = 0; q < count; q++) {
        double couplings[COUPLINGS] = {0};
        cell_couplings(geometry, work->cell.terms->diffusion.term, sample_at(volume->diffusion, q),
                       sample_at(volume->velocity, q), *sample_at(volume->reaction, q), couplings);
        const double weight = volume->is_constant ? 1 : volume->table->weights[q];
        for (int pair = 0; pair < pairs; pair++)
            volume->couplings[pair * count + q] = weight * couplings[pair];
    }
    if (form->norm)
        norm_replace_cell_form(form->norm, work);
    return STATUS_OK;
}

void cell_form_add_matrix(form_work *work, double *matrix)
{
    const cell_form *volume = &work->volume;
    const tabulation *table = volume->table;
    const int n = table->dimension + 1, count = table->count, stride = table->stride;
    if (volume->is_constant) {
        const int skipped = volume->first_component * (n + 1), area = table->size * stride;
        work->kernels->accumulate(area, 1, n * n - skipped, table->moments + skipped * area,
                                  volume->couplings + skipped, 1, matrix);
        return;
    }
    for (int a = volume->first_component; a < n; a++) {
        const int first = a > 0; /* no term has a derivative of v and the value of u */
        work->kernels->blend(stride, count, n - first, table->lines + first * count * stride,
                             volume->couplings + (a * n + first) * count, work->weighted_lines);
        work->kernels->accumulate(stride, table->size, count, table->lines + a * count * stride,
                                  work->weighted_lines, stride, matrix);
    }
}

/* Subtract the form applied to `solution`. The two steps through the couplings select it or its transpose. */
static void subtract_applied(form_work *work, int test_step, int trial_step, const double *solution,
                             double *residual)
{
    const cell_form *volume = &work->volume;
    const tabulation *table = volume->table;
    const int n = table->dimension + 1, first = volume->first_component, count = table->count;
    const int length = dense_stride(basis_size(table->dimension, work->cell.degree));
    const double *lines = table->lines + first * count * table->stride;
    double *restrict components = work->at_points[0], *restrict factors = work->at_points[1];

    work->kernels->dots(table->stride, (n - first) * count, length, lines, solution,
                        components + first * count);
    memset(factors, 0, sizeof *factors * n * count);
    for (int a = first; a < n; a++)
        for (int b = first; b < n; b++) {
            const int pair = a * test_step + b * trial_step;
            const double scale = volume->is_constant ? volume->couplings[pair] : 1;
            const double *weights = volume->is_constant ? table->weights : volume->couplings + pair * count;
            for (int q = 0; q < count; q++)
                factors[a * count + q] -= scale * weights[q] * components[b * count + q];
        }
    work->kernels->accumulate(table->stride, 1, (n - first) * count, lines, factors + first * count, 1,
                              residual);
}

void cell_form_subtract(form_work *work, const line_pair *solution, line_pair *residuals)
{
    const int n = work->cell.geometry.dimension + 1;
    subtract_applied(work, n, 1, solution->primal, residuals->primal);
    subtract_applied(work, 1, n, solution->dual, residuals->dual);
}
