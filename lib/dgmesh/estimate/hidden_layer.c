#include "dgmesh/estimate/hidden_layer.h"

#include "common/status.h"
#include "dgmesh/assemble/functional.h"
#include "dgmesh/assemble/newton_terms.h"

#include <math.h>

/* Once the penalty is this many times the impedance, the residuals show the layer by themselves. */
static const double RESOLVED = 8;

/* In shear flow the product of the norms is about the error itself. */
static const double WALL_MARGIN = 1.5;

/* The radius of a face of a revolved cell, and the octaves from there to what a polynomial of the cell
 * follows. */
static double octaves_to_core(const form_work *work, double *radius)
{
    const cell_geometry *geometry = &work->cell.geometry;
    const int face = work->face.site.face;
    const term_set *terms = work->face.boundary ? work->face.boundary : work->face.inner;
    if (!geometry->is_revolved || !terms || !terms->given)
        return 0;
    *radius = fmax(geometry->corners[(face + 1) % 3][0], geometry->corners[(face + 2) % 3][0]);
    const double reach = geometry->corners[face][0] / (work->cell.degree * (work->cell.degree + 1.0));
    return reach > *radius && *radius > 0 ? log(reach / *radius) : 0;
}

static void add_thin_core(const form_work *work, const local_operator *op, hidden_share *share)
{
    double radius;
    const double octaves = octaves_to_core(work, &radius), *currents = share->currents[work->face.site.face];
    if (octaves > 0 && op->diffusion > 0)
        share->error += octaves * fabs(currents[0] / op->diffusion * currents[1]) /
                        (2 * M_PI * geometry_face_measure(&work->cell.geometry, work->face.site.face));
}

/* The unseen impedance at each point, times its weight. False if there is none. */
static bool find_impedance(const form_work *work, const local_operator *op, double *impedance)
{
    const face_form *f = &work->face;
    const double inside = f->boundary && !has_tensor_diffusion(work->cell.terms) ? op->diffusion : 0;
    double radius = 1;
    const double octaves = f->boundary ? octaves_to_core(work, &radius) : 0;
    const double core = octaves > 0 ? -expm1(-octaves) / (radius * (1 + octaves)) : 0;
    bool is_hidden = false;
    for (int q = 0; q < f->count; q++) {
        const double near = f->sides[0].normal_diffusion[q];
        const double diffusion = f->boundary ? near : fmin(near, f->sides[1].normal_diffusion[q]);
        impedance[q] = fmax(0, f->weights[q] * sqrt(diffusion * op->rate) -
                                   f->penalty[q] / (f->inner ? f->contact[q] : 1) / RESOLVED);
        /* What the penalty would be with the cell's K, once the face has less than half of that. */
        if (inside > 2 * near)
            impedance[q] += f->weights[q] * penalty_factor(&work->cell) * (inside - 2 * near);
        impedance[q] += f->weights[q] * near * core;
        is_hidden |= impedance[q] > 0;
    }
    return is_hidden;
}

int sample_outside(const dg_form *form, const goal_functional *goal, form_work *work,
                   const line_pair *conductor, samples *primal, samples *dual)
{
    static const double zero = 0;
    face_form *f = &work->face;
    *dual = (samples){&zero, 0};
    if (goal->kind->fixes_adjoint && goal_has_face(goal, form->space->mesh, work->cell.index, f->site.face))
        TRY(terms_sample(&goal->terms, PART_WEIGHT, &f->site, work->at_points[3], dual));
    if (!is_floating(f->boundary))
        return terms_sample(f->boundary, PART_DATA, &f->site, work->at_points[2], primal);
    for (int q = 0; q < f->count; q++)
        work->at_points[3][q] = *sample_at(*dual, q) + conductor->dual[0];
    *primal = (samples){conductor->primal, 0};
    *dual = (samples){work->at_points[3], 1};
    return STATUS_OK;
}

/* The values at the points of the face, and then the fluxes if `lines` is 2. */
static void trace(form_work *work, int side, int lines, const line_pair *solution, double *primal,
                  double *dual)
{
    const face_side *s = &work->face.sides[side];
    const int length =
        side == 0 ? dense_stride(basis_size(s->table->dimension, work->cell.degree)) : s->table->stride;
    work->kernels->dots(s->table->stride, lines * s->table->count, length, s->traces, solution->primal,
                        primal);
    work->kernels->dots(s->table->stride, lines * s->table->count, length, s->tests, solution->dual, dual);
}

/* Near 1 at a point of the boundary along which a flow carries the layer. 0 where it crosses or has decayed.
 */
static double likeness_to_wall(const face_form *f, const local_operator *op, int q)
{
    const double layer = sqrt(f->sides[0].normal_diffusion[q] * op->transport),
                 across = fabs(f->sides[0].outflow[q]);
    return f->boundary && op->transport > op->reaction && layer > across ? 1 - across / layer : 0;
}

static void add_point(double weight, double likeness, double primal, double dual, hidden_share *share)
{
    share->error += weight * fabs(primal * dual);
    share->wall_primal += likeness * weight * primal * primal;
    share->wall_dual += likeness * weight * dual * dual;
}

static int add_jumps(const dg_form *form, const goal_functional *goal, form_work *work,
                     const local_operator *op, const line_pair solutions[2], hidden_share *share)
{
    const face_form *f = &work->face;
    double *impedance = work->data, *u = work->at_points[0], *z = work->at_points[1];
    if (!find_impedance(work, op, impedance))
        return STATUS_OK;

    trace(work, 0, 1, &solutions[0], u, z);
    samples outer_u = {work->at_points[2], 1}, outer_z = {work->at_points[3], 1};
    if (f->boundary)
        TRY(sample_outside(form, goal, work, &solutions[1], &outer_u, &outer_z));
    else
        trace(work, 1, 1, &solutions[1], work->at_points[2], work->at_points[3]);

    /* Inside, each cell has a layer across half of each jump. */
    for (int q = 0; q < f->count; q++) {
        const double likeness = likeness_to_wall(f, op, q);
        share->wall = fmax(share->wall, likeness);
        add_point((f->boundary ? 1 : 0.25) * impedance[q], likeness, u[q] - *sample_at(outer_u, q),
                  z[q] - *sample_at(outer_z, q), share);
    }
    return STATUS_OK;
}

/* From side 0's values and fluxes to the trace of the face and the sum of the fluxes out of both sides. */
static void join_sides(form_work *work, const line_pair *other, double *u, double *z)
{
    const face_form *f = &work->face;
    double *const near[] = {u, z}, *const far[] = {work->at_points[2], work->at_points[3]};
    trace(work, 1, 2, other, far[0], far[1]);
    face_complete_fluxes(f, NULL, far[0]);
    for (int k = 0; k < 2; k++)
        for (int q = 0; q < f->count; q++) {
            near[k][q] = far[k][q] + face_share(f, q) * (near[k][q] - far[k][q]);
            near[k][f->count + q] -= far[k][f->count + q];
        }
}

/*
 * Here the weaker layer does the more harm. So the impedance in the denominator is that of a layer which has
 * grown along the whole domain, at the speed on the face itself.
 */
static int add_residuals(const dg_form *form, const goal_functional *goal, form_work *work,
                         const local_operator *op, const line_pair solutions[2], hidden_share *share)
{
    face_form *f = &work->face;
    const face_side *side = &f->sides[0];
    const int d = side->table->dimension, count = f->count;
    face_goal weight = {0};
    if (face_goal_applies(form, goal, work))
        TRY(face_goal_sample(form, goal, work, &weight));
    double *u = work->at_points[0], *z = work->at_points[1];
    trace(work, 0, 2, solutions, u, z);
    face_complete_fluxes(f, u, NULL);
    if (!f->boundary)
        join_sides(work, &solutions[1], u, z);
    samples data, velocity;
    TRY(terms_sample(terms_of_face(form->problem, form->space->mesh, work->cell.index, f->site.face),
                     PART_DATA, &f->site, work->data, &data));
    TRY(terms_sample(work->cell.terms, PART_VELOCITY, &f->site, work->at_points[2], &velocity));

    const double extent = pow(form->problem->domain_measure, 1.0 / d);
    for (int q = 0; q < count; q++) {
        const double diffusion = side->normal_diffusion[q];
        const double crossing = f->inner && diffusion > 0 ? fabs(side->outflow[q]) : 0;
        const double layer = fmax(sqrt(diffusion * op->rate), crossing);
        const double resolved = penalty_factor(&work->cell) * diffusion / RESOLVED;
        if (layer <= resolved)
            continue;
        double speed = 0;
        for (int k = 0; k < d; k++)
            speed = hypot(speed, sample_at(velocity, q)[k]);
        const double alpha = (f->boundary ? f->penalty[q] : f->inner ? f->robin[q] : 0) / f->weights[q];
        const double outflow = side->outflow[q], leaving = f->boundary ? outflow : 0;
        const double primal = *sample_at(data, q) - alpha * u[q] - u[count + q];
        const double dual = weight.traces[q] / f->weights[q] - (alpha + leaving) * z[q] - z[count + q];
        const double least = fmax(resolved, sqrt(diffusion * (op->reaction + speed / extent)));
        add_point((f->boundary ? 1 : 0.5) * f->weights[q] * (1 - resolved / layer) /
                      (fabs(alpha) + fabs(outflow) + least),
                  likeness_to_wall(f, op, q), primal, dual, share);
    }
    return STATUS_OK;
}

/* The jumps across which the flow enters and leaves a cell show how the cell smears a layer. */
static void add_carried(form_work *work, const line_pair solutions[2], hidden_share *share)
{
    const face_form *f = &work->face;
    double *u = work->at_points[0], *z = work->at_points[1];
    double *outer_u = work->at_points[2], *outer_z = work->at_points[3];
    trace(work, 0, 1, &solutions[0], u, z);
    trace(work, 1, 1, &solutions[1], outer_u, outer_z);
    for (int q = 0; q < f->count; q++) {
        const double flow = f->sides[0].inflow[q] + f->sides[1].inflow[q];
        share->carried_primal += flow * (u[q] - outer_u[q]) * (u[q] - outer_u[q]);
        share->carried_dual += flow * (z[q] - outer_z[q]) * (z[q] - outer_z[q]);
    }
}

int hidden_layer_add(const dg_form *form, const goal_functional *goal, form_work *work,
                     const local_operator *op, const line_pair solutions[2], hidden_share *share)
{
    const term_set *boundary = work->face.boundary;
    add_thin_core(work, op, share);
    if (op->rate == 0 && !(boundary && holds_value(boundary)))
        return STATUS_OK;
    if (!boundary && op->transport > op->reaction && space_cell_is_at_boundary(form->space, work->cell.index))
        add_carried(work, solutions, share);
    if (boundary && !holds_value(boundary))
        return add_residuals(form, goal, work, op, solutions, share);
    if (!boundary && (work->face.inner || face_goal_applies(form, goal, work)))
        TRY(add_residuals(form, goal, work, op, solutions, share));
    return add_jumps(form, goal, work, op, solutions, share);
}

/* A jump may be the fault of either side, so a cell shares its part with its neighbours. */
void hidden_layers_pair_walls(const dg_space *space, hidden_share *shares)
{
    const dgmesh_mesh *mesh = space->mesh;
    double primal = 0, dual = 0;
    for (hidden_share *share = shares; share < shares + mesh->cell_count; share++) {
        share->wall_primal += share->wall * share->carried_primal;
        share->wall_dual += share->wall * share->carried_dual;
        primal += share->wall_primal;
        dual += share->wall_dual;
    }
    if (primal == 0 || dual == 0)
        return;
    const double product = WALL_MARGIN * sqrt(primal) * sqrt(dual);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        const double part = (shares[cell].wall_primal / primal + shares[cell].wall_dual / dual) / 2;
        for (int face = 0; face <= mesh->dimension; face++) {
            const int32_t neighbor = space_neighbor(space, cell, face);
            shares[neighbor == NO_NEIGHBOR ? cell : neighbor].error += product * part / (mesh->dimension + 1);
        }
    }
}
