/* Each cell writes its own block and those it shares with later neighbours, so threads never meet. */
#include "dgmesh/assemble/assemble.h"

#include "common/memory.h"
#include "dgmesh/assemble/conductor.h"
#include "dgmesh/assemble/mean.h"

#include <string.h>

typedef struct {
    const dg_form *form;
    dg_system *system;
} assembly;

/* `is_again` says that an earlier face has set the block. */
static void store_coupling(dg_system *system, form_work *work, int test_side, bool is_again)
{
    const face_side *test = &work->face.sides[test_side], *trial = &work->face.sides[1 - test_side];
    if (is_again)
        matrix_get_block(&system->matrix, test->cell, trial->cell, work->other_block);
    else
        memset(work->other_block, 0, sizeof(double) * test->table->stride * trial->table->size);
    face_form_add_matrix(work, test_side, 1 - test_side, work->other_block);
    matrix_set_block(&system->matrix, test->cell, trial->cell, work->other_block);
}

/* Near the axis of a periodic sector a cell may meet another twice, or meet itself. `met` is by face. */
static void store_couplings(dg_system *system, form_work *work, int32_t *met)
{
    const face_form *f = &work->face;
    const int32_t cell = f->sides[0].cell, other = met[f->site.face] = f->sides[1].cell;
    if (other == cell)
        face_form_add_matrix(work, 0, 1, work->block);
    if (other <= cell)
        return;
    bool is_again = false;
    for (int face = 0; face < f->site.face; face++)
        is_again |= met[face] == other;
    store_coupling(system, work, 0, is_again);
    if (f->boundary)
        return; /* the long row of a conductor is filled in one pass */
    if (system->is_symmetric)
        matrix_set_block_transposed(&system->matrix, other, cell, work->other_block);
    else
        store_coupling(system, work, 1, is_again);
}

static int assemble_cell(void *context, form_work *work)
{
    const dg_form *form = ((assembly *)context)->form;
    dg_system *system = ((assembly *)context)->system;
    const int32_t cell = work->cell.index, start = form->space->starts[cell];
    const int size = space_cell_size(form->space, cell), stride = dense_stride(size);
    _Alignas(64) double load[MAX_BASIS_SIZE];
    memset(load, 0, sizeof *load * stride);
    memset(work->block, 0, sizeof(double) * size * stride);
    int32_t met[MAX_CORNERS] = {NO_NEIGHBOR, NO_NEIGHBOR, NO_NEIGHBOR, NO_NEIGHBOR};

    TRY(cell_form_sample(form, work));
    cell_form_add_matrix(work, work->block);
    if (!form->norm)
        TRY(cell_add_load(form, work, load));
    for (int face = 0; face <= work->cell.geometry.dimension; face++) {
        TRY(face_form_sample(form, face, work));
        face_form_add_matrix(work, 0, 0, work->block);
        if (!form->norm)
            TRY(face_add_load(work, load));
        if (work->face.side_count == 2)
            store_couplings(system, work, met);
    }

    if (system->is_symmetric)
        dense_symmetrize(size, stride, work->block);
    matrix_set_block(&system->matrix, cell, cell, work->block);
    memcpy(system->rhs + start, load, sizeof(double) * size);
    return STATUS_OK;
}

int assemble_system(const dg_form *form, dg_system *system)
{
    const bool is_directed = problem_has_advection(form->problem) ||
                             problem_linearised_parts(form->problem) & (PART_FLUX_REST | PART_OBLIQUE);
    *system = (dg_system){.is_symmetric = form->norm || (form->symmetry == -1 && !is_directed)};
    TRY(matrix_for_space(&system->matrix, form->space));
    TRY(ALLOCATE_ALIGNED(system->rhs, form->space->size));
    TRY(form_visit_cells(form, assemble_cell, &(assembly){form, system}));
    TRY(conductors_assemble(form, system));
    if (problem_has_mean(form->problem))
        mean_pin_system(form->space, system);
    return STATUS_OK;
}

void dg_system_release(dg_system *system)
{
    matrix_release(&system->matrix);
    free(system->rhs);
    *system = (dg_system){0};
}
