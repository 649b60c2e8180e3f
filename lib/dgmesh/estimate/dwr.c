#include "dgmesh/estimate/dwr.h"

#include "common/memory.h"
#include "dgmesh/estimate/constriction.h"
#include "dgmesh/estimate/curvature.h"
#include "dgmesh/estimate/film.h"
#include "dgmesh/estimate/floating.h"
#include "dgmesh/estimate/pinch.h"
#include "dgmesh/estimate/upstream.h"

#include <float.h>
#include <math.h>

/* One goal of a pass. */
typedef struct {
    const residual_pass *pass;
    const discrete_goal *goal;
    const double *y;
    const dg_space *enriched;
    dgmesh_field *residuals[2];
    const local_operator *operators;
    const cell_share *shares;
    hidden_share *hidden;
} estimation;

static double norm_product(int count, const double *a, const double *b)
{
    return sqrt(inner_product(count, a, a)) * sqrt(inner_product(count, b, b));
}

/*
 * The indicator is made of norms, which unlike the cell's share cannot vanish by chance. The modes of the
 * space count apart from the new ones, since their residual is only what the solver and the quadrature have
 * left.
 */
static double weigh_residuals(const estimation *e, int32_t cell, dwr_estimates *out)
{
    const int low = space_cell_size(e->pass->form.space, cell), size = space_cell_size(e->enriched, cell);
    double unsigned_share = 0;
    for (int side = PRIMAL; side <= DUAL; side++) {
        const double *residual = field_on_cell(e->residuals[side], cell);
        const double *weight = field_on_cell(out->cells.errors[1 - side], cell);
        const double share = inner_product(size, residual, weight);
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
    const double thin = fmax(1, sqrt(op->aspect / 4));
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
 * peaks inside cells cancel. This is the share of the defects that does not cancel, and at least what
 * random signs would leave, since a few cells may cancel by chance.
 */
static double coherence_of_defects(const estimation *e)
{
    double sum = 0, size = 0;
    long double square = 0;
    for (const cell_share *share = e->shares; share < e->shares + e->enriched->mesh->cell_count; share++) {
        const double error = share->order * defect_of_quadrature(share);
        sum += error;
        size += fabs(error);
        square += (long double)error * error;
    }
    return size > 0 ? fmax(fabs(sum), (double)sqrtl(square)) / size : 0;
}

/*
 * Rounding must not attract refinement. The form's residual has much less of it than the matrix's, whose
 * penalty terms cancel, so the goal takes this part of the defect as a correction. A conductor has no other
 * part.
 */
static void sum_goal(const estimation *e, dwr_estimates *out)
{
    long double goal = e->goal->constant, eta_a_dual = 0; /* their terms cancel */
    double rounding_defect = 0, size = fabs(e->goal->constant), cancelled = 0, exposure = 0;
    for (int32_t block = 0; block < e->enriched->block_count; block++) {
        const cell_share *share = &e->shares[block];
        goal += (long double)share->algebraic.functional + share->algebraic.residual;
        eta_a_dual += share->algebraic.dual_gap;
        out->eta_a[PRIMAL] += share->algebraic.residual;
        rounding_defect +=
            share->defect -
            (block < e->enriched->mesh->cell_count ? unless_rounding(share, share->defect) : 0);
        size += share->exposure > 0 ? 0 : fabs(share->algebraic.functional);
        exposure += share->exposure;
        /* The constant of a flux is large, and cancels against the penalty terms. */
        cancelled += fabs(e->goal->offsets[block]);
    }
    out->goal = (double)(goal + rounding_defect);
    out->goal_size = size + (exposure > 0 ? fabs(out->goal) : 0);
    out->eta_a[DUAL] = (double)eta_a_dual;
    out->rounding =
        fabs(rounding_defect) / 8 + DBL_EPSILON * (128 * out->goal_size + 4 * (cancelled + exposure));
}

static void sum_over_cells(const estimation *e, dwr_estimates *out)
{
    long double variance = 0;
    double bias = 0, indicated = 0;
    const double coherence = coherence_of_defects(e);
    for (int32_t cell = 0; cell < e->enriched->mesh->cell_count; cell++) {
        const cell_share *share = &e->shares[cell];
        const double defect = unless_rounding(share, share->defect);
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
    out->uncertainty = out->hidden + bias + (double)sqrtl(variance);
}

static int estimate_goal(const estimation *e, dwr_estimates *out)
{
    const dg_form *form = &e->pass->form;
    const dg_space *space = form->space;
    TRY(ALLOCATE_ALIGNED(out->cells.indicators, space->mesh->cell_count));
    TRY(ALLOCATE_ALIGNED(out->cells.defects, space->mesh->cell_count));
    hidden_layers_pair_walls(space, e->hidden);
    TRY(films_add(space->mesh, e->hidden));
    TRY(pinches_add(form, &e->goal->functional, e->operators, e->pass->x, e->y, e->hidden));
    TRY(constrictions_add(form, e->operators, e->hidden));
    TRY(close_points_add(form, &e->goal->functional, e->operators, e->hidden));
    TRY(upstream_tails_add(e->operators, e->residuals, out->cells.errors[PRIMAL], e->hidden));
    TRY(curvature_add(form, &e->goal->functional, e->y, out->cells.errors[PRIMAL], e->hidden));
    sum_goal(e, out);
    sum_over_cells(e, out);
    TRY(floating_goal_error(form, e->residuals, &out->floating));
    out->rounding += out->floating.error;
    if (!isfinite(out->goal + out->uncertainty + out->unsigned_defect))
        return FAIL(STATUS_ARGUMENT, "the goal or its error overflows; scale the data");
    return STATUS_OK;
}

static int estimate_all(residual_pass *pass, dwr_estimates *out)
{
    dgmesh_field *errors[1 + GOALS_IN_PASS];
    TRY(residuals_compute(pass));
    TRY(field_create(&out->cells.errors[PRIMAL], pass->enriched));
    errors[PRIMAL] = out->cells.errors[PRIMAL];
    for (int k = 0; k < pass->count; k++) {
        if (k > 0)
            out[k].cells.errors[PRIMAL] = dgmesh_field_retain(errors[PRIMAL]);
        TRY(field_create(&out[k].cells.errors[DUAL], pass->enriched));
        errors[DUAL + k] = out[k].cells.errors[DUAL];
    }
    TRY(local_operators_release_slivers(pass->enriched->mesh, pass->operators));
    TRY(reconstruct_errors(&pass->form, pass->operators, 1 + pass->count, pass->residuals, errors));
    for (int k = 0; k < pass->count; k++) {
        const goal_residuals *own = &pass->goals[k];
        const estimation e = {pass,
                              own->goal,
                              own->y,
                              pass->enriched,
                              {pass->residuals[PRIMAL], pass->residuals[DUAL + k]},
                              pass->operators,
                              own->shares,
                              own->hidden};
        TRY(estimate_goal(&e, &out[k]));
    }
    return STATUS_OK;
}

int dwr_estimate_goals(const solved_level *level, const double *x, int count, const goal_residuals *goals,
                       dwr_estimates *estimates)
{
    residual_pass pass = {*level->form, level->form->symmetry, level->system, x, .count = count};
    pass.form.symmetry = -1;
    pass.form.enrichment = 1;
    memcpy(pass.goals, goals, sizeof *goals * count);
    memset(estimates, 0, sizeof *estimates * count);
    const int status = estimate_all(&pass, estimates);
    residuals_release(&pass);
    return status;
}

int dwr_estimate(const solved_level *level, const double *x, const double *y, dwr_estimates *estimates)
{
    return dwr_estimate_goals(level, x, 1, &(goal_residuals){.goal = level->goal, .y = y}, estimates);
}
