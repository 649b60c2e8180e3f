#include "dgmesh/assemble/newton_terms.h"

#include "common/status.h"

#include <math.h>

/* factors[m * count + q] = vector.grad of the barycentric coordinate m + 1 */
static void along_edges(const sample_site *site, int q, const double *vector, double *factors)
{
    for (int m = 0; m < site->table->dimension; m++)
        factors[m * site->table->count + q] = dot3(vector, site_frame(site, q)->gradients[m + 1]);
}

void site_add_gradients(form_work *work, const sample_site *site, const double *vectors, double *line)
{
    const tabulation *table = site->table;
    double *factors = work->at_points[3];
    for (int q = 0; q < table->count; q++)
        along_edges(site, q, vectors + q * MAX_DIMENSION, factors);
    work->kernels->accumulate(table->stride, 1, table->dimension * table->count,
                              table->lines + table->count * table->stride, factors, 1, line);
}

int cell_add_flux_rest(form_work *work)
{
    cell_form *volume = &work->volume;
    const int n = volume->table->dimension + 1, count = volume->table->count;
    samples unused;
    TRY(terms_sample(work->cell.terms, PART_FLUX_REST, &volume->site, (double *)volume->rests, &unused));
    volume->first_component = 0;
    for (int q = 0; q < count; q++) {
        const point_frame *frame = site_frame(&volume->site, q);
        const double weight = site_weight(&volume->site, q);
        for (int a = 1; a < n; a++) {
            double turned[MAX_DIMENSION];
            cross_product(frame->gradients[a], volume->rests[q].twist, turned);
            volume->couplings[a * n * count + q] = weight * dot3(frame->gradients[a], volume->rests[q].drift);
            for (int b = 1; b < n; b++)
                volume->couplings[(a * n + b) * count + q] += weight * dot3(turned, frame->gradients[b]);
        }
    }
    return STATUS_OK;
}

void cell_add_flux_offset(form_work *work, double *line)
{
    const cell_form *volume = &work->volume;
    double *vectors = work->at_points[0];
    for (int q = 0; q < volume->table->count; q++)
        for (int k = 0; k < MAX_DIMENSION; k++)
            vectors[q * MAX_DIMENSION + k] = -site_weight(&volume->site, q) * volume->rests[q].offset[k];
    site_add_gradients(work, &volume->site, vectors, line);
}

int side_add_flux_rest(form_work *work, int s, const double *normals)
{
    face_side *side = &work->face.sides[s];
    sample_site *site = s == 0 ? &work->face.site : &work->face.other_site;
    const tabulation *table = side->table;
    const int count = table->count, stride = table->stride;
    const flux_rest *rests = work->face.rests;
    samples unused;
    TRY(terms_sample((s == 0 ? &work->cell : &work->neighbor)->terms, PART_FLUX_REST, site,
                     (double *)work->face.rests, &unused));
    double *factors = work->at_points[0];
    for (int q = 0; q < count; q++) {
        const double *normal = normals + q * MAX_DIMENSION;
        double turned[MAX_DIMENSION];
        cross_product(normal, rests[q].twist, turned);
        along_edges(site, q, turned, factors);
        side->drift[q] = dot3(normal, rests[q].drift);
        side->flux_offset[q] = dot3(normal, rests[q].offset);
        side->normal_diffusion[q] = fmax(side->normal_diffusion[q], rests[q].secant);
    }
    double *twisted = work->weighted_lines, *trial = side->traces + count * stride;
    work->kernels->blend(stride, count, table->dimension, table->lines + count * stride, factors, twisted);
    side->tests = memcpy(side->own_tests, side->traces, sizeof(double) * count * stride);
    for (int q = 0; q < count; q++)
        for (int i = q * stride; i < (q + 1) * stride; i++) {
            side->own_tests[count * stride + i] = trial[i] - twisted[i];
            trial[i] += twisted[i] + side->drift[q] * side->traces[i];
        }
    return STATUS_OK;
}

void face_damp_drift(face_form *f)
{
    for (const face_side *side = f->sides; side < f->sides + f->side_count; side++)
        for (int q = 0; side_has_flux_rest(side) && q < f->count; q++)
            f->penalty[q] += side->average[q] * fabs(side->drift[q]);
}

void face_add_flux_offset(form_work *work, double *line)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0];
    double *factors = work->at_points[0];
    for (int q = 0; q < f->count; q++) {
        factors[q] = 0;
        for (const face_side *side = own; side < own + f->side_count; side++)
            factors[q] += side_has_flux_rest(side) ? side->average[q] * side->flux_offset[q] : 0;
        factors[f->count + q] =
            f->inner ? -f->symmetry * face_compliance(f, q) * own->average[q] * factors[q] : 0;
    }
    work->kernels->accumulate(own->table->stride, 1, 2 * f->count, own->tests, factors, 1, line);
}

void face_complete_fluxes(const face_form *f, double *near, double *far)
{
    for (int s = 0; s < f->side_count; s++) {
        double *traces = s == 0 ? near : far;
        for (int q = 0; traces && side_has_flux_rest(&f->sides[s]) && q < f->count; q++)
            traces[f->count + q] += f->sides[s].flux_offset[q];
    }
}

int face_settle_state(const dg_form *form, form_work *work)
{
    face_form *f = &work->face;
    if (f->inner && f->inner->given & PART_RESISTANCE)
        return STATUS_OK;
    double *near = site_states(&f->site), *far = f->boundary ? NULL : site_states(&f->other_site);
    samples data = {form->state.coefficients + form->space->starts[f->sides[f->side_count - 1].cell], 0};
    if (f->boundary && is_dirichlet(f->boundary))
        TRY(terms_sample(f->boundary, PART_DATA, &f->site, work->data, &data));
    for (int q = 0; q < f->count; q++) {
        const int at = q * STATE_SIZE;
        if (far)
            near[at] = far[at] += face_share(f, q) * (near[at] - far[at]);
        else if (f->sides[0].normal_diffusion[q] > 0 || f->sides[0].inflow[q] > 0)
            near[at] = *sample_at(data, q);
    }
    return STATUS_OK;
}

int face_sample_oblique(form_work *work)
{
    face_form *f = &work->face;
    const tabulation *table = f->site.table;
    samples found;
    TRY(terms_sample(f->boundary, PART_OBLIQUE, &f->site, work->at_points[1], &found));
    for (int q = 0; q < f->count; q++) {
        for (int k = 0; k < MAX_DIMENSION; k++)
            f->oblique[q][k] = k < table->dimension ? f->weights[q] * sample_at(found, q)[k] : 0;
        along_edges(&f->site, q, f->oblique[q], work->at_points[0]);
    }
    work->kernels->blend(table->stride, f->count, table->dimension, table->lines + f->count * table->stride,
                         work->at_points[0], f->oblique_lines);
    return STATUS_OK;
}

void face_add_oblique_matrix(form_work *work, double *matrix)
{
    const face_form *f = &work->face;
    const tabulation *table = f->site.table;
    work->kernels->accumulate(table->stride, table->size, f->count, table->lines, f->oblique_lines,
                              table->stride, matrix);
}

void face_add_oblique_load(form_work *work, double *line)
{
    face_form *f = &work->face;
    const double *states = site_states(&f->site);
    for (int q = 0; q < f->count; q++)
        work->at_points[0][q] = dot3(f->oblique[q], states + q * STATE_SIZE + 1);
    work->kernels->accumulate(f->site.table->stride, 1, f->count, f->site.table->lines, work->at_points[0], 1,
                              line);
}

void face_subtract_oblique(form_work *work, bool is_dual, const double *function, double *residual)
{
    const face_form *f = &work->face;
    const tabulation *table = f->site.table;
    double *values = work->at_points[0];
    work->kernels->dots(table->stride, f->count,
                        dense_stride(basis_size(table->dimension, work->cell.degree)),
                        is_dual ? table->lines : f->oblique_lines, function, values);
    for (int q = 0; q < f->count; q++)
        values[q] = -values[q];
    work->kernels->accumulate(table->stride, 1, f->count, is_dual ? f->oblique_lines : table->lines, values,
                              1, residual);
}
