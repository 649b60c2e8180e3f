/*
 * The attraction of two block rows is  -sum over the candidates v of v_i' A_ij v_j,  in the symmetric part of
 * A and with the sign that makes the diagonal positive. Only attraction counts: the positive entries of
 * stretched cells point along the direction in which errors need not be smooth.
 */
#include "bicgqoi/multilevel/aggregate.h"

#include "common/memory.h"

#include <math.h>

/* A candidate's energy in A, over that in the diagonal blocks, is below this. */
static const double nearly_null = 0.2;

/* A strong attraction has this share of the row's largest. */
static const double strong_share = 0.25;

/* A row whose attractions sum to less than this share of its diagonal is left to the smoother. */
static const double dominated_share = 0.2;

typedef struct {
    const block_rows *matrix;
    aggregates *groups;
    double *attraction; /* For each block. */
    double *largest;    /* For each row; 0 if it is left to the smoother. */
} grouping;

typedef struct {
    double whole, diagonal;
} energy;

static bool is_nearly_null(energy of)
{
    return fabs(of.whole) < nearly_null * fabs(of.diagonal);
}

/* The energies of the first `shared` components, and after them that of the vector of ones. */
static void measure_candidates(const block_rows *matrix, int32_t shared, energy *energies)
{
    const double *block = matrix->values;
    for (int32_t i = 0; i < matrix->rows; i++) {
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
            const int64_t m = block_extent(matrix, i), size = m * block_extent(matrix, matrix->columns[k]);
            double total = 0;
            for (int64_t e = 0; e < size; e++)
                total += block[e];
            for (int32_t c = 0; c <= shared; c++) {
                const double term = c < shared ? block[c * (m + 1)] : total;
                energies[c].whole += term;
                energies[c].diagonal += matrix->columns[k] == i ? term : 0;
            }
            block += size;
        }
    }
}

/* Displacements give every component, a modal basis its first, and a nodal basis the ones. */
static int choose_candidates(candidates *modes, const block_rows *matrix)
{
    int32_t shared = INT32_MAX, longest = 0;
    for (int32_t i = 0; i < matrix->rows; i++) {
        const int32_t m = block_extent(matrix, i);
        shared = m < shared ? m : shared;
        longest = m > longest ? m : longest;
    }
    TRY(ALLOCATE(modes->of_component, longest));
    modes->count = 1;
    if (longest <= 1)
        return STATUS_OK;
    energy *energies = NULL;
    TRY(ALLOCATE(energies, shared + 1));
    measure_candidates(matrix, shared, energies);
    int32_t found = 0;
    for (int32_t c = 0; c < shared; c++)
        found += is_nearly_null(energies[c]);
    if (found == longest || (found > 0 && !is_nearly_null(energies[shared]))) {
        modes->count = 0;
        for (int32_t c = 0; c < longest; c++)
            modes->of_component[c] = c < shared && is_nearly_null(energies[c]) ? modes->count++ : LEFT_OUT;
    }
    free(energies);
    return STATUS_OK;
}

static double candidate_form(const candidates *modes, int64_t m, int64_t n, const double *block)
{
    if (m * n == 1)
        return modes->of_component[0] == LEFT_OUT ? 0 : *block;
    double sum = 0;
    for (int64_t c = 0; c < n; c++)
        for (int64_t r = 0; modes->of_component[c] != LEFT_OUT && r < m; r++)
            sum += modes->of_component[r] == modes->of_component[c] ? block[r + c * m] : 0;
    return sum;
}

static void measure_row(grouping *work, int32_t i, bool symmetric)
{
    const block_rows *matrix = work->matrix;
    const candidates *modes = &work->groups->modes;
    const int64_t begin = matrix->offsets[i], end = matrix->offsets[i + 1], m = block_extent(matrix, i);
    const double *block = matrix->values + block_value_offset(matrix, i);
    double *attraction = work->attraction, diagonal = 0, total = 0, largest = 0;
    for (int64_t k = begin; k < end; k++) {
        const int32_t j = matrix->columns[k], n = block_extent(matrix, j);
        const double form = candidate_form(modes, m, n, block),
                     *mirror = symmetric ? NULL : blocks_find(matrix, j, i);
        attraction[k] = j == i ? 0 : mirror ? -(form + candidate_form(modes, n, m, mirror)) / 2 : -form;
        diagonal += j == i ? form : 0;
        block += m * n;
    }
    for (int64_t k = begin; k < end; k++) {
        attraction[k] *= diagonal < 0 ? -1 : 1;
        total += attraction[k] > 0 ? attraction[k] : 0;
        largest = attraction[k] > largest ? attraction[k] : largest;
    }
    work->largest[i] = total > dominated_share * fabs(diagonal) ? largest : 0;
    for (int64_t k = begin; k < end; k++)
        work->groups->strong[k] = attraction[k] > strong_share * largest;
}

/* Both rows depend much on each other, which keeps an aggregate on one side of a jump in a coefficient. */
static bool is_mutual(const grouping *work, int64_t k)
{
    const double other = work->largest[work->matrix->columns[k]];
    return work->groups->strong[k] && other > 0 && work->attraction[k] > strong_share * other;
}

/* Make an aggregate of row i and its free mutual neighbours; if `whole`, only if all of them are free. */
static void gather_round(grouping *work, int32_t i, bool whole)
{
    const block_rows *matrix = work->matrix;
    int32_t *of_row = work->groups->of_row;
    if (of_row[i] != LEFT_OUT || work->largest[i] == 0)
        return;
    bool has_company = false;
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
        if (!is_mutual(work, k))
            continue;
        if (whole && of_row[matrix->columns[k]] != LEFT_OUT)
            return;
        has_company |= of_row[matrix->columns[k]] == LEFT_OUT;
    }
    if (!has_company)
        return;
    of_row[i] = work->groups->count++;
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++)
        if (is_mutual(work, k) && of_row[matrix->columns[k]] == LEFT_OUT)
            of_row[matrix->columns[k]] = of_row[i];
}

/* A row that has joined is marked by a number below LEFT_OUT until all have, so that no chains form. */
static void join_neighbours(grouping *work)
{
    const block_rows *matrix = work->matrix;
    int32_t *of_row = work->groups->of_row;
    for (int32_t i = 0; i < matrix->rows; i++) {
        if (of_row[i] != LEFT_OUT || work->largest[i] == 0)
            continue;
        double best = 0;
        for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
            if (work->groups->strong[k] && of_row[matrix->columns[k]] >= 0 && work->attraction[k] > best) {
                best = work->attraction[k];
                of_row[i] = -2 - of_row[matrix->columns[k]];
            }
        }
    }
    for (int32_t i = 0; i < matrix->rows; i++)
        of_row[i] = of_row[i] < LEFT_OUT ? -2 - of_row[i] : of_row[i];
}

static int group_rows(grouping *work, bool symmetric)
{
    const block_rows *matrix = work->matrix;
    aggregates *groups = work->groups;
    TRY(choose_candidates(&groups->modes, matrix));
    TRY(ALLOCATE_ALIGNED(groups->of_row, matrix->rows));
    TRY(ALLOCATE_ALIGNED(groups->strong, matrix->offsets[matrix->rows]));
    TRY(ALLOCATE_ALIGNED(work->attraction, matrix->offsets[matrix->rows]));
    TRY(ALLOCATE_ALIGNED(work->largest, matrix->rows));
    for (int32_t i = 0; i < matrix->rows; i++) {
        groups->of_row[i] = LEFT_OUT;
        measure_row(work, i, symmetric);
    }
    for (int32_t i = 0; i < matrix->rows; i++)
        gather_round(work, i, true);
    join_neighbours(work);
    join_neighbours(work);
    for (int32_t i = 0; i < matrix->rows; i++)
        gather_round(work, i, false);
    return STATUS_OK;
}

int aggregates_find(aggregates *groups, const block_rows *matrix, bool symmetric)
{
    grouping work = {.matrix = matrix, .groups = groups};
    const int status = group_rows(&work, symmetric);
    free(work.attraction);
    free(work.largest);
    return status;
}

void aggregates_release(aggregates *groups)
{
    free(groups->modes.of_component);
    free(groups->of_row);
    free(groups->strong);
    *groups = (aggregates){0};
}
