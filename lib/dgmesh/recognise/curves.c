/*
 * A chain is a line or a conic if its nodes prove it, or if they fit one that its neighbours confirm. What is
 * left is split at its corners and tried again, and then reconstructed.
 */
#include "dgmesh/recognise/curves.h"

#include "common/memory.h"

#include <string.h>

enum {
    NO_CHAIN = -1,
    MAX_JOINED = 8
};

typedef enum {
    CHAIN_OPEN,
    CHAIN_STRAIGHT,
    CHAIN_EXACT,
    CHAIN_SPLIT
} chain_state;

typedef struct {
    int32_t edge, from, to;
} link;

typedef struct {
    int32_t first, count; /* in `links` */
    bool is_closed;
    chain_state state;
    curve_evidence evidence;
    const shape *form;
} chain;

typedef struct {
    outline *lines;
    const edge_source *sources;
    const bool *points;
    link *links;
    int32_t link_count, *chain_of_edge;
    chain *chains;
    int64_t chain_count, chain_capacity;
    node_list list;
    int64_t *starts; /* for each link of the chain last gathered, and one more: its first point */
} finder;

static int32_t other_end(const outline *lines, int32_t edge, int32_t vertex)
{
    const int32_t *ends = lines->edges[edge].vertices;
    return ends[ends[0] == vertex];
}

/* Go on through the end of a link, if just one other edge of its entity is there. */
static bool follow(const finder *work, link *at)
{
    const outline *lines = work->lines;
    int32_t next = at->edge, count = 0;
    for (int64_t i = lines->vertex_starts[at->to]; i < lines->vertex_starts[at->to + 1]; i++) {
        const int32_t edge = lines->vertex_edges[i];
        if (edge != at->edge && work->sources[edge].entity == work->sources[at->edge].entity) {
            next = edge;
            count++;
        }
    }
    if (count != 1 || work->points[at->to])
        return false;
    *at = (link){next, at->to, other_end(lines, next, at->to)};
    return true;
}

static int add_chain(finder *work, chain added)
{
    TRY(RESERVE(work->chains, work->chain_capacity, work->chain_count + 1));
    for (int32_t i = added.first; i < added.first + added.count; i++)
        work->chain_of_edge[work->links[i].edge] = (int32_t)work->chain_count;
    work->chains[work->chain_count++] = added;
    return STATUS_OK;
}

static int trace_chain(finder *work, int32_t seed)
{
    const int32_t *ends = work->lines->edges[seed].vertices;
    link at = {seed, ends[1], ends[0]};
    while (follow(work, &at) && at.edge != seed)
        continue;
    at = (link){at.edge, at.to, at.from};
    chain traced = {.first = work->link_count, .evidence = work->sources[seed].evidence};
    const link start = at;
    do {
        work->links[work->link_count++] = at;
    } while (follow(work, &at) && at.edge != start.edge);
    traced.count = work->link_count - traced.first;
    traced.is_closed = work->links[work->link_count - 1].to == start.from;
    return add_chain(work, traced);
}

/* Append the points of a chain to the list. */
static int gather(finder *work, const chain *own)
{
    const outline *lines = work->lines;
    for (int32_t i = 0; i < own->count; i++) {
        const link at = work->links[own->first + i];
        const outline_edge *edge = &lines->edges[at.edge];
        vec inner[MAX_EDGE_NODES];
        const int count = outline_edge_nodes(lines, edge, inner);
        work->starts[i] = work->list.count;
        TRY(node_list_add(&work->list, (fit_node){.point = outline_point(lines, at.from)}));
        for (int j = 0; j < count; j++)
            TRY(node_list_add(&work->list,
                              (fit_node){.point = inner[at.from == edge->vertices[0] ? j : count - 1 - j]}));
    }
    work->starts[own->count] = work->list.count;
    const vec end = outline_point(lines, work->links[own->first + own->count - 1].to);
    return own->is_closed ? STATUS_OK : node_list_add(&work->list, (fit_node){.point = end});
}

static int gather_alone(finder *work, const chain *own, polyline *path)
{
    work->list.count = 0;
    TRY(gather(work, own));
    *path = (polyline){work->list.nodes, work->list.count, own->is_closed};
    return STATUS_OK;
}

static node_cloud cloud_of(const finder *work)
{
    return (node_cloud){.nodes = work->list.nodes, .count = work->list.count, .noise = work->lines->noise};
}

static bool is_straight(const finder *work, polyline path)
{
    const node_cloud cloud = cloud_of(work);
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
static bool may_be_circle(const finder *work, polyline path)
{
    const double limit = path.is_closed ? SHARP_TURN : M_PI / 3 + 0.01;
    double turns = 0;
    for (int64_t i = 0; i < path.count; i++)
        turns += polyline_turn(path, i);
    return work->lines->is_from_model || turns <= limit * (double)(path.count - (path.is_closed ? 0 : 2));
}

static bool fit_proven(const finder *work, shape *form)
{
    const node_cloud cloud = cloud_of(work);
    return (shape_fit(form, DGMESH_SHAPE_CIRCLE, &cloud) || shape_fit(form, DGMESH_SHAPE_ELLIPSE, &cloud)) &&
           shape_is_proven(form, &cloud);
}

static int settle(finder *work, chain *own, const shape *form)
{
    shape *kept;
    TRY(outline_keep_recognised(work->lines, form, &kept));
    own->form = kept;
    own->state = CHAIN_EXACT;
    return STATUS_OK;
}

static link end_of(const finder *work, const chain *own, int end)
{
    const link at = work->links[own->first + (end ? own->count - 1 : 0)];
    return end ? at : (link){at.edge, at.to, at.from};
}

static vec direction_of(const outline *lines, link at)
{
    return vec_unit(vec_sub(outline_point(lines, at.to), outline_point(lines, at.from)));
}

/* The chain that goes on most nearly straight from the end of a link, or NULL; `at` becomes its far end. */
static chain *continuation(const finder *work, link *at)
{
    const outline *lines = work->lines;
    chain *best = NULL;
    double best_cosine = -1;
    for (int64_t i = lines->vertex_starts[at->to]; i < lines->vertex_starts[at->to + 1]; i++) {
        const int32_t edge = lines->vertex_edges[i], index = work->chain_of_edge[edge];
        const double cosine =
            vec_dot(direction_of(lines, *at),
                    direction_of(lines, (link){edge, at->to, other_end(lines, edge, at->to)}));
        if (index != NO_CHAIN && index != work->chain_of_edge[at->edge] && cosine > best_cosine) {
            best = &work->chains[index];
            best_cosine = cosine;
        }
    }
    if (best)
        *at = end_of(work, best, end_of(work, best, 0).to == at->to);
    return best;
}

static bool adopt_neighbor(const finder *work, chain *own)
{
    const node_cloud cloud = cloud_of(work);
    for (int end = 0; end < 2 && !own->is_closed; end++) {
        link at = end_of(work, own, end);
        const chain *next = continuation(work, &at);
        if (next && next->state == CHAIN_EXACT && shape_holds(next->form, &cloud)) {
            own->form = next->form;
            own->state = CHAIN_EXACT;
            return true;
        }
    }
    return false;
}

static int prove_alone(finder *work, chain *own)
{
    polyline path;
    shape form;
    TRY(gather_alone(work, own, &path));
    if (is_straight(work, path))
        own->state = CHAIN_STRAIGHT;
    else if (!(may_be_circle(work, path) && adopt_neighbor(work, own)) && fit_proven(work, &form) &&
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
static int prove_together(finder *work, chain *own, int end)
{
    chain *joined[MAX_JOINED] = {own};
    link at = end_of(work, own, end);
    work->list.count = 0;
    TRY(gather(work, own));
    for (int count = 1; count < MAX_JOINED; count++) {
        chain *next = joined[count] = continuation(work, &at);
        if (!next || next == own || next->is_closed || next->state == CHAIN_STRAIGHT)
            break;
        const int64_t before = work->list.count;
        TRY(gather(work, next));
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

static vec tangent_of(const shape *form, vec point)
{
    const vec up = form->kind == DGMESH_SHAPE_CIRCLE ? form->axis : vec_cross(form->axis, form->across);
    return vec_cross(up, shape_normal(form, point));
}

/* The tangent of a chain at one of its ends, as far as a circle tells it; or zero. */
static int find_tangent(finder *work, const chain *own, vec point, vec *tangent)
{
    polyline path;
    shape form;
    TRY(gather_alone(work, own, &path));
    const node_cloud cloud = cloud_of(work);
    if (own->state == CHAIN_STRAIGHT)
        *tangent = vec_unit(vec_sub(polyline_point(path, path.count - 1), polyline_point(path, 0)));
    else if (own->state == CHAIN_EXACT)
        *tangent = tangent_of(own->form, point);
    else
        *tangent = shape_fit(&form, DGMESH_SHAPE_CIRCLE, &cloud) ? tangent_of(&form, point) : (vec){{0}};
    return STATUS_OK;
}

/* A fillet is tangent to its neighbours, and the sides of a sector are normal to its arc. */
static int prove_by_angle(finder *work, chain *own, const shape *form, int end)
{
    const outline *lines = work->lines;
    const link last = end_of(work, own, end);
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

static int prove_with_neighbors(finder *work, chain *own)
{
    polyline path;
    shape circle;
    TRY(gather_alone(work, own, &path));
    if (own->is_closed || path.count > 6 || !may_be_circle(work, path) || adopt_neighbor(work, own))
        return STATUS_OK;
    const node_cloud cloud = cloud_of(work);
    const bool is_round = shape_fit(&circle, DGMESH_SHAPE_CIRCLE, &cloud);
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN; end++)
        TRY(prove_together(work, own, end));
    for (int end = 0; end < 2 && own->state == CHAIN_OPEN && is_round; end++)
        TRY(prove_by_angle(work, own, &circle, end));
    return STATUS_OK;
}

static void reverse_links(link *links, int32_t count)
{
    for (int32_t i = 0; i < count / 2; i++) {
        const link moved = links[i];
        links[i] = links[count - 1 - i];
        links[count - 1 - i] = moved;
    }
}

static int split_at_corners(finder *work, chain *own)
{
    const chain whole = *own;
    polyline path;
    TRY(gather_alone(work, own, &path));
    int32_t first = !whole.is_closed;
    while (first < whole.count && !polyline_breaks_at(work->lines, path, work->starts[first]))
        first++;
    if (first == whole.count)
        return STATUS_OK;
    own->state = CHAIN_SPLIT;

    /* A closed chain is turned to start at a corner. */
    const int32_t turned = whole.is_closed ? first : 0;
    link *links = work->links + whole.first;
    reverse_links(links, turned);
    reverse_links(links + turned, whole.count - turned);
    reverse_links(links, whole.count);
    for (int32_t start = 0, i = 1; i <= whole.count; i++)
        if (i == whole.count ||
            polyline_breaks_at(work->lines, path, work->starts[(i + turned) % whole.count])) {
            TRY(add_chain(
                work, (chain){.first = whole.first + start, .count = i - start, .evidence = whole.evidence}));
            start = i;
        }
    return STATUS_OK;
}

/*
 * Gmsh spaces the nodes of a circle by numerical integration, so its sides differ by a little more than the
 * rounding by which those of a regular polygon do.
 */
static bool shows_integration_error(const finder *work, const chain *own, polyline path)
{
    if (own->state != CHAIN_EXACT || own->form->kind != DGMESH_SHAPE_CIRCLE || own->form->uncertainty > 0)
        return false;
    double shortest = HUGE_VAL, longest = 0;
    for (int64_t i = 0; i < own->count; i++) {
        const double length = vec_distance(polyline_point(path, i), polyline_point(path, i + 1));
        shortest = fmin(shortest, length);
        longest = fmax(longest, length);
    }
    const double spread = longest - shortest;
    return spread > outline_blur(work->lines, polyline_point(path, 0)) +
                        shape_rounding(own->form, own->form->center) &&
           spread < 1e-7 * longest;
}

/* The chord, uncertain by its distance from the curve. */
static shape doubted(const shape *curve, polyline path, int64_t first, int64_t last, shape_graph *graph)
{
    const fit_node ends[] = {{.point = polyline_point(path, first)}, {.point = polyline_point(path, last)}};
    const double distance = shape_distance(curve, vec_middle(ends[0].point, ends[1].point));
    const double uncertainty = 1.5 * distance + curve->uncertainty;
    shape chord = reconstruct_curve((polyline){ends, 2, false}, 0, 1, graph);
    chord.uncertainty = uncertainty;
    return chord;
}

static int assign_curves(finder *work, chain *own)
{
    outline *lines = work->lines;
    polyline path;
    TRY(gather_alone(work, own, &path));
    const bool is_certain = own->evidence == CURVE_CERTAIN ||
                            (own->evidence == CURVE_POSSIBLE && shows_integration_error(work, own, path));
    if (own->state == CHAIN_OPEN && own->evidence == CURVE_UNLIKELY)
        return STATUS_OK;
    int32_t record = NO_SHAPE;
    if (own->state == CHAIN_OPEN || !is_certain)
        TRY(outline_add_record(lines,
                               &(shape){.kind = is_certain ? DGMESH_SHAPE_FREE_FORM : DGMESH_SHAPE_UNKNOWN},
                               false, &record));
    for (int32_t i = 0; i < own->count; i++) {
        locus *where = &lines->edges[work->links[own->first + i].edge].where;
        where->curve = own->form;
        if (record == NO_SHAPE)
            continue;
        shape_graph graph;
        shape *kept, form = own->form ? *own->form
                                      : reconstruct_curve(path, work->starts[i], work->starts[i + 1], &graph);
        if (!is_certain)
            form = doubted(&form, path, work->starts[i], work->starts[i + 1], &graph);
        TRY(outline_keep(lines, &form, record, &kept));
        where->curve = kept;
    }
    return STATUS_OK;
}

static int for_open_chains(finder *work, int64_t first, int (*step)(finder *work, chain *own))
{
    for (int64_t i = first, end = work->chain_count; i < end; i++)
        if (work->chains[i].state == CHAIN_OPEN)
            TRY(step(work, &work->chains[i]));
    return STATUS_OK;
}

static int find_curves(finder *work)
{
    const int32_t count = work->lines->edge_count;
    TRY(ALLOCATE(work->links, count));
    TRY(ALLOCATE(work->starts, count + 1));
    TRY(ALLOCATE(work->chain_of_edge, count));
    for (int32_t edge = 0; edge < count; edge++)
        work->chain_of_edge[edge] = NO_CHAIN;
    for (int32_t edge = 0; edge < count; edge++)
        if (work->chain_of_edge[edge] == NO_CHAIN && work->sources[edge].entity != AS_IT_IS)
            TRY(trace_chain(work, edge));
    const int64_t whole_chains = work->chain_count;
    TRY(for_open_chains(work, 0, prove_alone));
    TRY(for_open_chains(work, 0, prove_with_neighbors));
    TRY(for_open_chains(work, 0, split_at_corners));
    TRY(for_open_chains(work, whole_chains, prove_alone));
    TRY(for_open_chains(work, 0, prove_with_neighbors));
    for (int64_t i = 0; i < work->chain_count; i++)
        if (work->chains[i].state == CHAIN_OPEN || work->chains[i].state == CHAIN_EXACT)
            TRY(assign_curves(work, &work->chains[i]));
    return STATUS_OK;
}

int recognise_curves(outline *lines, const edge_source *sources, const bool *points)
{
    finder work = {.lines = lines, .sources = sources, .points = points};
    const int status = find_curves(&work);
    free(work.links);
    free(work.chain_of_edge);
    free(work.chains);
    free(work.list.nodes);
    free(work.starts);
    return status;
}
