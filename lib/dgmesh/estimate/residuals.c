#include "dgmesh/estimate/residuals.h"

#include "common/memory.h"
#include "dgmesh/assemble/conductor.h"
#include "dgmesh/estimate/film.h"
#include "dgmesh/estimate/locking.h"
#include "dgmesh/estimate/reconstruct.h"

/*
 * For one goal. On the enriched basis, the residuals are the loads plus `applied`. Only the first goal has
 * the primal ones.
 */
typedef struct {
    line_pair solutions[2], loads, applied;
    double goal_offset, inconsistency;
    bool is_exposed;
} cell_vectors;

/* After face_form_sample: what the face adds to r(u)(z) in the symmetric form, less that in the scheme's. */
static int add_inconsistency(const residual_pass *pass, form_work *work, cell_vectors *v)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        line_pair residuals;
        line_pair_clear(&residuals, work->face.sides[0].table->stride);
        work->face.symmetry = sign < 0 ? pass->symmetry : pass->form.symmetry;
        TRY(face_add_load(work, residuals.primal));
        face_form_subtract(work, v->solutions, &residuals);
        v->inconsistency += sign * inner_product(space_cell_size(pass->form.space, work->cell.index),
                                                 residuals.primal, v->solutions[0].dual);
    }
    return STATUS_OK;
}

static void note_densities(const face_form *f, hidden_share *hidden)
{
    double measure = 0;
    for (int q = 0; q < f->count; q++)
        measure += f->weights[q];
    for (int side = PRIMAL; side <= DUAL && measure > 0; side++) {
        const double density = fabs(hidden->currents[f->site.face][side]) / measure;
        hidden->densities[side] = density > hidden->densities[side] ? density : hidden->densities[side];
    }
}

/* What a face adds to the residuals of the constant is its current. */
static int apply_face(const residual_pass *pass, int face, form_work *work, cell_vectors *vectors)
{
    const dg_form *form = &pass->form;
    const face_form *f = &work->face;
    local_operator *op = &pass->operators[work->cell.index];
    const double primal_before = vectors->loads.primal[0] + vectors->applied.primal[0];
    TRY(face_form_sample(form, face, work));
    TRY(face_add_load(work, vectors->loads.primal));
    local_operator_add_face(f, op);
    for (int k = 0; k < pass->count; k++) {
        const goal_functional *goal = &pass->goals[k].goal->functional;
        hidden_share *hidden = &pass->goals[k].hidden[work->cell.index];
        cell_vectors *v = &vectors[k];
        const double dual_before = v->loads.dual[0] + v->applied.dual[0];
        if (f->side_count == 2)
            line_pair_load(form->space, f->sides[1].cell, pass->x, pass->goals[k].y, &v->solutions[1]);
        if (face_goal_applies(form, goal, work)) {
            TRY(face_add_goal(form, goal, work, v->loads.dual, &v->goal_offset));
            v->is_exposed |= f->side_count == 2 && (goal->kind->fixes_adjoint || f->inner);
        }
        (k == 0 ? face_form_subtract : face_form_subtract_dual)(work, v->solutions, &v->applied);
        hidden->currents[face][PRIMAL] =
            vectors->loads.primal[0] + vectors->applied.primal[0] - primal_before;
        hidden->currents[face][DUAL] = v->loads.dual[0] + v->applied.dual[0] - dual_before;
        note_densities(f, hidden);
        if (pass->symmetry != form->symmetry)
            TRY(add_inconsistency(pass, work, v));
        TRY(hidden_layer_add(form, goal, work, op, v->solutions, hidden));
    }
    return STATUS_OK;
}

static int apply_inside(const residual_pass *pass, form_work *work, cell_vectors *vectors)
{
    const dg_form *form = &pass->form;
    const int32_t cell = work->cell.index;
    const int size = space_cell_size(form->space, cell),
              stride = dense_stride(space_cell_size(pass->enriched, cell));
    TRY(cell_form_sample(form, work));
    local_operator_freeze(work, &pass->operators[cell]);
    const double locked = locked_share(work);
    for (int k = 0; k < pass->count; k++) {
        cell_vectors *v = &vectors[k];
        line_pair_clear(&v->loads, stride);
        line_pair_clear(&v->applied, stride);
        v->goal_offset = v->inconsistency = 0;
        line_pair_load(form->space, cell, pass->x, pass->goals[k].y, v->solutions);
        (k == 0 ? cell_form_subtract : cell_form_subtract_dual)(work, v->solutions, &v->applied);
        film_sample(work, v->solutions, &pass->goals[k].hidden[cell]);
    }
    TRY(cell_add_load(form, work, vectors->loads.primal));
    for (int k = 0; k < pass->count; k++) {
        const goal_functional *goal = &pass->goals[k].goal->functional;
        cell_vectors *v = &vectors[k];
        TRY(cell_add_goal(form, goal, work, v->loads.dual, &v->goal_offset));
        v->is_exposed = goal->kind->is_at_point && goal->terms.given & PART_DIRECTION &&
                        form->space->layout->goal_points[goal->index].cell == cell;
        pass->goals[k].hidden[cell].error =
            locked / 2 *
            (fabs(inner_product(size, vectors->loads.primal, v->solutions[0].dual)) +
             fabs(inner_product(size, v->loads.dual, v->solutions[0].primal)));
    }
    return STATUS_OK;
}

/* `functional` is the block's part of J(u) by the finer rules. */
static cell_share *set_share(const residual_pass *pass, int k, int32_t block, double functional)
{
    const goal_residuals *goal = &pass->goals[k];
    const dg_space *space = pass->form.space;
    cell_share *share = &goal->shares[block];
    *share = (cell_share){0};
    algebraic_share_of_cell(pass->system, goal->goal, block, pass->x, goal->y, &share->algebraic);
    const double residual =
        inner_product(space_cell_size(space, block), field_on_cell(pass->residuals[PRIMAL], block),
                      goal->y + space->starts[block]);
    share->defect = (residual - share->algebraic.residual) + (functional - share->algebraic.functional);
    return share;
}

static int compute_on_cell(void *context, form_work *work)
{
    const residual_pass *pass = context;
    const int32_t cell = work->cell.index;
    cell_vectors vectors[GOALS_IN_PASS];
    TRY(apply_inside(pass, work, vectors));
    for (int face = 0; face <= work->cell.geometry.dimension; face++)
        TRY(apply_face(pass, face, work, vectors));
    const int size = space_cell_size(pass->form.space, cell),
              enriched_size = space_cell_size(pass->enriched, cell);
    for (int i = 0; i < enriched_size; i++)
        field_on_cell(pass->residuals[PRIMAL], cell)[i] =
            vectors->loads.primal[i] + vectors->applied.primal[i];
    const int order = form_data_order(&pass->form, &work->cell);
    for (int k = 0; k < pass->count; k++) {
        const cell_vectors *v = &vectors[k];
        const double *u = v->solutions[0].primal;
        for (int i = 0; i < enriched_size; i++)
            field_on_cell(pass->residuals[DUAL + k], cell)[i] = v->loads.dual[i] + v->applied.dual[i];
        cell_share *share = set_share(pass, k, cell, inner_product(size, v->loads.dual, u) + v->goal_offset);
        share->inconsistency = v->inconsistency;
        share->order = order;
        for (int i = 0; v->is_exposed && i < size; i++)
            share->exposure += fabs(v->loads.dual[i]) * (fabs(u[0]) + fabs(u[i]));
    }
    return STATUS_OK;
}

static int compute_on_conductors(const residual_pass *pass, int k)
{
    const dg_form *form = &pass->form;
    const goal_residuals *goal = &pass->goals[k];
    const int32_t first = form->space->mesh->cell_count, count = form->space->block_count - first;
    double *primal = field_on_cell(pass->residuals[PRIMAL], first),
           *dual = field_on_cell(pass->residuals[DUAL + k], first);
    double *factors;
    TRY(ALLOCATE(factors, count));
    conductors_set_loads(form, primal);
    int status = conductors_add_goal(form, &goal->goal->functional, factors);
    if (status == STATUS_OK)
        status =
            conductors_subtract(form, pass->x, goal->y, primal, memcpy(dual, factors, sizeof *dual * count));
    for (int32_t i = 0; status == STATUS_OK && i < count; i++) {
        const double functional = factors[i] * pass->x[form->space->starts[first + i]];
        set_share(pass, k, first + i, functional)->exposure =
            goal->goal->functional.kind->fixes_adjoint * fabs(functional);
    }
    free(factors);
    return status;
}

int residuals_compute(residual_pass *pass)
{
    const dg_space *space = pass->form.space;
    TRY(space_create_raised(&pass->enriched, space, pass->form.enrichment));
    TRY(ALLOCATE_ALIGNED(pass->operators, space->mesh->cell_count));
    for (int k = 0; k <= pass->count; k++)
        TRY(field_create(&pass->residuals[k], pass->enriched));
    for (int k = 0; k < pass->count; k++) {
        TRY(ALLOCATE_ALIGNED(pass->goals[k].shares, space->block_count));
        TRY(ALLOCATE(pass->goals[k].hidden, space->mesh->cell_count));
    }
    TRY(form_visit_cells(&pass->form, compute_on_cell, pass));
    for (int k = 0; k < pass->count && space->block_count > space->mesh->cell_count; k++)
        TRY(compute_on_conductors(pass, k));
    return STATUS_OK;
}

void residuals_release(residual_pass *pass)
{
    space_destroy(pass->enriched);
    free(pass->operators);
    for (int k = 0; k <= pass->count; k++)
        dgmesh_field_destroy(pass->residuals[k]);
    for (int k = 0; k < pass->count; k++) {
        free(pass->goals[k].shares);
        free(pass->goals[k].hidden);
    }
}
