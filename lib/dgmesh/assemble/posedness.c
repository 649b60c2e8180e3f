#include "dgmesh/assemble/posedness.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    dg_form form;
    bool *is_anchored; /* whether something on the cell tells a constant from zero */
} inspection;

static double largest_of(samples s, int components, int count)
{
    double largest = 0;
    for (int i = 0; i < (s.step > 0 ? count * components : components); i++)
        largest = fmax(largest, fabs(s.values[i]));
    return largest;
}

static int fail_near(const dgmesh_mesh *mesh, int32_t cell, int face)
{
    return FAIL_AT(STATUS_SINGULAR, "at %s", mesh_place_of(mesh, cell, face).text);
}

static int inspect_boundary(const dgmesh_mesh *mesh, const form_work *work, double speed, bool *is_anchored)
{
    const face_form *f = &work->face;
    for (int q = 0; q < f->count; q++) {
        const bool enters = f->sides[0].outflow[q] < -1e-8 * speed;
        *is_anchored |= f->penalty[q] != 0 || (enters && is_dirichlet(f->boundary));
        if (enters && f->sides[0].normal_diffusion[q] == 0 && !is_dirichlet(f->boundary)) {
            message_set(
                "the flow enters here without diffusion, so this boundary needs a Dirichlet condition");
            return fail_near(mesh, work->cell.index, f->site.face);
        }
    }
    return STATUS_OK;
}

static int inspect_cell(void *context, form_work *work)
{
    const inspection *in = context;
    const form_cell *cell = &work->cell;
    const int d = cell->geometry.dimension;
    TRY(cell_form_sample(&in->form, work));
    const cell_form *volume = &work->volume;
    const double speed = largest_of(volume->velocity, d, volume->table->count);
    const double diffusion =
        largest_of(volume->diffusion, has_tensor_diffusion(cell->terms) ? d * d : 1, volume->table->count);
    bool *is_anchored = &in->is_anchored[cell->index];
    *is_anchored = largest_of(volume->reaction, 1, volume->table->count) > 0;
    if (!*is_anchored && speed == 0 && diffusion == 0) {
        message_set("diffusion, velocity and reaction are all zero, so there is no equation to solve");
        return fail_near(in->form.space->mesh, cell->index, WHOLE_CELL);
    }
    for (int face = 0; face <= d; face++)
        if (in->form.space->mesh->neighbors[(int64_t)cell->index * (d + 1) + face] == NO_NEIGHBOR) {
            TRY(face_form_sample(&in->form, face, work));
            TRY(inspect_boundary(in->form.space->mesh, work, speed, is_anchored));
        }
    return STATUS_OK;
}

/* Spread the flags to all connected cells. `stack` has room for every cell. */
static void spread(const dgmesh_mesh *mesh, bool *flags, int32_t *stack)
{
    int32_t height = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (flags[cell])
            stack[height++] = cell;
    while (height > 0) {
        const int32_t *neighbors = mesh->neighbors + (int64_t)stack[--height] * (mesh->dimension + 1);
        for (int face = 0; face <= mesh->dimension; face++)
            if (neighbors[face] != NO_NEIGHBOR && !flags[neighbors[face]])
                flags[stack[height++] = neighbors[face]] = true;
    }
}

static int inspect(inspection *in, int32_t *stack)
{
    const dgmesh_mesh *mesh = in->form.space->mesh;
    TRY(form_visit_cells(&in->form, inspect_cell, in));
    spread(mesh, in->is_anchored, stack);
    int32_t loose_count = 0, loose = 0;
    for (int32_t cell = mesh->cell_count; cell-- > 0;)
        if (!in->is_anchored[cell]) {
            loose_count++;
            loose = cell;
        }
    if (loose_count == 0)
        return STATUS_OK;
    message_set("%s a pure Neumann problem without reaction, whose solution is fixed only up to a constant; "
                "add a Dirichlet or Robin condition, or a reaction",
                loose_count == mesh->cell_count ? "this is" : "a separate part of the mesh has");
    return loose_count == mesh->cell_count ? STATUS_SINGULAR : fail_near(mesh, loose, WHOLE_CELL);
}

int check_posedness(const dg_form *form)
{
    inspection in = {*form, NULL};
    in.form.enrichment = 1; /* for its dense sampling */
    int32_t *stack = NULL;
    int status = ALLOCATE(in.is_anchored, form->space->mesh->cell_count);
    if (status == STATUS_OK)
        status = ALLOCATE(stack, form->space->mesh->cell_count);
    if (status == STATUS_OK)
        status = inspect(&in, stack);
    free(in.is_anchored);
    free(stack);
    return status;
}
