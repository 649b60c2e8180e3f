/* The terms of the form inside a cell, in the components of tables.h. */
#include "dgmesh/assemble/form.h"

#include "common/status.h"
#include "dgmesh/assemble/newton_terms.h"
#include "dgmesh/assemble/norm.h"

#include <string.h>

void cell_couplings(const point_operator *op, const point_frame *frame, double *couplings)
{
    const int d = op->dimension, n = d + 1;
    couplings[0] = frame->volume * op->reaction;
    for (int b = 1; b <= d; b++) {
        const double *gradient = frame->gradients[b];
        double flux[MAX_DIMENSION] = {0}, transport = 0;
        apply_diffusion(op, gradient, flux);
        for (int i = 0; i < d; i++)
            transport += op->velocity[i] * gradient[i];
        couplings[b] = frame->volume * transport;
        couplings[b * n] = 0;
        for (int a = 1; a <= b; a++)
            couplings[a * n + b] = couplings[b * n + a] = frame->volume * dot3(frame->gradients[a], flux);
    }
}

static int sample_terms(const dg_form *form, form_work *work)
{
    const form_cell *cell = &work->cell;
    cell_form *volume = &work->volume;
    sample_site *site = &volume->site;

    /* The enriched form also looks for features that the matrix has missed. */
    const bool varies = terms_vary(cell->terms, PARTS_OF_OPERATOR);
    const int order = cell->terms->linearised           ? form_nonlinear_order(form, cell, cell->terms)
                      : varies && form->enrichment == 0 ? form_order(cell->degree, true)
                                                        : form_cell_order(form, cell, varies);
    TRY(form_place(form, cell, WHOLE_CELL, cell->degree + form->enrichment, order, site));
    volume->table = site->table;
    volume->is_constant = !varies && site->is_affine;
    volume->first_component = terms_vanish(cell->terms, PART_VELOCITY | PART_REACTION);
    TRY(terms_sample(cell->terms, PART_DIFFUSION, site, work->diffusion, &volume->diffusion));
    TRY(terms_sample(cell->terms, PART_VELOCITY, site, work->velocity, &volume->velocity));
    return terms_sample(cell->terms, PART_REACTION, site, work->reaction, &volume->reaction);
}

int cell_form_sample(const dg_form *form, form_work *work)
{
    TRY(sample_terms(form, work));
    cell_form *volume = &work->volume;
    const int d = work->cell.geometry.dimension, pairs = (d + 1) * (d + 1);
    const int count = volume->is_constant ? 1 : volume->table->count;
    for (int q = 0; q < count; q++) {
        const point_operator op = {d, has_tensor_diffusion(work->cell.terms), sample_at(volume->diffusion, q),
                                   sample_at(volume->velocity, q), *sample_at(volume->reaction, q)};
        double couplings[COUPLINGS] = {0};
        cell_couplings(&op, site_frame(&volume->site, q), couplings);
        const double weight = volume->is_constant ? 1 : volume->table->weights[q];
        for (int pair = 0; pair < pairs; pair++)
            volume->couplings[pair * count + q] = weight * couplings[pair];
    }
    if (form->norm)
        norm_replace_cell_form(form->norm, work);
    return work->cell.terms->linearised & PART_FLUX_REST ? cell_add_flux_rest(work) : STATUS_OK;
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
        /* Only a drift has a derivative of v and the value of u. */
        const int first = a > 0 && !(work->cell.terms->linearised & PART_FLUX_REST);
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

void cell_form_subtract_dual(form_work *work, const line_pair *solution, line_pair *residuals)
{
    subtract_applied(work, 1, work->cell.geometry.dimension + 1, solution->dual, residuals->dual);
}

void cell_form_subtract(form_work *work, const line_pair *solution, line_pair *residuals)
{
    subtract_applied(work, work->cell.geometry.dimension + 1, 1, solution->primal, residuals->primal);
    cell_form_subtract_dual(work, solution, residuals);
}
