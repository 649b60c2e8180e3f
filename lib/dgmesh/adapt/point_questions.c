#include "dgmesh/adapt/point_questions.h"

#include "common/memory.h"

/* As a share of a cell: a point is on a face, and a direction is along it, to within this. */
static const double ON_FACE = 1e-9;

/* Over such a distance a smooth K changes by less than this share. */
static const double JUMP = 1e-5;

typedef struct {
    const dg_form *form;
    const char *name;
    const goal_functional *goal; /* NULL for a source */
    const double *given;
    const fixed_point *point;
    int32_t *cells; /* that hold the point */
    int64_t count, capacity;
    bool is_on_boundary;
} inquiry;

static point_text place_of(const inquiry *in)
{
    return point_as_text(in->form->space->mesh->dimension, in->given);
}

static const double *direction_of(const inquiry *in)
{
    return in->goal && in->goal->terms.given & PART_DIRECTION
               ? terms_constant(&in->goal->terms, DGMESH_GOAL_DIRECTION)
               : NULL;
}

/* K as a tensor, at a true point. */
static int diffusion_at(const inquiry *in, int32_t cell, const double *point, double *tensor)
{
    const dgmesh_mesh *mesh = in->form->space->mesh;
    const term_set *terms = terms_of_cell(in->form->problem, mesh, cell);
    const int d = mesh->dimension;
    double storage[MAX_COMPONENTS];
    samples found;
    TRY(terms_evaluate(terms, PART_DIFFUSION, d, 1, point, storage, &found));
    for (int i = 0; i < d * d; i++)
        tensor[i] = terms->terms >> DGMESH_DIFFUSION_TENSOR & 1 ? found.values[i]
                                                                : found.values[0] * (i % (d + 1) == 0);
    return STATUS_OK;
}

static int require_no_jump(const inquiry *in, const int32_t cells[2], double points[2][MAX_DIMENSION])
{
    double tensors[2][MAX_COMPONENTS] = {{0}}, jump = 0, size = 0;
    for (int side = 0; side < 2; side++)
        TRY(diffusion_at(in, cells[side], points[side], tensors[side]));
    for (int i = 0; i < MAX_COMPONENTS; i++) {
        jump += fabs(tensors[0][i] - tensors[1][i]);
        size += fabs(tensors[0][i]) + fabs(tensors[1][i]);
    }
    REQUIRE(jump <= JUMP * size,
            "the goal \"%s\" is a derivative across a jump in the diffusion at %s, and so has two values; "
            "move the "
            "point to one side, or take the flux",
            in->name, place_of(in).text);
    return STATUS_OK;
}

static void point_just_inside(const inquiry *in, int32_t cell, double *point)
{
    const dgmesh_mesh *mesh = in->form->space->mesh;
    double barycentric[MAX_CORNERS];
    mesh_barycentric(mesh, cell, in->point->straight, barycentric);
    for (int i = 0; i <= mesh->dimension; i++)
        barycentric[i] += 10 * ON_FACE * (1 - (mesh->dimension + 1) * barycentric[i]);
    mesh_map_points(mesh, cell, 1, barycentric, point, NULL);
}

/* The adjoint of a flux jumps across its faces. */
static int check_source_on_face(const inquiry *in, int32_t cell, int face)
{
    const dgmesh_problem *problem = in->form->problem;
    const dgmesh_mesh *mesh = in->form->space->mesh;
    const int32_t label = mesh->face_labels[mesh_slot(mesh, cell, face)];
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        REQUIRE(!goal->kind->fixes_adjoint || goal->labels[0] || !goal->labels[label],
                "the source \"%s\" at %s lies on the faces of the flux \"%s\", which is not defined there; "
                "move it to "
                "one side",
                in->name, place_of(in).text, goal->name);
    return STATUS_OK;
}

static int check_face(const inquiry *in, int face, const point_frame *frame, const form_work *work)
{
    const dgmesh_mesh *mesh = in->form->space->mesh;
    const int32_t cells[] = {work->cell.index, mesh->neighbors[mesh_slot(mesh, work->cell.index, face)]};
    const term_set *terms = terms_of_face(in->form->problem, mesh, cells[0], face);
    REQUIRE(terms_vanish(terms, PART_RESISTANCE),
            "the %s \"%s\" at %s lies on a contact resistance, where u has two values; move it to one side",
            in->goal ? "goal" : "source", in->name, place_of(in).text);
    if (!in->goal)
        return check_source_on_face(in, cells[0], face);
    const double *direction = direction_of(in), *normal = frame->gradients[face];
    if (!direction ||
        fabs(dot3(direction, normal)) <= ON_FACE * sqrt(dot3(direction, direction) * dot3(normal, normal)))
        return STATUS_OK;
    REQUIRE(!terms->nonzero && !holds_value(terms),
            "the goal \"%s\" is a derivative across an interior condition at %s, and so has two values; move "
            "the point "
            "to one side, or take the flux",
            in->name, place_of(in).text);
    double points[2][MAX_DIMENSION];
    for (int side = 0; side < 2; side++)
        point_just_inside(in, cells[side], points[side]);
    return require_no_jump(in, cells, points);
}

static int meet_cell(inquiry *in, int32_t cell)
{
    for (int64_t k = 0; k < in->count; k++)
        if (in->cells[k] == cell)
            return STATUS_OK;
    TRY(RESERVE(in->cells, in->capacity, in->count + 1));
    in->cells[in->count++] = cell;
    return STATUS_OK;
}

/* A formula may jump inside a cell. */
static int check_along_direction(const inquiry *in, const form_work *work)
{
    const double *direction = direction_of(in);
    const double step = ON_FACE * geometry_diameter(&work->cell.geometry) / sqrt(dot3(direction, direction));
    double points[2][MAX_DIMENSION];
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < MAX_DIMENSION; k++)
            points[side][k] = in->given[k] + (2 * side - 1) * step * direction[k];
    return require_no_jump(in, (int32_t[]){in->point->cell, in->point->cell}, points);
}

static int check_faces_at_point(void *context, form_work *work)
{
    inquiry *in = context;
    const dgmesh_mesh *mesh = in->form->space->mesh;
    TRY(meet_cell(in, in->point->cell));
    for (int64_t k = 0; k < in->count; k++) {
        double barycentric[MAX_CORNERS];
        point_frame frame;
        form_enter_cell(in->form, in->cells[k], work);
        mesh_barycentric(mesh, in->cells[k], in->point->straight, barycentric);
        TRY(point_frame_at(work, barycentric, &frame));
        for (int face = 0; face <= mesh->dimension; face++) {
            const int32_t other = mesh->neighbors[mesh_slot(mesh, in->cells[k], face)];
            in->is_on_boundary |= barycentric[face] <= ON_FACE && other == NO_NEIGHBOR;
            if (barycentric[face] > ON_FACE || other == NO_NEIGHBOR)
                continue;
            TRY(check_face(in, face, &frame, work));
            TRY(meet_cell(in, other));
        }
    }
    return direction_of(in) && !in->is_on_boundary ? check_along_direction(in, work) : STATUS_OK;
}

static int inquire(dgmesh_adapt *adapt, inquiry in)
{
    const int status = form_with_work(in.form, check_faces_at_point, &in);
    free(in.cells);
    TRY(status);
    return in.point->moved > 0
               ? adapt_warn(adapt,
                            "the %s \"%s\" at %s lies %.1e outside the domain, and is taken on its boundary",
                            in.goal ? "goal" : "source", in.name, place_of(&in).text, in.point->moved)
               : STATUS_OK;
}

static int require_apart(const dgmesh_problem *problem, const goal_functional *goal,
                         const point_source *source)
{
    const int d = problem->mesh->dimension;
    double distance = 0;
    for (int k = 0; k < d; k++)
        distance = hypot(distance, goal->point.straight[k] - source->point.straight[k]);
    REQUIRE(distance > 1e-3 * ON_FACE * pow(problem->domain_measure, 1.0 / d) ||
                terms_vanish(&source->terms, PART_TOTAL),
            "the goal \"%s\" lies at the point source \"%s\", %s, where u is infinite; move it away, for "
            "instance by "
            "the radius of the real source",
            goal->name, source->name,
            point_as_text(d, terms_constant(&goal->terms, DGMESH_GOAL_POSITION)).text);
    return STATUS_OK;
}

int check_points(dgmesh_adapt *adapt, const dg_form *form)
{
    const dgmesh_problem *problem = adapt->problem;
    for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++) {
        if (!goal->kind->is_at_point)
            continue;
        for (int k = 0; k < problem->source_count; k++)
            TRY(require_apart(problem, goal, &problem->sources[k]));
        TRY(inquire(adapt, (inquiry){.form = form,
                                     .name = goal->name,
                                     .goal = goal,
                                     .given = terms_constant(&goal->terms, DGMESH_GOAL_POSITION),
                                     .point = &goal->point}));
    }
    for (int k = 0; k < problem->source_count; k++) {
        const point_source *source = &problem->sources[k];
        TRY(inquire(adapt, (inquiry){.form = form,
                                     .name = source->name,
                                     .given = terms_constant(&source->terms, DGMESH_SOURCE_POSITION),
                                     .point = &source->point}));
    }
    return STATUS_OK;
}
