#include "dgmesh/estimate/pinch.h"

#include "common/status.h"
#include "dgmesh/mesh/ties.h"

#include <math.h>

/* The residuals show a conductance of this many times k by themselves. */
static const double SEEN = 2;

/* sqrt(K k) is exact for right angles and two materials. */
static const double MARGIN = 2;

typedef struct {
    const dg_form *form;
    const goal_functional *goal;
    const local_operator *operators;
    const double *x, *y;
    hidden_share *shares;
} search;

/* A way round a hinge from a cell to a better conductor. */
typedef struct {
    int32_t cell;      /* that conductor, or the cell that has the Dirichlet face; NO_NEIGHBOR for no way */
    int face;          /* that face, or WHOLE_CELL */
    double bottleneck; /* the least K on the way */
} passage;

/*
 * Leave `start` by `face`, round the hinge that this shares with `other_face`. Of equal cells the first
 * counts as the better, so that one cell speaks for each conductor.
 */
static passage go_round(const search *s, int32_t start, int face, int other_face)
{
    const dgmesh_mesh *mesh = s->form->space->mesh;
    const double own = s->operators[start].diffusion;
    double bottleneck = own;
    for (int32_t cell = start;;) {
        const int64_t slot = mesh_slot(mesh, cell, face);
        const int32_t next = s->form->space->neighbors[slot];
        if (next == NO_NEIGHBOR && holds_value(terms_of_face(s->form->problem, mesh, cell, face)))
            return (passage){cell, face, bottleneck};
        if (next == NO_NEIGHBOR || next == start)
            return (passage){NO_NEIGHBOR, WHOLE_CELL, 0};
        const double diffusion = s->operators[next].diffusion;
        if (diffusion > own || (diffusion == own && next < start))
            return (passage){next, WHOLE_CELL, bottleneck};
        bottleneck = fmin(bottleneck, diffusion);
        const int entry = s->form->space->neighbor_faces[slot];
        face = corner_beyond(other_face, face, entry);
        other_face = entry;
        cell = next;
    }
}

/* The means of u and of the adjoint at the end of a passage. */
static int find_far_values(const search *s, passage way, form_work *work, double *u, double *z)
{
    if (way.face == WHOLE_CELL) {
        *u = s->x[s->form->space->starts[way.cell]];
        *z = s->y[s->form->space->starts[way.cell]];
        return STATUS_OK;
    }
    samples primal, dual;
    form_enter_cell(s->form, way.cell, work);
    TRY(face_form_sample(s->form, way.face, work));
    line_pair conductor;
    if (work->face.side_count == 2)
        line_pair_load(s->form->space, work->face.sides[1].cell, s->x, s->y, &conductor);
    TRY(sample_outside(s->form, s->goal, work, &conductor, &primal, &dual));
    samples_mean(primal, work->face.site.table, 1, u);
    samples_mean(dual, work->face.site.table, 1, z);
    return STATUS_OK;
}

static int add_hinge(const search *s, int32_t cell, int face, int other_face, double circumference,
                     form_work *work)
{
    const double own = s->operators[cell].diffusion;
    const passage ways[] = {go_round(s, cell, face, other_face), go_round(s, cell, other_face, face)};
    if (SEEN * SEEN * fmax(ways[0].bottleneck, ways[1].bottleneck) >= own)
        return STATUS_OK;
    const int32_t start = s->form->space->starts[cell];
    double most = 0;
    for (const passage *way = ways; way < ways + 2; way++)
        if (way->cell != NO_NEIGHBOR) {
            double u, z;
            TRY(find_far_values(s, *way, work, &u, &z));
            const double conductance = sqrt(own) * sqrt(way->bottleneck) - SEEN * way->bottleneck;
            most = fmax(most, conductance * fabs((s->x[start] - u) * (s->y[start] - z)));
        }

    /* In 3D the hinge joins the two corners that are not opposite these faces. */
    const dgmesh_mesh *mesh = s->form->space->mesh;
    const double *ends[2] = {NULL, NULL};
    for (int corner = 0; corner <= mesh->dimension; corner++)
        if (corner != face && corner != other_face)
            ends[ends[0] != NULL] = mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, corner)]);
    const double length =
        ends[1] ? hypot(hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]), ends[1][2] - ends[0][2]) : 1;
    s->shares[cell].error += MARGIN * most * length * circumference;
    return STATUS_OK;
}

static int add_hinges(void *context, form_work *work)
{
    const int32_t cell = work->cell.index;
    const int d = work->cell.geometry.dimension;
    const double circumference = geometry_circumference(&work->cell.geometry);
    for (int face = 0; face < d; face++)
        for (int other_face = face + 1; other_face <= d; other_face++)
            TRY(add_hinge(context, cell, face, other_face, circumference, work));
    return STATUS_OK;
}

int pinches_add(const dg_form *form, const goal_functional *goal, const local_operator *operators,
                const double *x, const double *y, hidden_share *shares)
{
    double least = INFINITY, most = 0;
    for (int32_t cell = 0; cell < form->space->mesh->cell_count; cell++) {
        least = fmin(least, operators[cell].diffusion);
        most = fmax(most, operators[cell].diffusion);
    }
    if (most <= SEEN * SEEN * least)
        return STATUS_OK;
    return form_visit_cells(form, add_hinges, &(search){form, goal, operators, x, y, shares});
}
