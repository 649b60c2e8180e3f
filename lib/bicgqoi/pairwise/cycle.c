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

#include <string.h>

/* The eigenvalues of inv(M) A come close to 2 on islands and trees, where a full step would do nothing. */
static const double damping = 0.9;

typedef struct {
    const pairwise *levels;
    const sweep_kernels *kernels;
    int threads;
    bool transposed[2]; /* Which of A and A' the even and the odd lanes are for. */
} cycle_plan;

typedef struct {
    const cycle_plan *plan;
    const stage *level, *next; /* The next may be NULL. */
    cycle_vectors vectors;
} visit;

static void descend_region(void *context, int k)
{
    const visit *job = context;
    job->plan->kernels->descend(&job->level->nodes.regions[k], &job->vectors,
                                job->next ? job->next->rhs : NULL);
}

static void ascend_region(void *context, int k)
{
    const visit *job = context;
    job->plan->kernels->ascend(&job->level->nodes.regions[k], &job->vectors,
                               job->next ? job->next->solution : NULL);
}

static void subtract_region(void *context, int k)
{
    const visit *job = context;
    job->plan->kernels->subtract_product(&job->level->nodes.regions[k], &job->vectors);
}

static void for_regions(visit *job, parallel_task task)
{
    /* A few tails take less time than it does to wake the threads. */
    const int count = job->level->nodes.count, most = job->vectors.parts == TAIL ? count / 4 : count;
    parallel_tasks(job->plan->threads < most ? job->plan->threads : most, count, task, job);
}

typedef enum {
    RESTRICT,
    SMOOTH,
    SUBTRACT
} crossing;

static inline bridge reversed(bridge edge)
{
    return (bridge){edge.to, edge.from, edge.backward, edge.forward};
}

static inline double weight_in_lane(const visit *job, bridge edge, int lane)
{
    return (double)(job->plan->transposed[lane % 2] ? edge.backward : edge.forward);
}

/* Add the term of a bridge to the residual at the node that it comes from. */
static inline void cross(const visit *job, crossing purpose, bridge edge)
{
    const int64_t width = job->plan->kernels->width;
    const int32_t coarse = job->next && purpose != SUBTRACT
                               ? coarse_node(&job->level->nodes, purpose == RESTRICT ? edge.from : edge.to)
                               : NO_NODE;
    if (purpose == RESTRICT && coarse == NO_NODE)
        return;
    double *sum =
        purpose == RESTRICT ? job->next->rhs + width * coarse : job->vectors.sum + width * edge.from;
    for (int lane = 0; lane < width; lane++) {
        double x = job->vectors.x[width * edge.to + lane];
        if (purpose == SMOOTH && coarse != NO_NODE)
            x += job->vectors.enlargement * job->next->solution[width * coarse + lane];
        sum[lane] += weight_in_lane(job, edge, lane) * x;
    }
}

static void cross_bridges(const visit *job, crossing purpose)
{
    const network_level *nodes = &job->level->nodes;
    for (const region *own = nodes->regions; own < nodes->regions + nodes->count; own++) {
        for (int64_t b = 0; b < own->bridge_count; b++) {
            const bridge edge = own->bridges[b];
            cross(job, purpose, edge);
            cross(job, purpose, reversed(edge));
        }
    }
}

/*
 * What the forward sweep of the bodies passes to the tails. The second smoothing solves for the new x and not
 * for its change, so the body's node also gives up the term of the tail's old x.
 */
static void sew_forward(const visit *job, bool is_first)
{
    const network_level *nodes = &job->level->nodes;
    const int64_t width = job->plan->kernels->width;
    double *x = job->vectors.x, *sums = is_first ? x : job->vectors.sum;
    for (const seam *joint = nodes->seams; joint < nodes->seams + nodes->seam_count; joint++) {
        for (int lane = 0; lane < width; lane++) {
            const int64_t late = width * joint->edge.from + lane, early = width * joint->edge.to + lane;
            sums[late] += weight_in_lane(job, joint->edge, lane) * joint->inverse_pivot * sums[early];
            if (!is_first)
                x[early] -= joint->inverse_pivot * weight_in_lane(job, reversed(joint->edge), lane) * x[late];
        }
    }
    for (const region *own = nodes->regions; !is_first && own < nodes->regions + nodes->count; own++)
        memset(sums + width * own->first, 0, sizeof *sums * width * own->head);
}

/* What the backward sweep of the tails passes to the bodies. */
static void sew_backward(const visit *job, bool is_first)
{
    const network_level *nodes = &job->level->nodes;
    const int64_t width = job->plan->kernels->width;
    double *x = job->vectors.x;
    for (const seam *joint = nodes->seams; joint < nodes->seams + nodes->seam_count; joint++)
        for (int lane = 0; lane < width; lane++)
            x[width * joint->edge.to + lane] += (is_first ? 1 : joint->inverse_pivot) *
                                                weight_in_lane(job, reversed(joint->edge), lane) *
                                                x[width * joint->edge.from + lane];
}

static void smooth(visit *job, bool is_first)
{
    const parallel_task task = is_first ? descend_region : ascend_region;
    const bool has_seams = job->level->nodes.seam_count > 0;
    job->vectors.parts = has_seams ? FORWARD_BODY : WHOLE;
    for_regions(job, task);
    if (!has_seams)
        return;
    sew_forward(job, is_first);
    job->vectors.parts = TAIL;
    for_regions(job, task);
    sew_backward(job, is_first);
    job->vectors.parts = BACKWARD_BODY;
    for_regions(job, task);
}

static visit visit_of(const cycle_plan *plan, int k)
{
    const stage *level = plan->levels->stages[k],
                *next = k + 1 < plan->levels->count ? plan->levels->stages[k + 1] : NULL;
    const cycle_vectors vectors = {.x = level->x,
                                   .sum = level->sum,
                                   .damping = damping,
                                   .enlargement = next && next->twice ? enlargement : 1,
                                   .factor = k == 0 ? plan->levels->form.scale : 1,
                                   .bridged = bridge_count(&level->nodes) > 0,
                                   .transposed = plan->transposed[0]};
    return (visit){plan, level, next, vectors};
}

static void solve_coarse(const cycle_plan *plan, int k);

static void cycle(visit *job, int k)
{
    smooth(job, true);
    if (job->next) {
        cross_bridges(job, RESTRICT);
        solve_coarse(job->plan, k + 1);
    }
    cross_bridges(job, SMOOTH);
    smooth(job, false);
}

static void solve_coarse(const cycle_plan *plan, int k)
{
    visit job = visit_of(plan, k);
    const stage *level = job.level;
    for (int lane = 0; lane < 2; lane++) {
        job.vectors.in[lane] = level->rhs + lane;
        job.vectors.out[lane] = level->solution + lane;
    }
    job.vectors.stride = plan->kernels->width;
    cycle(&job, k);
    if (!level->twice)
        return;
    visit defect = job;
    defect.vectors.x = level->solution;
    defect.vectors.sum = level->rhs;
    for_regions(&defect, subtract_region);
    cross_bridges(&defect, SUBTRACT);
    job.vectors.adds = true;
    cycle(&job, k);
}

static void cycle_on_twins(const pairwise *levels, int threads, const double *const in[2],
                           double *const out[2])
{
    const simd_level best = simd_best_level();
    const cycle_plan plan = {levels, SIMD_SELECT(twin_sweeps, best), threads, {false, true}};
    visit job = visit_of(&plan, 0);
    for (int side = 0; side < 2; side++) {
        const int lane = side ^ levels->form.transposed;
        job.vectors.in[lane] = in[side] ? in[side] : in[!side];
        job.vectors.out[lane] = in[side] ? out[side] : levels->spare;
    }
    job.vectors.stride = 1;
    if (in[PRIMAL] || in[DUAL])
        cycle(&job, 0);
}

static void cycle_on_bundles(const pairwise *levels, int threads, const double *const in[2],
                             double *const out[2])
{
    const simd_level best = simd_best_level();
    const sweep_kernels *kernels = SIMD_SELECT(bundle_sweeps, best);
    for (int side = 0; side < 2; side++) {
        const bool transposed = side ^ levels->form.transposed;
        const cycle_plan plan = {levels, kernels, threads, {transposed, transposed}};
        visit job = visit_of(&plan, 0);
        job.vectors.stride = LANES;
        for (int first = 0; in[side] && first < LANES; first += kernels->width) {
            job.vectors.in[0] = job.vectors.in[1] = in[side] + first;
            job.vectors.out[0] = job.vectors.out[1] = out[side] + first;
            cycle(&job, 0);
        }
    }
}

static void multiply_entries(int32_t n, int64_t width, const double *scales, const double *in, double *out)
{
    for (int64_t i = 0; i < n; i++)
        for (int64_t lane = 0; lane < width; lane++)
            out[width * i + lane] = scales[i] * in[width * i + lane];
}

/* The balance acts on the input of one side and on the result of the other. A cycle may work in place. */
static void apply(const pairwise *levels, int threads, int width, const double *const in[2],
                  double *const out[2])
{
    const double *balance = levels->form.balance, *inputs[2] = {in[PRIMAL], in[DUAL]};
    const int32_t n = levels->stages[0]->nodes.n;
    const int first = levels->form.by_columns ? DUAL : PRIMAL;
    if (balance && in[first]) {
        multiply_entries(n, width, balance, in[first], out[first]);
        inputs[first] = out[first];
    }
    (width == 1 ? cycle_on_twins : cycle_on_bundles)(levels, threads, inputs, out);
    if (balance && in[!first])
        multiply_entries(n, width, balance, out[!first], out[!first]);
}

void pairwise_apply(const pairwise *levels, int threads, const double *const in[2], double *const out[2])
{
    apply(levels, threads, 1, in, out);
}

int pairwise_apply_lanes(pairwise *levels, int threads, const double *const in[2], double *const out[2])
{
    const simd_level best = simd_best_level();
    TRY(pairwise_reserve(levels, SIMD_SELECT(bundle_sweeps, best)->width));
    apply(levels, threads, LANES, in, out);
    return STATUS_OK;
}
