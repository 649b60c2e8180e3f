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
#include "dgmesh/assemble/conductor.h"
#include "dgmesh/assemble/mean.h"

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

    vertex_motion *motions;
    double *rates; /* each cell's part of g_v, for each of its corners */
    shape_share *shares;
} shape_estimation;

static int add_face(shape_estimation *e, int32_t cell, int face, form_work *work)
{
    const dgmesh_mesh *mesh = e->form.space->mesh;
    double delta;
    const char *shape = deviation_on_face(e->level->deviation, mesh, cell, face, &delta);
    if (!shape)
        return STATUS_OK;
    const int d = mesh->dimension;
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

static int find_motions(void *context, form_work *work)
{
    shape_estimation *e = context;
    const dgmesh_mesh *mesh = e->form.space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh_owns_face(mesh, cell, face))
                TRY(add_face(e, cell, face, work));
    return STATUS_OK;
}

/* A mean, as a goal or as a given one, also changes with the measure that it is divided by. */
static double change_of_mean(const shape_estimation *e, const sample_site *site)
{
    const goal_functional *goal = &e->level->goal->functional;
    const dgmesh_mesh *mesh = site->geometry->mesh;
    const int32_t cell = site->geometry->cell;
    const bool is_cell = site->face == WHOLE_CELL;
    const double share =
        is_cell ? goal_has_cell(goal, mesh, cell) : goal_share_of_face(goal, mesh, cell, site->face);
    const double rate = (goal->kind->is_mean ? share * e->goal * goal->scale : 0) +
                        (is_cell ? goal->uniform * given_mean(e->form.problem) : 0);
    double measure = 0;
    for (int q = 0; q < site->table->count; q++)
        measure += site_weight(site, q);
    return -rate * measure;
}

/* The cell's half of a condition, and its side of a goal. Terms with a flux vanish with the jumps of u and z.
 */
static int add_interior_face(const shape_estimation *e, form_work *work, const line_pair solutions[2],
                             double *value)
{
    const goal_functional *goal = &e->level->goal->functional;
    face_form *f = &work->face;
    double *u = work->at_points[0], *outer_u = work->at_points[1], *z = work->at_points[2],
           *outer_z = work->at_points[3];
    double *weights = work->reaction;
    samples data;
    TRY(terms_sample(terms_of_face(e->form.problem, e->form.space->mesh, work->cell.index, f->site.face),
                     PART_DATA, &f->site, work->data, &data));
    TRY(face_goal_weights(&e->form, goal, work, 0, weights));
    face_form_trace(work, false, solutions, u, outer_u);
    face_form_trace(work, true, solutions, z, outer_z);
    for (int q = 0; q < f->count; q++) {
        const interface_point point = interface_point_of(f, 0, q, *sample_at(data, q));
        const double jump = u[q] - outer_u[q], trace = outer_u[q] + point.share * jump;
        const double passing = f->penalty[q] * jump, adjoint_jump = z[q] - outer_z[q];
        *value +=
            (point.measure * (point.data - point.alpha * trace) * (outer_z[q] + point.share * adjoint_jump) -
             passing * adjoint_jump) /
            2;
        if (weights[q] == 0)
            continue;
        const interface_factors of = goal->kind->on_interface(&point, weights[q]);
        *value += of.trace * trace + of.upwind * (outer_u[q] + face_upwind_share(f, q) * jump) -
                  of.flux * passing / point.measure + of.offset;
    }
    return STATUS_OK;
}

/* What the equation and the goal of a conductor have on the face. */
static int add_conductor(const shape_estimation *e, form_work *work, const line_pair solutions[2],
                         double *value)
{
    double residual = 0;
    face_goal goal;
    conductor_subtract(work, solutions, &residual, &(double){0});
    *value += residual * solutions[1].dual[0];
    if (!face_goal_applies(&e->form, &e->level->goal->functional, work))
        return STATUS_OK;
    TRY(face_goal_sample(&e->form, &e->level->goal->functional, work, &goal));
    *value += goal.on_conductor * solutions[1].primal[0];
    return STATUS_OK;
}

typedef struct {
    line_pair solutions[2], loads, applied;
} cell_lines;

/* A plain interior face adds nothing. */
static int add_face_terms(const shape_estimation *e, int face, form_work *work, cell_lines *lines,
                          double *value)
{
    const dg_form *form = &e->form;
    const goal_functional *goal = &e->level->goal->functional;
    const int32_t cell = work->cell.index;
    const face_form *f = &work->face;
    if (space_neighbor(form->space, cell, face) != NO_NEIGHBOR &&
        !terms_of_face(form->problem, form->space->mesh, cell, face)->given &&
        !goal_applies_to_face(form->space, goal, cell, face))
        return STATUS_OK;
    TRY(face_form_sample(form, face, work));
    *value += change_of_mean(e, &f->site);
    if (f->side_count == 2)
        line_pair_load(form->space, f->sides[1].cell, e->level->solution->coefficients,
                       e->level->adjoint->coefficients, &lines->solutions[1]);
    if (!f->boundary)
        return add_interior_face(e, work, lines->solutions, value);
    face_form_subtract(work, lines->solutions, &lines->applied);
    TRY(face_add_load(work, lines->loads.primal));
    TRY(face_add_goal(form, goal, work, lines->loads.dual, value));
    return f->side_count == 2 ? add_conductor(e, work, lines->solutions, value) : STATUS_OK;
}

/* The cell's part of L. */
static int evaluate_lagrangian(const shape_estimation *e, const corner_shift *shift, form_work *work,
                               double *value)
{
    const dg_form *form = &e->form;
    const goal_functional *goal = &e->level->goal->functional;
    const int32_t cell = work->cell.index;
    const int size = space_cell_size(form->space, cell);
    form_enter_cell(form, cell, work);
    geometry_shift_corner(&work->cell.geometry, shift);

    cell_lines v = {0};
    field_load_line(e->level->solution, cell, v.solutions[0].primal);
    field_load_line(e->level->adjoint, cell, v.solutions[0].dual);
    TRY(cell_form_sample(form, work));
    cell_form_subtract(work, v.solutions, &v.applied);
    TRY(cell_add_load(form, work, v.loads.primal));
    *value = change_of_mean(e, &work->volume.site);
    TRY(cell_add_goal(form, goal, work, v.loads.dual, value));
    for (int face = 0; face <= form->space->mesh->dimension; face++)
        TRY(add_face_terms(e, face, work, &v, value));
    for (int i = 0; i < size; i++)
        *value += (v.loads.primal[i] + v.applied.primal[i]) * v.solutions[0].dual[i] +
                  v.loads.dual[i] * v.solutions[0].primal[i];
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
    TRY(ALLOCATE(e->motions, mesh->vertex_count));
    TRY(ALLOCATE(e->shares, mesh->vertex_count));
    TRY(ALLOCATE(e->rates, slots));
    TRY(form_with_work(&e->form, find_motions, e));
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
