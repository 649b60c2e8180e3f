/* A chain is a line or a conic if its nodes prove it, or if they fit one that its neighbours confirm. */
#include "dgmesh/recognise/chains.h"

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
static bool may_be_circle(const chain *own, polyline path)
{
    const double limit = path.is_closed ? SHARP_TURN : M_PI / 3 + 0.01;
    double turns = 0;
    for (int64_t i = 0; i < path.count; i++)
        turns += polyline_turn(path, i);
    return own->is_smooth || turns <= limit * (double)(path.count - (path.is_closed ? 0 : 2));
}

static bool fit_proven(const chain_set *work, shape *form)
{
    const node_cloud cloud = chain_cloud(work);
    return (shape_fit(form, DGMESH_SHAPE_CIRCLE, &cloud) || shape_fit(form, DGMESH_SHAPE_ELLIPSE, &cloud)) &&
           shape_is_proven(form, &cloud);
}

int chain_settle(chain_set *work, chain *own, const shape *form)
{
    shape *kept;
    TRY(outline_keep_recognised(work->lines, form, &kept));
    own->form = kept;
    own->state = CHAIN_EXACT;
    return STATUS_OK;
}

/* The ends of a fragment are intersections, which a modeller finds less exactly than the nodes between. */
static bool adopt_known(const chain_set *work, chain *own)
{
    const node_cloud cloud = chain_cloud(work);
    fit_node *first = work->list.nodes, *last = first + cloud.count - 1;
    first->is_border = last->is_border = !own->is_closed;
    own->form = outline_next_holder(work->lines, &cloud, true, &(int64_t){0});
    first->is_border = last->is_border = false;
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
    else if (!(may_be_circle(own, path) && adopt_known(work, own)) && fit_proven(work, &form) &&
             (form.kind == DGMESH_SHAPE_ELLIPSE || may_be_circle(own, path)))
        return chain_settle(work, own, &form);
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
        TRY(chain_settle(work, own, &form));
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
        TRY(chain_settle(work, own, &form));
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

int chain_find_tangent(chain_set *work, const chain *own, vec point, vec *tangent)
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
        TRY(chain_find_tangent(work, &work->chains[index], point, &tangent));
        const bool is_radial = work->chains[index].state == CHAIN_STRAIGHT &&
                               vec_length(vec_cross(tangent, shape_normal(form, point))) <= tolerance;
        if (is_radial ||
            (vec_length(tangent) > 0 && vec_length(vec_cross(tangent, own_tangent)) <= tolerance))
            TRY(chain_settle(work, own, form));
    }
    return STATUS_OK;
}

int chain_prove_with_neighbors(chain_set *work, chain *own)
{
    polyline path;
    shape circle;
    TRY(chain_path(work, own, &path));
    if (own->is_closed || path.count > 6 || !may_be_circle(own, path) || adopt_known(work, own))
        return STATUS_OK;
    const node_cloud cloud = chain_cloud(work);
    const bool is_round = shape_fit(&circle, DGMESH_SHAPE_CIRCLE, &cloud);
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN; end++)
        TRY(prove_together(work, own, end));
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN && is_round; end++)
        TRY(prove_by_angle(work, own, &circle, end));
    return prove_in_pairs(work, own);
}
