/*
 * If the true boundary lies a distance delta further out, the goal changes to first order by the integral of
 * D delta. On a Dirichlet boundary, for example, D = j u + n.K n d_n(u - g) d_n z. For every condition and
 * every goal, D is the shape derivative of the Lagrangian
 *
 *     L = J(u) + l(z) - a(u, z),
 *
 * with u and the adjoint z carried along by the cells. So moving vertex v along the normal changes L at the
 * rate g_v, the integral of D times the hat function of v. That takes only the form itself: no derivative of
 * the data, no curvature, and nothing new for a new term or goal. The sign of delta is not known, so
 *
 *     error = sum over the vertices of  |g_v|  times  the mean of |delta| under the hat of v.
 */
#include "dgmesh/estimate/shape_error.h"

#include "common/memory.h"

#include <math.h>

/* For the terms of second order, which matter where a polygon has few sides. */
static const double MARGIN = 1.5;

/* The step of the difference quotient over the height of the cells, which is also its relative error. */
static const double STEP = 1e-4;

/* Integrals against the hat function of a vertex, over the faces that deviate. */
typedef struct {
    double measure, distance, normal[MAX_DIMENSION];
} vertex_motion;

typedef struct {
    const solved_level *level;
    dg_form form;
    double goal;

    form_work *work;
    vertex_motion *motions;
    double *rates; /* each cell's part of g_v, for each of its corners */
    shape_share *shares;
} shape_estimation;

static int add_face(shape_estimation *e, int32_t cell, int face)
{
    const dgmesh_mesh *mesh = e->form.space->mesh;
    double delta;
    const char *shape = deviation_on_face(e->level->deviation, mesh, cell, face, &delta);
    if (!shape)
        return STATUS_OK;
    const int d = mesh->dimension;
    form_work *work = e->work;
    sample_site *site = &work->data_site;
    form_enter_cell(&e->form, cell, work);
    TRY(form_place(&e->form, &work->cell, face, 1, form_order(1, false), site));
    for (int i = 0; i <= d; i++) {
        if (i == face)
            continue;
        const int32_t vertex = mesh->cells[mesh_slot(mesh, cell, i)];
        vertex_motion *motion = &e->motions[vertex];
        e->shares[vertex].shape = shape;
        /* The faces of an interface are seen from either side. */
        const bool is_reversed = mesh->neighbors[mesh_slot(mesh, cell, face)] != NO_NEIGHBOR &&
                                 dot3(motion->normal, site->frames[0].normal) < 0;
        for (int q = 0; q < site->table->count; q++) {
            const double weight = site_weight(site, q) * site->table->barycentric[q * (d + 1) + i];
            motion->measure += weight;
            motion->distance += weight * delta;
            for (int k = 0; k < d; k++)
                motion->normal[k] += (is_reversed ? -weight : weight) * site_frame(site, q)->normal[k];
        }
    }
    return STATUS_OK;
}

static int find_motions(shape_estimation *e)
{
    const dgmesh_mesh *mesh = e->form.space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh_owns_face(mesh, cell, face))
                TRY(add_face(e, cell, face));
    return STATUS_OK;
}

/* A mean also changes with the measure that it is divided by. */
static double change_of_mean(const shape_estimation *e, const sample_site *site)
{
    const goal_functional *goal = e->level->goal->functional;
    const dgmesh_mesh *mesh = site->geometry->mesh;
    const int32_t cell = site->geometry->cell;
    if (!goal->kind->is_mean || !(site->face == WHOLE_CELL ? goal_has_cell(goal, mesh, cell)
                                                           : goal_has_face(goal, mesh, cell, site->face)))
        return 0;
    double measure = 0;
    for (int q = 0; q < site->table->count; q++)
        measure += site_weight(site, q);
    return -e->goal * goal->scale * measure;
}

/* The cell's part of L. The terms of interior faces are left out: they vanish with the jumps of u and z. */
static int evaluate_lagrangian(const shape_estimation *e, const corner_shift *shift, form_work *work,
                               double *value)
{
    const dg_form *form = &e->form;
    const goal_functional *goal = e->level->goal->functional;
    const int32_t cell = work->cell.index;
    const int size = space_cell_size(form->space, cell);
    form_enter_cell(form, cell, work);
    geometry_shift_corner(&work->cell.geometry, shift);

    line_pair solutions[2] = {0}, loads, applied;
    field_load_line(e->level->solution, cell, solutions[0].primal);
    field_load_line(e->level->adjoint, cell, solutions[0].dual);
    line_pair_clear(&loads, dense_stride(size));
    line_pair_clear(&applied, dense_stride(size));
    TRY(cell_form_sample(form, work));
    cell_form_subtract(work, solutions, &applied);
    TRY(cell_add_load(form, work, loads.primal));
    TRY(cell_add_goal(form, goal, work, loads.dual));
    *value = change_of_mean(e, &work->volume.site);
    for (int face = 0; face <= form->space->mesh->dimension; face++)
        if (form->space->mesh->neighbors[mesh_slot(form->space->mesh, cell, face)] == NO_NEIGHBOR) {
            TRY(face_form_sample(form, face, work));
            face_form_subtract(work, solutions, &applied);
            TRY(boundary_add_load(work, loads.primal));
            TRY(face_add_goal(form, goal, work, loads.dual, value));
            *value += change_of_mean(e, &work->face.site);
        }
    for (int i = 0; i < size; i++)
        *value += (loads.primal[i] + applied.primal[i]) * solutions[0].dual[i] +
                  loads.dual[i] * solutions[0].primal[i];
    return STATUS_OK;
}

/* The step goes inwards, since the data may be undefined outside the domain. */
static int differentiate_cell(void *context, form_work *work)
{
    const shape_estimation *e = context;
    const dgmesh_mesh *mesh = e->form.space->mesh;
    const cell_geometry *geometry = &work->cell.geometry;
    double at_rest = 0, step = 0;
    for (int i = 0; i <= mesh->dimension; i++) {
        const int64_t slot = mesh_slot(mesh, work->cell.index, i);
        const double *normal = e->motions[mesh->cells[slot]].normal;
        const double length = sqrt(dot3(normal, normal));
        if (length == 0)
            continue;
        if (step == 0)
            TRY(evaluate_lagrangian(e, &(corner_shift){0}, work, &at_rest));
        step = STEP / geometry->inverse_heights[i];
        corner_shift shift = {.corner = i};
        for (int k = 0; k < mesh->dimension; k++)
            shift.vector[k] = -step * normal[k] / length;
        double moved;
        TRY(evaluate_lagrangian(e, &shift, work, &moved));
        e->rates[slot] = (at_rest - moved) / step;
    }
    return STATUS_OK;
}

static int estimate(shape_estimation *e, level_record *record)
{
    const dgmesh_mesh *mesh = e->form.space->mesh;
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    TRY(ALLOCATE_ALIGNED(e->work, 1));
    TRY(ALLOCATE(e->motions, mesh->vertex_count));
    TRY(ALLOCATE(e->shares, mesh->vertex_count));
    TRY(ALLOCATE(e->rates, slots));
    TRY(find_motions(e));
    TRY(form_visit_cells(&e->form, differentiate_cell, e));

    for (int64_t slot = 0; slot < slots; slot++)
        e->shares[mesh->cells[slot]].share += e->rates[slot];
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const vertex_motion *motion = &e->motions[vertex];
        if (motion->measure > 0)
            e->shares[vertex].share = fabs(e->shares[vertex].share) * motion->distance / motion->measure;
    }
    record->figures[DGMESH_FIGURE_GEOMETRY_ERROR] =
        MARGIN * sum_shape_shares(e->shares, mesh->vertex_count, &record->worst_shape);
    return STATUS_OK;
}

int estimate_shape_error(const solved_level *level, level_record *record)
{
    record->figures[DGMESH_FIGURE_GEOMETRY_ERROR] = 0;
    if (!level->deviation)
        return STATUS_OK;
    shape_estimation e = {.level = level, .form = *level->form, .goal = record->figures[DGMESH_FIGURE_GOAL]};
    e.form.symmetry = -1;
    const int status = estimate(&e, record);
    free(e.work);
    free(e.motions);
    free(e.rates);
    free(e.shares);
    return status;
}

/* The shapes found so far collect at the front; there are few of them. */
double sum_shape_shares(shape_share *shares, int32_t count, const char **worst)
{
    int32_t shape_count = 0;
    for (int32_t i = 0; i < count; i++) {
        if (!shares[i].shape)
            continue;
        int32_t k = 0;
        while (k < shape_count && shares[k].shape != shares[i].shape)
            k++;
        if (k == shape_count)
            shares[shape_count++] = shares[i];
        else
            shares[k].share += shares[i].share;
    }
    double sum = 0, most = 0;
    *worst = NULL;
    for (int32_t k = 0; k < shape_count; k++) {
        sum += shares[k].share;
        if (isgreater(shares[k].share, most)) {
            most = shares[k].share;
            *worst = shares[k].shape;
        }
    }
    return sum;
}
