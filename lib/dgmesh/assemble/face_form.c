/* The terms of the form on a face. */
#include "dgmesh/assemble/form.h"

#include "common/status.h"
#include "dgmesh/assemble/norm.h"

#include <string.h>

/* Shahbazi's value: it rests on measures, not diameters, and so holds on stretched cells. */
double penalty_factor(const form_cell *cell)
{
    const int d = cell->geometry.dimension;
    return (cell->degree + 1.0) * (cell->degree + d) / d * geometry_surface_ratio(&cell->geometry);
}

static bool varies_on_faces(const form_cell *cell)
{
    return terms_vary(cell->terms, PARTS_OF_FLUX) || !cell->geometry.is_affine;
}

/* Fill a side's traces and coefficients. The normal points out of side 0. */
static int sample_side(form_work *work, int s)
{
    face_form *f = &work->face;
    face_side *side = &f->sides[s];
    const form_cell *cell = s == 0 ? &work->cell : &work->neighbor;
    sample_site *site = s == 0 ? &f->site : &f->other_site;
    const tabulation *table = side->table = site->table;
    const int d = table->dimension, count = table->count, component = count * table->stride;
    side->cell = cell->index;
    samples diffusion, velocity;
    TRY(terms_sample(cell->terms, PART_DIFFUSION, site, work->at_points[2], &diffusion));
    TRY(terms_sample(cell->terms, PART_VELOCITY, site, work->at_points[1], &velocity));

    const bool varies = diffusion.step > 0 || !site->is_affine || !f->surface->is_affine;
    const double sign = s == 0 ? 1 : -1, orientation = f->surface == &f->site ? 1 : -1;
    point_operator op = {.dimension = d, .is_tensor = has_tensor_diffusion(cell->terms)};
    double *factors = work->at_points[0], along_edges[MAX_DIMENSION] = {0}, normal_diffusion = 0;
    double normal[MAX_DIMENSION] = {0};
    for (int q = 0; q < count; q++) {
        if (q == 0 || varies) {
            for (int k = 0; k < MAX_DIMENSION; k++)
                normal[k] = orientation * site_frame(f->surface, q)->normal[k];
            double conormal[MAX_DIMENSION] = {0};
            op.diffusion = sample_at(diffusion, q);
            apply_diffusion(&op, normal, conormal);
            for (int m = 0; m < d; m++)
                along_edges[m] = dot3(conormal, site_frame(site, q)->gradients[m + 1]);
            normal_diffusion = dot3(conormal, normal);
        }
        double outflow = 0;
        for (int m = 0; m < d; m++) {
            factors[m * count + q] = along_edges[m];
            outflow += sign * sample_at(velocity, q)[m] * normal[m];
        }
        side->normal_diffusion[q] = normal_diffusion > 0 ? normal_diffusion : 0;
        side->outflow[q] = outflow;
        side->inflow[q] = outflow < 0 ? -outflow * f->weights[q] : 0;
    }
    memcpy(side->traces, table->lines, sizeof(double) * component);
    work->kernels->blend(table->stride, count, d, table->lines + component, factors,
                         side->traces + component);
    return STATUS_OK;
}

static int sample_own_side(const dg_form *form, int face, int order, const sample_site *surface,
                           form_work *work)
{
    face_form *f = &work->face;
    TRY(form_place(form, &work->cell, face, work->cell.degree + form->enrichment, order, &f->site));
    f->surface = surface;
    f->count = f->site.table->count;
    f->symmetry = form->symmetry;
    for (int q = 0; q < f->count; q++)
        f->weights[q] = site_weight(surface, q);
    return sample_side(work, 0);
}

static int sample_interior(const dg_form *form, int face, form_work *work)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    const form_cell *cell = &work->cell, *other = &work->neighbor;
    const int64_t slot = mesh_slot(mesh, cell->index, face);
    form_describe_cell(form, mesh->neighbors[slot], &work->neighbor);
    /* The estimate keeps the rule of the matrix here. A face's quadrature error meets only the jumps of u or
     * of the adjoint, but the two cells' shares of it are large and opposite, as where b.n changes sign. */
    const bool is_variable = varies_on_faces(cell) || varies_on_faces(other);
    const int order = form_order(cell->degree > other->degree ? cell->degree : other->degree, is_variable);
    face_form *f = &work->face;
    TRY(form_place(form, other, mesh->neighbor_faces[slot], other->degree, order, &f->other_site));

    /* A vertex is off the border of two maps by the rounding of its coordinates, so on a small face the maps
     * disagree by much more than rounding. The penalty would magnify that; both cells take the same one. */
    const bool is_affine = cell->geometry.is_affine && other->geometry.is_affine;
    TRY(sample_own_side(form, face, order,
                        is_affine || cell->index < other->index ? &f->site : &f->other_site, work));
    TRY(sample_side(work, 1));

    const double own_factor = penalty_factor(cell), other_factor = penalty_factor(other);
    for (int q = 0; q < f->count; q++) {
        const double near = f->sides[0].normal_diffusion[q], far = f->sides[1].normal_diffusion[q];
        const double scale = near + far > 0 ? f->weights[q] / (near + far) : 0;
        f->sides[0].average[q] = scale * far;
        f->sides[1].average[q] = scale * near;
        const double factor =
            own_factor * site_trace_factor(&f->site, q) + other_factor * site_trace_factor(&f->other_site, q);
        f->penalty[q] = factor * near * f->sides[0].average[q];
    }
    return STATUS_OK;
}

static bool has_variable_data(const dg_form *form, int face, const form_work *work)
{
    const dgmesh_problem *problem = form->problem;
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        if (terms_vary(&goal->terms, PART_WEIGHT) &&
            goal_has_face(goal, form->space->mesh, work->cell.index, face))
            return true;
    return terms_vary(work->face.boundary, PARTS_OF_CONDITION) || terms_vary(work->cell.terms, PARTS_OF_FLUX);
}

/*
 * The matrix, the load and the goals share this rule, so that the large penalty multiplies u - g and nothing
 * else.
 */
static int sample_boundary(const dg_form *form, int face, form_work *work)
{
    const form_cell *cell = &work->cell;
    face_form *f = &work->face;
    TRY(sample_own_side(form, face, form_cell_order(form, cell, has_variable_data(form, face, work)),
                        &f->site, work));

    face_side *side = &f->sides[0];
    if (is_dirichlet(f->boundary)) {
        const double factor = penalty_factor(cell);
        for (int q = 0; q < f->count; q++) {
            side->average[q] = f->weights[q];
            f->penalty[q] =
                factor * site_trace_factor(&f->site, q) * side->normal_diffusion[q] * f->weights[q];
        }
        return STATUS_OK;
    }
    samples alpha;
    TRY(terms_sample(f->boundary, PART_ROBIN, &f->site, work->data, &alpha));
    for (int q = 0; q < f->count; q++) {
        side->average[q] = side->inflow[q] = 0;
        f->penalty[q] = *sample_at(alpha, q) * f->weights[q];
    }
    return STATUS_OK;
}

int face_form_sample(const dg_form *form, int face, form_work *work)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    const int32_t cell = work->cell.index;
    const bool is_interior = mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR;
    work->face.boundary = is_interior ? NULL : terms_of_face(form->problem, mesh, cell, face);
    TRY(is_interior ? sample_interior(form, face, work) : sample_boundary(form, face, work));
    if (form->norm)
        norm_replace_face_form(&work->face);
    return STATUS_OK;
}

void face_form_add_matrix(form_work *work, int test_side, int trial_side, double *matrix)
{
    const face_form *f = &work->face;
    const face_side *test = &f->sides[test_side], *trial = &f->sides[trial_side];
    const double test_sign = test_side == 0 ? 1 : -1, trial_sign = trial_side == 0 ? 1 : -1;
    const int count = f->count, stride = trial->table->stride;
    double *on_value = work->at_points[0], *on_flux = work->at_points[1];
    for (int q = 0; q < count; q++) {
        on_value[q] = test_sign * trial_sign * (f->penalty[q] + test->inflow[q]);
        on_value[count + q] = -test_sign * trial->average[q];
        on_flux[q] = f->symmetry * trial_sign * test->average[q];
    }
    work->kernels->blend(stride, count, 2, trial->traces, on_value, work->weighted_lines);
    work->kernels->blend(stride, count, 1, trial->traces, on_flux, work->weighted_lines + count * stride);
    work->kernels->accumulate(test->table->stride, trial->table->size, 2 * count, test->traces,
                              work->weighted_lines, stride, matrix);
}

/* The values and then the fluxes of a function, from both sides; beyond the boundary they are zero. */
static void trace_function(form_work *work, const double *inside, const double *outside, double *near,
                           double *far)
{
    const face_form *f = &work->face;
    const int length = dense_stride(basis_size(work->cell.geometry.dimension, work->cell.degree));
    work->kernels->dots(f->sides[0].table->stride, 2 * f->count, length, f->sides[0].traces, inside, near);
    if (f->boundary)
        memset(far, 0, sizeof *far * 2 * f->count);
    else
        work->kernels->dots(f->sides[1].table->stride, 2 * f->count, f->sides[1].table->stride,
                            f->sides[1].traces, outside, far);
}

void face_form_subtract(form_work *work, const line_pair solutions[2], line_pair *residuals)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0], *other = &f->sides[f->boundary ? 0 : 1];
    const int count = f->count;
    double *near = work->at_points[0], *far = work->at_points[1], *factors = work->at_points[2];

    trace_function(work, solutions[0].primal, solutions[1].primal, near, far);
    for (int q = 0; q < count; q++) {
        const double jump = near[q] - far[q];
        const double flux = own->average[q] * near[count + q] + other->average[q] * far[count + q];
        factors[q] = flux - (f->penalty[q] + own->inflow[q]) * jump;
        factors[count + q] = -f->symmetry * own->average[q] * jump;
    }
    work->kernels->accumulate(own->table->stride, 1, 2 * count, own->traces, factors, 1, residuals->primal);

    trace_function(work, solutions[0].dual, solutions[1].dual, near, far);
    for (int q = 0; q < count; q++) {
        const double jump = near[q] - far[q];
        const double flux = own->average[q] * near[count + q] + other->average[q] * far[count + q];
        factors[q] =
            other->inflow[q] * far[q] - own->inflow[q] * near[q] - f->penalty[q] * jump - f->symmetry * flux;
        factors[count + q] = own->average[q] * jump;
    }
    work->kernels->accumulate(own->table->stride, 1, 2 * count, own->traces, factors, 1, residuals->dual);
}
