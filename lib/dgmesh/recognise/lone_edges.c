/*
 * Gmsh gives an arc of up to 60 degrees a single edge, which looks straight. What tells the two apart is the
 * rest of its curve, the angles with its neighbours, and the box that the file gives for its entity. Where
 * they suggest an arc without proving it, the edge stays straight and is uncertain.
 */
#include "common/memory.h"
#include "dgmesh/recognise/chains.h"
#include "dgmesh/shape/blend.h"

/* The bulge of an arc of 60 degrees over its chord, rounded up. */
static const double LONE_BULGE = 0.135;

/* Gmsh's own kernel takes a box from ten points of the curve, and so may miss this share of a chord. */
static const double BOX_SHORTFALL = 0.002;

enum {
    MAX_COMPARED = 256 /* of the fillets and of the recognised shapes, with each edge */
};

typedef struct {
    chain *own;
    vec ends[2];
    double length, tolerance; /* the second is for angles, and for radii over the length */
    box_verdict box;
    shape fillet;
} lone_edge;

static lone_edge lone_edge_of(const chain_set *work, chain *own)
{
    const outline *lines = work->lines;
    const chain_link at = work->links[own->first];
    lone_edge edge = {own, {outline_point(lines, at.from), outline_point(lines, at.to)}, .box = BOX_UNKNOWN};
    vec low, high;
    for (int k = 0; k < 3; k++) {
        low.x[k] = fmin(edge.ends[0].x[k], edge.ends[1].x[k]);
        high.x[k] = fmax(edge.ends[0].x[k], edge.ends[1].x[k]);
    }
    edge.length = vec_distance(low, high);
    edge.tolerance = 1e-9 + 8 * outline_blur(lines, low) / edge.length;
    if (lines->mesh->dimension == 2)
        edge.box = outline_judge_box(lines, work->sources[at.edge].entity, low, high, 1e-4 * edge.length);
    return edge;
}

static bool is_short_arc(const lone_edge *edge, const shape *form)
{
    const vec middle = shape_blend(form, 2, edge->ends, (double[]){0.5, 0.5});
    return vec_distance(middle, vec_middle(edge->ends[0], edge->ends[1])) < LONE_BULGE * edge->length;
}

/* An arc leaves the box of its chord only where it passes an extreme of its circle. */
static bool box_refutes(const chain_set *work, const lone_edge *edge, const shape *circle)
{
    const double seen =
        2 * (BOX_SHORTFALL * edge->length + BOX_PADDING + outline_blur(work->lines, edge->ends[0]));
    for (int k = 0; k < 2 && edge->box == BOX_TIGHT; k++) {
        const vec a = vec_sub(edge->ends[0], circle->center), b = vec_sub(edge->ends[1], circle->center);
        if (a.x[!k] * b.x[!k] < 0 && circle->a - fmax(fabs(a.x[k]), fabs(b.x[k])) > seen)
            return true;
    }
    return false;
}

/* The edges at the end of a lone edge: how many others there are, and how many of those follow a curve. */
typedef struct {
    int others, on_curve;
    bool is_covered; /* one follows it in the same direction, so the lone edge is a chord */
    bool has_chord;  /* another ends on the curve without following it, as in a polygon */
} junction;

static junction junction_at(const chain_set *work, chain_link at, const shape *form)
{
    const outline *lines = work->lines;
    const vec point = outline_point(lines, at.to), back = vec_sub(outline_point(lines, at.from), point);
    junction found = {0};
    for (int64_t i = lines->vertex_starts[at.to]; i < lines->vertex_starts[at.to + 1]; i++) {
        const int32_t edge = lines->vertex_edges[i], index = work->chain_of_edge[edge],
                      *ends = lines->edges[edge].vertices;
        if (edge == at.edge || index == NO_CHAIN)
            continue;
        const chain *next = &work->chains[index];
        const vec end = outline_point(lines, ends[ends[0] == at.to]);
        const bool follows = next->form == form && next->evidence == CURVE_CERTAIN;
        found.others++;
        found.on_curve += follows;
        found.is_covered |= follows && vec_dot(back, vec_sub(end, point)) > 0;
        found.has_chord |=
            !follows && shape_distance(form, end) <= form->uncertainty + shape_rounding(form, end);
    }
    return found;
}

/* An edge that continues a curve to a junction is an arc. One that merely closes a gap may as well be a flat.
 */
static bool continue_known_curve(const chain_set *work, const lone_edge *edge)
{
    chain *own = edge->own;
    const fit_node ends[] = {{.point = edge->ends[0], .is_border = true},
                             {.point = edge->ends[1], .is_border = true}};
    const node_cloud cloud = {.nodes = ends, .count = 2, .noise = work->lines->noise};
    const shape *form;
    for (int64_t next = 0; (form = outline_next_holder(work->lines, &cloud, true, &next));) {
        const junction a = junction_at(work, chain_end(work, own, 0), form),
                       b = junction_at(work, chain_end(work, own, 1), form);
        if (!is_short_arc(edge, form) || a.is_covered || b.is_covered ||
            (form->kind == DGMESH_SHAPE_CIRCLE && box_refutes(work, edge, form)))
            continue;
        const bool is_gap = a.on_curve == a.others && b.on_curve == b.others;
        const bool continues = a.on_curve + b.on_curve > 0 && !is_gap && !a.has_chord && !b.has_chord;
        own->form = form;
        own->state = CHAIN_EXACT;
        own->evidence = edge->box == BOX_BULGES || continues ? own->evidence : CURVE_POSSIBLE;
        return true;
    }
    return false;
}

/* The chain that goes on from an end. */
typedef struct {
    vec tangent;                    /* or zero */
    bool is_straight, is_like_edge; /* the second as the next side of a polygon is */
} sequel;

static int find_sequel(chain_set *work, const lone_edge *edge, int end, sequel *found)
{
    chain_link at = chain_end(work, edge->own, end);
    const chain *next = chain_continuation(work, &at);
    *found = (sequel){0};
    if (!next || next->is_closed)
        return STATUS_OK;
    found->is_straight = next->state == CHAIN_STRAIGHT;
    found->is_like_edge = found->is_straight && vec_distance(outline_point(work->lines, at.to),
                                                             edge->ends[end]) < 1.5 * edge->length;
    return chain_find_tangent(work, next, edge->ends[end], &found->tangent);
}

/* The short arc from end to end whose radii there have these directions, if there is one. */
static bool find_arc(const chain_set *work, const lone_edge *edge, const vec *radii, shape *circle)
{
    const vec chord = vec_sub(edge->ends[1], edge->ends[0]);
    const double along = vec_dot(radii[0], chord);
    if (fabs(along) <= 1e3 * edge->tolerance * edge->length || vec_length(radii[1]) == 0)
        return false;
    const double radius = vec_dot(chord, chord) / (2 * along), error = edge->tolerance * fabs(radius);
    *circle = (shape){.kind = DGMESH_SHAPE_CIRCLE,
                      .center = vec_step(edge->ends[0], radius, radii[0]),
                      .axis = {{0, 0, 1}},
                      .a = fabs(radius),
                      .uncertainty = 2 * work->lines->noise};
    return vec_length(vec_across(vec_sub(edge->ends[1], circle->center), radii[1])) <= error &&
           is_short_arc(edge, circle) && !box_refutes(work, edge, circle);
}

static bool is_concentric_with_known(const outline *lines, const lone_edge *edge, const shape *circle)
{
    for (int64_t i = 0; i < lines->known_count && i < MAX_COMPARED; i++)
        if (lines->known[i]->kind == DGMESH_SHAPE_CIRCLE &&
            vec_distance(lines->known[i]->center, circle->center) <=
                edge->tolerance * circle->a * circle->a / edge->length + lines->known[i]->uncertainty)
            return true;
    return false;
}

static int put_on_circle(chain_set *work, const lone_edge *edge, const shape *circle, bool is_proven)
{
    if (is_proven)
        return chain_settle(work, edge->own, circle);
    shape *kept;
    TRY(outline_keep(work->lines, circle, NO_SHAPE, &kept));
    edge->own->form = kept;
    edge->own->state = CHAIN_EXACT;
    edge->own->evidence = CURVE_POSSIBLE;
    return STATUS_OK;
}

/*
 * A fillet is tangent to both its neighbours, but so is the arc over any symmetric chamfer. The inner arc of
 * a ring's sector is normal to both, and has the centre of the outer one.
 */
static int review_angles(chain_set *work, lone_edge *edge, bool *may_be_fillet)
{
    sequel sequels[2];
    vec tangents[2], normals[2];
    for (int end = 0; end < 2; end++) {
        TRY(find_sequel(work, edge, end, &sequels[end]));
        tangents[end] = vec_unit(sequels[end].tangent);
        normals[end] = vec_cross((vec){{0, 0, 1}}, tangents[end]);
    }
    *may_be_fillet = find_arc(work, edge, normals, &edge->fillet) &&
                     (edge->box == BOX_BULGES || !sequels[0].is_like_edge || !sequels[1].is_like_edge);
    shape circle;
    if (*may_be_fillet || !sequels[0].is_straight || !sequels[1].is_straight ||
        !find_arc(work, edge, tangents, &circle) || !is_concentric_with_known(work->lines, edge, &circle))
        return STATUS_OK;
    return put_on_circle(work, edge, &circle, edge->box == BOX_BULGES);
}

static bool has_radius(const lone_edge *edge, const shape *other)
{
    const double radius = edge->fillet.a;
    return other->kind == DGMESH_SHAPE_CIRCLE &&
           fabs(other->a - radius) <= edge->tolerance * radius * radius / edge->length + other->uncertainty;
}

/* Chamfers at different angles have no radius in common, either with each other or with a true arc. */
static bool is_proven_fillet(const outline *lines, const lone_edge *edge, const lone_edge *all, int64_t count)
{
    for (const lone_edge *other = all; other < all + count && other < all + MAX_COMPARED; other++)
        if (has_radius(edge, &other->fillet) &&
            (other->box == BOX_BULGES ||
             fabs(other->length - edge->length) > 1e3 * edge->tolerance * edge->length))
            return true;
    for (int64_t i = 0; i < lines->known_count && i < MAX_COMPARED; i++)
        if (has_radius(edge, lines->known[i]))
            return true;
    return edge->box == BOX_BULGES;
}

static int review_all(chain_set *work, lone_edge **fillets)
{
    int64_t count = 0, capacity = 0;
    for (chain *own = work->chains; own < work->chains + work->chain_count; own++) {
        if (own->state != CHAIN_STRAIGHT || own->count != 1)
            continue;
        lone_edge edge = lone_edge_of(work, own);
        bool may_be_fillet = false;
        if (!continue_known_curve(work, &edge) && work->lines->mesh->dimension == 2 &&
            own->evidence == CURVE_CERTAIN)
            TRY(review_angles(work, &edge, &may_be_fillet));
        if (may_be_fillet) {
            TRY(RESERVE(*fillets, capacity, count + 1));
            (*fillets)[count++] = edge;
        } else if (own->state == CHAIN_STRAIGHT && edge.box == BOX_BULGES) {
            own->state = CHAIN_OPEN;
        }
    }
    for (int64_t i = 0; i < count; i++) {
        const lone_edge *edge = &(*fillets)[i];
        TRY(put_on_circle(work, edge, &edge->fillet, is_proven_fillet(work->lines, edge, *fillets, count)));
    }
    return STATUS_OK;
}

int chains_review_lone_edges(chain_set *work)
{
    lone_edge *fillets = NULL;
    const int status = review_all(work, &fillets);
    free(fillets);
    return status;
}
