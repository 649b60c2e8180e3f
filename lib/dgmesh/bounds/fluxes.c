#include "dgmesh/bounds/fluxes.h"

#include "common/memory.h"

static int degree_of_face(const dg_space *space, int32_t cell, int face)
{
    const int32_t other = space_neighbor(space, cell, face);
    return space
        ->degrees[other != NO_NEIGHBOR && space->degrees[other] > space->degrees[cell] ? other : cell];
}

static bool owns_face(const dg_space *space, int32_t cell, int face)
{
    return space_neighbor(space, cell, face) < cell;
}

/*
 * Only the mean of a flux balances cells. In the rest the penalty, which is made large for stability,
 * overshoots the flux of least energy. Without a quarter of it, the intervals are narrower, most of all in
 * 3D.
 */
static void lighten_penalty(const face_form *f, const double *jumps, double *fluxes)
{
    double total = 0, area = 0;
    for (int q = 0; q < f->count; q++) {
        total += f->penalty[q] * jumps[q];
        area += f->weights[q];
    }
    for (int q = 0; q < f->count; q++)
        fluxes[q] -= (f->penalty[q] * jumps[q] - total * f->weights[q] / area) / 4;
}

/* What each point of the face adds to the equations of the constant on side 0, in conservative form. */
static int sample_fluxes(const solved_level *level, form_work *work, double fluxes[2][MAX_FACE_POINTS])
{
    face_form *f = &work->face;
    const double *x = level->solution->coefficients, *y = level->adjoint->coefficients;
    const int count = f->count;
    line_pair sides[2];
    line_pair_load(level->form->space, work->cell.index, x, y, &sides[0]);
    line_pair_load(level->form->space, f->boundary ? work->cell.index : work->neighbor.index, x, y,
                   &sides[1]);
    double u[2][2 * MAX_FACE_POINTS], z[2][2 * MAX_FACE_POINTS];
    face_form_trace(work, false, sides, u[0], u[1]);
    face_form_trace(work, true, sides, z[0], z[1]);

    face_goal goal;
    const bool has_goal = face_goal_applies(level->form, &level->goal->functional, work);
    double fixed_adjoint[MAX_FACE_POINTS] = {0}, jumps[2][MAX_FACE_POINTS] = {{0}};
    if (has_goal)
        TRY(face_goal_sample(level->form, &level->goal->functional, work, &goal));
    if (has_goal && level->goal->functional.kind->fixes_adjoint)
        TRY(face_goal_weights(level->form, &level->goal->functional, work, 0, fixed_adjoint));
    samples data = {&(double){0}, 0};
    if (f->boundary)
        TRY(terms_sample(f->boundary, PART_DATA, &f->site, work->data, &data));
    const bool is_natural = f->boundary && !is_dirichlet(f->boundary);
    for (int q = 0; q < count; q++) {
        const face_side *near = &f->sides[0];
        const double average = f->boundary ? 0 : f->sides[1].average[q];
        const double inflow = f->boundary ? 0 : f->sides[1].inflow[q], g = *sample_at(data, q);
        jumps[PRIMAL][q] = u[0][q] - u[1][q] - (is_natural ? 0 : g);
        jumps[DUAL][q] = z[0][q] - z[1][q] - fixed_adjoint[q];
        fluxes[PRIMAL][q] = (f->penalty[q] + near->inflow[q]) * jumps[PRIMAL][q] -
                            near->average[q] * u[0][count + q] - average * u[1][count + q] +
                            f->weights[q] * (near->outflow[q] * u[0][q] - (is_natural ? g : 0));
        fluxes[DUAL][q] = f->penalty[q] * (z[0][q] - z[1][q]) + near->inflow[q] * z[0][q] - inflow * z[1][q] +
                          f->symmetry * (near->average[q] * z[0][count + q] + average * z[1][count + q]) -
                          (has_goal ? goal.factors[q] : 0);
    }
    for (int side = 0; side < 2 && !is_natural; side++)
        lighten_penalty(f, jumps[side], fluxes[side]);
    return STATUS_OK;
}

static int project_face(const face_fluxes *self, int face, form_work *work)
{
    const dg_space *space = self->level->form->space;
    const int d = space->mesh->dimension, degree = degree_of_face(space, work->cell.index, face);
    const int size = basis_size(d - 1, degree);
    double fluxes[2][MAX_FACE_POINTS] = {{0}}, modes[2][MAX_BASIS_SIZE] = {{0}};
    const double per_scale = 1 / self->level->goal->functional.scale;
    TRY(face_form_sample(self->level->form, face, work));
    TRY(sample_fluxes(self->level, work, fluxes));
    for (int first = 0; first < work->face.count; first += BASIS_BATCH) {
        const int count = work->face.count - first < BASIS_BATCH ? work->face.count - first : BASIS_BATCH;
        const double *in_cell = work->face.site.table->barycentric + first * (d + 1);
        double on_face[MAX_CORNERS * BASIS_BATCH] = {0}, tests[MAX_BASIS_SIZE * BASIS_BATCH];
        for (int q = 0; q < count; q++)
            for (int i = 0; i < d; i++)
                on_face[i * BASIS_BATCH + q] = in_cell[q * (d + 1) + i + (i >= face)];
        basis_evaluate_batch(&self->on_faces, degree, on_face, tests);
        for (int j = 0; j < size; j++)
            for (int q = 0; q < count; q++) {
                modes[PRIMAL][j] += fluxes[PRIMAL][first + q] * tests[j * BASIS_BATCH + q];
                modes[DUAL][j] += per_scale * fluxes[DUAL][first + q] * tests[j * BASIS_BATCH + q];
            }
    }
    double *stored = self->coefficients + self->starts[mesh_slot(space->mesh, work->cell.index, face)];
    for (int side = 0; side < 2; side++) {
        poly flux;
        reference_from_modes(self->reference, d - 1, degree, modes[side], &flux);
        memcpy(stored + side * size, flux.c, sizeof *stored * size);
    }
    return STATUS_OK;
}

static int project_faces(void *context, form_work *work)
{
    const face_fluxes *self = context;
    for (int face = 0; face <= work->cell.geometry.dimension; face++)
        if (owns_face(self->level->form->space, work->cell.index, face))
            TRY(project_face(self, face, work));
    return STATUS_OK;
}

int fluxes_build(face_fluxes *self, const reference_operators *reference, const solved_level *level)
{
    const dg_space *space = level->form->space;
    const dgmesh_mesh *mesh = space->mesh;
    self->level = level;
    self->reference = reference;
    basis_prepare(&self->on_faces, mesh->dimension - 1, space->max_degree);
    TRY(ALLOCATE(self->starts, mesh_slot(mesh, mesh->cell_count, 0)));
    int64_t count = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            self->starts[mesh_slot(mesh, cell, face)] = count;
            if (owns_face(space, cell, face))
                count += 2 * (int64_t)basis_size(mesh->dimension - 1, degree_of_face(space, cell, face));
        }
    TRY(ALLOCATE(self->coefficients, count));
    return form_visit_cells(level->form, project_faces, self);
}

void fluxes_release(face_fluxes *self)
{
    free(self->starts);
    free(self->coefficients);
}

void fluxes_on_face(const face_fluxes *self, int side, int32_t cell, int face, poly *flux)
{
    const dg_space *space = self->level->form->space;
    const bool is_own = owns_face(space, cell, face);
    int64_t slot = mesh_slot(space->mesh, cell, face);
    if (!is_own)
        slot = mesh_slot(space->mesh, space->neighbors[slot], space->neighbor_faces[slot]);
    poly_constant(flux, space->mesh->dimension - 1, exactly(0));
    flux->degree = degree_of_face(space, cell, face);
    const int size = poly_size(flux);
    const double *stored = self->coefficients + self->starts[slot] + side * size;
    for (int i = 0; i < size; i++)
        flux->c[i] = is_own ? stored[i] : -stored[i];
}
