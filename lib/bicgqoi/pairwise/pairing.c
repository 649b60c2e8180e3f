/*
 * Aggregation by repeated pairing, with the quality control of Napov and Notay. Two groups of nodes, whose
 * diagonals sum to the masses m_i and m_j, are joined by the weight w. An error that is constant on each and
 * differs between them has, relative to what the smoother sees of it, the energy
 *
 *     bond = w (1 / m_i + 1 / m_j).
 *
 * The next level cannot hold that error if they merge, so they do only if the bond is strong. Islands thus
 * stay apart down to the level at which each is one node.
 */
#include "bicgqoi/pairwise/network.h"

#include "common/memory.h"

/* The iterations grow as the root of its inverse. On a cubic grid every bond is 1/3. */
static const float weakest_bond = 0.125F;

/* Near ties go to the first neighbour, which keeps the aggregates of a grid in line with each other. */
static const float clearly_stronger = 1.25F;

/* A node joins a group rather than a free partner whose bond is below this share of the group's. */
static const float second_best = 0.7F;

/* A node whose leak is this share of its diagonal is left to the smoother. */
static const double leaky = 0.8;

enum {
    FREE = -2
};

typedef struct {
    int32_t node;
    float weight;
} neighbour;

typedef struct {
    const network *net;
    int32_t *map, count;
    float *lightness;   /* 1 / mass, of each node. */
    float *mass;        /* Of each group. */
    neighbour *best;    /* Of each node, among those before it. */
    int32_t *later_map; /* The map of every round but the first. */
} pairing;

static inline void join(pairing *work, int32_t i, int32_t group)
{
    work->map[i] = group;
    work->mass[group] += 1 / work->lightness[i];
}

/* `partner` is the best free neighbour, and `host` the best one that has a group. */
static inline void settle(pairing *work, int32_t i, neighbour partner, neighbour host)
{
    const float own = work->lightness[i];
    const float pair_bond = partner.weight * (own + work->lightness[partner.node]),
                host_bond = host.weight > 0 ? host.weight * (own + 1 / work->mass[work->map[host.node]]) : 0;
    if (host_bond >= weakest_bond && (pair_bond < weakest_bond || pair_bond < second_best * host_bond)) {
        join(work, i, work->map[host.node]);
        return;
    }
    work->mass[work->count] = 0;
    join(work, i, work->count);
    if (pair_bond >= weakest_bond)
        join(work, partner.node, work->count);
    work->count++;
}

static void pair_nodes(pairing *work)
{
    const network *net = work->net;
    const float *lightness = work->lightness;
    for (int32_t i = 0; i < net->n; i++) {
        if (work->map[i] == NO_NODE)
            continue;
        neighbour partner = {i, 0}, host = work->best[i];
        float partner_bond = 0, host_bond = host.weight * (lightness[i] + lightness[host.node]);
        for (int32_t e = net->offsets[i]; e < net->offsets[i + 1]; e++) {
            const int32_t j = net->ends[e];
            const float weight = (weight_forward(net, e) + weight_backward(net, e)) / 2,
                        bond = weight * (lightness[i] + lightness[j]);
            neighbour *best = &work->best[j];
            if (bond > best->weight * (lightness[best->node] + lightness[j]))
                *best = (neighbour){i, weight};
            if (work->map[j] == FREE && bond > clearly_stronger * partner_bond) {
                partner = (neighbour){j, weight};
                partner_bond = bond;
            } else if (work->map[j] >= 0 && bond > host_bond) {
                host = (neighbour){j, weight};
                host_bond = bond;
            }
        }
        if (work->map[i] == FREE)
            settle(work, i, partner, host);
    }
}

/* `coarse` may be the network that is paired. */
static int pair_and_contract(pairing *work, network *coarse)
{
    for (int32_t i = 0; i < work->net->n; i++)
        work->best[i] = (neighbour){i, 0};
    work->count = 0;
    pair_nodes(work);
    network next = {0};
    const int status = network_contract(&next, work->net, work->map, work->count);
    network_release(coarse);
    *coarse = next;
    return status;
}

static int pair_repeatedly(pairing *work, network *coarse, region *fine, int rounds)
{
    const int32_t n = fine->net.n;
    TRY(ALLOCATE_ALIGNED(fine->coarse, n));
    TRY(ALLOCATE_ALIGNED(work->lightness, n));
    TRY(ALLOCATE_ALIGNED(work->mass, n));
    TRY(ALLOCATE_ALIGNED(work->best, n));
    work->net = &fine->net;
    work->map = fine->coarse;
    for (int32_t i = 0; i < n; i++) {
        const bool left_out = fine->net.leak[i] >= leaky * fine->diagonal[i];
        work->map[i] = left_out ? NO_NODE : FREE;
        work->lightness[i] = left_out ? 0 : (float)(1 / fine->diagonal[i]);
    }
    TRY(pair_and_contract(work, coarse));
    TRY(ALLOCATE_ALIGNED(work->later_map, coarse->n));
    work->net = coarse;
    work->map = work->later_map;
    for (int round = 1; round < rounds; round++) {
        for (int32_t i = 0; i < coarse->n; i++) {
            work->map[i] = FREE;
            work->lightness[i] = 1 / work->mass[i];
        }
        TRY(pair_and_contract(work, coarse));
        for (int32_t i = 0; i < n; i++)
            fine->coarse[i] = fine->coarse[i] == NO_NODE ? NO_NODE : work->map[fine->coarse[i]];
    }
    fine->coarse_count = coarse->n;
    return STATUS_OK;
}

int region_coarsen(network *coarse, region *fine, int rounds)
{
    pairing work = {0};
    const int status = pair_repeatedly(&work, coarse, fine, rounds);
    free(work.lightness);
    free(work.mass);
    free(work.best);
    free(work.later_map);
    return status;
}
