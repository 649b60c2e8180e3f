/* The passes that change the number of nodes: splits and collapses. */
#include "common/memory.h"
#include "dgmesh/refine/remesh/passes.h"

/* An edit is drastic if its edge is this many times too long or too short. */
static const double DRASTIC = 2.5;

/* A collapse may leave triangles of this quality, or this share of the quality that was there. */
static const double COLLAPSE_QUALITY = 0.3, COLLAPSE_DECLINE = 0.7;

/* To be rid of an edge this short, the others may grow by about its length. */
static const double TINY_LENGTH = 0.2;

/* A loose pass may leave edges this long, and thins out the nodes whose edges are this short on average. */
static const double LOOSE_LENGTH = 1.8, CROWDED_LENGTH = 0.85;

/* A triangle below this quality is split only at its longest side. */
static const double POOR_QUALITY = 0.2;

enum {
    LONGEST_PATH = 32
};

static int compare_lengths(const void *left, const void *right)
{
    const long_edge *a = left, *b = right;
    return a->length != b->length ? (a->length < b->length ? 1 : -1)
                                  : (a->edge > b->edge) - (a->edge < b->edge);
}

static bool is_tied(const remeshing *work, int32_t edge)
{
    const half_edge *own = &work->net->edges[edge];
    return work->is_tied && own->twin == NO_EDGE && work->is_tied[own->outline];
}

static int list_long_edges(remeshing *work, double longest, int64_t *count)
{
    triangulation *net = work->net;
    const int32_t since = begin_pass(net, &work->last_split);
    for (int32_t edge = 0; edge < net->edge_count; edge++) {
        const int32_t a = net->edges[edge].origin, b = net->edges[next_edge(edge)].origin;
        if (a < 0 || net->edges[edge].twin > edge || net->changed[a] < since || net->changed[b] < since)
            continue;
        const double length = length_between(&net->nodes[a], &net->nodes[b]);
        if (length > longest && !is_tied(work, edge)) {
            TRY(RESERVE(work->long_edges, work->long_edge_capacity, *count + 1));
            work->long_edges[(*count)++] = (long_edge){edge, (float)fmin(length, (double)FLT_MAX)};
        }
    }
    if (*count > 0)
        qsort(work->long_edges, *count, sizeof *work->long_edges, compare_lengths);
    return STATUS_OK;
}

/* The point that halves the length, if the size varies geometrically along the edge. */
static int find_middle(const remeshing *work, const node *a, const node *b, node *middle)
{
    const double ratio =
        sqrt(tensor_square(b->metric, a->point, b->point) / tensor_square(a->metric, a->point, b->point));
    const double share =
        fabs(ratio - 1) > 1e-3 ? fmin(fmax(log((1 + ratio) / 2) / log(ratio), 0.2), 0.8) : 0.5;
    *middle = *a;
    for (int k = 0; k < 2; k++)
        middle->point[k] += share * (b->point[k] - a->point[k]);
    return field_evaluate(work->field, middle->point, &middle->hint, &middle->metric);
}

/* Whether the triangle of a half-edge has no node from `first_new` on. */
static bool is_old(const triangulation *net, int32_t edge, int32_t first_new)
{
    return edge == NO_EDGE ||
           (net->edges[edge].origin < first_new && net->edges[next_edge(edge)].origin < first_new &&
            net->edges[previous_edge(edge)].origin < first_new);
}

static bool has_sound_halves(const triangulation *net, int32_t edge, const node *middle)
{
    if (edge == NO_EDGE)
        return true;
    const node *apex = origin_of(net, previous_edge(edge));
    return quality_of(origin_of(net, edge), middle, apex) > 0 &&
           quality_of(middle, origin_of(net, next_edge(edge)), apex) > 0;
}

/* A clearly longer side of a poor triangle, all three measured in one metric; or NO_EDGE. */
static int32_t longer_side(const triangulation *net, int32_t edge)
{
    if (edge == NO_EDGE)
        return NO_EDGE;
    const node *a = origin_of(net, edge), *b = origin_of(net, next_edge(edge)),
               *c = origin_of(net, previous_edge(edge));
    const tensor metric = tensor_sum(tensor_sum(a->metric, b->metric), c->metric);
    const double next = tensor_square(metric, b->point, c->point),
                 previous = tensor_square(metric, c->point, a->point);
    if (fmax(next, previous) <= 1.2 * tensor_square(metric, a->point, b->point) ||
        quality_of(a, b, c) > POOR_QUALITY)
        return NO_EDGE;
    return next > previous ? next_edge(edge) : previous_edge(edge);
}

/*
 * Rivara's path to a longest edge. Where the metric varies fast, lengths taken from the ends of edges break
 * the triangle inequality, and splitting by them alone can flatten a triangle without end.
 */
static int32_t edge_to_split(const triangulation *net, int32_t edge)
{
    for (int step = 0; step < LONGEST_PATH; step++) {
        int32_t longer = longer_side(net, edge);
        if (longer == NO_EDGE)
            longer = longer_side(net, net->edges[edge].twin);
        if (longer == NO_EDGE)
            break;
        edge = longer;
    }
    return edge;
}

int split_long_edges(remeshing *work, double longest)
{
    triangulation *net = work->net;
    int64_t count = 0;
    TRY(list_long_edges(work, longest, &count));
    const int32_t first_new = net->node_count;
    for (int64_t i = 0; i < count; i++) {
        const int32_t wanted = work->long_edges[i].edge;
        if (!is_old(net, wanted, first_new) || !is_old(net, net->edges[wanted].twin, first_new))
            continue;
        /* It stays due, even if another edge is split in its place. */
        net->changed[net->edges[wanted].origin] = net->changed[net->edges[next_edge(wanted)].origin] =
            net->clock;
        const int32_t longer = edge_to_split(net, wanted);
        const int32_t edge = is_tied(work, longer) ? wanted : longer, twin = net->edges[edge].twin;
        if (!is_old(net, edge, first_new) || !is_old(net, twin, first_new))
            continue;
        node middle;
        TRY(find_middle(work, origin_of(net, edge), origin_of(net, next_edge(edge)), &middle));
        if (!has_sound_halves(net, edge, &middle) || !has_sound_halves(net, twin, &middle))
            continue;
        if (net->triangle_count + 1 + (twin != NO_EDGE) > work->max_triangles)
            return FAIL(STATUS_LIMIT, "the metric asks for more than the limit of %d cells",
                        work->max_triangles);
        TRY(triangulation_split(net, edge, middle));
        work->edits++;
        work->drastic_edits += (double)work->long_edges[i].length > DRASTIC;
    }
    return STATUS_OK;
}

/* The half-edge of the boundary between two nodes, and the node in its middle; NO_EDGE if it cannot be
 * halved. */
static int plan_halving(const remeshing *work, const int32_t ends[2], int32_t *edge, node *middle)
{
    const triangulation *net = work->net;
    fan around;
    *edge = NO_EDGE;
    for (int k = 0; k < 2; k++)
        if (triangulation_fan(net, ends[k], &around) && around.tips[0] == ends[1 - k] &&
            net->edges[around.spokes[0]].twin == NO_EDGE)
            *edge = around.spokes[0];
    *middle = net->nodes[ends[0]];
    for (int k = 0; k < 2; k++)
        middle->point[k] = (middle->point[k] + net->nodes[ends[1]].point[k]) / 2;
    if (!has_sound_halves(net, *edge, middle))
        *edge = NO_EDGE;
    return field_evaluate(work->field, middle->point, &middle->hint, &middle->metric);
}

int split_tied_edges(remeshing *work, const int32_t first[2], const int32_t second[2])
{
    triangulation *net = work->net;
    const int32_t *const ends[] = {first, second};
    int32_t edges[2], added[2];
    node middles[2];
    double longest = 0;
    for (int side = 0; side < 2; side++) {
        net->nodes[ends[side][0]].kind = net->nodes[ends[side][1]].kind = NODE_CORNER;
        longest = fmax(longest, length_between(&net->nodes[ends[side][0]], &net->nodes[ends[side][1]]));
        TRY(plan_halving(work, ends[side], &edges[side], &middles[side]));
    }
    if (longest <= M_SQRT2 || edges[0] == NO_EDGE || edges[1] == NO_EDGE ||
        net->triangle_count >= work->max_triangles)
        return STATUS_OK;
    /* A triangle that has both edges is cut at the first, which moves the second unless it comes before. */
    const int start = edges[1] == next_edge(edges[0]);
    for (int k = 0; k < 2; k++) {
        added[k ^ start] = net->node_count;
        TRY(triangulation_split(net, edges[k ^ start], middles[k ^ start]));
    }
    TRY(split_tied_edges(work, (int32_t[]){first[0], added[0]}, (int32_t[]){second[0], added[1]}));
    return split_tied_edges(work, (int32_t[]){added[0], first[1]}, (int32_t[]){added[1], second[1]});
}

/* The worst triangle that is left if `center` stands in for the centre, which may be merged into tip
 * `merged`. */
static double worst_quality(const triangulation *net, const fan *around, const node *center, int32_t merged)
{
    double worst = 1;
    for (int i = 0; i < around->count && worst > 0; i++)
        if (around->tips[i] != merged && around->tips[i + 1] != merged) {
            const double quality =
                quality_of(center, &net->nodes[around->tips[i]], &net->nodes[around->tips[i + 1]]);
            worst = quality < worst ? quality : worst;
        }
    return worst;
}

/* Whether the new edges are at most `longest`, or at least no worse than ones that were far too long. */
static bool keeps_lengths(const triangulation *net, const fan *around, int tip, const double *lengths,
                          double longest)
{
    const node *target = &net->nodes[around->tips[tip]];
    const bool is_tiny = lengths[tip] < TINY_LENGTH;
    for (int i = 0; i < around->tip_count; i++) {
        const bool exists =
            abs(i - tip) <= 1 || (abs(i - tip) == around->count - 1 && around->count == around->tip_count);
        const double limit = is_tiny                ? fmax(longest, 1.1 * lengths[i] + lengths[tip])
                             : lengths[i] > DRASTIC ? lengths[i]
                                                    : longest;
        if (!exists && length_between(target, &net->nodes[around->tips[i]]) > limit)
            return false;
    }
    return true;
}

static void try_collapse(remeshing *work, const fan *around, bool loose)
{
    triangulation *net = work->net;
    const node *center = &net->nodes[around->center];
    double lengths[MAX_SPOKES + 1], best = -1;
    const double mean = spoke_lengths(net, around, lengths);
    const double shortest = loose && mean < CROWDED_LENGTH ? 1 : M_SQRT1_2,
                 longest = loose ? LOOSE_LENGTH : M_SQRT2;
    int chosen = -1;
    for (int i = 0; i < around->tip_count; i++) {
        if (lengths[i] >= shortest ||
            (center->kind == NODE_SLIDING && net->edges[around->spokes[i]].outline == NO_OUTLINE) ||
            !keeps_lengths(net, around, i, lengths, longest))
            continue;
        if (best < 0)
            best = fmin(COLLAPSE_QUALITY, COLLAPSE_DECLINE * worst_quality(net, around, center, -1));
        const double quality = worst_quality(net, around, &net->nodes[around->tips[i]], around->tips[i]);
        if (quality > best) {
            best = quality;
            chosen = i;
        }
    }
    if (chosen < 0)
        return;
    triangulation_collapse(net, around, chosen);
    work->edits++;
    work->drastic_edits += lengths[chosen] < 1 / DRASTIC;
}

/* Neighbours of a removed node wait for the next pass, so that the mesh coarsens evenly. */
void collapse_short_edges(remeshing *work, bool loose)
{
    triangulation *net = work->net;
    const int32_t since = begin_pass(net, &work->last_collapse);
    for (int32_t i = 0; i < net->node_count; i++) {
        fan around;
        if (net->changed[i] >= since && net->changed[i] < net->clock && net->nodes[i].kind < NODE_CORNER &&
            triangulation_fan(net, i, &around) && around.count > 1)
            try_collapse(work, &around, loose);
    }
}
