/* Sampling the form on a face. */
#include "dgmesh/assemble/form.h"

#include "common/status.h"
#include "dgmesh/assemble/newton_terms.h"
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

    const sample_site *surface = f->is_tied ? site : f->surface;
    const bool varies = diffusion.step > 0 || !site->is_affine || !surface->is_affine;
    const double sign = s == 0 ? 1 : -1, orientation = surface == &f->site ? 1 : -1;
    point_operator op = {.dimension = d, .is_tensor = has_tensor_diffusion(cell->terms)};
    double *factors = work->at_points[0], along_edges[MAX_DIMENSION] = {0}, normal_diffusion = 0;
    double normal[MAX_DIMENSION] = {0};
    for (int q = 0; q < count; q++) {
        if (q == 0 || varies) {
            for (int k = 0; k < MAX_DIMENSION; k++)
                normal[k] = orientation * site_frame(surface, q)->normal[k];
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
    side->tests = side->traces;
    if (!(cell->terms->linearised & PART_FLUX_REST))
        return STATUS_OK;
    double *normals = work->at_points[3];
    for (int i = 0; i < count * MAX_DIMENSION; i++)
        normals[i] = orientation * site_frame(surface, i / MAX_DIMENSION)->normal[i % MAX_DIMENSION];
    return side_add_flux_rest(work, s, normals);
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

/* The flags of the goals on one side of a face. */
enum {
    HAS_GOAL = 1,
    HAS_VARIABLE_WEIGHT = 2
};

static unsigned goals_on_side(const dg_form *form, int32_t cell, int face)
{
    const dgmesh_problem *problem = form->problem;
    unsigned found = 0;
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        if (goal_has_face(goal, form->space->mesh, cell, face))
            found |= terms_vary(&goal->terms, PART_WEIGHT) ? HAS_GOAL | HAS_VARIABLE_WEIGHT : HAS_GOAL;
    return found;
}

/*
 * On a plain face the estimate keeps the rule of the matrix. Its quadrature error meets only the jumps of u
 * or of the adjoint, but the two cells' shares of it are large and opposite, as where b.n changes sign.
 */
static int interior_order(const dg_form *form, int face, int other_face, const form_work *work)
{
    const form_cell *cell = &work->cell, *other = &work->neighbor;
    const term_set *inner = work->face.inner;
    const bool is_labelled =
        form->space->mesh->face_labels[mesh_slot(form->space->mesh, cell->index, face)] != 0;
    const unsigned goals =
        is_labelled ? goals_on_side(form, cell->index, face) | goals_on_side(form, other->index, other_face)
                    : 0;
    if (!inner && !goals)
        return form_order(cell->degree > other->degree ? cell->degree : other->degree,
                          varies_on_faces(cell) || varies_on_faces(other));
    const bool varies = goals & HAS_VARIABLE_WEIGHT || (inner && terms_vary(inner, PARTS_OF_CONDITION)) ||
                        terms_vary(cell->terms, PARTS_OF_FLUX) || terms_vary(other->terms, PARTS_OF_FLUX);
    const int near = form_cell_order(form, cell, varies), far = form_cell_order(form, other, varies);
    return near > far ? near : far;
}

/* No flow passes a resistance; see posedness.h. */
static int add_inner_condition(form_work *work)
{
    face_form *f = &work->face;
    samples alpha, resistance;
    TRY(terms_sample(f->inner, PART_ROBIN, &f->site, work->at_points[0], &alpha));
    TRY(terms_sample(f->inner, PART_RESISTANCE, &f->site, work->at_points[1], &resistance));
    for (int q = 0; q < f->count; q++) {
        f->robin[q] = *sample_at(alpha, q) * f->weights[q];
        f->resistance[q] = *sample_at(resistance, q);
        f->contact[q] = 1 / (1 + f->penalty[q] / f->weights[q] * f->resistance[q]);
        f->penalty[q] *= f->contact[q];
        for (int s = 0; s < 2; s++) {
            f->sides[s].average[q] *= f->contact[q];
            f->sides[s].inflow[q] *= f->resistance[q] == 0;
        }
    }
    return STATUS_OK;
}

static int sample_interior(const dg_form *form, int face, form_work *work)
{
    const dg_space *space = form->space;
    const form_cell *cell = &work->cell, *other = &work->neighbor;
    const int64_t slot = mesh_slot(space->mesh, cell->index, face);
    const int other_face = space->neighbor_faces[slot];
    form_describe_cell(form, space->neighbors[slot], &work->neighbor);
    const int order = interior_order(form, face, other_face, work);
    face_form *f = &work->face;
    TRY(form_place(form, other, other_face, other->degree, order, &f->other_site));

    /* A vertex is off the border of two maps by the rounding of its coordinates, so on a small face the maps
     * disagree by much more than rounding. The penalty would magnify that; both cells take the same one. */
    const bool is_exact = cell->geometry.is_affine && other->geometry.is_affine && !f->is_tied;
    const bool takes_own =
        is_exact || cell->geometry.shift || slot < mesh_slot(space->mesh, other->index, other_face);
    TRY(sample_own_side(form, face, order, takes_own ? &f->site : &f->other_site, work));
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
    face_damp_drift(f);
    if (form->state.coefficients && (f->inner || space->mesh->face_labels[slot] != 0))
        TRY(face_settle_state(form, work));
    return f->inner ? add_inner_condition(work) : STATUS_OK;
}

static void sample_conductor(const dg_form *form, int face, form_work *work)
{
    const dg_space *space = form->space;
    face_form *f = &work->face;
    face_side *side = &f->sides[1];
    const int stride = dense_stride(1);
    f->conductor_table =
        (tabulation){.dimension = space->mesh->dimension, .size = 1, .stride = stride, .count = f->count};
    side->table = &f->conductor_table;
    side->tests = side->traces;
    side->cell = space->mesh->cell_count +
                 layout_conductor(space->layout, mesh_slot(space->mesh, work->cell.index, face));
    memset(side->traces, 0, sizeof(double) * 2 * f->count * stride);
    for (int q = 0; q < f->count; q++) {
        side->traces[q * stride] = 1;
        side->average[q] = 0;
        side->outflow[q] = -f->sides[0].outflow[q];
        side->inflow[q] = side->outflow[q] < 0 ? -side->outflow[q] * f->weights[q] : 0;
    }
}

/*
 * The matrix, the load and the goals share this rule, so that the large penalty multiplies u - g and nothing
 * else. A floating face has no data, and is like a plain interior one.
 */
static int boundary_order(const dg_form *form, int face, const form_work *work)
{
    const form_cell *cell = &work->cell;
    const unsigned goals = goals_on_side(form, cell->index, face);
    if (is_floating(work->face.boundary) && !goals)
        return form_order(cell->degree, varies_on_faces(cell));
    return form_cell_order(form, cell,
                           goals & HAS_VARIABLE_WEIGHT ||
                               terms_vary(work->face.boundary, PARTS_OF_CONDITION) ||
                               terms_vary(cell->terms, PARTS_OF_FLUX));
}

static int sample_boundary(const dg_form *form, int face, form_work *work)
{
    const form_cell *cell = &work->cell;
    face_form *f = &work->face;
    TRY(sample_own_side(form, face, boundary_order(form, face, work), &f->site, work));
    if (is_floating(f->boundary))
        sample_conductor(form, face, work);

    face_side *side = &f->sides[0];
    if (holds_value(f->boundary)) {
        const double factor = penalty_factor(cell);
        for (int q = 0; q < f->count; q++) {
            side->average[q] = f->weights[q];
            f->penalty[q] =
                factor * site_trace_factor(&f->site, q) * side->normal_diffusion[q] * f->weights[q];
        }
        face_damp_drift(f);
        return form->state.coefficients ? face_settle_state(form, work) : STATUS_OK;
    }
    samples alpha;
    TRY(terms_sample(f->boundary, PART_ROBIN, &f->site, work->data, &alpha));
    for (int q = 0; q < f->count; q++) {
        side->average[q] = side->inflow[q] = 0;
        f->penalty[q] = *sample_at(alpha, q) * f->weights[q];
    }
    return face_is_oblique(f) ? face_sample_oblique(work) : STATUS_OK;
}

int face_form_sample(const dg_form *form, int face, form_work *work)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    const int32_t cell = work->cell.index;
    const bool is_interior = space_neighbor(form->space, cell, face) != NO_NEIGHBOR;
    const term_set *terms = terms_of_face(form->problem, mesh, cell, face);
    face_form *f = &work->face;
    f->boundary = is_interior ? NULL : terms;
    f->inner = is_interior && terms->given ? terms : NULL;
    f->is_tied = is_interior && terms->is_periodic;
    f->side_count = is_interior || is_floating(terms) ? 2 : 1;
    TRY(is_interior ? sample_interior(form, face, work) : sample_boundary(form, face, work));
    if (form->norm)
        norm_replace_face_form(f);
    return STATUS_OK;
}

void face_form_keep_robin(face_form *f)
{
    for (int q = 0; f->inner && q < f->count; q++) {
        f->penalty[q] = f->robin[q] / 2;
        f->robin[q] = f->sides[0].average[q] = f->sides[0].inflow[q] = 0;
    }
}
