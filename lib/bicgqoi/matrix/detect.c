/* Dense blocks in scalar rows: finding them, and storing the rows as blocks. */
#include "bicgqoi/matrix/matrix.h"

#include "common/memory.h"

#include <string.h>

enum {
    MAX_DETECTED_SIZE = 128,
    SAMPLED_ROWS = 32
};

/* A candidate cut of the rows, with the workspace to judge it. */
typedef struct {
    const block_rows *scalars;
    int32_t rows;
    int32_t *starts;
    int32_t *block_of; /* The block of each scalar index. */
    int32_t *seen_in;  /* For each block column, the last block row that had it. */
} partition;

static int partition_allocate(partition *cut, const block_rows *scalars)
{
    cut->scalars = scalars;
    TRY(ALLOCATE(cut->starts, scalars->rows + INT64_C(1)));
    TRY(ALLOCATE(cut->block_of, scalars->rows));
    return ALLOCATE(cut->seen_in, scalars->rows);
}

static void partition_release(partition *cut)
{
    free(cut->starts);
    free(cut->block_of);
    free(cut->seen_in);
}

static void partition_index(partition *cut)
{
    for (int32_t i = 0; i < cut->rows; i++) {
        cut->seen_in[i] = -1;
        for (int32_t row = cut->starts[i]; row < cut->starts[i + 1]; row++)
            cut->block_of[row] = i;
    }
}

static void cut_evenly(partition *cut, int32_t size)
{
    const int32_t n = cut->scalars->rows;
    cut->rows = n / size + (n % size != 0);
    for (int32_t i = 0; i < cut->rows; i++)
        cut->starts[i] = i * size;
    cut->starts[cut->rows] = n;
}

static bool repeats_pattern(const block_rows *scalars, int32_t row)
{
    const int64_t *offsets = scalars->offsets, length = offsets[row + 1] - offsets[row];
    return length > 0 && length == offsets[row] - offsets[row - 1] &&
           memcmp(scalars->columns + offsets[row], scalars->columns + offsets[row - 1],
                  length * sizeof(int32_t)) == 0;
}

/* Neighbouring rows with the same columns form a block. */
static void cut_at_changes(partition *cut)
{
    cut->rows = 0;
    for (int32_t row = 0; row < cut->scalars->rows; row++)
        if (row == 0 || row - cut->starts[cut->rows - 1] == MAX_DETECTED_SIZE ||
            !repeats_pattern(cut->scalars, row))
            cut->starts[cut->rows++] = row;
    cut->starts[cut->rows] = cut->scalars->rows;
}

/* Counts the blocks of block row i, adds their columns to *width, and lists them unless `list` is NULL. */
static int32_t collect_row(partition *cut, int32_t i, int64_t *width, int32_t *list)
{
    const block_rows *scalars = cut->scalars;
    int32_t count = 0, end = cut->starts[i + 1];
    while (end - 1 > cut->starts[i] && repeats_pattern(scalars, end - 1))
        end--;
    for (int64_t k = scalars->offsets[cut->starts[i]]; k < scalars->offsets[end]; k++) {
        const int32_t j = cut->block_of[scalars->columns[k]];
        if (cut->seen_in[j] == i)
            continue;
        cut->seen_in[j] = i;
        *width += cut->starts[j + 1] - cut->starts[j];
        if (list)
            list[count] = j;
        count++;
    }
    return count;
}

/* The bytes of values and columns in this partition. */
static int64_t measure(partition *cut, int64_t *block_count)
{
    partition_index(cut);
    int64_t values = 0;
    *block_count = 0;
    for (int32_t i = 0; i < cut->rows; i++) {
        int64_t width = 0;
        *block_count += collect_row(cut, i, &width, NULL);
        values += width * (cut->starts[i + 1] - cut->starts[i]);
    }
    return 8 * values + 4 * *block_count;
}

/* Bytes for each entry in blocks of one size, from a sample of the block rows. */
static double sample_even_cut(partition *cut, int32_t size)
{
    const block_rows *scalars = cut->scalars;
    const int32_t rows = scalars->rows / size, stride = rows / SAMPLED_ROWS + 1;
    int64_t entries = 0, blocks = 0;
    for (int32_t i = stride / 2; i < rows; i += stride) {
        const int64_t begin = scalars->offsets[i * size], end = scalars->offsets[(i + 1) * size];
        for (int64_t k = begin; k < end; k++)
            cut->seen_in[scalars->columns[k] / size] = 0;
        for (int64_t k = begin; k < end; k++)
            blocks += cut->seen_in[scalars->columns[k] / size]++ == 0;
        entries += end - begin;
    }
    return entries ? (double)blocks * (8.0 * size * size + 4) / (double)entries : 12;
}

/* Blocks whose zeros were dropped have no equal rows. The best size that divides n, or 1. */
static int32_t best_even_size(partition *cut)
{
    int32_t best = 1;
    double least = 12;
    for (int32_t size = 2; size <= MAX_DETECTED_SIZE; size++) {
        const double bytes = cut->scalars->rows % size ? least : sample_even_cut(cut, size);
        if (bytes < least) {
            least = bytes;
            best = size;
        }
    }
    return best;
}

static void fill_row(block_storage *blocked, partition *cut, int32_t i)
{
    const block_rows *scalars = cut->scalars;
    const int64_t m = cut->starts[i + 1] - cut->starts[i];
    int32_t *shift = cut->seen_in, width = 0;
    for (int64_t k = blocked->offsets[i]; k < blocked->offsets[i + 1]; k++) {
        const int32_t j = blocked->columns[k];
        shift[j] = width - cut->starts[j];
        width += cut->starts[j + 1] - cut->starts[j];
    }
    double *panel = blocked->values + block_value_offset(&blocked->view, i);
    memset(panel, 0, m * width * sizeof *panel);
    for (int32_t r = 0; r < m; r++)
        for (int64_t k = scalars->offsets[cut->starts[i] + r]; k < scalars->offsets[cut->starts[i] + r + 1];
             k++)
            panel[r + m * (scalars->columns[k] + shift[cut->block_of[scalars->columns[k]]])] =
                scalars->values[k];
}

static int convert(block_storage *blocked, partition *cut, int64_t block_count)
{
    TRY(storage_set_partition(blocked, cut->rows, cut->starts));
    TRY(storage_allocate_pattern(blocked, block_count));
    partition_index(cut);
    for (int32_t i = 0; i < cut->rows; i++) {
        int32_t *list = blocked->columns + blocked->offsets[i];
        int64_t width = 0;
        const int32_t count = collect_row(cut, i, &width, list);
        qsort(list, count, sizeof *list, compare_indices);
        blocked->offsets[i + 1] = blocked->offsets[i] + count;
    }
    TRY(storage_allocate_values(blocked));
    for (int32_t i = 0; i < cut->rows; i++)
        fill_row(blocked, cut, i);
    return STATUS_OK;
}

static int detect(block_storage *blocked, partition *cut)
{
    const int64_t entries = block_value_count(cut->scalars);
    int64_t count = 0, even_count = 0;
    cut_at_changes(cut);
    const int64_t bytes = 2 * (int64_t)cut->rows <= cut->scalars->rows ? measure(cut, &count) : 12 * entries;
    const bool without_padding = bytes == 8 * entries + 4 * count;
    const int32_t size = without_padding ? 1 : best_even_size(cut);
    if (size > 1) {
        cut_evenly(cut, size);
        const int64_t even_bytes = measure(cut, &even_count);
        if (even_bytes <= bytes && even_bytes < 12 * entries)
            return convert(blocked, cut, even_count);
        cut_at_changes(cut);
    }
    return bytes < 12 * entries ? convert(blocked, cut, count) : STATUS_OK;
}

int blocks_detect(block_storage *blocked, const block_rows *scalars)
{
    partition cut = {0};
    int status = partition_allocate(&cut, scalars);
    if (status == STATUS_OK)
        status = detect(blocked, &cut);
    partition_release(&cut);
    return status;
}

static int blocks_of_size(block_storage *blocked, const block_rows *scalars, int32_t size)
{
    partition cut = {0};
    int status = partition_allocate(&cut, scalars);
    if (status == STATUS_OK) {
        int64_t count = 0;
        cut_evenly(&cut, size);
        measure(&cut, &count);
        status = convert(blocked, &cut, count);
    }
    partition_release(&cut);
    return status;
}

bicgqoi_status bicgqoi_matrix_with_block_size(bicgqoi_matrix **matrix, const bicgqoi_matrix *source,
                                              int32_t block_size)
{
    REQUIRE_POINTER(matrix);
    REQUIRE_POINTER(source);
    REQUIRE(source->rows == source->columns, "only a square matrix can have blocks, and this one is %d x %d",
            source->rows, source->columns);
    REQUIRE(block_size >= 0, "the block size is %d; it must not be negative", block_size);
    block_storage scalars = {0}, blocked = {0};
    const bool is_scalar = source->storage.view.size == 1;
    const block_rows *rows = is_scalar ? &source->storage.view : &scalars.view;
    int status = is_scalar ? STATUS_OK : matrix_to_scalars(source, &scalars);
    if (status == STATUS_OK && block_size != 1)
        status = block_size > 1 ? blocks_of_size(&blocked, rows, block_size) : blocks_detect(&blocked, rows);
    if (status == STATUS_OK && is_scalar && !blocked.values)
        status = matrix_to_scalars(source, &scalars);
    if (status == STATUS_OK)
        status =
            matrix_adopt(matrix, source->rows, source->rows, blocked.values ? &blocked : &scalars, false);
    storage_release(&scalars);
    storage_release(&blocked);
    return status;
}
