/*
 * A W-cycle: smooth, correct from two cycles on the next level, and smooth again. The dual side is the same
 * cycle on A', which is the exact transpose.
 *
 * The steps of a piecewise constant function give it about twice the energy of the smooth one that it stands
 * for, so the correction is enlarged (Braess). For a symmetric matrix the eigenvalues of a cycle times A then
 * lie between 0 and that factor. Below 2, a second cycle maps them into (0, 1] again, so the preconditioner
 * is positive definite on any number of levels.
 */
#include "bicgqoi/pairwise/pairwise.h"

#include "bicgqoi/core/sides.h"

static const double enlargement = 1.8;

/* The eigenvalues of inv(M) A come close to 2 on islands and trees, where a full step would do nothing. */
static const double damping = 0.9;

typedef struct {
    const stage *level, *next; /* The next may be NULL. */
    const sweep_kernels *kernels;
    cycle_vectors vectors;
} visit;

static void descend_region(void *context, int k)
{
    const visit *job = context;
    job->kernels->descend(&job->level->nodes.regions[k], &job->vectors, job->next ? job->next->rhs : NULL);
}

static void ascend_region(void *context, int k)
{
    const visit *job = context;
    job->kernels->ascend(&job->level->nodes.regions[k], &job->vectors,
                         job->next ? job->next->solution : NULL);
}

static void subtract_region(void *context, int k)
{
    const visit *job = context;
    job->kernels->subtract_product(&job->level->nodes.regions[k], job->level->solution, job->level->rhs);
}

typedef enum {
    RESTRICT,
    SMOOTH,
    SUBTRACT
} crossing;

/* The term that a bridge adds to the residual at node i, from node j. */
static inline void cross(const visit *job, crossing purpose, int32_t i, int32_t j, twin weights)
{
    const stage *level = job->level;
    if (purpose == SUBTRACT) {
        level->rhs[i] += weights * level->solution[j];
        return;
    }
    const int32_t coarse = job->next ? coarse_node(&level->nodes, purpose == RESTRICT ? i : j) : NO_NODE;
    if (purpose == SMOOTH)
        level->sum[i] += weights * (coarse == NO_NODE ? level->x[j]
                                                      : level->x[j] + job->vectors.enlargement *
                                                                          job->next->solution[coarse]);
    else if (coarse != NO_NODE)
        job->next->rhs[coarse] += weights * level->x[j];
}

static void cross_bridges(const visit *job, crossing purpose)
{
    const network_level *nodes = &job->level->nodes;
    for (const region *own = nodes->regions; own < nodes->regions + nodes->count; own++) {
        for (int64_t b = 0; b < own->bridge_count; b++) {
            const bridge edge = own->bridges[b];
            cross(job, purpose, edge.from, edge.to, (twin){(double)edge.forward, (double)edge.backward});
            cross(job, purpose, edge.to, edge.from, (twin){(double)edge.backward, (double)edge.forward});
        }
    }
}

static void solve_coarse(const pairwise *levels, int k, int threads);

static visit visit_of(const pairwise *levels, int k)
{
    const simd_level best = simd_best_level();
    const stage *level = levels->stages[k], *next = k + 1 < levels->count ? levels->stages[k + 1] : NULL;
    const cycle_vectors vectors = {.x = level->x,
                                   .sum = level->sum,
                                   .bridged = bridge_count(&level->nodes) > 0,
                                   .damping = damping,
                                   .enlargement = next && next->twice ? enlargement : 1};
    return (visit){level, next, SIMD_SELECT(sweep_kernels, best), vectors};
}

static void for_regions(visit *job, int threads, parallel_task task)
{
    const int count = job->level->nodes.count;
    parallel_tasks(threads < count ? threads : count, count, task, job);
}

static void cycle(const pairwise *levels, int k, int threads, visit *job)
{
    for_regions(job, threads, descend_region);
    if (job->next) {
        cross_bridges(job, RESTRICT);
        solve_coarse(levels, k + 1, threads);
    }
    cross_bridges(job, SMOOTH);
    for_regions(job, threads, ascend_region);
}

static void solve_coarse(const pairwise *levels, int k, int threads)
{
    visit job = visit_of(levels, k);
    const stage *level = job.level;
    for (int side = 0; side < 2; side++) {
        job.vectors.in[side] = (const double *)level->rhs + side;
        job.vectors.out[side] = (double *)level->solution + side;
    }
    job.vectors.stride = 2;
    job.vectors.factor = 1;
    cycle(levels, k, threads, &job);
    if (!level->twice)
        return;
    for_regions(&job, threads, subtract_region);
    cross_bridges(&job, SUBTRACT);
    job.vectors.adds = true;
    cycle(levels, k, threads, &job);
}

void pairwise_apply(const pairwise *levels, int threads, const double *const in[2], double *const out[2])
{
    visit job = visit_of(levels, 0);
    for (int side = 0; side < 2; side++) {
        const int lane = side ^ levels->form.transposed;
        job.vectors.in[lane] = in[side] ? in[side] : in[!side];
        job.vectors.out[lane] = in[side] ? out[side] : levels->spare;
    }
    job.vectors.stride = 1;
    job.vectors.factor = levels->form.scale;
    if (in[PRIMAL] || in[DUAL])
        cycle(levels, 0, threads, &job);
}
