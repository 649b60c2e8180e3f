/* A piece lies on a surface if its nodes prove it, or if they fit one that its neighbours confirm. */
#include "dgmesh/recognise/pieces.h"

enum {
    MAX_NEIGHBORS = 16,
    FEW_NODES = 16, /* so few may fit no surface for want of equations */
    MANY_FACES = 40,
    MAX_ROUNDS = 3
};

typedef struct {
    int count;
    int32_t pieces[MAX_NEIGHBORS];
    const outline_edge *edges[MAX_NEIGHBORS]; /* one that they share */
} neighborhood;

static void find_neighbors(const piece_set *set, int32_t index, neighborhood *around)
{
    const outline *lines = set->lines;
    around->count = 0;
    for (int32_t i = 0; i < 3 * set->list[index].count; i++) {
        const outline_edge *edge = &lines->edges[piece_face(set, index, i / 3)->edges[i % 3]];
        for (int32_t j = 0; j < edge->face_count && around->count < MAX_NEIGHBORS; j++) {
            const int32_t other = face_at_edge(lines, edge, j)->piece;
            bool is_new = other != index;
            for (int k = 0; k < around->count && is_new; k++)
                is_new = around->pieces[k] != other;
            if (is_new) {
                around->pieces[around->count] = other;
                around->edges[around->count++] = edge;
            }
        }
    }
}

/* The plane or the exact surface of a piece, or NULL. */
static const shape *known_surface(const piece_set *set, int32_t index)
{
    const outline_face *face = piece_face(set, index, 0);
    return set->list[index].state == PIECE_SETTLED && face->class <= FACE_EXACT ? face->form : NULL;
}

static void add_hints(const piece_set *set, const neighborhood *around, node_cloud *cloud)
{
    for (int i = 0; i < around->count && cloud->hint_count < MAX_HINTS; i++) {
        const shape *form = known_surface(set, around->pieces[i]);
        if (form && form->kind <= DGMESH_SHAPE_TORUS && form->kind != DGMESH_SHAPE_SPHERE)
            cloud->hints[cloud->hint_count++] = form;
    }
}

/* Two circles of one cylinder or cone also lie on a sphere, so the sphere comes later. */
static const dgmesh_shape_kind KINDS[] = {DGMESH_SHAPE_CYLINDER, DGMESH_SHAPE_CONE, DGMESH_SHAPE_SPHERE,
                                          DGMESH_SHAPE_TORUS, DGMESH_SHAPE_QUADRIC};

bool fit_surface(const node_cloud *cloud, shape *form)
{
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++)
        if (shape_fit(form, KINDS[i], cloud))
            return true;
    return false;
}

/*
 * Other programs put a whole polyhedron in one entity. The vertices of a cube lie on a sphere and those of a
 * prism on a cylinder, but their faces do not follow it. Slivers, whose normals mean little, are let off.
 */
static bool faces_follow(const piece_set *set, int32_t index, const shape *form)
{
    const outline *lines = set->lines;
    if (lines->is_from_model || form->kind == DGMESH_SHAPE_TORUS)
        return true;
    double sum = 0;
    for (int32_t i = 0; i < set->list[index].count; i++) {
        const outline_face *face = piece_face(set, index, i);
        double largest = 0, longest = 0;
        for (int k = 0; k < 3; k++) {
            const vec point = outline_point(lines, face->vertices[k]);
            largest = fmax(largest, fabs(vec_dot(face->normal, shape_normal(form, point))));
            longest = fmax(longest, vec_distance(point, outline_point(lines, face->vertices[(k + 1) % 3])));
        }
        if (largest < 0.01 && mesh_measure_of(lines->mesh, face->cell, face->face) > 0.1 * longest * longest)
            return false;
        sum += largest;
    }
    return sum > 0.65 * set->list[index].count;
}

static int settle_on(piece_set *set, int32_t index, const shape *form)
{
    shape *kept;
    TRY(outline_keep_recognised(set->lines, form, &kept));
    pieces_settle(set, index, FACE_EXACT, kept);
    return STATUS_OK;
}

static bool adopt_known(piece_set *set, int32_t index, const node_cloud *cloud)
{
    const shape *form;
    for (int64_t next = 0; (form = outline_next_holder(set->lines, cloud, false, &next));)
        if (faces_follow(set, index, form)) {
            pieces_settle(set, index, FACE_EXACT, form);
            return true;
        }
    return false;
}

static int prove_flat(piece_set *set, int32_t index)
{
    node_cloud cloud;
    shape plane, *kept;
    TRY(pieces_cloud(set, index, &cloud));
    if (!shape_fit(&plane, DGMESH_SHAPE_NONE, &cloud))
        return STATUS_OK;
    plane.uncertainty = 0;
    TRY(outline_keep(set->lines, &plane, NO_SHAPE, &kept));
    pieces_settle(set, index, FACE_FLAT, kept);
    return STATUS_OK;
}

static int prove_alone(piece_set *set, int32_t index)
{
    neighborhood around;
    node_cloud cloud;
    shape form;
    find_neighbors(set, index, &around);
    TRY(pieces_cloud(set, index, &cloud));
    add_hints(set, &around, &cloud);
    const bool is_fitted = fit_surface(&cloud, &form);
    set->list[index].is_fitted = is_fitted || cloud.count <= FEW_NODES;
    if (!is_fitted || !shape_is_proven(&form, &cloud) || !faces_follow(set, index, &form))
        return STATUS_OK;
    const shape *known;
    for (int64_t next = 0; (known = outline_next_holder(set->lines, &cloud, false, &next));)
        if (known->kind == form.kind) {
            pieces_settle(set, index, FACE_EXACT, known);
            return STATUS_OK;
        }
    return settle_on(set, index, &form);
}

/* These go first, so that the fragments of a surface take its best fit. */
static int prove_if_large(piece_set *set, int32_t index)
{
    return set->list[index].count >= MANY_FACES ? prove_alone(set, index) : STATUS_OK;
}

static int prove_if_small(piece_set *set, int32_t index)
{
    return set->list[index].count < MANY_FACES ? prove_alone(set, index) : STATUS_OK;
}

/* Patches that are too small to prove anything alone may do so in pairs. */
static int prove_together(piece_set *set, int32_t index, const neighborhood *around, int32_t other)
{
    node_cloud cloud;
    shape form;
    TRY(pieces_cloud(set, index, &cloud));
    TRY(pieces_add_nodes(set, set->order + set->list[other].first, set->list[other].count));
    cloud.nodes = set->nodes.nodes;
    cloud.count = set->nodes.count;
    add_hints(set, around, &cloud);
    if (!fit_surface(&cloud, &form) || !shape_is_proven(&form, &cloud) || !faces_follow(set, index, &form))
        return STATUS_OK;
    TRY(settle_on(set, index, &form));
    pieces_settle(set, other, FACE_EXACT, piece_face(set, index, 0)->form);
    return STATUS_OK;
}

/* A fillet is tangent to its neighbours, and the sides of a sector hold its axis. */
static bool confirms(const outline *lines, const shape *known, const outline_edge *edge, const shape *form)
{
    const vec ends[] = {outline_point(lines, edge->vertices[0]), outline_point(lines, edge->vertices[1])};
    const double tolerance = 1e-8 + 32 * outline_blur(lines, ends[0]) / vec_distance(ends[0], ends[1]);
    bool is_tangent = true;
    bool holds_axis = known->kind == DGMESH_SHAPE_NONE &&
                      (form->kind == DGMESH_SHAPE_CYLINDER || form->kind == DGMESH_SHAPE_CONE) &&
                      fabs(vec_dot(known->axis, form->axis)) <= tolerance;
    for (int i = 0; i < 2; i++) {
        const vec normal = shape_normal(form, ends[i]), other = shape_normal(known, ends[i]);
        is_tangent &= vec_length(vec_cross(normal, other)) <= tolerance;
        holds_axis &= fabs(vec_dot(normal, other)) <= tolerance;
    }
    return is_tangent || holds_axis;
}

bool neighbors_confirm(const piece_set *set, int32_t index, const shape *form)
{
    neighborhood around;
    find_neighbors(set, index, &around);
    for (int i = 0; i < around.count; i++) {
        const shape *known = known_surface(set, around.pieces[i]);
        if (known && confirms(set->lines, known, around.edges[i], form))
            return true;
    }
    return false;
}

static int prove_by_angle(piece_set *set, int32_t index, const node_cloud *cloud)
{
    for (size_t k = 0; KINDS[k] != DGMESH_SHAPE_QUADRIC; k++) {
        shape form;
        for (int attempt = 0; shape_fit_next(&form, KINDS[k], cloud, &attempt);)
            if (faces_follow(set, index, &form) && neighbors_confirm(set, index, &form))
                return settle_on(set, index, &form);
    }
    return STATUS_OK;
}

static int prove_with_neighbors(piece_set *set, int32_t index)
{
    neighborhood around;
    node_cloud cloud;
    find_neighbors(set, index, &around);
    TRY(pieces_cloud(set, index, &cloud));
    add_hints(set, &around, &cloud);
    if (!adopt_known(set, index, &cloud) && set->list[index].is_fitted)
        TRY(prove_by_angle(set, index, &cloud));
    for (int i = 0; i < around.count && set->list[index].state == PIECE_OPEN && set->list[index].is_fitted;
         i++)
        if (set->list[around.pieces[i]].state == PIECE_OPEN && set->list[around.pieces[i]].is_fitted)
            TRY(prove_together(set, index, &around, around.pieces[i]));
    return STATUS_OK;
}

/* Counts the pieces that the step settles. */
static int for_open_pieces(piece_set *set, int32_t first, int (*step)(piece_set *set, int32_t index),
                           int32_t *settled)
{
    for (int32_t i = first; i < set->count; i++)
        if (set->list[i].state == PIECE_OPEN &&
            (step == prove_flat || piece_face(set, i, 0)->entity != AS_IT_IS)) {
            TRY(step(set, i));
            *settled += set->list[i].state == PIECE_SETTLED;
        }
    return STATUS_OK;
}

int prove_surfaces(piece_set *set, int32_t first)
{
    int32_t settled = 1;
    TRY(for_open_pieces(set, first, prove_flat, &settled));
    TRY(for_open_pieces(set, first, prove_if_large, &settled));
    TRY(for_open_pieces(set, first, prove_if_small, &settled));
    for (int round = 0; round < MAX_ROUNDS && settled > 0; round++) {
        settled = 0;
        TRY(for_open_pieces(set, first, prove_with_neighbors, &settled));
    }
    return STATUS_OK;
}
