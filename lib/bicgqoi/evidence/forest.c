#include "bicgqoi/evidence/forest.h"

#include "bicgqoi/evidence/dominance.h"
#include "common/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

/*
 * The forest grows from the ground by Prim's rule, but edges within a factor of 2^CLASS_BITS count as equal
 * and are taken in the order found. In a uniform medium that gives short paths to the ground, and a tight
 * bound.
 */
enum {
    CLASS_BITS = 2,
    CLASS_COUNT = 2048 / CLASS_BITS,
    NOWHERE = -1
};

/* An excess within this share of the diagonal is the rounding of assembly, and no way to the ground. */
static const double assembly_noise = 8 * DBL_EPSILON;

/* A node that is not in the forest yet waits in the queue of its strongest edge to the forest or the ground.
 */
typedef struct {
    int32_t next, previous;
    int32_t parent; /* Its place in the forest, or NOWHERE for the ground. */
    bool is_placed;
    double edge; /* The entry of sign * H, or 0 if there is none yet. */
} candidate;

typedef struct {
    const dominance *net;
    candidate *candidates; /* One for each node, and then the head of each class's ring. */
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

static void leave_queue(candidate *all, int32_t i)
{
    all[all[i].previous].next = all[i].next;
    all[all[i].next].previous = all[i].previous;
}

static void offer_edge(growth *grown, int32_t i, int32_t parent, double edge)
{
    candidate *all = grown->candidates;
    if (all[i].is_placed || fabs(edge) <= fabs(all[i].edge))
        return;
    const int class = class_of(edge);
    if (all[i].edge == 0 || class > class_of(all[i].edge)) {
        const int32_t head = grown->n + class;
        if (all[i].edge != 0)
            leave_queue(all, i);
        all[i].next = head;
        all[i].previous = all[head].previous;
        all[all[head].previous].next = i;
        all[head].previous = i;
        grown->top = class > grown->top ? class : grown->top;
    }
    all[i].parent = parent;
    all[i].edge = edge;
}

/* Until the forest is factored, a node's multiplier holds the entry to its parent, and its weight its excess.
 */
static void place(growth *grown, int32_t i, int32_t parent, double edge)
{
    const block_rows *h = &grown->net->entries.view;
    const int32_t own = grown->placed++;
    grown->candidates[i].is_placed = true;
    grown->nodes[own] = (forest_node){i, parent == NOWHERE ? own : parent, parent == NOWHERE ? 0 : edge,
                                      grown->net->excess[i]};
    for (int64_t k = h->offsets[i]; k < h->offsets[i + 1]; k++)
        offer_edge(grown, h->columns[k], own, grown->net->sign * h->values[k]);
}

static void empty_queues(growth *grown)
{
    candidate *all = grown->candidates;
    while (grown->top >= 0) {
        const int32_t i = all[grown->n + grown->top].next;
        if (i >= grown->n) {
            grown->top--;
            continue;
        }
        leave_queue(all, i);
        place(grown, i, all[i].parent, all[i].edge);
    }
}

/* A piece without a ground is singular but for rounding, and may still have a consistent system to solve. */
static void grow_floating_piece(growth *grown, int32_t root)
{
    const int32_t first = grown->placed;
    place(grown, root, NOWHERE, 0);
    empty_queues(grown);
    double trace = 0;
    for (forest_node *node = grown->nodes + first; node < grown->nodes + grown->placed; node++) {
        const double diagonal = grown->net->diagonal[node->row];
        trace += diagonal;
        if (node->weight >= -assembly_noise * diagonal)
            node->weight = 0;
    }
    grown->nodes[first].weight += DBL_EPSILON * trace;
}

/* Returns whether every piece has a ground. */
static bool grow(growth *grown)
{
    const dominance *net = grown->net;
    for (int32_t head = grown->n; head < grown->n + CLASS_COUNT; head++)
        grown->candidates[head].next = grown->candidates[head].previous = head;
    for (int32_t i = 0; i < grown->n; i++)
        if (net->excess[i] > assembly_noise * fabs(net->diagonal[i]))
            offer_edge(grown, i, NOWHERE, net->excess[i]);
    empty_queues(grown);
    const bool is_grounded = grown->placed == grown->n;
    for (int32_t i = 0; grown->placed < grown->n; i++)
        if (!grown->candidates[i].is_placed)
            grow_floating_piece(grown, i);
    return is_grounded;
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
    TRY(ALLOCATE(grown->candidates, (int64_t)grown->n + CLASS_COUNT));
    TRY(ALLOCATE_ALIGNED(grown->nodes, grown->n));
    const bool is_grounded = grow(grown);
    if (factor(grown->nodes, grown->n)) {
        *made = (forest){grown->nodes, is_grounded};
        grown->nodes = NULL;
    }
    return STATUS_OK;
}

int forest_build(forest *made, const bicgqoi_matrix *matrix)
{
    *made = (forest){0};
    if (matrix->rows > INT32_MAX - CLASS_COUNT || !looks_dominant(matrix))
        return STATUS_OK;
    dominance net;
    growth grown = {0};
    int status = dominance_build(&net, matrix);
    if (status == STATUS_OK)
        status = build_from_network(made, &net, &grown);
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
