#include "dgmesh/estimate/dwr.h"

#include "common/memory.h"
#include "dgmesh/estimate/algebraic.h"
#include "dgmesh/estimate/constriction.h"
#include "dgmesh/estimate/film.h"
#include "dgmesh/estimate/floating.h"
#include "dgmesh/estimate/hidden_layer.h"
#include "dgmesh/estimate/locking.h"
#include "dgmesh/estimate/pinch.h"
#include "dgmesh/estimate/upstream.h"

#include <float.h>
#include <math.h>

typedef struct {
    algebraic_share algebraic;
    double defect, inconsistency; /* the second is the part that is not from quadrature */
    int order;                    /* of the rule for data */
} cell_share;

typedef struct {
    dg_form form; /* enriched and symmetric */
    const dg_system *system;
    const discrete_goal *goal;
    const double *x, *y;
    double symmetry; /* of the scheme */

    dg_space *enriched;
    dgmesh_field *residuals[2];
    local_operator *operators;
    cell_share *shares;
    hidden_share *hidden; /* each cell's share of the errors that no residual shows */
} estimation;

static void gather(const estimation *e, int32_t cell, line_pair *pair)
{
    const dg_space *space = e->form.space;
    dense_load_line(space_cell_size(space, cell), e->x + space->starts[cell], pair->primal);
    dense_load_line(space_cell_size(space, cell), e->y + space->starts[cell], pair->dual);
}

static double dot(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* On the enriched basis, the residuals are the loads plus `applied`. */
typedef struct {
    line_pair solutions[2], loads, applied;
    double goal_offset, inconsistency;
} cell_vectors;

/* After face_form_sample: what the face adds to r(u)(z) in the symmetric form, less that in the scheme's. */
static int add_inconsistency(const estimation *e, form_work *work, cell_vectors *v)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        line_pair residuals;
        line_pair_clear(&residuals, work->face.sides[0].table->stride);
        work->face.symmetry = sign < 0 ? e->symmetry : e->form.symmetry;
        if (work->face.boundary)
            TRY(boundary_add_load(work, residuals.primal));
        face_form_subtract(work, v->solutions, &residuals);
        v->inconsistency += sign * dot(space_cell_size(e->form.space, work->cell.index), residuals.primal,
                                       v->solutions[0].dual);
    }
    return STATUS_OK;
}

static int apply_face(const estimation *e, int face, form_work *work, cell_vectors *v)
{
    const dg_form *form = &e->form;
    const goal_functional *goal = e->goal->functional;
    local_operator *op = &e->operators[work->cell.index];
    hidden_share *hidden = &e->hidden[work->cell.index];
    const double before[] = {v->loads.primal[0] + v->applied.primal[0],
                             v->loads.dual[0] + v->applied.dual[0]};
    TRY(face_form_sample(form, face, work));
    if (work->face.boundary) {
        TRY(boundary_add_load(work, v->loads.primal));
        TRY(face_add_goal(form, goal, work, v->loads.dual, &v->goal_offset));
        local_operator_add_boundary(&work->face, op);
    } else {
        gather(e, work->face.sides[1].cell, &v->solutions[1]);
    }
    face_form_subtract(work, v->solutions, &v->applied);
    /* What a face adds to the residuals of the constant is its current. */
    hidden->currents[face][PRIMAL] = v->loads.primal[0] + v->applied.primal[0] - before[PRIMAL];
    hidden->currents[face][DUAL] = v->loads.dual[0] + v->applied.dual[0] - before[DUAL];
    if (e->symmetry != form->symmetry)
        TRY(add_inconsistency(e, work, v));
    return hidden_layer_add(form, goal, work, op, v->solutions, hidden);
}

static int apply_form(const estimation *e, form_work *work, cell_vectors *v)
{
    const dg_form *form = &e->form;
    const goal_functional *goal = e->goal->functional;
    local_operator *op = &e->operators[work->cell.index];
    const int stride = dense_stride(space_cell_size(e->enriched, work->cell.index));
    line_pair_clear(&v->loads, stride);
    line_pair_clear(&v->applied, stride);
    v->goal_offset = v->inconsistency = 0;
    gather(e, work->cell.index, &v->solutions[0]);

    TRY(cell_form_sample(form, work));
    local_operator_freeze(work, op);
    cell_form_subtract(work, &v->solutions[0], &v->applied);
    hidden_share *hidden = &e->hidden[work->cell.index];
    film_sample(work, &v->solutions[0], hidden);
    const double locked = locked_share(work);
    TRY(cell_add_load(form, work, v->loads.primal));
    TRY(cell_add_goal(form, goal, work, v->loads.dual));
    const int size = space_cell_size(form->space, work->cell.index);
    hidden->error = locked / 2 *
                    (fabs(dot(size, v->loads.primal, v->solutions[0].dual)) +
                     fabs(dot(size, v->loads.dual, v->solutions[0].primal)));
    for (int face = 0; face <= work->cell.geometry.dimension; face++)
        TRY(apply_face(e, face, work, v));
    return STATUS_OK;
}

static int compute_residuals(void *context, form_work *work)
{
    const estimation *e = context;
    const int32_t cell = work->cell.index;
    cell_vectors v;
    TRY(apply_form(e, work, &v));
    const int size = space_cell_size(e->form.space, cell);
    for (int i = 0; i < space_cell_size(e->enriched, cell); i++) {
        field_on_cell(e->residuals[PRIMAL], cell)[i] = v.loads.primal[i] + v.applied.primal[i];
        field_on_cell(e->residuals[DUAL], cell)[i] = v.loads.dual[i] + v.applied.dual[i];
    }

    cell_share *share = &e->shares[cell];
    algebraic_share_of_cell(e->system, e->goal, cell, e->x, e->y, &share->algebraic);
    const double *u = v.solutions[0].primal, *z = v.solutions[0].dual;
    const double residual = dot(size, field_on_cell(e->residuals[PRIMAL], cell), z);
    const double functional = dot(size, v.loads.dual, u) + v.goal_offset;
    share->inconsistency = v.inconsistency;
    share->order = form_data_order(&e->form, &work->cell);
    share->defect = (residual - share->algebraic.residual) + (functional - share->algebraic.functional);
    return STATUS_OK;
}

static double norm_product(int count, const double *a, const double *b)
{
    return sqrt(dot(count, a, a)) * sqrt(dot(count, b, b));
}

/*
 * The indicator is made of norms, which unlike the cell's share cannot vanish by chance. The modes of the
 * space count apart from the new ones, since their residual is only what the solver and the quadrature have
 * left.
 */
static double weigh_residuals(const estimation *e, int32_t cell, dwr_estimates *out)
{
    const int low = space_cell_size(e->form.space, cell), size = space_cell_size(e->enriched, cell);
    double unsigned_share = 0;
    for (int side = PRIMAL; side <= DUAL; side++) {
        const double *residual = field_on_cell(e->residuals[side], cell);
        const double *weight = field_on_cell(out->cells.errors[1 - side], cell);
        const double share = dot(size, residual, weight);
        out->eta_s[side] += share;
        unsigned_share += fabs(share) / 2;
        const double left_over = norm_product(low, residual, weight) / 2;
        out->cells.indicators[cell] += left_over + norm_product(size - low, residual + low, weight + low) / 2;
        out->solver_share += left_over;
    }
    return unsigned_share;
}

/*
 * A Neumann problem overstates the error by itself. Along the flow the reconstruction has no such margin, and
 * along a thin cell its mass term damps the error.
 */
static double margin_of(const local_operator *op)
{
    const double thin = fmin(3, fmax(1, sqrt(op->aspect / 4)));
    for (int face = 0; face < MAX_CORNERS; face++)
        if (op->inflow[face] > 0)
            return fmax(2, thin);
    return thin;
}

static double unless_rounding(const cell_share *share, double defect)
{
    return fabs(defect) <= 4 * DBL_EPSILON * share->algebraic.magnitude ? 0 : defect;
}

static double defect_of_quadrature(const cell_share *share)
{
    return unless_rounding(share, share->defect - share->inconsistency);
}

/*
 * At a singularity of the data along a face, the error of a rule with n points falls only like 1 / n, so one
 * more point shows one nth of it. Such errors have the same sign all along the face, while those at jumps and
 * peaks inside cells cancel. This is the share of the defects that does not cancel.
 */
static double coherence_of_defects(const estimation *e)
{
    double sum = 0, size = 0;
    for (const cell_share *share = e->shares; share < e->shares + e->enriched->mesh->cell_count; share++) {
        sum += share->order * defect_of_quadrature(share);
        size += share->order * fabs(defect_of_quadrature(share));
    }
    return size > 0 ? fabs(sum) / size : 0;
}

static void sum_over_cells(const estimation *e, dwr_estimates *out)
{
    long double goal = 0, eta_a_dual = 0; /* their terms cancel */
    long double variance = 0;
    double bias = 0, rounding_defect = 0, scale = 0, indicated = 0;
    const double coherence = coherence_of_defects(e);
    for (int32_t cell = 0; cell < e->enriched->mesh->cell_count; cell++) {
        const cell_share *share = &e->shares[cell];
        goal += (long double)share->algebraic.functional + share->algebraic.residual;
        out->goal_size += fabs(share->algebraic.functional);
        eta_a_dual += share->algebraic.dual_gap;
        out->eta_a[PRIMAL] += share->algebraic.residual;
        /* In units of rounding. The constant of a flux is large, and cancels against the penalty terms. */
        scale += 128 * fabs(share->algebraic.functional) + 4 * fabs(e->goal->offsets[cell]);

        /* Rounding must not attract refinement. The form's residual has much less of it than the matrix's,
         * whose penalty terms cancel, so the goal takes this part of the defect as a correction. */
        const double defect = unless_rounding(share, share->defect);
        rounding_defect += share->defect - defect;
        out->defect += defect;
        const double quadrature_error =
            fmax(fabs(defect), fabs(defect_of_quadrature(share)) * coherence * share->order / 2);
        out->unsigned_defect += quadrature_error;
        out->hidden += e->hidden[cell].error;
        out->cells.indicators[cell] = out->cells.defects[cell] = quadrature_error + e->hidden[cell].error;

        const double margin = margin_of(&e->operators[cell]);
        bias += margin * weigh_residuals(e, cell, out) / 2;
        /* A tetrahedron has more modes, so a product of norms overstates an inner product more. */
        const long double doubt = margin * out->cells.indicators[cell] / (e->enriched->mesh->dimension - 1);
        variance += doubt * doubt;
        indicated += out->cells.indicators[cell];
    }
    out->solver_share = indicated > 0 ? fmax(0, out->solver_share - out->unsigned_defect) / indicated : 0;
    out->goal = (double)(goal + rounding_defect);
    out->eta_a[DUAL] = (double)eta_a_dual;
    out->uncertainty = out->hidden + bias + (double)sqrtl(variance);
    out->rounding = fabs(rounding_defect) / 8 + DBL_EPSILON * scale;
}

static int estimate(estimation *e, dwr_estimates *out)
{
    const dg_space *space = e->form.space;
    TRY(space_create(&e->enriched, space->mesh, space->degrees, e->form.enrichment));
    for (int side = PRIMAL; side <= DUAL; side++) {
        TRY(field_create(&e->residuals[side], e->enriched));
        TRY(field_create(&out->cells.errors[side], e->enriched));
    }
    TRY(ALLOCATE_ALIGNED(e->operators, space->mesh->cell_count));
    TRY(ALLOCATE_ALIGNED(e->shares, space->mesh->cell_count));
    TRY(ALLOCATE(e->hidden, space->mesh->cell_count));
    TRY(ALLOCATE_ALIGNED(out->cells.indicators, space->mesh->cell_count));
    TRY(ALLOCATE_ALIGNED(out->cells.defects, space->mesh->cell_count));

    TRY(form_visit_cells(&e->form, compute_residuals, e));
    hidden_layers_pair_walls(space->mesh, e->hidden);
    TRY(films_add(space->mesh, e->hidden));
    TRY(pinches_add(&e->form, e->goal->functional, e->operators, e->x, e->y, e->hidden));
    TRY(constrictions_add(space, e->operators, e->hidden));
    TRY(reconstruct_errors(&e->form, e->operators, e->residuals, out->cells.errors));
    TRY(upstream_tails_add(e->operators, e->residuals, out->cells.errors[PRIMAL], e->hidden));
    sum_over_cells(e, out);
    TRY(floating_goal_error(&e->form, e->residuals, &out->floating));
    out->rounding += out->floating.error;
    if (!isfinite(out->goal + out->uncertainty + out->unsigned_defect))
        return FAIL(STATUS_ARGUMENT, "the goal or its error overflows; scale the data");
    return STATUS_OK;
}

int dwr_estimate(const solved_level *level, const double *x, const double *y, dwr_estimates *estimates)
{
    estimation e = {.form = *level->form, .system = level->system, .goal = level->goal, .x = x, .y = y};
    e.symmetry = e.form.symmetry;
    e.form.symmetry = -1;
    e.form.enrichment = 1;
    *estimates = (dwr_estimates){0};
    const int status = estimate(&e, estimates);
    space_destroy(e.enriched);
    dgmesh_field_destroy(e.residuals[PRIMAL]);
    dgmesh_field_destroy(e.residuals[DUAL]);
    free(e.operators);
    free(e.shares);
    free(e.hidden);
    return status;
}
