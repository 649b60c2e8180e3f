#include "dgmesh/recognise/chains.h"

#include "common/memory.h"

static int32_t other_end(const outline *lines, int32_t edge, int32_t vertex)
{
    const int32_t *ends = lines->edges[edge].vertices;
    return ends[ends[0] == vertex];
}

/* Go on through the end of a link, if just one other edge of its entity is there. */
static bool follow(const chain_set *work, chain_link *at)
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
    *at = (chain_link){next, at->to, other_end(lines, next, at->to)};
    return true;
}

static void reverse_links(chain_link *links, int32_t count)
{
    for (int32_t i = 0; i < count / 2; i++) {
        const chain_link moved = links[i];
        links[i] = links[count - 1 - i];
        links[count - 1 - i] = moved;
    }
}

static void rotate_links(chain_link *links, int32_t count, int32_t new_first)
{
    reverse_links(links, new_first);
    reverse_links(links + new_first, count - new_first);
    reverse_links(links, count);
}

static int add_chain(chain_set *work, chain added)
{
    TRY(RESERVE(work->chains, work->chain_capacity, work->chain_count + 1));
    for (int32_t i = added.first; i < added.first + added.count; i++)
        work->chain_of_edge[work->links[i].edge] = (int32_t)work->chain_count;
    work->chains[work->chain_count++] = added;
    return STATUS_OK;
}

/*
 * Gmsh numbers the points of a model first, and then the nodes within each curve in sequence. So both ends of
 * a curve come before its other nodes, and not just before. The corners of a polygon are not numbered so.
 */
static bool is_numbered_as_curve(const chain_set *work, const chain *own)
{
    const mesh_samples *samples = work->lines->samples;
    if (!samples || work->lines->mesh->dimension != 2 || own->count < 3 || own->evidence == CURVE_UNLIKELY)
        return false;
    const chain_link *links = work->links + own->first, last = links[own->count - 1];
    const int64_t *tags = samples->vertex_tags, step = tags[links->to] <= tags[last.from] ? 1 : -1;
    for (int32_t i = 1; i < own->count - 1; i++)
        if (tags[links[i].to] - tags[links[i].from] != step)
            return false;
    const chain_link start = step > 0 ? links[0] : (chain_link){last.edge, last.to, last.from};
    return tags[start.from] + 1 < tags[start.to] && tags[step > 0 ? last.to : links->from] < tags[start.to];
}

/* Start a closed chain at its lowest number, which is the point of its curve. */
static void start_at_lowest_tag(const chain_set *work, const chain *own)
{
    const int64_t *tags = work->lines->samples->vertex_tags;
    chain_link *links = work->links + own->first;
    int32_t lowest = 0;
    for (int32_t i = 1; i < own->count; i++)
        lowest = tags[links[i].from] < tags[links[lowest].from] ? i : lowest;
    rotate_links(links, own->count, lowest);
}

static int trace_chain(chain_set *work, int32_t seed)
{
    const int32_t *ends = work->lines->edges[seed].vertices;
    chain_link at = {seed, ends[1], ends[0]};
    while (follow(work, &at) && at.edge != seed)
        continue;
    at = (chain_link){at.edge, at.to, at.from};
    chain traced = {.first = work->link_count, .evidence = work->sources[seed].evidence};
    const chain_link start = at;
    do {
        work->links[work->link_count++] = at;
    } while (follow(work, &at) && at.edge != start.edge);
    traced.count = work->link_count - traced.first;
    traced.is_closed = work->links[work->link_count - 1].to == start.from;
    if (traced.is_closed && work->lines->samples && !work->lines->is_from_model)
        start_at_lowest_tag(work, &traced);
    traced.is_smooth = work->lines->is_from_model || is_numbered_as_curve(work, &traced);
    return add_chain(work, traced);
}

int chains_trace(chain_set *work)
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
    return STATUS_OK;
}

void chains_release(chain_set *work)
{
    free(work->links);
    free(work->chain_of_edge);
    free(work->chains);
    free(work->list.nodes);
    free(work->starts);
}

int chain_gather(chain_set *work, const chain *own)
{
    const outline *lines = work->lines;
    for (int32_t i = 0; i < own->count; i++) {
        const chain_link at = work->links[own->first + i];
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

int chain_path(chain_set *work, const chain *own, polyline *path)
{
    work->list.count = 0;
    TRY(chain_gather(work, own));
    *path = (polyline){work->list.nodes, work->list.count, own->is_closed};
    return STATUS_OK;
}

node_cloud chain_cloud(const chain_set *work)
{
    return (node_cloud){.nodes = work->list.nodes, .count = work->list.count, .noise = work->lines->noise};
}

chain_link chain_end(const chain_set *work, const chain *own, int end)
{
    const chain_link at = work->links[own->first + (end ? own->count - 1 : 0)];
    return end ? at : (chain_link){at.edge, at.to, at.from};
}

static vec direction_of(const outline *lines, chain_link at)
{
    return vec_unit(vec_sub(outline_point(lines, at.to), outline_point(lines, at.from)));
}

chain *chain_continuation(const chain_set *work, chain_link *at)
{
    const outline *lines = work->lines;
    chain *best = NULL;
    double best_cosine = -1;
    for (int64_t i = lines->vertex_starts[at->to]; i < lines->vertex_starts[at->to + 1]; i++) {
        const int32_t edge = lines->vertex_edges[i], index = work->chain_of_edge[edge];
        const double cosine =
            vec_dot(direction_of(lines, *at),
                    direction_of(lines, (chain_link){edge, at->to, other_end(lines, edge, at->to)}));
        if (index != NO_CHAIN && index != work->chain_of_edge[at->edge] && cosine > best_cosine) {
            best = &work->chains[index];
            best_cosine = cosine;
        }
    }
    if (best)
        *at = chain_end(work, best, chain_end(work, best, 0).to == at->to);
    return best;
}

int chain_split_at_corners(chain_set *work, chain *own)
{
    const chain whole = *own;
    polyline path;
    TRY(chain_path(work, own, &path));
    int32_t first = !whole.is_closed;
    while (first < whole.count &&
           !polyline_breaks_at(work->lines, path, whole.is_smooth, work->starts[first]))
        first++;
    if (first == whole.count)
        return STATUS_OK;
    own->state = CHAIN_SPLIT;

    /* A closed chain is turned to start at a corner. */
    const int32_t turned = whole.is_closed ? first : 0;
    chain_link *links = work->links + whole.first;
    rotate_links(links, whole.count, turned);
    for (int32_t start = 0, i = 1; i <= whole.count; i++)
        if (i == whole.count || polyline_breaks_at(work->lines, path, whole.is_smooth,
                                                   work->starts[(i + turned) % whole.count])) {
            TRY(add_chain(work, (chain){.first = whole.first + start,
                                        .count = i - start,
                                        .is_smooth = whole.is_smooth,
                                        .evidence = whole.evidence}));
            start = i;
        }
    return STATUS_OK;
}
