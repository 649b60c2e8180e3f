#include "dgmesh/assemble/conductor.h"

#include "common/memory.h"
#include "dgmesh/assemble/newton_terms.h"

typedef struct pass pass;

struct pass {
    const dg_form *form;
    int (*visit)(const pass *self, int32_t conductor, form_work *work); /* after face_form_sample */
    dg_system *system;
    double **cursors; /* in each conductor's row: the block of the cell that was met last */
    int32_t *last_cells;
    const goal_functional *goal;
    const double *x, *y;
    double *primal, *dual;
};

static int visit_faces(void *context, form_work *work)
{
    const pass *self = context;
    const mesh_layout *layout = self->form->space->layout;
    const int corners = self->form->space->mesh->dimension + 1;
    for (const floating_face *face = layout->floating; face < layout->floating + layout->floating_count;
         face++) {
        form_enter_cell(self->form, (int32_t)(face->slot / corners), work);
        TRY(face_form_sample(self->form, (int)(face->slot % corners), work));
        TRY(self->visit(self, face->conductor, work));
    }
    return STATUS_OK;
}

static int32_t conductor_count(const dg_space *space)
{
    return space->block_count - space->mesh->cell_count;
}

static int run(pass self)
{
    return conductor_count(self.form->space) > 0 ? form_with_work(self.form, visit_faces, &self) : STATUS_OK;
}

static int add_to_row(const pass *self, int32_t conductor, form_work *work)
{
    const dg_space *space = self->form->space;
    dgmesh_matrix *matrix = &self->system->matrix;
    const int32_t cell = work->cell.index, row = space->mesh->cell_count + conductor;
    const int size = space_cell_size(space, cell), stride = dense_stride(1);
    if (self->last_cells[conductor] != NO_NEIGHBOR && self->last_cells[conductor] != cell)
        self->cursors[conductor] += space_cell_size(space, self->last_cells[conductor]);
    self->last_cells[conductor] = cell;

    double *block = self->cursors[conductor];
    memset(work->block, 0, sizeof(double) * stride * (size + 1));
    face_form_add_matrix(work, 1, 0, work->block);
    face_form_add_matrix(work, 1, 1, work->block + size * stride);
    for (int j = 0; j < size; j++)
        block[j] = self->system->is_symmetric ? matrix_block(matrix, cell, row)[j]
                                              : block[j] + work->block[j * stride];
    matrix->values[matrix->value_starts[row + 1] - 1] += work->block[size * stride];
    const face_side *side = &work->face.sides[0];
    for (int q = 0; side_has_flux_rest(side) && q < work->face.count; q++)
        self->system->rhs[space->starts[row]] -= side->average[q] * side->flux_offset[q];
    return STATUS_OK;
}

static int fill_rows(pass *self)
{
    const dgmesh_matrix *matrix = &self->system->matrix;
    const int32_t count = conductor_count(self->form->space);
    const int64_t *starts = matrix->value_starts + self->form->space->mesh->cell_count;
    TRY(ALLOCATE(self->cursors, count));
    TRY(ALLOCATE(self->last_cells, count));
    memset(matrix->values + starts[0], 0, sizeof(double) * (starts[count] - starts[0]));
    for (int32_t k = 0; k < count; k++) {
        self->cursors[k] = matrix->values + starts[k];
        self->last_cells[k] = NO_NEIGHBOR;
    }
    conductors_set_loads(self->form, self->system->rhs + matrix->row_count - count);
    return run(*self);
}

int conductors_assemble(const dg_form *form, dg_system *system)
{
    pass self = {.form = form, .visit = add_to_row, .system = system};
    const int status = conductor_count(form->space) > 0 ? fill_rows(&self) : STATUS_OK;
    free(self.cursors);
    free(self.last_cells);
    return status;
}

void conductors_set_loads(const dg_form *form, double *vector)
{
    const dg_space *space = form->space;
    const int corners = space->mesh->dimension + 1;
    for (int64_t k = 0; space->layout && k < space->layout->floating_count; k++) {
        const floating_face face = space->layout->floating[k];
        const term_set *terms = terms_of_face(form->problem, space->mesh, (int32_t)(face.slot / corners),
                                              (int)(face.slot % corners));
        vector[face.conductor] = *terms_constant(terms, DGMESH_FLOATING);
    }
}

static int add_goal(const pass *self, int32_t conductor, form_work *work)
{
    face_goal sampled;
    if (!face_goal_applies(self->form, self->goal, work))
        return STATUS_OK;
    TRY(face_goal_sample(self->form, self->goal, work, &sampled));
    self->dual[conductor] += sampled.on_conductor;
    return STATUS_OK;
}

int conductors_add_goal(const dg_form *form, const goal_functional *goal, double *vector)
{
    return goal->kind->on_boundary || goal->terms.on_gradient
               ? run((pass){.form = form, .visit = add_goal, .goal = goal, .dual = vector})
               : STATUS_OK;
}

void conductor_subtract(form_work *work, const line_pair solutions[2], double *primal, double *dual)
{
    const face_form *f = &work->face;
    const face_side *own = &f->sides[0], *outer = &f->sides[1];
    double *near = work->at_points[0], *far = work->at_points[1];
    face_form_trace(work, false, solutions, near, far);
    face_complete_fluxes(f, near, far);
    for (int q = 0; q < f->count; q++)
        *primal +=
            (f->penalty[q] + outer->inflow[q]) * (near[q] - far[q]) - own->average[q] * near[f->count + q];
    face_form_trace(work, true, solutions, near, far);
    for (int q = 0; q < f->count; q++)
        *dual += f->penalty[q] * (near[q] - far[q]) + f->symmetry * own->average[q] * near[f->count + q] +
                 own->inflow[q] * near[q] - outer->inflow[q] * far[q];
}

static int subtract(const pass *self, int32_t conductor, form_work *work)
{
    line_pair solutions[2];
    for (int side = 0; side < 2; side++)
        line_pair_load(self->form->space, work->face.sides[side].cell, self->x, self->y, &solutions[side]);
    conductor_subtract(work, solutions, &self->primal[conductor], &self->dual[conductor]);
    return STATUS_OK;
}

int conductors_subtract(const dg_form *form, const double *x, const double *y, double *primal, double *dual)
{
    return run((pass){.form = form, .visit = subtract, .x = x, .y = y, .primal = primal, .dual = dual});
}
