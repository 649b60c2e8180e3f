/* The finest network, from a scalar matrix that is an M-matrix with a dominant diagonal, or nearly one. */
#include "bicgqoi/pairwise/network.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <float.h>
#include <math.h>

/* Couplings of the wrong sign are moved onto the diagonal, if they sum to no more than this share of it. */
static const double harmless_coupling = 0.02;

/* A leak may be negative by this share of the diagonal, as in a file that was written with six digits. */
static const double harmless_gain = 1e-5;

/* Scaled diagonals lie within this factor of 1, which leaves a float room for sums and for weak edges. */
static const double single_range = 0x1p70;

typedef struct {
    double least, largest; /* Of the diagonal. */
    bool wrong_signs, gains;
    int64_t upper, lower, leaving, mirrored; /* Counts of entries. */
} findings;

typedef struct {
    const block_rows *rows;
    network_level *level;
    network_form form;
    int weight_count;
    double sign;
    findings found[MAX_REGIONS];
} conversion;

static int examine_region(void *context, int thread, int64_t index, int64_t end)
{
    (void)thread, (void)end;
    conversion *job = context;
    const block_rows *rows = job->rows;
    region *own = &job->level->regions[index];
    const int32_t last = own->first + own->net.n - 1;
    findings found = {.least = DBL_MAX};
    TRY(ALLOCATE_ALIGNED(own->net.leak, own->net.n));
    TRY(ALLOCATE_ALIGNED(own->noise, own->net.n));
    for (int32_t i = own->first; i <= last && !found.wrong_signs; i++) {
        double diagonal = 0, sum = 0, size = 0;
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            const int32_t j = rows->columns[k];
            if (j == i)
                diagonal = job->sign * rows->values[k];
            sum += rows->values[k];
            size += fabs(rows->values[k]);
            found.upper += j > i;
            found.leaving += j > last;
        }
        sum *= job->sign;
        found.wrong_signs =
            !isnormal(diagonal) || !isfinite(size) || sum / 2 + size / 2 > (1 + harmless_coupling) * diagonal;
        found.gains |= sum < -harmless_gain * diagonal;
        found.least = diagonal < found.least ? diagonal : found.least;
        found.largest = diagonal > found.largest ? diagonal : found.largest;
        own->net.leak[i - own->first] = sum;
        own->noise[i - own->first] = DBL_EPSILON * diagonal;
    }
    found.lower = rows->offsets[last + 1] - rows->offsets[own->first] - found.upper - own->net.n;
    job->found[index] = found;
    return STATUS_OK;
}

/* Within `leeway` after `target`: the most central place that the fewest edges cross. On a grid, it lies
 * between two lines or planes. */
static int32_t narrowest_cut(const block_rows *rows, int32_t target, int32_t leeway)
{
    int32_t best = target;
    int64_t change = 0, least = 0;
    for (int32_t i = target; i < target + leeway; i++) {
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            change += (rows->columns[k] > i) - (rows->columns[k] < i);
        if (change < least || (change == least && i < target + leeway / 2)) {
            best = i + 1;
            least = change;
        }
    }
    return best;
}

static int examine(conversion *job, int count, findings *total)
{
    network_level *level = job->level;
    network_level_release(level);
    level->n = job->rows->rows;
    level->count = count;
    const int32_t share = level->n / count, leeway = share / 16;
    for (int32_t k = count - 1, end = level->n; k >= 0; end = level->regions[k--].first) {
        level->regions[k].first = k == 0 ? 0 : narrowest_cut(job->rows, k * share - leeway / 2, leeway);
        level->regions[k].net.n = end - level->regions[k].first;
    }
    TRY(parallel_for(count, count, 1, examine_region, job));
    *total = (findings){.least = DBL_MAX};
    for (const findings *found = job->found; found < job->found + count; found++) {
        total->least = fmin(total->least, found->least);
        total->largest = fmax(total->largest, found->largest);
        total->wrong_signs |= found->wrong_signs;
        total->gains |= found->gains;
        total->upper += found->upper;
        total->leaving += found->leaving;
    }
    return STATUS_OK;
}

/* Make the column sums the leaks, and say whether they are as good as that. */
static int sum_columns(const conversion *job, bool *gains)
{
    const block_rows *rows = job->rows;
    double *sums = NULL;
    TRY(ALLOCATE(sums, rows->rows));
    for (int64_t k = 0; k < rows->offsets[rows->rows]; k++)
        sums[rows->columns[k]] += job->sign * rows->values[k];
    *gains = false;
    for (const region *own = job->level->regions; own < job->level->regions + job->level->count; own++) {
        for (int32_t i = 0; i < own->net.n; i++) {
            own->net.leak[i] = sums[own->first + i];
            *gains |= !isfinite(own->net.leak[i]) ||
                      own->net.leak[i] < -harmless_gain / DBL_EPSILON * own->noise[i];
        }
    }
    free(sums);
    return STATUS_OK;
}

static inline float weight_of(const conversion *job, double entry)
{
    const double weight = -job->form.scale * entry;
    return weight > (double)FLT_MIN ? (float)weight : 0;
}

static inline bridge edge_of(const conversion *job, int32_t i, int32_t j, double entry, double mirror)
{
    const float out = weight_of(job, entry), in = weight_of(job, mirror);
    return job->form.transposed ? (bridge){i, j, in, out} : (bridge){i, j, out, in};
}

static int copy_region(void *context, int thread, int64_t index, int64_t end)
{
    (void)thread, (void)end;
    conversion *job = context;
    const block_rows *rows = job->rows;
    region *own = &job->level->regions[index];
    network *net = &own->net;
    TRY(network_allocate_edges(net, job->weight_count, job->found[index].upper));
    int64_t count = 0, mirrored = 0;
    for (int32_t node = 0; node < net->n; net->offsets[++node] = (int32_t)count) {
        const int32_t i = own->first + node;
        net->leak[node] *= fabs(job->form.scale);
        own->noise[node] *= fabs(job->form.scale);
        int64_t k = rows->offsets[i];
        while (rows->columns[k] != i)
            k++;
        for (k++; k < rows->offsets[i + 1]; k++) {
            const int32_t j = rows->columns[k];
            const int64_t mirror = job->weight_count == 1 ? k : blocks_search(rows, j, i);
            const bridge edge = edge_of(job, i, j, rows->values[k], mirror < 0 ? 0 : rows->values[mirror]);
            mirrored += mirror >= 0;
            if (j - own->first >= net->n) {
                TRY(region_add_bridge(own, edge));
                continue;
            }
            net->ends[count] = j - own->first;
            net->weights[(count + 1) * job->weight_count - 1] = edge.backward;
            net->weights[count * job->weight_count] = edge.forward;
            count += edge.forward > 0 || edge.backward > 0;
        }
    }
    job->found[index].mirrored = mirrored;
    return STATUS_OK;
}

/* Entries below the diagonal that have no mirror image, as beside rows that only fix a boundary value. */
static int bridge_one_way_entries(conversion *job, int64_t edges)
{
    const block_rows *rows = job->rows;
    int64_t count = 0;
    for (int k = 0; k < job->level->count; k++)
        count += job->found[k].lower - job->found[k].mirrored;
    if ((double)count > most_bridges * (double)edges)
        job->form.scale = 0;
    for (int32_t i = 0; count > 0 && job->form.scale != 0 && i < rows->rows; i++)
        for (int64_t k = rows->offsets[i]; rows->columns[k] < i; k++)
            if (blocks_search(rows, rows->columns[k], i) < 0)
                TRY(region_add_bridge(job->level->regions,
                                      edge_of(job, rows->columns[k], i, 0, rows->values[k])));
    return STATUS_OK;
}

int network_from_matrix(network_level *level, network_form *form, bicgqoi_matrix *matrix, int threads)
{
    const block_rows *rows = &matrix->storage.view;
    const double *corner = blocks_find(rows, 0, 0);
    if (rows->size != 1 || !corner || rows->offsets[rows->rows] > INT32_MAX)
        return STATUS_OK;
    conversion job = {.rows = rows, .level = level, .sign = copysign(1, *corner)};
    findings total;
    TRY(examine(&job, threads < MAX_REGIONS ? threads : MAX_REGIONS, &total));
    while (!total.wrong_signs && (double)total.leaving > most_bridges * (double)total.upper)
        TRY(examine(&job, level->count / 2, &total));
    if (total.wrong_signs || total.largest / single_range / single_range > total.least)
        return STATUS_OK;
    job.weight_count = matrix_is_nearly_symmetric(matrix) ? 1 : 2;
    job.form = (network_form){.scale = ldexp(job.sign, -(ilogb(total.least) + ilogb(total.largest)) / 2),
                              .transposed = total.gains};
    if (total.gains && job.weight_count == 2)
        TRY(sum_columns(&job, &total.gains));
    if (total.gains)
        return STATUS_OK;
    TRY(parallel_for(level->count, level->count, 1, copy_region, &job));
    if (job.weight_count == 2)
        TRY(bridge_one_way_entries(&job, total.upper));
    form->scale = job.form.scale;
    form->transposed = job.form.transposed;
    return STATUS_OK;
}
