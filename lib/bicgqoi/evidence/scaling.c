/*
 * Ruiz's iteration: divide each row and each column by the square root of its size. The sizes of an
 * operator's are sampled by products with random vectors.
 */
#include "bicgqoi/evidence/scaling.h"

#include "bicgqoi/system/entries.h"
#include "bicgqoi/system/random.h"

#include <stdlib.h>

enum {
    MAX_SWEEPS = 8,
    SAMPLES = 3,
    /*
     * In binary orders from the typical size. Lines within the first are left alone, since a sample varies as
     * much. One sweep takes lines within the second to within the first.
     */
    TOLERATED = 5,
    NEARLY_TOLERATED = 2 * TOLERATED
};

typedef struct {
    double *const *scale, *const *size;
} line_sizes;

static inline void enlarge_lines(void *context, int32_t row, int32_t column, double value)
{
    const line_sizes *lines = context;
    const double size = fabs(lines->scale[PRIMAL][row] * value * lines->scale[DUAL][column]);
    if (size > lines->size[PRIMAL][row])
        lines->size[PRIMAL][row] = size;
    if (size > lines->size[DUAL][column])
        lines->size[DUAL][column] = size;
}

static void sample_lines(working_system *system, uint64_t key, line_sizes lines, double *const product[2])
{
    double *const *in = system->scratch;
    for (int side = 0; side < 2; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            in[side][i] = lines.scale[!side][i] * random_uniform(key, i);
    system_multiply_original(system, (const double *const[2]){in[PRIMAL], in[DUAL]}, product);
    for (int side = 0; side < 2; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            lines.size[side][i] = fmax(lines.size[side][i], fabs(lines.scale[side][i] * product[side][i]));
}

static int rescale(working_system *system, line_sizes lines, bool *is_balanced)
{
    double sums[2 + RANK_SLOTS] = {0};
    for (int side = 0; side < 2; side++) {
        for (int32_t i = 0; i < system->space.n; i++) {
            sums[0] += isnormal(lines.size[side][i]) ? ilogb(lines.size[side][i]) : 0;
            sums[1] += isnormal(lines.size[side][i]) != 0;
        }
    }
    TRY(ranks_sum(&system->ranks, 2, sums));
    const int typical = (int)lround(sums[0] / fmax(sums[1], 1));
    sums[0] = 0;
    for (int side = 0; side < 2; side++) {
        for (int32_t i = 0; i < system->space.n; i++) {
            const int distance = isnormal(lines.size[side][i]) ? ilogb(lines.size[side][i]) - typical : 0;
            if (abs(distance) > TOLERATED)
                lines.scale[side][i] = ldexp(lines.scale[side][i], -distance / 2);
            sums[0] += abs(distance) > NEARLY_TOLERATED;
        }
    }
    TRY(ranks_sum(&system->ranks, 1, sums));
    *is_balanced = sums[0] == 0;
    return STATUS_OK;
}

/* For a unit diagonal, if the matrix has one without zeros. */
static void start_scaling(const working_system *system, double *const scale[2])
{
    const double *diagonal = system->scratch[PRIMAL];
    bool is_usable = system->matrix != NULL;
    if (is_usable)
        matrix_diagonal(system->matrix, system->scratch[PRIMAL]);
    for (int32_t i = 0; i < system->space.n && is_usable; i++)
        is_usable = isnormal(diagonal[i]);
    for (int32_t i = 0; i < system->space.n; i++)
        scale[PRIMAL][i] = scale[DUAL][i] = is_usable ? ldexp(1, -ilogb(diagonal[i]) / 2) : 1;
}

int scaling_find(working_system *system, uint64_t key, double *const scale[2], double *const work[4])
{
    line_sizes lines = {scale, work};
    bool is_balanced = false;
    start_scaling(system, scale);
    for (int sweep = 0; sweep < MAX_SWEEPS && !is_balanced; sweep++) {
        for (int side = 0; side < 2; side++)
            vector_clear(system->space, lines.size[side]);
        if (system->matrix)
            visit_entries(system->matrix, enlarge_lines, &lines);
        for (int k = 0; k < SAMPLES && !system->matrix; k++)
            sample_lines(system, random_mix(key, (uint64_t)sweep * SAMPLES + k), lines, work + 2);
        TRY(rescale(system, lines, &is_balanced));
    }
    return STATUS_OK;
}

int scaled_norms(working_system *system, double *const scale[2], double *const v[2], double norms[2])
{
    double parts[2 * NORM_PARTS + RANK_SLOTS];
    for (int side = 0; side < 2; side++)
        vector_norm_parts(system->space, scale[side], v[side], parts + side * NORM_PARTS);
    TRY(ranks_sum(&system->ranks, 2 * NORM_PARTS, parts));
    for (int side = 0; side < 2; side++)
        norms[side] = norm_from_parts(parts + side * NORM_PARTS);
    return STATUS_OK;
}
