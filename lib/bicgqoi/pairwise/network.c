/* Contraction, which is the Galerkin product with a prolongation of zeros and ones. */
#include "bicgqoi/pairwise/network.h"

#include "common/memory.h"

#include <string.h>

int network_allocate_edges(network *net, int weight_count, int64_t edges)
{
    net->weight_count = weight_count;
    TRY(ALLOCATE(net->offsets, net->n + INT64_C(2)));
    TRY(ALLOCATE_ALIGNED(net->ends, edges));
    return ALLOCATE_ALIGNED(net->weights, weight_count * edges);
}

void network_release(network *net)
{
    free(net->offsets);
    free(net->ends);
    free(net->weights);
    free(net->leak);
    *net = (network){0};
}

void network_level_release(network_level *level)
{
    for (region *own = level->regions; own < level->regions + level->count; own++) {
        network_release(&own->net);
        free(own->bridges);
        free(own->diagonal);
        free(own->inverse_pivot);
        free(own->noise);
        free(own->coarse);
    }
    free(level->seams);
    *level = (network_level){0};
}

int region_add_bridge(region *own, bridge edge)
{
    TRY(RESERVE(own->bridges, own->bridge_capacity, own->bridge_count + 1));
    own->bridges[own->bridge_count++] = edge;
    return STATUS_OK;
}

/* Edges are sorted by their lower node in three steps: count each, open the rows, and place each. */
static inline void count_edge(network *net, int32_t from, int32_t to)
{
    net->offsets[(from < to ? from : to) + 2]++;
}

static void open_rows(network *net)
{
    for (int32_t i = 1; i <= net->n; i++)
        net->offsets[i + 1] += net->offsets[i];
}

static inline void place_edge(network *net, bridge edge)
{
    const bool upward = edge.from < edge.to;
    const int64_t e = net->offsets[(upward ? edge.from : edge.to) + 1]++;
    net->ends[e] = upward ? edge.to : edge.from;
    net->weights[(e + 1) * net->weight_count - 1] = upward ? edge.backward : edge.forward;
    net->weights[e * net->weight_count] = upward ? edge.forward : edge.backward;
}

static void swap_edges(network *net, int64_t e, int64_t f)
{
    const int32_t end = net->ends[e];
    net->ends[e] = net->ends[f];
    net->ends[f] = end;
    for (int lane = 0; lane < net->weight_count; lane++) {
        const float weight = net->weights[e * net->weight_count + lane];
        net->weights[e * net->weight_count + lane] = net->weights[f * net->weight_count + lane];
        net->weights[f * net->weight_count + lane] = weight;
    }
}

static int sum_parallel_edges(network *net)
{
    int32_t *after = NULL; /* For each node: one past the last edge that leads to it. */
    TRY(ALLOCATE(after, net->n + INT64_C(1)));
    const int64_t weight_count = net->weight_count;
    int32_t count = 0;
    for (int32_t i = 0, e = 0; i < net->n; net->offsets[++i] = count) {
        const int32_t first = count;
        for (const int32_t end = net->offsets[i + 1]; e < end; e++) {
            const int32_t j = net->ends[e];
            const bool known = after[j] > first;
            const int32_t at = known ? after[j] - 1 : count;
            const float forward = weight_forward(net, e) + (known ? weight_forward(net, at) : 0),
                        backward = weight_backward(net, e) + (known ? weight_backward(net, at) : 0);
            net->ends[at] = j;
            net->weights[(at + 1) * weight_count - 1] = backward;
            net->weights[at * weight_count] = forward;
            after[j] = at + 1;
            count += !known;
        }
        if (after[i + 1] > first + 1)
            swap_edges(net, first, after[i + 1] - 1);
    }
    free(after);
    return STATUS_OK;
}

int network_contract(network *coarse, const network *fine, const int32_t *map, int32_t count)
{
    coarse->n = count;
    TRY(network_allocate_edges(coarse, fine->weight_count, fine->offsets[fine->n]));
    TRY(ALLOCATE(coarse->leak, count));
    for (int32_t i = 0; i < fine->n; i++)
        for (int32_t e = fine->offsets[i]; map[i] != NO_NODE && e < fine->offsets[i + 1]; e++)
            if (map[fine->ends[e]] != map[i] && map[fine->ends[e]] != NO_NODE)
                count_edge(coarse, map[i], map[fine->ends[e]]);
    open_rows(coarse);
    for (int32_t i = 0; i < fine->n; i++) {
        const int32_t from = map[i];
        if (from != NO_NODE)
            coarse->leak[from] += fine->leak[i];
        for (int32_t e = fine->offsets[i]; e < fine->offsets[i + 1]; e++) {
            const bridge edge = {from, map[fine->ends[e]], weight_forward(fine, e), weight_backward(fine, e)};
            if (edge.to == from)
                continue;
            if (from == NO_NODE)
                coarse->leak[edge.to] += (double)edge.backward;
            else if (edge.to == NO_NODE)
                coarse->leak[from] += (double)edge.forward;
            else
                place_edge(coarse, edge);
        }
    }
    return sum_parallel_edges(coarse);
}

static int link_bridge(network_level *coarse, const network_level *fine, int owner, bridge edge)
{
    edge.from = coarse_node(fine, edge.from);
    edge.to = coarse_node(fine, edge.to);
    if (edge.from == edge.to)
        return STATUS_OK;
    if (edge.from != NO_NODE && edge.to != NO_NODE)
        return region_add_bridge(&coarse->regions[owner], edge);
    const int32_t node = edge.to == NO_NODE ? edge.from : edge.to;
    const region *own = region_of(coarse, node);
    own->net.leak[node - own->first] += (double)(edge.to == NO_NODE ? edge.forward : edge.backward);
    return STATUS_OK;
}

int network_link_regions(network_level *coarse, network_level *fine)
{
    for (int k = 0; k < fine->count; k++) {
        coarse->regions[k].first = fine->regions[k].coarse_first = coarse->n;
        coarse->n += coarse->regions[k].net.n;
    }
    for (int k = 0; k < fine->count; k++)
        for (int64_t b = 0; b < fine->regions[k].bridge_count; b++)
            TRY(link_bridge(coarse, fine, k, fine->regions[k].bridges[b]));
    return STATUS_OK;
}

static inline void take_edge(network *whole, bool place, bridge edge)
{
    if (place)
        place_edge(whole, edge);
    else
        count_edge(whole, edge.from, edge.to);
}

static void take_edges(network *whole, bool place, const network_level *level)
{
    for (const region *own = level->regions; own < level->regions + level->count; own++) {
        const network *net = &own->net;
        for (int32_t i = 0; i < net->n; i++)
            for (int32_t e = net->offsets[i]; e < net->offsets[i + 1]; e++)
                take_edge(whole, place,
                          (bridge){own->first + i, own->first + net->ends[e], weight_forward(net, e),
                                   weight_backward(net, e)});
        for (int64_t b = 0; b < own->bridge_count; b++)
            take_edge(whole, place, own->bridges[b]);
    }
}

static int merge_into(region *whole, const network_level *level)
{
    int64_t edges = 0;
    whole->net.n = level->n;
    TRY(ALLOCATE_ALIGNED(whole->net.leak, level->n));
    TRY(ALLOCATE_ALIGNED(whole->noise, level->n));
    for (const region *own = level->regions; own < level->regions + level->count; own++) {
        edges += own->net.offsets[own->net.n] + own->bridge_count;
        memcpy(whole->net.leak + own->first, own->net.leak, own->net.n * sizeof(double));
        memcpy(whole->noise + own->first, own->noise, own->net.n * sizeof(double));
    }
    TRY(network_allocate_edges(&whole->net, level->regions->net.weight_count, edges));
    take_edges(&whole->net, false, level);
    open_rows(&whole->net);
    take_edges(&whole->net, true, level);
    return sum_parallel_edges(&whole->net);
}

int network_merge_regions(network_level *level)
{
    network_level merged = {.n = level->n, .count = 1};
    const int status = merge_into(merged.regions, level);
    network_level_release(level);
    *level = merged;
    return status;
}
