#include "bicgqoi/evidence/dominance.h"

#include "bicgqoi/system/twofold.h"
#include "common/memory.h"

#include <float.h>

enum {
    SAMPLED_ROWS = 64
};

/* Whether the first row of block row i has, in H, more off the diagonal than on it, by over a hundredth. */
static bool lacks_dominance(const block_rows *blocks, int32_t i)
{
    const int64_t height = block_extent(blocks, i);
    const double *block = blocks->values + block_value_offset(blocks, i);
    double on = 0, off = 0;
    for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
        const int32_t j = blocks->columns[k];
        const double *mirror = blocks_find(blocks, j, i);
        for (int32_t c = 0; c < block_extent(blocks, j); c++, block += height)
            *(i == j && c == 0 ? &on : &off) += fabs(*block / 2 + (mirror ? mirror[c] / 2 : 0));
    }
    return off > 1.01 * on;
}

bool looks_dominant(const bicgqoi_matrix *matrix)
{
    const block_rows *blocks = &matrix->storage.view;
    int lacking = 0;
    /* Steps of the golden ratio fall in with no grid. */
    for (int k = 0; k < SAMPLED_ROWS; k++)
        lacking += lacks_dominance(blocks, (int32_t)(fmod(k * 0.6180339887498949, 1) * blocks->rows));
    return lacking <= SAMPLED_ROWS / 4;
}

static int transpose(block_storage *mirror, const block_rows *a)
{
    TRY(storage_allocate_scalars(mirror, a->rows, a->offsets[a->rows]));
    /* offsets[j] first ends row j, and is then moved to its start as the row is filled backwards. */
    for (int64_t k = 0; k < a->offsets[a->rows]; k++)
        mirror->offsets[a->columns[k]]++;
    for (int32_t j = 0; j < a->rows; j++)
        mirror->offsets[j + 1] += mirror->offsets[j];
    for (int32_t i = a->rows - 1; i >= 0; i--) {
        for (int64_t k = a->offsets[i]; k < a->offsets[i + 1]; k++) {
            const int64_t at = --mirror->offsets[a->columns[k]];
            mirror->columns[at] = i;
            mirror->values[at] = a->values[k];
        }
    }
    return STATUS_OK;
}

/* Row i of (a + mirror) / 2. Returns what rounding has taken from the sum of its entries' sizes. */
static double merge_row(block_storage *sum, const block_rows *a, const block_rows *mirror, int32_t i)
{
    int64_t k = a->offsets[i], l = mirror->offsets[i], at = sum->offsets[i];
    double lost = 0;
    while (k < a->offsets[i + 1] || l < mirror->offsets[i + 1]) {
        const int32_t own = k < a->offsets[i + 1] ? a->columns[k] : INT32_MAX,
                      other = l < mirror->offsets[i + 1] ? mirror->columns[l] : INT32_MAX;
        double high = own <= other ? a->values[k++] / 2 : 0, low = 0;
        twofold_add(&high, &low, other <= own ? mirror->values[l++] / 2 : 0);
        lost += high < 0 ? -low : low;
        sum->columns[at] = own < other ? own : other;
        sum->values[at++] = high;
    }
    sum->offsets[i + 1] = at;
    return lost;
}

/* As merge_row() for every row, on the pattern of `a`. False, and unfinished, if that is not symmetric. */
static bool average_with_mirrors(double *values, double *excess, const block_rows *a)
{
    for (int32_t i = 0; i < a->rows; i++) {
        double lost = 0;
        for (int64_t k = a->offsets[i]; k < a->offsets[i + 1]; k++) {
            const int64_t mirror = a->columns[k] == i ? k : blocks_search(a, a->columns[k], i);
            if (mirror < 0)
                return false;
            double high = a->values[k] / 2, low = 0;
            twofold_add(&high, &low, a->values[mirror] / 2);
            lost += high < 0 ? -low : low;
            values[k] = high;
        }
        excess[i] = -lost;
    }
    return true;
}

/* Leaves in the excess what the rounding of the entries would wrongly add to it, negated. */
static int symmetrise(dominance *made, const block_rows *a, bool may_borrow, block_storage *mirror)
{
    if (may_borrow) {
        made->entries.view = *a;
        TRY(storage_allocate_values(&made->entries));
        if (average_with_mirrors(made->entries.values, made->excess, a))
            return STATUS_OK;
        storage_release(&made->entries);
    }
    TRY(transpose(mirror, a));
    TRY(storage_allocate_scalars(&made->entries, a->rows, 2 * a->offsets[a->rows]));
    for (int32_t i = 0; i < a->rows; i++)
        made->excess[i] = -merge_row(&made->entries, a, &mirror->view, i);
    return STATUS_OK;
}

static bool is_symmetric(const bicgqoi_matrix *matrix)
{
    return matrix->symmetry == SYMMETRIC_SCALARS ||
           (matrix->symmetry != NOT_SYMMETRIC && bicgqoi_matrix_is_symmetric(matrix, 0));
}

static int find_entries(dominance *made, const bicgqoi_matrix *matrix)
{
    block_storage scalars = {.view = matrix->storage.view}, mirror = {0};
    int status = STATUS_OK;
    if (scalars.view.size != 1) {
        scalars = (block_storage){0};
        status = matrix_to_scalars(matrix, &scalars);
    }
    if (status == STATUS_OK && is_symmetric(matrix)) {
        made->entries = scalars;
        return STATUS_OK;
    }
    if (status == STATUS_OK)
        status = symmetrise(made, &scalars.view, !scalars.offsets, &mirror);
    storage_release(&scalars);
    storage_release(&mirror);
    return status;
}

/* Where strong edges meet a weak ground, the excess is in the digits that a plain sum would lose. */
static void find_excess(dominance *made)
{
    const block_rows *h = &made->entries.view;
    made->sign = made->diagonal[0] < 0 ? -1 : 1;
    for (int32_t i = 0; i < h->rows; i++) {
        made->diagonal[i] *= made->sign;
        double high = made->diagonal[i], low = made->excess[i];
        for (int64_t k = h->offsets[i]; k < h->offsets[i + 1]; k++)
            twofold_add(&high, &low, h->columns[k] == i ? 0 : -fabs(h->values[k]));
        const double share = (double)(h->offsets[i + 1] - h->offsets[i] + 2) * DBL_EPSILON,
                     excess = high + low;
        made->excess[i] = excess - 2 * DBL_EPSILON * fabs(excess) - share * share * fabs(made->diagonal[i]);
    }
}

int dominance_build(dominance *made, const bicgqoi_matrix *matrix)
{
    *made = (dominance){0};
    TRY(ALLOCATE(made->excess, matrix->rows));
    TRY(ALLOCATE_ALIGNED(made->diagonal, matrix->rows));
    matrix_diagonal(matrix, made->diagonal);
    TRY(find_entries(made, matrix));
    find_excess(made);
    return STATUS_OK;
}

void dominance_release(dominance *net)
{
    storage_release(&net->entries);
    free(net->diagonal);
    free(net->excess);
}
