/* A chain is a line or a conic if its nodes prove it, or if they fit one that its neighbours confirm. */
#include "dgmesh/recognise/chains.h"
#include "dgmesh/shape/blend.h"

/* The bulge of an arc of 60 degrees over its chord, rounded up. */
static const double LONE_BULGE = 0.135;

enum {
    MAX_JOINED = 8,
    MAX_PARTNERS = 32
};

static bool is_straight(const chain_set *work, polyline path)
{
    const node_cloud cloud = chain_cloud(work);
    const vec start = polyline_point(path, 0),
              along = vec_unit(vec_sub(polyline_point(path, path.count - 1), start));
    const double tolerance = cloud_tolerance(&cloud);
    for (int64_t i = 1; i < path.count - 1; i++)
        if (vec_length(vec_across(vec_sub(polyline_point(path, i), start), along)) > tolerance)
            return false;
    return !path.is_closed;
}

/* Other programs put a whole polygon in one entity. Gmsh gives a circle seven sides, and a half circle three.
 */
static bool may_be_circle(const chain_set *work, polyline path)
{
    const double limit = path.is_closed ? SHARP_TURN : M_PI / 3 + 0.01;
    double turns = 0;
    for (int64_t i = 0; i < path.count; i++)
        turns += polyline_turn(path, i);
    return work->lines->is_from_model || turns <= limit * (double)(path.count - (path.is_closed ? 0 : 2));
}

static bool fit_proven(const chain_set *work, shape *form)
{
    const node_cloud cloud = chain_cloud(work);
    return (shape_fit(form, DGMESH_SHAPE_CIRCLE, &cloud) || shape_fit(form, DGMESH_SHAPE_ELLIPSE, &cloud)) &&
           shape_is_proven(form, &cloud);
}

static int settle(chain_set *work, chain *own, const shape *form)
{
    shape *kept;
    TRY(outline_keep_recognised(work->lines, form, &kept));
    own->form = kept;
    own->state = CHAIN_EXACT;
    return STATUS_OK;
}

static bool adopt_known(const chain_set *work, chain *own)
{
    const node_cloud cloud = chain_cloud(work);
    own->form = outline_next_holder(work->lines, &cloud, true, &(int64_t){0});
    own->state = own->form ? CHAIN_EXACT : own->state;
    return own->form != NULL;
}

int chain_prove_alone(chain_set *work, chain *own)
{
    polyline path;
    shape form;
    TRY(chain_path(work, own, &path));
    if (is_straight(work, path))
        own->state = CHAIN_STRAIGHT;
    else if (!(may_be_circle(work, path) && adopt_known(work, own)) && fit_proven(work, &form) &&
             (form.kind == DGMESH_SHAPE_ELLIPSE || may_be_circle(work, path)))
        return settle(work, own, &form);
    return STATUS_OK;
}

static void drop_repeated_points(node_list *list, int64_t from)
{
    int64_t count = from;
    for (int64_t i = from; i < list->count; i++) {
        bool is_new = true;
        for (int64_t j = 0; (i == from || i == list->count - 1) && j < from; j++)
            is_new &= vec_distance(list->nodes[i].point, list->nodes[j].point) > 0;
        if (is_new)
            list->nodes[count++] = list->nodes[i];
    }
    list->count = count;
}

/* Arcs that are too short to prove anything alone may do so together. */
static int prove_together(chain_set *work, chain *own, int end)
{
    chain *joined[MAX_JOINED] = {own};
    chain_link at = chain_end(work, own, end);
    work->list.count = 0;
    TRY(chain_gather(work, own));
    for (int count = 1; count < MAX_JOINED; count++) {
        chain *next = joined[count] = chain_continuation(work, &at);
        if (!next || next == own || next->is_closed || next->state == CHAIN_STRAIGHT)
            break;
        const int64_t before = work->list.count;
        TRY(chain_gather(work, next));
        drop_repeated_points(&work->list, before);
        shape form;
        if (!fit_proven(work, &form))
            continue;
        TRY(settle(work, own, &form));
        for (int i = 1; i <= count; i++) {
            joined[i]->form = own->form;
            joined[i]->state = CHAIN_EXACT;
        }
        break;
    }
    return STATUS_OK;
}

/* So may two that are far apart. */
static int prove_in_pairs(chain_set *work, chain *own)
{
    for (int64_t i = 0, tried = 0; i < work->chain_count && tried < MAX_PARTNERS && own->state == CHAIN_OPEN;
         i++) {
        chain *other = &work->chains[i];
        if (other == own || other->state != CHAIN_OPEN || other->is_closed || other->count > 5)
            continue;
        tried++;
        work->list.count = 0;
        TRY(chain_gather(work, own));
        const int64_t before = work->list.count;
        TRY(chain_gather(work, other));
        drop_repeated_points(&work->list, before);

        shape form;
        if (!fit_proven(work, &form))
            continue;
        TRY(settle(work, own, &form));
        other->form = own->form;
        other->state = CHAIN_EXACT;
    }
    return STATUS_OK;
}

static vec tangent_of(const shape *form, vec point)
{
    const vec up = form->kind == DGMESH_SHAPE_CIRCLE ? form->axis : vec_cross(form->axis, form->across);
    return vec_cross(up, shape_normal(form, point));
}

/* The tangent of a chain at one of its ends, as far as a circle tells it; or zero. */
static int find_tangent(chain_set *work, const chain *own, vec point, vec *tangent)
{
    polyline path;
    shape form;
    TRY(chain_path(work, own, &path));
    const node_cloud cloud = chain_cloud(work);
    if (own->state == CHAIN_STRAIGHT)
        *tangent = vec_unit(vec_sub(polyline_point(path, path.count - 1), polyline_point(path, 0)));
    else if (own->state == CHAIN_EXACT)
        *tangent = tangent_of(own->form, point);
    else
        *tangent = shape_fit(&form, DGMESH_SHAPE_CIRCLE, &cloud) ? tangent_of(&form, point) : (vec){{0}};
    return STATUS_OK;
}

/* A fillet is tangent to its neighbours, and the sides of a sector are normal to its arc. */
static int prove_by_angle(chain_set *work, chain *own, const shape *form, int end)
{
    const outline *lines = work->lines;
    const chain_link last = chain_end(work, own, end);
    const vec point = outline_point(lines, last.to), own_tangent = tangent_of(form, point);
    const double tolerance =
        1e-9 + 8 * outline_blur(lines, point) / vec_distance(point, outline_point(lines, last.from));
    for (int64_t i = lines->vertex_starts[last.to];
         i < lines->vertex_starts[last.to + 1] && own->state == CHAIN_OPEN; i++) {
        const int32_t index = work->chain_of_edge[lines->vertex_edges[i]];
        if (index == NO_CHAIN || &work->chains[index] == own)
            continue;
        vec tangent;
        TRY(find_tangent(work, &work->chains[index], point, &tangent));
        const bool is_radial = work->chains[index].state == CHAIN_STRAIGHT &&
                               vec_length(vec_cross(tangent, shape_normal(form, point))) <= tolerance;
        if (is_radial ||
            (vec_length(tangent) > 0 && vec_length(vec_cross(tangent, own_tangent)) <= tolerance))
            TRY(settle(work, own, form));
    }
    return STATUS_OK;
}

int chain_prove_with_neighbors(chain_set *work, chain *own)
{
    polyline path;
    shape circle;
    TRY(chain_path(work, own, &path));
    if (own->is_closed || path.count > 6 || !may_be_circle(work, path) || adopt_known(work, own))
        return STATUS_OK;
    const node_cloud cloud = chain_cloud(work);
    const bool is_round = shape_fit(&circle, DGMESH_SHAPE_CIRCLE, &cloud);
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN; end++)
        TRY(prove_together(work, own, end));
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN && is_round; end++)
        TRY(prove_by_angle(work, own, &circle, end));
    return prove_in_pairs(work, own);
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

/*
 * Gmsh gives an arc of up to 60 degrees a single edge. One that continues a curve to a junction is such an
 * arc. One that merely closes a gap in it may as well be a flat.
 */
int chain_review_lone_edge(chain_set *work, chain *own)
{
    const outline *lines = work->lines;
    const chain_link at = work->links[own->first];
    const fit_node ends[] = {{.point = outline_point(lines, at.from)},
                             {.point = outline_point(lines, at.to)}};
    const node_cloud cloud = {.nodes = ends, .count = 2, .noise = lines->noise};
    vec low, high;
    for (int k = 0; k < 3; k++) {
        low.x[k] = fmin(ends[0].point.x[k], ends[1].point.x[k]);
        high.x[k] = fmax(ends[0].point.x[k], ends[1].point.x[k]);
    }
    const double length = vec_distance(low, high);
    const bool bulges =
        lines->mesh->dimension == 2 &&
        outline_judge_box(lines, work->sources[at.edge].entity, low, high, 1e-4 * length) == BOX_BULGES;
    own->state = bulges ? CHAIN_OPEN : own->state;
    const shape *form;
    for (int64_t next = 0; (form = outline_next_holder(lines, &cloud, true, &next));) {
        const junction a = junction_at(work, chain_end(work, own, 0), form), b = junction_at(work, at, form);
        const bool is_short =
            vec_distance(shape_blend(form, 2, (vec[]){ends[0].point, ends[1].point}, (double[]){0.5, 0.5}),
                         vec_middle(low, high)) < LONE_BULGE * length;
        if (!is_short || a.is_covered || b.is_covered)
            continue;
        const bool is_gap = a.on_curve == a.others && b.on_curve == b.others;
        own->form = form;
        own->state = CHAIN_EXACT;
        own->evidence = bulges || (a.on_curve + b.on_curve > 0 && !is_gap && !a.has_chord && !b.has_chord)
                            ? own->evidence
                            : CURVE_POSSIBLE;
        break;
    }
    return STATUS_OK;
}
