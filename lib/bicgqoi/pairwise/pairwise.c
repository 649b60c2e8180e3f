/* The set-up: give a level its pivots and contract it, until no node is left. */
#include "bicgqoi/pairwise/pairwise.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <math.h>

enum {
    LEAST_REGION = 20000 /* Nodes and edges. A sweep over fewer takes no longer than waking a thread. */
};

/* Aggregation that leaves more than this share of the nodes has stalled. */
static const double stalled = 0.9;

/* A level of at most this share of the size of the one above is cheap enough to visit twice. */
static const double cheap = 0.4;

static int64_t level_size(const network_level *level)
{
    int64_t size = level->n;
    for (const region *own = level->regions; own < level->regions + level->count; own++)
        size += own->net.offsets[own->net.n];
    return size;
}

typedef struct {
    network_level *fine, *coarse;
    const network_level *previous; /* The same level of the last set-up, or NULL. */
    int rounds;
} coarsening_step;

static int coarsen_region(void *context, int thread, int64_t k, int64_t end)
{
    (void)thread, (void)end;
    const coarsening_step *step = context;
    region *fine = &step->fine->regions[k], *coarse = &step->coarse->regions[k];
    if (step->previous) {
        fine->coarse_count = step->previous->regions[k].coarse_count;
        TRY(DUPLICATE(fine->coarse, step->previous->regions[k].coarse, fine->net.n));
        TRY(network_contract(&coarse->net, &fine->net, fine->coarse, fine->coarse_count));
    } else {
        TRY(region_coarsen(&coarse->net, fine, step->rounds));
    }
    TRY(ALLOCATE(coarse->noise, fine->coarse_count));
    for (int32_t i = 0; i < fine->net.n; i++)
        if (fine->coarse[i] != NO_NODE)
            coarse->noise[fine->coarse[i]] += fine->noise[i];
    free(fine->noise);
    free(fine->net.leak);
    fine->noise = fine->net.leak = NULL;
    return STATUS_OK;
}

static bool has_stalled(const network_level *coarse, const network_level *fine)
{
    return coarse->n > stalled * fine->n;
}

/* Aggregates cannot cross bridges, so a stall may end with the regions. */
static bool wants_merging(const network_level *coarse, const network_level *fine)
{
    return level_size(coarse) < (int64_t)LEAST_REGION * coarse->count || has_stalled(coarse, fine) ||
           (double)bridge_count(coarse) > most_bridges * (double)level_size(coarse);
}

/*
 * Two rounds make squares and three make cubes; a grid has as many edges a node as it has dimensions. Below
 * the first level of a flow there are two, since each contraction adds numerical diffusion that small steps
 * mend best.
 */
static int pairing_rounds(const network_level *level, bool is_first)
{
    const double edges_per_node = (double)level_size(level) / level->n - 1;
    return edges_per_node > 2.5 && (is_first || level->regions->net.weight_count == 1) ? 3 : 2;
}

/* The symmetric part grows only as far as it must to keep both weights positive. */
static void steepen_edge(float *forward, float *backward)
{
    const float mean = (*forward + *backward) / 2, skew = (float)enlargement * (*forward - *backward) / 2,
                diffusion = mean > fabsf(skew) ? mean : fabsf(skew);
    *forward = diffusion + skew;
    *backward = diffusion - skew;
}

/* Contraction exaggerates diffusion but not advection, which is therefore enlarged along with the correction.
 */
static void steepen_flow(network_level *level)
{
    for (region *own = level->regions; own < level->regions + level->count; own++) {
        for (int64_t e = 0; e < own->net.offsets[own->net.n]; e++)
            steepen_edge(own->net.weights + 2 * e, own->net.weights + 2 * e + 1);
        for (int64_t b = 0; b < own->bridge_count; b++)
            steepen_edge(&own->bridges[b].forward, &own->bridges[b].backward);
    }
}

/* Make stage k from the one above, and count it if it is of use. */
static int add_stage(pairwise *levels, int k, const pairwise *previous)
{
    network_level *fine = &levels->stages[k - 1]->nodes;
    TRY(network_factor(fine));
    TRY(ALLOCATE(levels->stages[k], 1));
    network_level *coarse = &levels->stages[k]->nodes;
    coarse->count = fine->count;
    coarsening_step step = {fine, coarse, previous ? &previous->stages[k - 1]->nodes : NULL,
                            pairing_rounds(fine, k == 1)};
    TRY(parallel_for(fine->count, fine->count, 1, coarsen_region, &step));
    TRY(network_link_regions(coarse, fine));
    const bool is_useless =
        k + 1 == MAX_STAGES || coarse->n == 0 || (fine->count == 1 && has_stalled(coarse, fine));
    if (previous ? k == previous->count : is_useless)
        return STATUS_OK;
    levels->count++;
    const bool merge =
        previous ? previous->stages[k]->nodes.count == 1 : coarse->count == 1 || wants_merging(coarse, fine);
    if (merge && (coarse->count > 1 || bridge_count(coarse) > 0))
        TRY(network_merge_regions(coarse));
    levels->stages[k]->twice = (double)level_size(coarse) <= cheap * (double)level_size(fine);
    if (levels->stages[k]->twice && levels->has_flow && coarse->regions->net.weight_count == 2)
        steepen_flow(coarse);
    return STATUS_OK;
}

/* `sum` is allocated apart, as only the part that its ring covers is ever touched. */
static int reserve_vectors(stage *level, bool is_first, int width)
{
    const int64_t length = (int64_t)width * level->nodes.n;
    double *vectors = NULL, *zeros = NULL;
    TRY(ALLOCATE(zeros, length + LANES));
    if (ALLOCATE_ALIGNED(vectors, (is_first ? 1 : 3) * length) != STATUS_OK) {
        free(zeros);
        return STATUS_MEMORY;
    }
    free(level->x);
    free(level->zeros);
    level->width = width;
    level->x = vectors;
    level->zeros = zeros;
    level->sum = zeros + (LANES - (uintptr_t)zeros / sizeof *zeros % LANES) % LANES;
    level->rhs = is_first ? NULL : vectors + length;
    level->solution = is_first ? NULL : vectors + 2 * length;
    return STATUS_OK;
}

int pairwise_reserve(pairwise *levels, int width)
{
    for (int k = 0; k < levels->count; k++)
        if (levels->stages[k]->width < width)
            TRY(reserve_vectors(levels->stages[k], k == 0, width));
    return STATUS_OK;
}

static void release_stage(stage **level)
{
    if (!*level)
        return;
    network_level_release(&(*level)->nodes);
    free((*level)->x);
    free((*level)->zeros);
    free(*level);
    *level = NULL;
}

int pairwise_build(pairwise *levels, bicgqoi_matrix *matrix, const pairwise *previous, skew_kind skew,
                   int threads)
{
    previous = previous && previous->count > 0 ? previous : NULL;
    TRY(ALLOCATE(levels->stages[0], 1));
    const int regions = previous ? previous->stages[0]->nodes.count : matrix_thread_count(matrix, threads);
    const bool may_be_scaled = skew != SKEW_CONSERVING && !matrix_is_nearly_symmetric(matrix);
    TRY((may_be_scaled ? network_from_scaled_matrix : network_from_matrix)(&levels->stages[0]->nodes,
                                                                           &levels->form, matrix, regions));
    levels->has_flow = skew <= SKEW_SMOOTH && !levels->form.balance;
    levels->count = levels->form.scale != 0 && (skew != SKEW_WILD || levels->form.balance);
    for (int k = 1; k == levels->count; k++)
        TRY(add_stage(levels, k, previous));
    release_stage(&levels->stages[levels->count]);
    TRY(pairwise_reserve(levels, 2));
    return levels->count > 0 ? ALLOCATE_ALIGNED(levels->spare, matrix->rows) : STATUS_OK;
}

void pairwise_release(pairwise *levels)
{
    for (int k = 0; k < MAX_STAGES; k++)
        release_stage(&levels->stages[k]);
    free(levels->spare);
    free(levels->form.balance);
    *levels = (pairwise){0};
}

int64_t pairwise_bytes(const pairwise *levels)
{
    int64_t bytes = levels->form.balance ? 8 * (int64_t)levels->stages[0]->nodes.n : 0;
    for (int k = 0; k < levels->count; k++) {
        const network_level *level = &levels->stages[k]->nodes;
        const int64_t per_node = 24 + (k == 0 ? 16 : 32) * levels->stages[k]->width,
                      per_edge = 4 + 4 * level->regions->net.weight_count;
        bytes += per_node * level->n + per_edge * (level_size(level) - level->n) +
                 (int64_t)sizeof(bridge) * bridge_count(level);
    }
    return bytes;
}
