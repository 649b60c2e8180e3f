/* Which edges sample a curve of their own, and which follow from the surfaces that meet at them. */
#include "dgmesh/recognise/recognise.h"

#include "common/memory.h"
#include "dgmesh/recognise/curves.h"
#include "dgmesh/recognise/pieces.h"

/* A vertex may be this share of its edges away from a given shape, as a mesher's spline leaves it. */
static const double GIVEN_TOLERANCE = 1e-3;

static int check_given_shapes(outline *lines)
{
    const placed_shapes *placed = lines->placed;
    const int d = lines->mesh->dimension;
    for (int32_t i = 0; i < placed->count; i++)
        TRY(outline_add_record(lines, &placed->forms[i], true, &placed->forms[i].record));
    for (int32_t i = 0; i < lines->face_count; i++)
        for (int k = 0; k < d && lines->faces[i].given != NOT_GIVEN; k++) {
            const vec point = outline_point(lines, lines->faces[i].vertices[k]);
            const double length =
                vec_distance(point, outline_point(lines, lines->faces[i].vertices[(k + 1) % d]));
            TRY(placed_shape_require(placed, lines->faces[i].given, point,
                                     GIVEN_TOLERANCE * length +
                                         fmin(outline_blur(lines, point), length / 100)));
        }
    return STATUS_OK;
}

/*
 * Gmsh numbers the points of a model first, then the nodes along each curve, then the rest. So the points end
 * with the last vertex that has a neighbour out of sequence. Returns its number, or -1 for another numbering.
 */
static int64_t last_model_point(const outline *lines)
{
    const int64_t *tags = lines->samples->vertex_tags;
    int64_t last = 0, highest = 0;
    for (int32_t i = 0; i < lines->edge_count; i++) {
        const int64_t a = tags[lines->edges[i].vertices[0]], b = tags[lines->edges[i].vertices[1]];
        if (lines->faces[i].entity == AS_IT_IS && lines->faces[i].given == NOT_GIVEN)
            continue;
        if (llabs(a - b) != 1 && (a < b ? a : b) > last)
            last = a < b ? a : b;
        highest = a > highest || b > highest ? (a > b ? a : b) : highest;
    }
    for (int32_t vertex = 0; vertex < lines->mesh->vertex_count; vertex++)
        if (lines->vertex_starts[vertex] == lines->vertex_starts[vertex + 1] && tags[vertex] < highest)
            return -1;
    return last;
}

/* The numbers that follow the last point without a gap may be further points, the corners of a polygon. */
static void doubt_first_curve(const outline *lines, int64_t last_point, edge_source *sources)
{
    const int64_t *tags = lines->samples->vertex_tags;
    int32_t vertex = 0;
    while (vertex < lines->mesh->vertex_count && tags[vertex] != last_point)
        vertex++;
    for (bool goes_on = vertex < lines->mesh->vertex_count; goes_on;) {
        const int32_t from = vertex;
        for (int64_t i = lines->vertex_starts[from]; i < lines->vertex_starts[from + 1]; i++) {
            const int32_t edge = lines->vertex_edges[i], *ends = lines->edges[edge].vertices,
                          other = ends[ends[0] == from];
            if (tags[from] > last_point && sources[edge].entity == NO_ENTITY)
                sources[edge].evidence = CURVE_POSSIBLE;
            vertex = tags[other] == tags[from] + 1 ? other : vertex;
        }
        goes_on = vertex != from;
    }
}

static void find_sources_in_2d(outline *lines, edge_source *sources, bool *points)
{
    const bool is_guessed = lines->samples && !lines->is_from_model;
    const int64_t last_point = is_guessed ? last_model_point(lines) : -1;
    for (int32_t i = 0; i < lines->edge_count; i++) {
        const outline_face *face = &lines->faces[i];
        sources[i].entity = face->other_entity == NO_ENTITY ? face->entity : NO_ENTITY;
        if (face->given != NOT_GIVEN)
            lines->edges[i].where.surfaces[0] = &lines->placed->forms[face->given];
        if (face->entity != NO_ENTITY || !is_guessed)
            continue;
        if (last_point < 0 && !lines->has_bent_nodes)
            sources[i].evidence = CURVE_UNLIKELY;
        for (int k = 0; k < 2; k++)
            points[face->vertices[k]] = lines->samples->vertex_tags[face->vertices[k]] <= last_point;
    }
    if (last_point >= 0 && !lines->has_bent_nodes)
        doubt_first_curve(lines, last_point, sources);
}

/* Whether the groups, or the regions beside the faces, change at an edge. */
static bool bounds_something(const outline *lines, const outline_edge *edge)
{
    const dgmesh_mesh *mesh = lines->mesh;
    int64_t keys[2][3];
    for (int i = 0; i < 2 && edge->face_count == 2; i++) {
        const outline_face *face = face_at_edge(lines, edge, i);
        const int64_t slot = mesh_slot(mesh, face->cell, face->face);
        const int64_t near = mesh->cell_labels[face->cell],
                      far = mesh->neighbors[slot] < 0 ? -1 : mesh->cell_labels[mesh->neighbors[slot]];
        keys[i][0] = mesh->face_labels[slot];
        keys[i][1] = near + far;
        keys[i][2] = near * far;
    }
    return edge->face_count != 2 || keys[0][0] != keys[1][0] || keys[0][1] != keys[1][1] ||
           keys[0][2] != keys[1][2];
}

/* The largest sine of the angle between two surfaces, at the ends of an edge. */
static double crossing_sine(const outline *lines, const outline_edge *edge, const shape *first,
                            const shape *second)
{
    const vec a = outline_point(lines, edge->vertices[0]), b = outline_point(lines, edge->vertices[1]);
    const double at_a = vec_length(vec_cross(shape_normal(first, a), shape_normal(second, a)));
    return fmax(at_a, vec_length(vec_cross(shape_normal(first, b), shape_normal(second, b))));
}

static bool is_same_surface(const outline *lines, const outline_face *face, const shape *other)
{
    shape_graph graph;
    const vec point = shape_project(face->form, flat_graph(lines, face, &graph).center);
    return shape_distance(other, point) <= 1e3 * shape_rounding(other, point) +
                                               4 * (face->form->uncertainty + other->uncertainty) +
                                               2 * lines->noise;
}

/* Of the other exact surfaces and planes, take the one that crosses `main` most steeply, or else one that
 * touches it. */
static void find_second_surface(const outline *lines, outline_edge *edge, const outline_face *main)
{
    const vec start = outline_point(lines, edge->vertices[0]);
    const double length = vec_distance(start, outline_point(lines, edge->vertices[1]));
    double best = -1;
    for (int32_t i = 0; i < edge->face_count; i++) {
        const outline_face *face = face_at_edge(lines, edge, i);
        if (face->class > FACE_EXACT || face->form == main->form)
            continue;
        const double sine = crossing_sine(lines, edge, main->form, face->form);
        const double blur = main->form->uncertainty + face->form->uncertainty + outline_blur(lines, start);
        const bool are_tangent = sine <= fmin(0.02, 1e-6 + 30 * sqrt(blur / length));

        /* A shallow interface that only follows the cells is no plane to cut a surface with. */
        const bool is_incidental =
            face->entity == AS_IT_IS && face->class == FACE_FLAT && edge->face_count > 2 && sine < 0.5;
        if (sine <= best || is_incidental || (are_tangent && is_same_surface(lines, face, main->form)))
            continue;
        best = sine;
        edge->where.surfaces[1] = face->form;
        edge->where.are_tangent = are_tangent;
    }
}

/* The faces at an edge. */
typedef struct {
    const outline_face *first_of[FACE_UNKNOWN + 1]; /* by class */
    bool is_border;                                 /* of a piece */
    bool is_sampled;
    uint32_t key; /* of the pieces */
} meeting;

static meeting meeting_at(const outline *lines, const outline_edge *edge)
{
    meeting found = {.is_border = piece_ends_at(lines, face_at_edge(lines, edge, 0)->piece, edge)};
    for (int32_t i = 0; i < edge->face_count; i++) {
        const outline_face *face = face_at_edge(lines, edge, i);
        const uint32_t mixed = (uint32_t)face->piece * 2654435761U;
        found.first_of[face->class] = found.first_of[face->class] ? found.first_of[face->class] : face;
        found.is_sampled |= face->entity != AS_IT_IS;
        found.key += mixed ^ mixed >> 15;
    }
    return found;
}

static bool planes_cross(const outline *lines, const outline_edge *edge, const outline_face *flat)
{
    for (int32_t i = 0; flat && i < edge->face_count; i++) {
        const outline_face *face = face_at_edge(lines, edge, i);
        if (face->class == FACE_FLAT && face->form != flat->form && !is_same_surface(lines, face, flat->form))
            return true;
    }
    return false;
}

/* Returns whether the edge needs a curve of its own. */
static bool place_edge(const outline *lines, outline_edge *edge, meeting at)
{
    const outline_face *flat = at.first_of[FACE_FLAT], *exact = at.first_of[FACE_EXACT],
                       *free_form = at.first_of[FACE_FREE_FORM];
    if (exact) {
        edge->where.surfaces[0] = exact->form;
        find_second_surface(lines, edge, exact);
    }
    if (edge->where.surfaces[1] || (!exact && (at.first_of[FACE_UNKNOWN] || planes_cross(lines, edge, flat))))
        return false;
    const bool is_bound = bounds_something(lines, edge);
    const bool is_one_entity = edge->turn <= SHARP_TURN / 2 &&
                               face_at_edge(lines, edge, 0)->entity == face_at_edge(lines, edge, 1)->entity;
    if (at.is_border && at.is_sampled && (is_bound || (free_form && !is_one_entity))) {
        edge->is_drawn = !free_form;
        return true;
    }
    if (!exact && !flat && free_form)
        edge->where.surfaces[0] = free_form->form;
    else if ((exact || flat) && !free_form && !at.first_of[FACE_UNKNOWN] && !is_bound)
        edge->bends_in = (exact ? exact : flat)->form;
    return false;
}

static int find_sources_in_3d(outline *lines, edge_source *sources)
{
    TRY(recognise_surfaces(lines));
    for (int32_t i = 0; i < lines->edge_count; i++) {
        const meeting at = meeting_at(lines, &lines->edges[i]);
        sources[i].entity = place_edge(lines, &lines->edges[i], at) ? (int32_t)(at.key >> 1) : AS_IT_IS;
    }
    return STATUS_OK;
}

static int recognise_with(outline *lines, edge_source *sources, bool *points)
{
    TRY(check_given_shapes(lines));
    if (lines->mesh->dimension == 2)
        find_sources_in_2d(lines, sources, points);
    else
        TRY(find_sources_in_3d(lines, sources));
    TRY(recognise_curves(lines, sources, lines->is_from_model ? lines->samples->is_model_point : points));
    return placed_shapes_status(lines->placed);
}

int outline_recognise(outline *lines)
{
    edge_source *sources = NULL;
    bool *points = NULL;
    int status = ALLOCATE(sources, lines->edge_count);
    if (status == STATUS_OK)
        status = ALLOCATE(points, lines->mesh->vertex_count);
    if (status == STATUS_OK)
        status = recognise_with(lines, sources, points);
    free(sources);
    free(points);
    return status;
}
