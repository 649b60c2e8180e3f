/* The terms of a sampled face, as a matrix and applied to functions. */
#include "dgmesh/assemble/newton_terms.h"

static double share_of_side(const face_form *f, int side, int q)
{
    return side == 0 ? face_share(f, q) : 1 - face_share(f, q);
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
    for (int q = 0; f->inner && q < count; q++) {
        on_value[q] += f->robin[q] * share_of_side(f, test_side, q) * share_of_side(f, trial_side, q);
        on_flux[count + q] = f->symmetry * face_compliance(f, q) * test->average[q] * trial->average[q];
    }
    work->kernels->blend(stride, count, 2, trial->traces, on_value, work->weighted_lines);
    work->kernels->blend(stride, count, f->inner ? 2 : 1, trial->traces, on_flux,
                         work->weighted_lines + count * stride);
    work->kernels->accumulate(test->table->stride, trial->table->size, 2 * count, test->tests,
                              work->weighted_lines, stride, matrix);
    if (face_is_oblique(f))
        face_add_oblique_matrix(work, matrix);
}

void face_form_trace(form_work *work, bool is_dual, const line_pair solutions[2], double *near, double *far)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0], *other = &f->sides[1];
    const int length = dense_stride(basis_size(work->cell.geometry.dimension, work->cell.degree));
    work->kernels->dots(own->table->stride, 2 * f->count, length, is_dual ? own->tests : own->traces,
                        is_dual ? solutions[0].dual : solutions[0].primal, near);
    if (f->side_count == 1)
        memset(far, 0, sizeof *far * 2 * f->count);
    else
        work->kernels->dots(other->table->stride, 2 * f->count, other->table->stride,
                            is_dual ? other->tests : other->traces,
                            is_dual ? solutions[1].dual : solutions[1].primal, far);
}

/* Both terms are the same for the form and for its transpose. */
static void subtract_inner(const face_form *f, const double *near, const double *far, double *factors)
{
    const int count = f->count;
    for (int q = 0; q < count; q++) {
        const double share = face_share(f, q), own = f->sides[0].average[q];
        const double flux = own * near[count + q] + f->sides[1].average[q] * far[count + q];
        factors[q] -= f->robin[q] * share * (share * near[q] + (1 - share) * far[q]);
        factors[count + q] -= f->symmetry * face_compliance(f, q) * own * flux;
    }
}

void face_form_subtract(form_work *work, const line_pair solutions[2], line_pair *residuals)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0], *other = &f->sides[f->side_count - 1];
    const int count = f->count;
    double *near = work->at_points[0], *far = work->at_points[1], *factors = work->at_points[2];

    face_form_trace(work, false, solutions, near, far);
    for (int q = 0; q < count; q++) {
        const double jump = near[q] - far[q];
        const double flux = own->average[q] * near[count + q] + other->average[q] * far[count + q];
        factors[q] = flux - (f->penalty[q] + own->inflow[q]) * jump;
        factors[count + q] = -f->symmetry * own->average[q] * jump;
    }
    if (f->inner)
        subtract_inner(f, near, far, factors);
    work->kernels->accumulate(own->table->stride, 1, 2 * count, own->tests, factors, 1, residuals->primal);
    if (face_is_oblique(f))
        face_subtract_oblique(work, false, solutions->primal, residuals->primal);
    face_form_subtract_dual(work, solutions, residuals);
}

void face_form_subtract_dual(form_work *work, const line_pair solutions[2], line_pair *residuals)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0], *other = &f->sides[f->side_count - 1];
    const int count = f->count;
    double *near = work->at_points[0], *far = work->at_points[1], *factors = work->at_points[2];

    face_form_trace(work, true, solutions, near, far);
    for (int q = 0; q < count; q++) {
        const double jump = near[q] - far[q];
        const double flux = own->average[q] * near[count + q] + other->average[q] * far[count + q];
        factors[q] =
            other->inflow[q] * far[q] - own->inflow[q] * near[q] - f->penalty[q] * jump - f->symmetry * flux;
        factors[count + q] = own->average[q] * jump;
    }
    if (f->inner)
        subtract_inner(f, near, far, factors);
    work->kernels->accumulate(own->table->stride, 1, 2 * count, own->traces, factors, 1, residuals->dual);
    if (face_is_oblique(f))
        face_subtract_oblique(work, true, solutions->dual, residuals->dual);
}
