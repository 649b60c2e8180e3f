/* The edges that sample curves, joined into chains. Each chain comes to lie on one curve. */
#ifndef LIB_DGMESH_RECOGNISE_CHAINS_H
#define LIB_DGMESH_RECOGNISE_CHAINS_H

#include "dgmesh/recognise/curves.h"
#include "dgmesh/recognise/polyline.h"

enum {
    NO_CHAIN = -1
};

typedef enum {
    CHAIN_OPEN,
    CHAIN_STRAIGHT,
    CHAIN_EXACT,
    CHAIN_SPLIT
} chain_state;

typedef struct {
    int32_t edge, from, to;
} chain_link;

typedef struct {
    int32_t first, count; /* in `links` */
    bool is_closed;
    bool is_smooth; /* it samples one curve of a model, and is no polygon */
    chain_state state;
    curve_evidence evidence;
    const shape *form;
} chain;

typedef struct {
    outline *lines;
    const edge_source *sources;
    const bool *points;
    chain_link *links;
    int32_t link_count, *chain_of_edge;
    chain *chains;
    int64_t chain_count, chain_capacity;
    node_list list;
    int64_t *starts; /* for each link of the chain last gathered, and one more: its first point */
} chain_set;

/* Join the edges of a set that has only its first three fields. Release it in any case. */
int chains_trace(chain_set *work);
void chains_release(chain_set *work);

/* Append the points of a chain to the list. */
int chain_gather(chain_set *work, const chain *own);

/* Make them the whole list. */
int chain_path(chain_set *work, const chain *own, polyline *path);

/* The list, until it next changes. */
node_cloud chain_cloud(const chain_set *work);

/* The first link of a chain or its last, pointing out of it. */
chain_link chain_end(const chain_set *work, const chain *own, int end);

/* The chain that goes on most nearly straight from the end of a link, or NULL; `at` becomes its far end. */
chain *chain_continuation(const chain_set *work, chain_link *at);

/* Steps for an open chain. A split adds chains, and so moves them all. */
int chain_prove_alone(chain_set *work, chain *own);
int chain_prove_with_neighbors(chain_set *work, chain *own);
int chain_split_at_corners(chain_set *work, chain *own);

/* Keep a shape that was recognised, and put the chain on it. */
int chain_settle(chain_set *work, chain *own, const shape *form);

/* The tangent of a chain at one of its ends, as far as a circle tells it; or zero. */
int chain_find_tangent(chain_set *work, const chain *own, vec point, vec *tangent);

/* Reconsider the straight chains of one edge, in a mesh without high-order nodes. */
int chains_review_lone_edges(chain_set *work);

#endif
