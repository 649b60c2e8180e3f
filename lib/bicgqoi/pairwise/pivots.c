/*
 * The smoother's order of elimination, and its pivots D_j = a_j - sum over earlier i of w_ji w_ij / D_i.
 *
 * The bodies of all regions come first, side by side, and then their tails. Nearly all bridges join a tail to
 * the body of the next region, so they fit into that order and the smoother loses nothing to the threads.
 */
#include "bicgqoi/pairwise/network.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <math.h>

static region *owner(network_level *level, int32_t node)
{
    return level->regions + (region_of(level, node) - level->regions);
}

static bool is_in_tail(network_level *level, int32_t node)
{
    return node - owner(level, node)->first >= owner(level, node)->tail;
}

/* Start the diagonal at one end of a bridge. An end that leads to a later region is for the tail. */
static void anchor(network_level *level, int32_t node, int32_t other, float weight)
{
    region *own = owner(level, node);
    const int32_t local = node - own->first;
    own->diagonal[local] += (double)weight;
    if (other >= own->first + own->net.n && local >= own->net.n / 2 && local < own->tail)
        own->tail = local;
}

static void add_seam(network_level *level, bridge edge)
{
    if (!is_in_tail(level, edge.from) || is_in_tail(level, edge.to))
        return;
    region *own = owner(level, edge.to);
    own->head = edge.to - own->first < own->head ? own->head : edge.to - own->first + 1;
    level->seams[level->seam_count++] = (seam){edge, 0};
}

static int lay_out(network_level *level)
{
    region *const end = level->regions + level->count;
    for (region *own = level->regions; own < end; own++) {
        TRY(ALLOCATE(own->diagonal, own->net.n));
        TRY(ALLOCATE(own->inverse_pivot, own->net.n));
        own->tail = own->net.n;
        own->reach = 1;
    }
    for (const region *own = level->regions; own < end; own++) {
        for (int64_t b = 0; b < own->bridge_count; b++) {
            anchor(level, own->bridges[b].from, own->bridges[b].to, own->bridges[b].forward);
            anchor(level, own->bridges[b].to, own->bridges[b].from, own->bridges[b].backward);
        }
    }
    TRY(ALLOCATE_ALIGNED(level->seams, bridge_count(level)));
    for (const region *own = level->regions; own < end; own++)
        for (int64_t b = 0; b < own->bridge_count; b++)
            add_seam(level, own->bridges[b]);
    return STATUS_OK;
}

/* Until its turn, a node's inverse pivot holds the sum. The last pivot of a singular matrix is noise, and is
 * raised. */
static void factor_range(region *own, int32_t begin, int32_t end)
{
    const network *net = &own->net;
    double *diagonal = own->diagonal, *eliminated = own->inverse_pivot;
    int32_t reach = own->reach;
    for (int32_t i = begin; i < end; i++) {
        double sum = diagonal[i] + net->leak[i];
        for (int32_t e = net->offsets[i]; e < net->offsets[i + 1]; e++)
            sum += (double)weight_forward(net, e);
        const double size = fabs(sum - eliminated[i]), pivot = size > own->noise[i] ? size : own->noise[i],
                     inverse = 1 / pivot;
        diagonal[i] = pivot == sum - eliminated[i] ? sum : pivot + eliminated[i];
        own->inverse_pivot[i] = inverse;
        for (int32_t e = net->offsets[i]; e < net->offsets[i + 1]; e++) {
            diagonal[net->ends[e]] += (double)weight_backward(net, e);
            eliminated[net->ends[e]] +=
                (double)weight_backward(net, e) * (double)weight_forward(net, e) * inverse;
            reach = net->ends[e] - i > reach ? net->ends[e] - i : reach;
        }
    }
    own->reach = reach;
}

static void factor_body(void *level, int k)
{
    region *own = &((network_level *)level)->regions[k];
    factor_range(own, 0, own->tail);
}

int network_factor(network_level *level)
{
    TRY(lay_out(level));
    parallel_tasks(level->count, level->count, factor_body, level);
    for (seam *joint = level->seams; joint < level->seams + level->seam_count; joint++) {
        const bridge edge = joint->edge;
        const region *late = owner(level, edge.from), *early = owner(level, edge.to);
        joint->inverse_pivot = early->inverse_pivot[edge.to - early->first];
        late->inverse_pivot[edge.from - late->first] +=
            (double)edge.forward * (double)edge.backward * joint->inverse_pivot;
    }
    for (region *own = level->regions; own < level->regions + level->count; own++)
        factor_range(own, own->tail, own->net.n);
    return STATUS_OK;
}
