#include "dgmesh/assemble/posedness.h"

#include "dgmesh/mesh/disjoint_sets.h"

#include <math.h>

/* A flow is taken to run along a face, or to conserve, if it does so to this share of its speed. */
static const double STRAY_FLOW = 1e-6;

typedef struct {
    dg_form form;
    bool *is_anchored; /* whether something on the cell tells a constant from zero */
    int32_t *parts;    /* sets of the cells and the conductors */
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
        *is_anchored |=
            !is_floating(f->boundary) && (f->penalty[q] != 0 || (enters && is_dirichlet(f->boundary)));
        if (enters && f->sides[0].normal_diffusion[q] == 0 && !holds_value(f->boundary)) {
            message_set(
                "the flow enters here without diffusion, so this boundary needs a Dirichlet condition");
            return fail_near(mesh, work->cell.index, f->site.face);
        }
    }
    return STATUS_OK;
}

static int inspect_inner(const dgmesh_mesh *mesh, const form_work *work, double speed, bool *is_anchored)
{
    const face_form *f = &work->face;
    for (int q = 0; q < f->count; q++) {
        *is_anchored |= f->robin[q] != 0;
        if (f->inner->given & PART_RESISTANCE && fabs(f->sides[0].outflow[q]) > STRAY_FLOW * speed)
            return FAIL(STATUS_UNSUPPORTED,
                        "at %s the flow passes through a contact resistance, which is for bodies "
                        "that only conduct to each other",
                        mesh_place_of(mesh, work->cell.index, f->site.face).text);
    }
    return STATUS_OK;
}

/* The flow out through a face, with the dense rule for data, and the integral of its speed. */
static int measure_flow(const dg_form *form, const form_cell *cell, int face, form_work *work, double *flow,
                        double *size)
{
    sample_site *site = &work->data_site;
    samples velocity;
    TRY(form_place(form, cell, face, 1, quadrature_max_order(cell->geometry.dimension), site));
    TRY(terms_sample(cell->terms, PART_VELOCITY, site, work->velocity, &velocity));
    *flow = 0;
    for (int q = 0; q < site->table->count; q++)
        for (int k = 0; k < cell->geometry.dimension; k++) {
            *flow += site_weight(site, q) * sample_at(velocity, q)[k] * site_frame(site, q)->normal[k];
            *size += site_weight(site, q) * fabs(sample_at(velocity, q)[k]);
        }
    return STATUS_OK;
}

/* Only then do the constants solve the adjoint problem too, so that balance is a matter of a plain sum. */
static int require_conservation(const dg_form *form, form_work *work)
{
    const dg_space *space = form->space;
    const int32_t cell = work->cell.index;
    double net = 0, stray = 0, size = 0;
    for (int face = 0; face <= space->mesh->dimension; face++) {
        double own, other = 0;
        TRY(measure_flow(form, &work->cell, face, work, &own, &size));
        if (space_neighbor(space, cell, face) != NO_NEIGHBOR) {
            form_describe_cell(form, space_neighbor(space, cell, face), &work->neighbor);
            TRY(measure_flow(form, &work->neighbor, space->neighbor_faces[mesh_slot(space->mesh, cell, face)],
                             work, &other, &size));
        }
        net += own;
        stray += fabs(own + other);
    }
    if (fabs(net) + stray <= STRAY_FLOW * size)
        return STATUS_OK;
    return FAIL(
        STATUS_UNSUPPORTED,
        "a given mean needs a flow that is free of divergence and passes no boundary but a periodic one, "
        "and at %s this one is not so",
        mesh_place_of(space->mesh, cell, WHOLE_CELL).text);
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
    const dgmesh_mesh *mesh = in->form.space->mesh;
    for (int face = 0; face <= d; face++) {
        const bool is_boundary = space_neighbor(in->form.space, cell->index, face) == NO_NEIGHBOR;
        if (!is_boundary && !terms_of_face(in->form.problem, mesh, cell->index, face)->given)
            continue;
        TRY(face_form_sample(&in->form, face, work));
        TRY((is_boundary ? inspect_boundary : inspect_inner)(mesh, work, speed, is_anchored));
    }
    return speed > 0 && problem_has_mean(in->form.problem) ? require_conservation(&in->form, work)
                                                           : STATUS_OK;
}

/* Afterwards a part is anchored if its least cell is. */
static void find_parts(inspection *in)
{
    const dg_space *space = in->form.space;
    const dgmesh_mesh *mesh = space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (space_neighbor(space, cell, face) != NO_NEIGHBOR)
                sets_unite(in->parts, cell, space_neighbor(space, cell, face));
    for (int64_t k = 0; space->layout && k < space->layout->floating_count; k++)
        sets_unite(in->parts, (int32_t)(space->layout->floating[k].slot / (mesh->dimension + 1)),
                   mesh->cell_count + space->layout->floating[k].conductor);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        in->is_anchored[sets_find(in->parts, cell)] |= in->is_anchored[cell];
}

static int inspect(inspection *in)
{
    const dgmesh_mesh *mesh = in->form.space->mesh;
    const bool has_mean = problem_has_mean(in->form.problem);
    TRY(ALLOCATE(in->is_anchored, mesh->cell_count));
    TRY(sets_create(&in->parts, in->form.space->block_count));
    TRY(form_visit_cells(&in->form, inspect_cell, in));
    for (int32_t cell = 0; has_mean && cell < mesh->cell_count; cell++)
        REQUIRE(!in->is_anchored[cell],
                "a mean is given, but a condition or a reaction at %s fixes the solution already; the mean "
                "is for "
                "pure Neumann problems",
                mesh_place_of(mesh, cell, WHOLE_CELL).text);
    find_parts(in);
    in->is_anchored[0] |= has_mean;
    int32_t loose_count = 0, loose = 0;
    for (int32_t cell = mesh->cell_count; cell-- > 0;)
        if (!in->is_anchored[sets_find(in->parts, cell)]) {
            loose_count++;
            loose = cell;
        }
    if (loose_count == 0)
        return STATUS_OK;
    const bool is_whole = loose_count == mesh->cell_count;
    message_set("%s a pure Neumann problem without reaction, whose solution is fixed only up to a constant; "
                "add a Dirichlet or Robin condition, or a reaction%s",
                is_whole ? "this is" : "a separate part of the mesh has",
                is_whole ? ", or give the mean of u" : "");
    return is_whole ? STATUS_SINGULAR : fail_near(mesh, loose, WHOLE_CELL);
}

int check_posedness(const dg_form *form)
{
    inspection in = {.form = *form};
    in.form.enrichment = 1; /* for its dense sampling */
    const int status = inspect(&in);
    free(in.is_anchored);
    free(in.parts);
    return status;
}
