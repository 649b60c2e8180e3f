/*
 * A symmetric network whose rows were scaled, as by cell volumes or by its diagonal, has lost what sums of
 * rows rely on. The scales show in each edge, l_i a_ij = l_j a_ji, and follow from a search along the edges.
 * If instead the columns were scaled, as in a reversible Markov chain, dividing them by the same l restores
 * the network.
 */
#include "bicgqoi/pairwise/network.h"

#include "common/memory.h"

#include <math.h>

/* Above the errors that entries of six digits gather along a path. Any positive scales give a valid cycle. */
static const double mismatch = 1e-3;

static const double widest_scale = 1e100;

/* False if the scales contradict each other. An entry without a mirror image says nothing of them. */
static bool spread_from(const block_rows *rows, int32_t root, double *scales, int32_t *queue)
{
    scales[queue[0] = root] = 1;
    for (int32_t head = 0, count = 1; head < count; head++) {
        const int32_t i = queue[head];
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            const int32_t j = rows->columns[k];
            const double *mirror = blocks_find(rows, j, i);
            if (!mirror || *mirror == 0 || rows->values[k] == 0)
                continue;
            if (abs(ilogb(*mirror) - ilogb(rows->values[k])) > ilogb(widest_scale))
                return false;
            const double scale = scales[i] * (rows->values[k] / *mirror);
            if (scale < 1 / widest_scale || scale > widest_scale)
                return false;
            if (scales[j] == 0)
                scales[queue[count++] = j] = scale;
            if (fabs(scales[j] - scale) > mismatch * scale)
                return false;
        }
    }
    return true;
}

static int find_scales(const block_rows *rows, double *scales, bool *found)
{
    int32_t *queue = NULL;
    TRY(ALLOCATE_ALIGNED(queue, rows->rows));
    *found = true;
    for (int32_t i = 0; i < rows->rows && *found; i++)
        *found = scales[i] > 0 || spread_from(rows, i, scales, queue);
    free(queue);
    return STATUS_OK;
}

static int convert_scaled(network_level *level, network_form *form, const bicgqoi_matrix *matrix, int threads)
{
    const block_rows *rows = &matrix->storage.view;
    bicgqoi_matrix scaled = {.rows = matrix->rows, .columns = matrix->rows, .storage.view = *rows};
    TRY(storage_allocate_values(&scaled.storage));
    for (int32_t i = 0; i < rows->rows; i++)
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            scaled.storage.values[k] =
                rows->values[k] * form->balance[form->by_columns ? rows->columns[k] : i];
    const int status = network_from_matrix(level, form, &scaled, threads);
    storage_release(&scaled.storage);
    return status;
}

int network_from_scaled_matrix(network_level *level, network_form *form, bicgqoi_matrix *matrix, int threads)
{
    bool found = false;
    TRY(ALLOCATE(form->balance, matrix->rows));
    TRY(find_scales(&matrix->storage.view, form->balance, &found));
    if (found)
        TRY(convert_scaled(level, form, matrix, threads));
    if (found && form->scale == 0) {
        form->by_columns = true;
        for (int32_t i = 0; i < matrix->rows; i++)
            form->balance[i] = 1 / form->balance[i];
        TRY(convert_scaled(level, form, matrix, threads));
    }
    if (form->scale != 0)
        return STATUS_OK;
    free(form->balance);
    form->balance = NULL;
    return network_from_matrix(level, form, matrix, threads);
}
