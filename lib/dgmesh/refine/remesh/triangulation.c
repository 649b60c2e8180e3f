/* The edits of a triangulation. */
#include "dgmesh/refine/remesh/triangulation.h"

#include "common/memory.h"

void triangulation_release(triangulation *net)
{
    free(net->nodes);
    free(net->edges);
    free(net->changed);
}

bool triangulation_fan(const triangulation *net, int32_t center, fan *around)
{
    const half_edge *edges = net->edges;
    int32_t first = net->nodes[center].edge;
    /* On the boundary the fan must start at its clockwise end. */
    for (int i = 0; net->nodes[center].kind != NODE_FREE && i < MAX_SPOKES && edges[first].twin != NO_EDGE;
         i++)
        first = next_edge(edges[first].twin);
    around->center = center;
    for (int32_t spoke = first, count = 0; count < MAX_SPOKES;) {
        const int32_t back = previous_edge(spoke);
        around->spokes[count] = spoke;
        around->tips[count++] = edges[next_edge(spoke)].origin;
        spoke = edges[back].twin;
        if (spoke == NO_EDGE || spoke == first) {
            around->spokes[count] = back;
            around->tips[count] = edges[back].origin;
            around->count = count;
            around->tip_count = count + (spoke == NO_EDGE);
            return true;
        }
    }
    return false;
}

void triangulation_touch(triangulation *net, const fan *around)
{
    net->changed[around->center] = net->clock;
    for (int i = 0; i < around->tip_count; i++)
        net->changed[around->tips[i]] = net->clock;
}

static void join(triangulation *net, int32_t edge, int32_t twin, int32_t outline)
{
    net->edges[edge].twin = twin;
    net->edges[edge].outline = outline;
    if (twin != NO_EDGE) {
        net->edges[twin].twin = edge;
        net->edges[twin].outline = outline;
    }
}

/* Give the triangle of `edge` these corners, starting there. */
static void set_corners(triangulation *net, int32_t edge, int32_t a, int32_t b, int32_t c)
{
    const int32_t corners[] = {a, b, c};
    for (int i = 0; i < 3; i++, edge = next_edge(edge)) {
        net->edges[edge].origin = corners[i];
        net->nodes[corners[i]].edge = edge;
        net->changed[corners[i]] = net->clock;
    }
}

/* Cut (a, b, c) into (a, middle, c), in place, and (middle, b, c). Returns the half-edge from the middle to
 * b. */
static int32_t split_triangle(triangulation *net, int32_t edge, int32_t middle)
{
    const int32_t added = net->edge_count, cut = next_edge(edge);
    const half_edge side = net->edges[cut];
    const int32_t a = net->edges[edge].origin, c = net->edges[previous_edge(edge)].origin;
    net->edge_count += 3;
    net->triangle_count++;
    for (int i = 0; i < 3; i++)
        net->edges[added + i] = side;
    set_corners(net, edge, a, middle, c);
    set_corners(net, added, middle, side.origin, c);
    join(net, added + 1, side.twin, side.outline);
    join(net, added + 2, cut, NO_OUTLINE);
    return added;
}

int triangulation_split(triangulation *net, int32_t edge, node middle)
{
    if (net->edge_count > INT32_MAX - 6 || net->node_count == INT32_MAX)
        return FAIL(STATUS_LIMIT, "the remesher cannot hold more than %d cells", INT32_MAX / 3);
    TRY(RESERVE(net->nodes, net->node_capacity, net->node_count + 1));
    TRY(RESERVE(net->changed, net->changed_capacity, net->node_count + 1));
    TRY(RESERVE(net->edges, net->edge_capacity, net->edge_count + 6));
    const half_edge old = net->edges[edge];
    const int32_t number = net->node_count++;
    middle.kind = old.outline == NO_OUTLINE ? NODE_FREE : NODE_SLIDING;
    net->nodes[number] = middle;
    join(net, split_triangle(net, edge, number), old.twin, old.outline);
    if (old.twin != NO_EDGE)
        join(net, split_triangle(net, old.twin, number), edge, old.outline);
    return STATUS_OK;
}

void triangulation_swap(triangulation *net, int32_t edge)
{
    const int32_t twin = net->edges[edge].twin;
    const int32_t sides[] = {next_edge(edge), previous_edge(edge), next_edge(twin), previous_edge(twin)};
    half_edge old[4];
    for (int i = 0; i < 4; i++)
        old[i] = net->edges[sides[i]];
    set_corners(net, edge, old[3].origin, old[1].origin, old[2].origin);
    set_corners(net, twin, old[1].origin, old[3].origin, old[0].origin);
    for (int i = 0; i < 4; i++)
        join(net, sides[i], old[(i + 1) % 4].twin, old[(i + 1) % 4].outline);
}

/* The neighbour across the half-edge `inner` takes over the side `rim`. */
static void remove_triangle(triangulation *net, int32_t inner, int32_t rim)
{
    join(net, net->edges[inner].twin, net->edges[rim].twin, net->edges[rim].outline);
    for (int i = 0; i < 3; i++)
        net->edges[rim - rim % 3 + i].origin = -1;
    net->triangle_count--;
}

void triangulation_collapse(triangulation *net, const fan *around, int tip)
{
    const int32_t target = around->tips[tip];
    for (int i = 0; i < around->count; i++) {
        const int32_t spoke = around->spokes[i];
        if (around->tips[i] == target)
            remove_triangle(net, previous_edge(spoke), next_edge(spoke));
        else if (around->tips[i + 1] == target)
            remove_triangle(net, spoke, next_edge(spoke));
        else
            set_corners(net, spoke, target, around->tips[i], around->tips[i + 1]);
    }
    net->nodes[around->center].kind = NODE_REMOVED;
    net->nodes[around->center].edge = NO_EDGE;
}

/* New numbers are kept plus one, so that 0 means not yet met. */
typedef struct {
    triangulation compact;
    int32_t *order, *triangle_numbers, *node_numbers;
} compaction;

static void meet_triangle(compaction *work, int32_t triangle)
{
    if (work->triangle_numbers[triangle] == 0) {
        work->order[work->compact.triangle_count] = triangle;
        work->triangle_numbers[triangle] = ++work->compact.triangle_count;
    }
}

static void move_edge(compaction *work, const triangulation *net, half_edge edge)
{
    triangulation *compact = &work->compact;
    if (work->node_numbers[edge.origin] == 0) {
        compact->nodes[compact->node_count] = net->nodes[edge.origin];
        compact->nodes[compact->node_count].edge = compact->edge_count;
        compact->changed[compact->node_count] = net->changed[edge.origin];
        work->node_numbers[edge.origin] = ++compact->node_count;
    }
    edge.origin = work->node_numbers[edge.origin] - 1;
    if (edge.twin != NO_EDGE) {
        meet_triangle(work, edge.twin / 3);
        edge.twin = 3 * (work->triangle_numbers[edge.twin / 3] - 1) + edge.twin % 3;
    }
    compact->edges[compact->edge_count++] = edge;
}

static int compact_into(compaction *work, const triangulation *net)
{
    triangulation *compact = &work->compact;
    TRY(RESERVE(compact->nodes, compact->node_capacity, net->node_count));
    TRY(RESERVE(compact->changed, compact->changed_capacity, net->node_count));
    TRY(RESERVE(compact->edges, compact->edge_capacity, net->edge_count));
    TRY(ALLOCATE(work->order, net->triangle_count));
    TRY(ALLOCATE(work->triangle_numbers, net->edge_count / 3));
    TRY(ALLOCATE(work->node_numbers, net->node_count));
    for (int32_t seed = 0; seed < net->edge_count; seed += 3) {
        if (net->edges[seed].origin >= 0)
            meet_triangle(work, seed / 3);
        while (compact->edge_count < 3 * compact->triangle_count)
            move_edge(work, net,
                      net->edges[3 * work->order[compact->edge_count / 3] + compact->edge_count % 3]);
    }
    return STATUS_OK;
}

int triangulation_compact(triangulation *net)
{
    compaction work = {.compact.clock = net->clock};
    const int status = compact_into(&work, net);
    triangulation_release(status == STATUS_OK ? net : &work.compact);
    if (status == STATUS_OK)
        *net = work.compact;
    free(work.order);
    free(work.triangle_numbers);
    free(work.node_numbers);
    return status;
}
