/* Each cell writes its own block and those it shares with later neighbours, so threads never meet. */
#include "dgmesh/assemble/assemble.h"

#include "common/memory.h"

#include <string.h>

typedef struct {
    const dg_form *form;
    dg_system *system;
} assembly;

static void compute_coupling(form_work *work, int test_side, int trial_side)
{
    const face_side *sides = work->face.sides;
    memset(work->other_block, 0,
           sizeof(double) * sides[test_side].table->stride * sides[trial_side].table->size);
    face_form_add_matrix(work, test_side, trial_side, work->other_block);
}

static void store_couplings(dg_system *system, form_work *work)
{
    const int32_t cell = work->face.sides[0].cell, neighbor = work->face.sides[1].cell;
    compute_coupling(work, 0, 1);
    matrix_set_block(&system->matrix, cell, neighbor, work->other_block);
    if (system->is_symmetric) {
        matrix_set_block_transposed(&system->matrix, neighbor, cell, work->other_block);
    } else {
        compute_coupling(work, 1, 0);
        matrix_set_block(&system->matrix, neighbor, cell, work->other_block);
    }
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

    TRY(cell_form_sample(form, work));
    cell_form_add_matrix(work, work->block);
    if (!form->norm)
        TRY(cell_add_load(form, work, load));
    for (int face = 0; face <= work->cell.geometry.dimension; face++) {
        TRY(face_form_sample(form, face, work));
        face_form_add_matrix(work, 0, 0, work->block);
        if (work->face.boundary && !form->norm)
            TRY(boundary_add_load(work, load));
        else if (!work->face.boundary && work->face.sides[1].cell > cell)
            store_couplings(system, work);
    }

    if (system->is_symmetric)
        dense_symmetrize(size, stride, work->block);
    matrix_set_block(&system->matrix, cell, cell, work->block);
    memcpy(system->rhs + start, load, sizeof(double) * size);
    return STATUS_OK;
}

int assemble_system(const dg_form *form, dg_system *system)
{
    *system = (dg_system){.is_symmetric =
                              form->norm || (form->symmetry == -1 && !problem_has_advection(form->problem))};
    TRY(matrix_for_space(&system->matrix, form->space));
    TRY(ALLOCATE_ALIGNED(system->rhs, form->space->size));
    return form_visit_cells(form, assemble_cell, &(assembly){form, system});
}

void dg_system_release(dg_system *system)
{
    matrix_release(&system->matrix);
    free(system->rhs);
    *system = (dg_system){0};
}
