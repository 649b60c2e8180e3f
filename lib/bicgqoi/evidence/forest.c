#include "bicgqoi/evidence/forest.h"

#include "bicgqoi/evidence/dominance.h"
#include "common/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

/*
 * The forest grows from the ground by Prim's rule, but edges within a factor of 2^CLASS_BITS count as equal
 * and are taken in the order found. In a uniform medium that gives short paths to the ground, and a tight
 * bound. Among equal edges a node takes the path of least resistance, since the sum of those resistances is
 * the mean square of the norm of a random residual.
 */
enum {
    CLASS_BITS = 2,
    CLASS_COUNT = 2048 / CLASS_BITS,
    PLACED = CLASS_COUNT + 1,
    NOWHERE = -1,
    LOOKAHEAD = 8 /* Nodes of a queue. */
};

/* An excess within this share of the diagonal is the rounding of assembly, and no way to the ground. */
static const double assembly_noise = 8 * DBL_EPSILON;

/* Keeps every resistance finite. */
static const double least_edge = 0x1p-990;

/* The best edge from a node to the forest or the ground. */
typedef struct {
    double edge;       /* The entry of sign * H. */
    double resistance; /* Of the path to the ground. */
    int32_t parent;    /* Its place in the forest, or NOWHERE for the ground. */
} candidate;

/* The nodes that have been offered an edge of one class. Some have since been placed by a better one. */
typedef struct {
    int32_t *nodes;
    int64_t head, count, capacity;
} queue;

typedef struct {
    const dominance *net;
    candidate *candidates;
    uint16_t
        *ranks; /* The class of the candidate plus 1, 0 if there is none, or PLACED. Most offers end here. */
    queue *queues;
    int32_t n, placed;
    int top; /* No higher class has a node. */
    forest_node *nodes;
} growth;

static int class_of(double edge)
{
    uint64_t bits = 0;
    memcpy(&bits, &edge, sizeof bits);
    return (int)(bits >> 52 & 0x7ff) / CLASS_BITS;
}

/* `before` is the resistance from the parent to the ground. */
static inline int offer_edge(growth *grown, int32_t i, int32_t parent, double edge, double before)
{
    const int class = class_of(edge);
    if (class + 1 < grown->ranks[i] || edge == 0)
        return STATUS_OK;
    const double resistance = before + 1 / (fabs(edge) > least_edge ? fabs(edge) : least_edge);
    if (class + 1 > grown->ranks[i]) {
        queue *line = &grown->queues[class];
        TRY(RESERVE(line->nodes, line->capacity, line->count + 1));
        line->nodes[line->count++] = i;
        grown->ranks[i] = (uint16_t)(class + 1);
        grown->top = class > grown->top ? class : grown->top;
    } else if (resistance >= grown->candidates[i].resistance) {
        return STATUS_OK;
    }
    grown->candidates[i] = (candidate){edge, resistance, parent};
    return STATUS_OK;
}

/* Until the forest is factored, a node's multiplier holds the entry to its parent, and its weight its excess.
 */
static int place(growth *grown, int32_t i, candidate path)
{
    const block_rows *h = &grown->net->entries.view;
    const int32_t own = grown->placed++;
    const bool is_root = path.parent == NOWHERE;
    grown->ranks[i] = PLACED;
    grown->nodes[own] =
        (forest_node){i, is_root ? own : path.parent, is_root ? 0 : path.edge, grown->net->excess[i]};
    for (int64_t k = h->offsets[i]; k < h->offsets[i + 1]; k++)
        TRY(offer_edge(grown, h->columns[k], own, grown->net->sign * h->values[k], path.resistance));
    return STATUS_OK;
}

/*
 * The forest grows across the numbering, so the processor cannot foresee the reads. GCC drops a call that
 * only prefetches, unless it is inlined first.
 */
static inline __attribute__((always_inline)) void fetch_ahead(const growth *grown, const queue *line)
{
    if (line->head + 2 * LOOKAHEAD >= line->count)
        return;
    const block_rows *h = &grown->net->entries.view;
    const int32_t soon = line->nodes[line->head + LOOKAHEAD], later = line->nodes[line->head + 2 * LOOKAHEAD];
    __builtin_prefetch(h->offsets + later);
    __builtin_prefetch(h->columns + h->offsets[soon]);
    __builtin_prefetch(h->values + h->offsets[soon]);
    __builtin_prefetch(h->values + h->offsets[soon + 1]);
    __builtin_prefetch(grown->candidates + soon);
    __builtin_prefetch(grown->net->excess + soon);
}

static int empty_queues(growth *grown)
{
    while (grown->top >= 0) {
        queue *line = &grown->queues[grown->top];
        if (line->head == line->count) {
            line->head = line->count = 0;
            grown->top--;
            continue;
        }
        fetch_ahead(grown, line);
        const int32_t i = line->nodes[line->head++];
        if (grown->ranks[i] != PLACED)
            TRY(place(grown, i, grown->candidates[i]));
    }
    return STATUS_OK;
}

/* A piece without a ground is singular but for rounding, and may still have a consistent system to solve. */
static int grow_floating_piece(growth *grown, int32_t root)
{
    const int32_t first = grown->placed;
    TRY(place(grown, root, (candidate){.parent = NOWHERE}));
    TRY(empty_queues(grown));
    double trace = 0;
    for (forest_node *node = grown->nodes + first; node < grown->nodes + grown->placed; node++) {
        const double diagonal = grown->net->diagonal[node->row];
        trace += diagonal;
        if (node->weight >= -assembly_noise * diagonal)
            node->weight = 0;
    }
    grown->nodes[first].weight += DBL_EPSILON * trace;
    return STATUS_OK;
}

/* *is_grounded says whether every piece has a ground. */
static int grow(growth *grown, bool *is_grounded)
{
    const dominance *net = grown->net;
    for (int32_t i = 0; i < grown->n; i++)
        if (net->excess[i] > assembly_noise * fabs(net->diagonal[i]))
            TRY(offer_edge(grown, i, NOWHERE, net->excess[i], 0));
    TRY(empty_queues(grown));
    *is_grounded = grown->placed == grown->n;
    for (int32_t i = 0; grown->placed < grown->n; i++)
        if (grown->ranks[i] != PLACED)
            TRY(grow_floating_piece(grown, i));
    return STATUS_OK;
}

/*
 * Eliminating a leaf with the excess g and an edge w has the pivot w + g, and adds w g / (w + g) to its
 * parent's excess. This form subtracts nothing. Each result is rounded down, which only lowers T further.
 */
static bool factor(forest_node *nodes, int32_t n)
{
    for (int32_t k = n - 1; k >= 0; k--) {
        forest_node *node = nodes + k;
        const double edge = (1 - 2 * DBL_EPSILON) * node->multiplier, excess = node->weight,
                     pivot = fabs(edge) + excess;
        if (!isnormal(pivot) || pivot < 0)
            return false;
        const double share = fabs(edge) / pivot * excess, sum = nodes[node->parent].weight + share;
        nodes[node->parent].weight = sum - 4 * DBL_EPSILON * (fabs(sum) + fabs(share));
        node->multiplier = -edge / pivot;
        node->weight = 1 / sqrt(pivot);
    }
    return true;
}

static int build_from_network(forest *made, const dominance *net, growth *grown)
{
    *grown = (growth){.net = net, .n = net->entries.view.rows, .top = -1};
    TRY(ALLOCATE_ALIGNED(grown->nodes, grown->n));
    TRY(ALLOCATE_ALIGNED(grown->candidates, grown->n));
    TRY(ALLOCATE(grown->ranks, grown->n));
    TRY(ALLOCATE(grown->queues, CLASS_COUNT));
    bool is_grounded = false;
    TRY(grow(grown, &is_grounded));
    if (factor(grown->nodes, grown->n)) {
        *made = (forest){grown->nodes, is_grounded};
        grown->nodes = NULL;
    }
    return STATUS_OK;
}

int forest_build(forest *made, const bicgqoi_matrix *matrix)
{
    *made = (forest){0};
    if (!looks_dominant(matrix))
        return STATUS_OK;
    dominance net;
    growth grown = {0};
    int status = dominance_build(&net, matrix);
    if (status == STATUS_OK)
        status = build_from_network(made, &net, &grown);
    for (int k = 0; grown.queues && k < CLASS_COUNT; k++)
        free(grown.queues[k].nodes);
    free(grown.queues);
    free(grown.ranks);
    free(grown.candidates);
    free(grown.nodes);
    dominance_release(&net);
    return status;
}

/* Each flow is replaced by its term of the norm. */
static void sweep(const forest_node *nodes, int32_t n, double *flow)
{
    for (int32_t k = n - 1; k >= 0; k--) {
        const double own = flow[k];
        flow[nodes[k].parent] += nodes[k].multiplier * own;
        flow[k] = nodes[k].weight * own;
    }
}

/* The same with a running bound on the error of each flow, which the terms include. */
static void sweep_with_errors(const forest_node *nodes, int32_t n, double *flow, double *error)
{
    for (int32_t k = n - 1; k >= 0; k--) {
        const double own = flow[k], own_error = (1 + 4 * DBL_EPSILON) * error[k];
        const int32_t parent = nodes[k].parent;
        flow[parent] += nodes[k].multiplier * own;
        error[parent] += fabs(nodes[k].multiplier) * (own_error + 2 * DBL_EPSILON * fabs(own)) +
                         DBL_EPSILON * fabs(flow[parent]);
        flow[k] = nodes[k].weight * (fabs(own) + own_error);
    }
}

typedef struct {
    const forest *tree;
    const iterate_pair *at;
    const working_system *system;
    double *norms;
} norm_job;

/* With errors it needs both scratch vectors. */
static void find_norm(void *context, int side)
{
    const norm_job *job = context;
    const forest_node *nodes = job->tree->nodes;
    const int32_t n = job->system->space.n;
    double *flow = job->system->scratch[side], *error = job->system->scratch[!side], parts[NORM_PARTS];
    for (int32_t k = 0; k < n; k++)
        flow[k] = job->at->residual[side][nodes[k].row];
    for (int32_t k = 0; k < n && job->system->extended; k++)
        error[k] = job->at->uncertainty[side][nodes[k].row];
    if (job->system->extended)
        sweep_with_errors(nodes, n, flow, error);
    else
        sweep(nodes, n, flow);
    vector_norm_parts((vector_space){n, 1, 1}, NULL, flow, parts);
    job->norms[side] = norm_from_parts(parts);
}

void forest_norms(const forest *tree, const iterate_pair *at, const working_system *system, double norms[2])
{
    parallel_tasks(system->extended ? 1 : system->space.threads, 2, find_norm,
                   &(norm_job){tree, at, system, norms});
}
