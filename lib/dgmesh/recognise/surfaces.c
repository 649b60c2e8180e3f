/*
 * Dividing the faces among surfaces. An entity of a model is one surface. Other files may have several in one
 * entity, or no entities, so what is not recognised whole is split at its creases, then where a recognised
 * surface ends. The rest is reconstructed.
 */
#include "dgmesh/recognise/pieces.h"

#include <stdlib.h>

enum {
    UNMARKED = -1,
    SEED_FACES = 16,
    MAX_FAILURES = 64, /* seeds in a row that fit nothing */
    LEAST_FACES = 24   /* fewer without an entity may be a regular solid */
};

static bool joins_if_both_ambiguous(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    (void)edge;
    const outline_face *a = &set->lines->faces[from], *b = &set->lines->faces[to];
    return a->entity == b->entity && a->other_entity == b->other_entity;
}

/*
 * Faces with all their vertices on the curve between two surfaces may belong to either. They are cut off from
 * their own surface by one chord, and meet the other along at least two edges of the curve.
 */
static void resolve_ambiguous_faces(piece_set *set)
{
    outline *lines = set->lines;
    set->stamp++;
    for (int32_t seed = 0; seed < lines->face_count; seed++) {
        const outline_face own = lines->faces[seed];
        if (own.other_entity == NO_ENTITY)
            continue;
        const int32_t count = pieces_flood(set, seed, joins_if_both_ambiguous, INT32_MAX);
        int64_t balance = 0;
        for (int32_t i = 0; i < 3 * count; i++) {
            const outline_edge *edge = &lines->edges[lines->faces[set->queue[i / 3]].edges[i % 3]];
            for (int32_t j = 0; j < edge->face_count; j++) {
                const outline_face *next = face_at_edge(lines, edge, j);
                if (next->other_entity == NO_ENTITY)
                    balance += (next->entity == own.entity) - (next->entity == own.other_entity);
            }
        }
        for (int32_t i = 0; i < count; i++) {
            lines->faces[set->queue[i]].entity = balance > 0 ? own.other_entity : own.entity;
            lines->faces[set->queue[i]].other_entity = NO_ENTITY;
        }
    }
}

static bool joins_if_same_source(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    const outline_face *a = &set->lines->faces[from], *b = &set->lines->faces[to];
    if (a->given != NOT_GIVEN || b->given != NOT_GIVEN)
        return a->given == b->given;
    return a->entity == b->entity && (a->entity == AS_IT_IS    ? joins_if_coplanar(set, edge, from, to)
                                      : a->entity == NO_ENTITY ? edge->face_count == 2
                                                               : true);
}

static bool joins_if_marked_alike(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    return set->marks[from] == set->marks[to] &&
           (set->marks[from] != UNMARKED || joins_if_smooth(set, edge, from, to));
}

/* The number of a vertex's edges at which the faces of a piece turn, or -1 if the piece ends at one. */
static int count_folds(const piece_set *set, int32_t index, int32_t vertex)
{
    const outline *lines = set->lines;
    int folds = 0;
    for (int64_t i = lines->vertex_starts[vertex]; i < lines->vertex_starts[vertex + 1]; i++) {
        const outline_edge *edge = &lines->edges[lines->vertex_edges[i]];
        if (piece_ends_at(lines, index, edge))
            return -1;
        folds += !joins_if_coplanar(set, edge, 0, 0);
    }
    return folds;
}

/* Coplanar faces also occur on a cylinder. A plane has a vertex inside it, or creases all round. */
static bool is_plane(const piece_set *set, int32_t index, int32_t count)
{
    bool is_creased = true;
    for (int32_t i = 0; i < 3 * count; i++) {
        const outline_face *face = &set->lines->faces[set->queue[i / 3]];
        const outline_edge *edge = &set->lines->edges[face->edges[i % 3]];
        if (count > 2 && count_folds(set, index, face->vertices[i % 3]) == 0)
            return true;
        is_creased &= !joins_if_smooth(set, edge, 0, 0) || joins_if_coplanar(set, edge, 0, 0);
    }
    return is_creased;
}

static int split_at_creases(piece_set *set, int32_t index)
{
    set->stamp++;
    for (int32_t i = 0; i < set->list[index].count; i++) {
        const int32_t seed = set->order[set->list[index].first + i];
        if (set->face_stamps[seed] == set->stamp)
            continue;
        const int32_t count = pieces_flood(set, seed, joins_if_coplanar, INT32_MAX);
        const int32_t mark = is_plane(set, index, count) ? seed : UNMARKED;
        for (int32_t j = 0; j < count; j++)
            set->marks[set->queue[j]] = mark;
    }
    return pieces_split(set, index, joins_if_marked_alike);
}

static bool joins_if_unmarked(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    return set->marks[to] == UNMARKED && joins_if_smooth(set, edge, from, to);
}

static bool joins_if_on_surface(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    const outline *lines = set->lines;
    const outline_face *face = &lines->faces[to];
    const shape *form = lines->faces[set->queue[0]].form;
    for (int k = 0; k < 3; k++) {
        const vec point = outline_point(lines, face->vertices[k]);
        const double length = vec_distance(point, outline_point(lines, face->vertices[(k + 1) % 3]));
        if (shape_distance(form, point) > 1e-7 * length + 4 * form->uncertainty + outline_blur(lines, point))
            return false;
    }
    return joins_if_unmarked(set, edge, from, to);
}

/* If the faces round a seed lie on a surface, mark all that do. */
static int grow_surface(piece_set *set, int32_t seed, bool *is_grown)
{
    pieces_clear_nodes(set);
    TRY(pieces_add_nodes(set, set->queue, pieces_flood(set, seed, joins_if_unmarked, SEED_FACES)));
    const node_cloud cloud = {
        .nodes = set->nodes.nodes, .count = set->nodes.count, .noise = set->lines->noise};
    shape form;
    *is_grown = cloud.count >= 10 &&
                (shape_fit(&form, DGMESH_SHAPE_NONE, &cloud) || fit_surface(&cloud, &form)) &&
                form.kind != DGMESH_SHAPE_QUADRIC;
    if (!*is_grown)
        return STATUS_OK;
    set->stamp++;
    set->lines->faces[seed].form = &form;
    const int32_t count = pieces_flood(set, seed, joins_if_on_surface, INT32_MAX);
    set->lines->faces[seed].form = NULL;
    *is_grown = count > SEED_FACES;
    for (int32_t i = 0; i < count && *is_grown; i++)
        set->marks[set->queue[i]] = seed;
    return STATUS_OK;
}

static int split_where_surfaces_end(piece_set *set, int32_t index)
{
    const piece whole = set->list[index];
    for (int32_t i = 0; i < whole.count; i++)
        set->marks[set->order[whole.first + i]] = UNMARKED;
    bool is_any_grown = false;
    for (int32_t i = 0, failures = 0; i < whole.count && failures < MAX_FAILURES; i++) {
        const int32_t seed =
            set->order[whole.first + (int32_t)(fmod(i * 0.6180339887498949, 1) * whole.count)];
        bool is_grown = false;
        if (set->marks[seed] != UNMARKED)
            continue;
        TRY(grow_surface(set, seed, &is_grown));
        failures = is_grown ? 0 : failures + 1;
        is_any_grown |= is_grown;
    }
    return is_any_grown ? pieces_split(set, index, joins_if_marked_alike) : STATUS_OK;
}

/* Gmsh numbers the nodes of a curve in sequence, and long after its ends. It does neither for a polygon. */
static bool has_rim_of_curves(const piece_set *set, int32_t index)
{
    const outline *lines = set->lines;
    const int64_t *tags = lines->samples->vertex_tags;
    int64_t balance = 0, ends = 0;
    for (int32_t i = 0; i < 3 * set->list[index].count; i++) {
        const int32_t vertex = piece_face(set, index, i / 3)->vertices[i % 3];
        int64_t steps[2], count = 0;
        vec directions[2];
        for (int64_t j = lines->vertex_starts[vertex]; j < lines->vertex_starts[vertex + 1] && count < 2;
             j++) {
            const outline_edge *edge = &lines->edges[lines->vertex_edges[j]];
            const int32_t other = edge->vertices[edge->vertices[0] == vertex];
            if (edge->face_count != 2 || (face_at_edge(lines, edge, 0)->piece == index) !=
                                             (face_at_edge(lines, edge, 1)->piece == index)) {
                directions[count] = vec_sub(outline_point(lines, other), outline_point(lines, vertex));
                steps[count++] = tags[other] - tags[vertex];
            }
        }
        if (count < 2 || vec_angle(directions[0], directions[1]) > M_PI - 1e-6)
            continue;
        balance += llabs(steps[0]) == 1 || llabs(steps[1]) == 1 ? 1 : -1;
        ends += steps[0] > 1 && steps[1] > 1;
    }
    return balance > 0 && ends > 0;
}

/* Without an entity, faces may be those of a prism or a regular solid. */
static bool shows_curvature(const piece_set *set, int32_t index)
{
    const piece *own = &set->list[index];
    const outline_face *first = piece_face(set, index, 0);
    if (first->entity != NO_ENTITY || set->lines->has_bent_nodes || set->lines->is_from_model)
        return true;
    for (int32_t i = 0; i < 3 * own->count && own->count >= LEAST_FACES; i++)
        if (count_folds(set, index, piece_face(set, index, i / 3)->vertices[i % 3]) >= 3)
            return true;
    return has_rim_of_curves(set, index) ||
           (own->state == PIECE_SETTLED && neighbors_confirm(set, index, first->form));
}

/* An interface that merely follows the faces of cells is sharp all over. */
static bool is_jagged(const piece_set *set, int32_t index)
{
    const outline *lines = set->lines;
    int32_t sharp = 0;
    for (int32_t i = 0; i < 3 * set->list[index].count; i++) {
        const outline_edge *edge = &lines->edges[piece_face(set, index, i / 3)->edges[i % 3]];
        sharp += !piece_ends_at(lines, index, edge) && edge->turn > SHARP_TURN / 2;
    }
    return sharp > set->list[index].count;
}

/* The faces stay flat, and are uncertain by their distance from the surface that their vertices lie on. */
static int doubt_surface(piece_set *set, int32_t index)
{
    outline *lines = set->lines;
    int32_t record;
    TRY(outline_add_record(lines, &(shape){.kind = DGMESH_SHAPE_UNKNOWN}, false, &record));
    for (int32_t i = 0; i < set->list[index].count; i++) {
        outline_face *face = piece_face(set, index, i);
        shape_graph graph;
        shape *kept, flat = flat_graph(lines, face, &graph);
        flat.uncertainty = 2 * shape_distance(face->form, flat.center);
        TRY(outline_keep(lines, &flat, record, &kept));
        face->class = FACE_UNKNOWN;
        face->form = kept;
    }
    return STATUS_OK;
}

static bool joins_never(const piece_set *set, const outline_edge *edge, int32_t from, int32_t to)
{
    (void)set, (void)edge, (void)from, (void)to;
    return false;
}

static int take_as_it_is(piece_set *set, int32_t index)
{
    const int32_t first = (int32_t)set->count;
    TRY(pieces_split(set, index, joins_never));
    for (int32_t i = first; i < set->count; i++) {
        const outline_face *face = piece_face(set, i, 0);
        shape *kept;
        TRY(outline_keep(
            set->lines,
            &(shape){.center = outline_point(set->lines, face->vertices[0]), .axis = face->normal}, NO_SHAPE,
            &kept));
        pieces_settle(set, i, FACE_FLAT, kept);
    }
    return STATUS_OK;
}

/* The sides of a strip along which it meets a surface: 0, 1 or 2. */
static int count_sides_on(const piece_set *set, int32_t index, const shape *form)
{
    const outline *lines = set->lines;
    int count = 0;
    vec start = {{0}}, along = {{0}};
    for (int32_t i = 0; i < 3 * set->list[index].count; i++) {
        const outline_edge *edge = &lines->edges[piece_face(set, index, i / 3)->edges[i % 3]];
        const vec a = outline_point(lines, edge->vertices[0]), b = outline_point(lines, edge->vertices[1]);
        for (int32_t j = 0; j < edge->face_count; j++) {
            if (face_at_edge(lines, edge, j)->form != form)
                continue;
            if (count > 0 &&
                vec_length(vec_across(vec_sub(vec_middle(a, b), start), along)) > 1e-3 * vec_distance(a, b))
                return 2;
            count = 1;
            start = a;
            along = vec_unit(vec_sub(b, a));
        }
    }
    return count;
}

/*
 * One triangle is flat whatever it samples, and so is a strip between two lines of a cylinder or a cone. A
 * strip that continues the surface is part of it. One that closes a gap in it may as well be a flat.
 */
static int review_flat(piece_set *set, int32_t index)
{
    const outline_face *face = piece_face(set, index, 0);
    node_cloud cloud;
    if (face->entity < 0 || set->lines->mesh->source_order > 1)
        return STATUS_OK;
    TRY(pieces_cloud(set, index, &cloud));
    const shape *form;
    for (int64_t next = 0; (form = outline_next_holder(set->lines, &cloud, false, &next));) {
        const vec point = cloud.nodes[0].point, line = form->kind == DGMESH_SHAPE_CONE
                                                           ? vec_unit(vec_sub(point, form->center))
                                                           : form->axis;
        const bool is_strip = (form->kind == DGMESH_SHAPE_CYLINDER || form->kind == DGMESH_SHAPE_CONE) &&
                              fabs(vec_dot(line, face->normal)) < 1e-4;
        if ((cloud.count > 3 && !is_strip) ||
            fabs(vec_dot(shape_normal(form, point), face->normal)) < cos(0.53))
            continue;
        const bool is_certain = cloud.count == 3 || count_sides_on(set, index, form) == 1;
        pieces_settle(set, index, FACE_EXACT, form);
        return is_certain ? STATUS_OK : doubt_surface(set, index);
    }
    return STATUS_OK;
}

static int finish_piece(piece_set *set, int32_t index)
{
    const outline_face *face = piece_face(set, index, 0);
    if (set->list[index].state == PIECE_SETTLED && face->class == FACE_FLAT)
        return review_flat(set, index);
    if (set->list[index].state == PIECE_SETTLED)
        return shows_curvature(set, index) ? review_band(set, index) : doubt_surface(set, index);
    const bool is_polyhedron = face->entity == AS_IT_IS || !shows_curvature(set, index) ||
                               (face->entity == NO_ENTITY && is_jagged(set, index));
    return is_polyhedron ? take_as_it_is(set, index) : reconstruct_surface(set, index);
}

static int split_and_prove(piece_set *set, int (*split)(piece_set *set, int32_t index))
{
    const int32_t count = (int32_t)set->count;
    for (int32_t i = 0; i < count; i++) {
        const int32_t entity = piece_face(set, i, 0)->entity;
        if (set->list[i].state == PIECE_OPEN && entity != AS_IT_IS &&
            (entity == NO_ENTITY || !set->lines->is_from_model))
            TRY(split(set, i));
    }
    return prove_surfaces(set, count);
}

static int find_surfaces(piece_set *set)
{
    resolve_ambiguous_faces(set);
    TRY(pieces_split(set, 0, joins_if_same_source));
    for (int32_t i = 1; i < set->count; i++)
        if (piece_face(set, i, 0)->given != NOT_GIVEN)
            pieces_settle(set, i, FACE_EXACT, &set->lines->placed->forms[piece_face(set, i, 0)->given]);
    TRY(prove_surfaces(set, 1));
    TRY(split_and_prove(set, split_at_creases));
    TRY(split_and_prove(set, split_where_surfaces_end));
    for (int32_t i = 0, count = (int32_t)set->count; i < count; i++)
        if (set->list[i].state != PIECE_SPLIT)
            TRY(finish_piece(set, i));
    return STATUS_OK;
}

int recognise_surfaces(outline *lines)
{
    piece_set set;
    int status = pieces_create(&set, lines);
    if (status == STATUS_OK)
        status = find_surfaces(&set);
    pieces_release(&set);
    return status;
}
