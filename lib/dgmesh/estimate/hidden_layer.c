#include "dgmesh/estimate/hidden_layer.h"

#include "common/status.h"

#include <math.h>

/* Once the penalty is this many times the impedance, the residuals show the layer by themselves. */
static const double RESOLVED = 8;

/* The unseen impedance at each point, times its weight. False if there is none. */
static bool find_impedance(const face_form *f, double rate, double *impedance)
{
    bool is_hidden = false;
    for (int q = 0; q < f->count; q++) {
        const double near = f->sides[0].normal_diffusion[q];
        const double diffusion = f->boundary ? near : fmin(near, f->sides[1].normal_diffusion[q]);
        impedance[q] = fmax(0, f->weights[q] * sqrt(diffusion * rate) - f->penalty[q] / RESOLVED);
        is_hidden |= impedance[q] > 0;
    }
    return is_hidden;
}

/* Beyond a Dirichlet face u is its data, and the adjoint is the weight of a flux goal, or else zero. */
static int sample_outside(const dg_form *form, const goal_functional *goal, form_work *work, samples *primal,
                          samples *dual)
{
    static const double zero = 0;
    face_form *f = &work->face;
    *dual = (samples){&zero, 0};
    if (goal->kind->fixes_adjoint && goal_has_face(goal, form->space->mesh, work->cell.index, f->site.face))
        TRY(terms_sample(&goal->terms, PART_WEIGHT, &f->site, work->at_points[3], dual));
    return terms_sample(f->boundary, PART_DATA, &f->site, work->at_points[2], primal);
}

static void trace_values(form_work *work, int side, int length, const line_pair *solution, double *primal,
                         double *dual)
{
    const tabulation *table = work->face.sides[side].table;
    work->kernels->dots(table->stride, table->count, length, table->lines, solution->primal, primal);
    work->kernels->dots(table->stride, table->count, length, table->lines, solution->dual, dual);
}

int hidden_layer_add(const dg_form *form, const goal_functional *goal, form_work *work, double rate,
                     const line_pair solutions[2], double *error)
{
    const face_form *f = &work->face;
    double *impedance = work->data, *u = work->at_points[0], *z = work->at_points[1];
    if (rate == 0 || (f->boundary && !is_dirichlet(f->boundary)) || !find_impedance(f, rate, impedance))
        return STATUS_OK;

    trace_values(work, 0, dense_stride(space_cell_size(form->space, work->cell.index)), &solutions[0], u, z);
    samples outer_u = {work->at_points[2], 1}, outer_z = {work->at_points[3], 1};
    if (f->boundary)
        TRY(sample_outside(form, goal, work, &outer_u, &outer_z));
    else
        trace_values(work, 1, f->sides[1].table->stride, &solutions[1], work->at_points[2],
                     work->at_points[3]);

    /* Inside, each cell has a layer across half of each jump. */
    const double share = f->boundary ? 1 : 0.25;
    for (int q = 0; q < f->count; q++)
        *error +=
            share * impedance[q] * fabs((u[q] - *sample_at(outer_u, q)) * (z[q] - *sample_at(outer_z, q)));
    return STATUS_OK;
}
