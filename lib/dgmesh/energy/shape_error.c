/*
 * The energy norm of the error from a shape that may be off by delta. Moving a face changes the trace of u by
 * up to delta |grad u|. delta varies on the scale l of the initial cells, and a bump of length l dies out
 * within l / pi, or within the reaction's layer. Where the flux is given, the source in the strip acts as a
 * flux too, whose effect spreads over the width L of the domain. So, with k = n.K n,
 *
 *     error^2 = integral of  delta^2 (K grad u.grad u (pi / l + sqrt(gamma / k)) + (f - gamma u)^2 L / k).
 */
#include "dgmesh/energy/residual.h"

#include "common/memory.h"
#include "dgmesh/estimate/shape_error.h"

#include <math.h>

typedef struct {
    const solved_level *level;
    mesh_locator *initial; /* of the problem's mesh */
    double width;
    shape_share *shares; /* each cell's part of the square */
} shape_estimation;

/* The least height of the initial cell that holds this one. */
static double initial_size(const shape_estimation *e, int32_t cell)
{
    double centroid[MAX_DIMENSION];
    mesh_centroid_of(e->level->form->space->mesh, cell, WHOLE_CELL, centroid);
    mesh_location where = {.cell = NO_HINT};
    mesh_locate(e->initial, centroid, HUGE_VAL, &where);
    cell_geometry geometry;
    geometry_of_cell(e->level->form->problem->mesh, where.cell, &geometry);
    double inverse = 0;
    for (int i = 0; i <= geometry.dimension; i++)
        inverse = fmax(inverse, geometry.inverse_heights[i]);
    return 1 / inverse;
}

/* K grad u.grad u at point q, from the components of u at all the points. */
static double energy_density(const point_operator *op, const sample_site *site, const double *components,
                             int q)
{
    double gradient[MAX_DIMENSION] = {0}, flux[MAX_DIMENSION] = {0};
    for (int m = 1; m <= op->dimension; m++)
        for (int k = 0; k < op->dimension; k++)
            gradient[k] += components[m * site->table->count + q] * site_frame(site, q)->gradients[m][k];
    apply_diffusion(op, gradient, flux);
    return dot3(gradient, flux);
}

static int add_face(const shape_estimation *e, int face, form_work *work, shape_share *share)
{
    const dgmesh_mesh *mesh = e->level->form->space->mesh;
    double delta;
    const char *shape = deviation_on_face(e->level->deviation, mesh, work->cell.index, face, &delta);
    if (!shape)
        return STATUS_OK;
    share->shape = shape;
    TRY(face_form_sample(e->level->form, face, work));
    face_form *f = &work->face;
    const term_set *terms = work->cell.terms;
    const tabulation *table = f->site.table;
    samples diffusion, reaction, source;
    TRY(terms_sample(terms, PART_DIFFUSION, &f->site, work->diffusion, &diffusion));
    TRY(terms_sample(terms, PART_REACTION, &f->site, work->reaction, &reaction));
    TRY(terms_sample(terms, PART_SOURCE, &f->site, work->data, &source));

    _Alignas(64) double line[MAX_BASIS_SIZE];
    double *u = work->at_points[0];
    field_load_line(e->level->solution, work->cell.index, line);
    work->kernels->dots(table->stride, (table->dimension + 1) * f->count, table->stride, table->lines, line,
                        u);

    const double size = initial_size(e, work->cell.index);
    const double width = f->boundary && holds_value(f->boundary) ? 0 : e->width;
    for (int q = 0; q < f->count; q++) {
        const double k = f->sides[0].normal_diffusion[q], gamma = fabs(*sample_at(reaction, q));
        if (k == 0)
            continue;
        const point_operator op = {.dimension = table->dimension,
                                   .is_tensor = has_tensor_diffusion(terms),
                                   .diffusion = sample_at(diffusion, q)};
        const double strip = *sample_at(source, q) - gamma * u[q];
        share->share += f->weights[q] * delta * delta *
                        (energy_density(&op, &f->site, u, q) * (M_PI / size + sqrt(gamma / k)) +
                         strip * strip * width / k);
    }
    return STATUS_OK;
}

static int estimate_cell(void *context, form_work *work)
{
    const shape_estimation *e = context;
    for (int face = 0; face <= work->cell.geometry.dimension; face++)
        TRY(add_face(e, face, work, &e->shares[work->cell.index]));
    return STATUS_OK;
}

static int estimate(shape_estimation *e, level_record *record)
{
    const dg_form *form = e->level->form;
    const int32_t cell_count = form->space->mesh->cell_count;
    e->width = problem_width(form->problem);
    TRY(mesh_locator_create(&e->initial, form->problem->mesh));
    TRY(ALLOCATE(e->shares, cell_count));
    TRY(form_visit_cells(form, estimate_cell, e));
    record->figures[DGMESH_FIGURE_GEOMETRY_ERROR] =
        sqrt(fabs(sum_shape_shares(e->shares, cell_count, &record->worst_shape)));
    return STATUS_OK;
}

int estimate_shape_energy(const solved_level *level, level_record *record)
{
    record->figures[DGMESH_FIGURE_GEOMETRY_ERROR] = 0;
    if (!level->deviation)
        return STATUS_OK;
    shape_estimation e = {.level = level};
    const int status = estimate(&e, record);
    mesh_locator_destroy(e.initial);
    free(e.shares);
    return status;
}
