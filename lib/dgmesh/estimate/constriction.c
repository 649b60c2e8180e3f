#include "dgmesh/estimate/constriction.h"

#include "common/memory.h"
#include "dgmesh/mesh/disjoint_sets.h"

#include <math.h>

/* Sums over the corners of a fan. Measures and angles are multiplied by K. */
typedef struct {
    double currents[2], neck_measure;
    double angle, slopes[2];   /* the slopes of u and of the adjoint are weighted by it */
    double reach, total_reach; /* the largest of its cells, and their sum */
} fan;

typedef struct {
    const dg_form *form;
    const dg_space *space;
    const local_operator *operators;
    hidden_share *shares;
    bool takes_slits; /* in 3D a face is a neck by its width, and not by its length */
    uint8_t *necks;   /* for each cell, a bit for each face */
    int32_t *sets;    /* of corners, by their slots */
    fan *fans;        /* by the least slot */
} survey;

/* The share of a cell's size down to which its reconstruction follows a function. */
static double resolution_of(const survey *s, int32_t cell)
{
    const double degree = s->space->degrees[cell] + 1;
    return 1 / (degree * degree);
}

static bool is_thin(const survey *s, int32_t cell)
{
    return s->operators[cell].aspect * resolution_of(s, cell) > 1 && s->operators[cell].diffusion > 0;
}

/* Note the necks of a thin cell, and join the two ends of its short edges. */
static void find_necks(survey *s, int32_t cell)
{
    const dgmesh_mesh *mesh = s->space->mesh;
    const int d = mesh->dimension;
    const double resolution = resolution_of(s, cell);
    form_cell described;
    form_describe_cell(s->form, cell, &described);
    const cell_geometry geometry = described.geometry;
    double longest[MAX_CORNERS] = {0}; /* edge of each face */
    for (int i = 0; i < d; i++)
        for (int j = i + 1; j <= d; j++) {
            const double *a = geometry.corners[i], *b = geometry.corners[j];
            const double edge[] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]}, length = sqrt(dot3(edge, edge));
            if (length < resolution * s->operators[cell].diameter)
                sets_unite(s->sets, (int32_t)mesh_slot(mesh, cell, i), (int32_t)mesh_slot(mesh, cell, j));
            for (int face = 0; face <= d; face++)
                longest[face] = face != i && face != j ? fmax(longest[face], length) : longest[face];
        }
    for (int face = 0; face <= d; face++) {
        const double measure = geometry_face_measure(&geometry, face);
        const double width = s->takes_slits ? 2 * measure / longest[face] : longest[face];
        if (width * geometry.inverse_heights[face] >= resolution)
            continue;
        s->necks[cell] |= 1 << face;
        for (int corner = 0; corner <= d; corner++) {
            fan *part = &s->fans[mesh_slot(mesh, cell, corner)];
            const double share = corner == face ? 0 : 1.0 / d;
            part->neck_measure +=
                share * s->operators[cell].diffusion * measure * geometry_circumference(&geometry);
            for (int side = 0; side < 2; side++)
                part->currents[side] += share * s->shares[cell].currents[face][side];
        }
    }
}

/* Two cells list the vertices of their common face in the same order. */
static void join_across_faces(survey *s, int32_t cell)
{
    const dgmesh_mesh *mesh = s->space->mesh;
    for (int face = 0; face <= mesh->dimension; face++) {
        const int64_t slot = mesh_slot(mesh, cell, face);
        const int32_t other = s->space->neighbors[slot];
        const int far = s->space->neighbor_faces[slot];
        if (other < cell || s->necks[cell] >> face & 1 || s->necks[other] >> far & 1)
            continue;
        for (int k = 0; k < mesh->dimension; k++)
            sets_unite(s->sets, (int32_t)mesh_slot(mesh, cell, k + (k >= face)),
                       (int32_t)mesh_slot(mesh, other, k + (k >= far)));
    }
}

/* By which a cell widens from a corner, times K. It does not widen from a neck. */
static double angle_at(const survey *s, int32_t cell, int corner)
{
    const local_operator *op = &s->operators[cell];
    const int d = s->space->mesh->dimension;
    const double size = op->diameter * op->diameter * (d == 2 ? 1 : op->diameter);
    return s->necks[cell] & ~(1 << corner) ? 0 : op->diffusion * (d * op->volume / size);
}

static fan *fan_at(const survey *s, int32_t cell, int corner)
{
    return &s->fans[sets_find(s->sets, (int32_t)mesh_slot(s->space->mesh, cell, corner))];
}

/* How far the cell leaves a spreading current unresolved. Beyond a layer's thickness, reaction or flow take
 * it. */
static double reach_of(const survey *s, int32_t cell)
{
    const local_operator *op = &s->operators[cell];
    const double reach = resolution_of(s, cell) * op->diameter;
    return op->rate * reach * reach > op->diffusion ? sqrt(op->diffusion / op->rate) : reach;
}

static void add_to_fans(const survey *s, int32_t cell)
{
    const double reach = reach_of(s, cell);
    for (int corner = 0; corner <= s->space->mesh->dimension; corner++) {
        const fan *part = &s->fans[mesh_slot(s->space->mesh, cell, corner)];
        fan *whole = fan_at(s, cell, corner);
        if (whole != part) {
            whole->currents[0] += part->currents[0];
            whole->currents[1] += part->currents[1];
            whole->neck_measure += part->neck_measure;
        }
        const double angle = angle_at(s, cell, corner);
        whole->angle += angle;
        for (int side = 0; side < 2 && angle > 0; side++)
            whole->slopes[side] += angle / s->operators[cell].diffusion * s->shares[cell].densities[side];
        whole->reach = reach > whole->reach ? reach : whole->reach;
        whole->total_reach += reach;
    }
}

/* Beyond what the slopes in the fan would drive through the necks. A face shows at least half of a slope. */
static double spreading_current(const fan *whole, int side)
{
    return fmax(0,
                fabs(whole->currents[side]) - 2 * whole->neck_measure * (whole->slopes[side] / whole->angle));
}

static double error_of(const fan *whole, int dimension)
{
    if (whole->neck_measure == 0 || whole->angle == 0)
        return 0;
    const double ratio = whole->neck_measure / whole->angle, radius = dimension == 2 ? ratio : sqrt(ratio);
    const double reach = whole->reach;
    if (reach <= radius)
        return 0;
    const double length = radius * (dimension == 2 ? log(reach / radius) : 1 - radius / reach);
    return length * (spreading_current(whole, 0) / whole->neck_measure) * spreading_current(whole, 1);
}

static int add_fans(survey *s)
{
    const dgmesh_mesh *mesh = s->space->mesh;
    const int64_t slots = mesh_slot(mesh, mesh->cell_count, 0);
    if (slots > INT32_MAX)
        return FAIL(STATUS_LIMIT, "the mesh has too many cells for the error estimate");
    TRY(ALLOCATE(s->necks, mesh->cell_count));
    TRY(ALLOCATE(s->fans, slots));
    TRY(sets_create(&s->sets, (int32_t)slots));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        if (is_thin(s, cell))
            find_necks(s, cell);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        join_across_faces(s, cell);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        add_to_fans(s, cell);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int corner = 0; corner <= mesh->dimension; corner++) {
            const fan *whole = fan_at(s, cell, corner);
            const double error = error_of(whole, mesh->dimension);
            if (error > 0)
                s->shares[cell].error += error * (reach_of(s, cell) / whole->total_reach);
        }
    return STATUS_OK;
}

static int run_survey(survey s)
{
    const int status = add_fans(&s);
    free(s.necks);
    free(s.sets);
    free(s.fans);
    return status;
}

/* The long sides of the needles round a small hole are slits too, and would hide it. So holes come apart. */
int constrictions_add(const dg_form *form, const local_operator *operators, hidden_share *shares)
{
    const dg_space *space = form->space;
    survey s = {.form = form, .space = space, .operators = operators, .shares = shares};
    int32_t first = 0;
    while (first < space->mesh->cell_count && !is_thin(&s, first))
        first++;
    if (first == space->mesh->cell_count)
        return STATUS_OK;
    TRY(run_survey(s));
    s.takes_slits = true;
    return space->mesh->dimension == 3 ? run_survey(s) : STATUS_OK;
}

/* Of a half space, between two distances from a point; or the slope of that at the first. */
static double resistance_between(int dimension, double near, double far, bool is_slope)
{
    const double resistance = dimension == 2 ? log(far / near) / M_PI : (1 / near - 1 / far) / (2 * M_PI);
    return is_slope ? resistance / near : resistance;
}

int close_points_add(const dg_form *form, const goal_functional *goal, const local_operator *operators,
                     hidden_share *shares)
{
    const mesh_layout *layout = form->space->layout;
    const int d = form->space->mesh->dimension;
    if (!goal->kind->is_at_point)
        return STATUS_OK;
    const double *to = terms_constant(&goal->terms, DGMESH_GOAL_POSITION);
    double room;
    samples weight;
    TRY(terms_evaluate(&goal->terms, PART_WEIGHT, d, 1, to, &room, &weight));
    for (int k = 0; k < layout->source_count; k++) {
        const point_source *source = &form->problem->sources[layout->sources[k].index];
        const double *from = terms_constant(&source->terms, DGMESH_SOURCE_POSITION);
        double distance = 0;
        for (int i = 0; i < d; i++)
            distance = hypot(distance, to[i] - from[i]);
        const int32_t cells[] = {layout->sources[k].at.cell, layout->goal_points[goal->index].cell};
        for (int end = 0; end < 2; end++) {
            const local_operator *op = &operators[cells[end]];
            if (op->diameter <= distance || distance == 0 || op->diffusion == 0)
                continue;
            form_cell cell;
            form_describe_cell(form, cells[end], &cell);
            const double strength = *weight.values * *terms_constant(&source->terms, DGMESH_SOURCE_STRENGTH);
            shares[cells[end]].error +=
                fabs(strength) / (op->diffusion * geometry_circumference(&cell.geometry)) *
                resistance_between(d, distance, op->diameter, goal->terms.given & PART_DIRECTION) / 2;
        }
    }
    return STATUS_OK;
}
