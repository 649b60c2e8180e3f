/*
 * An M-matrix as a network: each pair of couplings is an edge with the weights -a_ij and -a_ji, and each row
 * sum is the leak of a node. The diagonal is the leak plus the weights.
 *
 * Merging nodes only adds weights and leaks, so nothing cancels at any contrast. And rounding a weight to
 * single precision changes the energy of every vector by that share at most, which rounding a_ij beside a
 * fixed a_ii would not.
 */
#ifndef BICGQOI_PAIRWISE_NETWORK_H
#define BICGQOI_PAIRWISE_NETWORK_H

#include "bicgqoi/matrix/matrix.h"

enum {
    NO_NODE = -1,
    MAX_REGIONS = 32
};

/* Each edge is stored once, with the lower of its nodes. One that leads to the next node comes first. */
typedef struct {
    int32_t n;
    int weight_count; /* The weights of an edge: 1 if the matrix is symmetric, else those from and to its
                         lower node. */
    int32_t *offsets, *ends;
    float *weights;
    double *leak;
} network;

/* An edge that no region stores, between nodes that count from the start of the level. */
typedef struct {
    int32_t from, to;
    float forward, backward;
} bridge;

/* A bridge from a tail to a body, which the smoother includes. */
typedef struct {
    bridge edge;
    double inverse_pivot; /* Of the node that it leads to. */
} seam;

/* Beyond this share of the edges, bridges would hem the aggregates in and keep the threads waiting. */
static const double most_bridges = 0.1;

/* A stretch of a level's nodes, which one thread works on. Its arrays count from its own first node. */
typedef struct {
    int32_t first;
    network net;
    bridge *bridges;
    int64_t bridge_count, bridge_capacity;
    int32_t head, tail; /* Seams lead to nodes before the first, and come from the second on. See pivots.c. */
    int32_t reach;      /* No edge is longer, in the numbering. At least 1. */
    double *diagonal, *inverse_pivot;
    double *noise;   /* The rounding error that a leak may have. */
    int32_t *coarse; /* The node of the next level, counting from `coarse_first`, or NO_NODE. */
    int32_t coarse_first, coarse_count;
} region;

typedef struct {
    int32_t n;
    int count;
    region regions[MAX_REGIONS];
    seam *seams;
    int64_t seam_count;
} network_level;

static inline float weight_forward(const network *net, int64_t e)
{
    return net->weights[e * net->weight_count];
}

static inline float weight_backward(const network *net, int64_t e)
{
    return net->weights[(e + 1) * net->weight_count - 1];
}

static inline const region *region_of(const network_level *level, int32_t node)
{
    const region *own = level->regions + level->count - 1;
    while (own->first > node)
        own--;
    return own;
}

/* Both nodes count from the start of their level. */
static inline int32_t coarse_node(const network_level *level, int32_t node)
{
    const region *own = region_of(level, node);
    const int32_t local = own->coarse[node - own->first];
    return local == NO_NODE ? NO_NODE : own->coarse_first + local;
}

static inline int64_t bridge_count(const network_level *level)
{
    int64_t count = 0;
    for (int k = 0; k < level->count; k++)
        count += level->regions[k].bridge_count;
    return count;
}

/* How the finest level stands for the matrix. */
typedef struct {
    double scale;    /* It is A times this power of two; 0 if the matrix is no such network. */
    bool transposed; /* Or A' times it, since only the columns of A are dominated by their diagonal. */
    double *balance; /* Unless it is NULL, the rows of A are multiplied by it first. The holder frees it. */
    bool by_columns; /* Or the columns. */
} network_form;

/* Each result starts as zeros, and is to be released whether or not the call fails. */
int network_from_matrix(network_level *level, network_form *form, bicgqoi_matrix *matrix, int threads);

/* The same, after undoing a scaling of the rows or columns if that alone keeps the matrix from being
 * symmetric. */
int network_from_scaled_matrix(network_level *level, network_form *form, bicgqoi_matrix *matrix, int threads);

void network_level_release(network_level *level);

/* For a network whose n is set: zeroed offsets, and room for the edges. */
int network_allocate_edges(network *net, int weight_count, int64_t edges);
void network_release(network *net);
int region_add_bridge(region *own, bridge edge);

/* Fill in the diagonals, the pivots, the reaches and the seams. */
int network_factor(network_level *level);

/* Node i becomes node map[i] of `count`. Edges to a node that becomes NO_NODE turn into leaks. */
int network_contract(network *coarse, const network *fine, const int32_t *map, int32_t count);

/* Once every region of `fine` is contracted into that of `coarse`: number the nodes, and add the bridges. */
int network_link_regions(network_level *coarse, network_level *fine);

/* Make one region of all, with its bridges as ordinary edges. */
int network_merge_regions(network_level *level);

/* Pair the nodes of a region `rounds` times, which fills `coarse` and `coarse_count`, and contract it. */
int region_coarsen(network *coarse, region *fine, int rounds);

#endif
