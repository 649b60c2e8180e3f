/*
 * In a nodal dG matrix, the penalty on a face attracts each unknown most to its copy across that face.
 * Merging the copies gives the continuous functions, whose face terms cancel and leave only couplings within
 * a cell.
 */
#include "bicgqoi/multilevel/linear.h"

#include "bicgqoi/multilevel/sparse.h"

#include <math.h>

enum {
    MAX_COPIES = 128 /* No vertex has more cells. Other kinds of matrix merge along the whole mesh. */
};

/* The copies of a vertex in 3D share its penalties among three faces, which leaves each about a third. */
static const double least_attraction = 0.1;

/* In 3D, at degree 8, three quarters of the unknowns remain. */
static const double most_nodes = 0.8;

typedef struct {
    double attraction;
    int32_t index;
} favourite;

typedef struct {
    const block_rows *blocks;
    int32_t n, count;
    int32_t *parent;   /* A forest of the copies. A root has minus their number. */
    int32_t *next;     /* The next copy of the same node, or -1. */
    double *weight;    /* 1 / sqrt(a_ii) */
    favourite *of_row; /* Within one block. */
    bool is_implausible;
} merging;

static int32_t root_of(const merging *work, int32_t i)
{
    while (work->parent[i] >= 0)
        i = work->parent[i];
    return i;
}

static void unite(merging *work, int32_t first, int32_t second)
{
    const int32_t a = root_of(work, first), b = root_of(work, second), low = a < b ? a : b,
                  high = a + (b - low);
    if (a == b)
        return;
    work->parent[low] += work->parent[high];
    work->parent[high] = low;
    work->is_implausible |= work->parent[low] < -MAX_COPIES;
}

/* Unite each row and column of block (i, j) that attract each other most. */
static void match_across_face(merging *work, int32_t i, int32_t j, const double *block)
{
    const block_rows *blocks = work->blocks;
    const int32_t m = block_extent(blocks, i), n = block_extent(blocks, j), top = block_start(blocks, i),
                  left = block_start(blocks, j);
    const double *mirror = blocks_find(blocks, j, i);
    favourite *of_row = work->of_row, *of_column = of_row + m;
    for (int32_t k = 0; k < m + n; k++)
        of_row[k] = (favourite){2 * least_attraction, -1};
    for (int64_t c = 0; mirror && c < n; c++) {
        for (int64_t r = 0; r < m; r++) {
            const double attraction =
                -(block[r + c * m] + mirror[c + r * n]) * work->weight[top + r] * work->weight[left + c];
            if (attraction > of_row[r].attraction)
                of_row[r] = (favourite){attraction, (int32_t)c};
            if (attraction > of_column[c].attraction)
                of_column[c] = (favourite){attraction, (int32_t)r};
        }
    }
    for (int32_t r = 0; r < m; r++)
        if (of_row[r].index >= 0 && of_column[of_row[r].index].index == r)
            unite(work, top + r, left + of_row[r].index);
}

static int find_copies(merging *work)
{
    const block_rows *blocks = work->blocks;
    TRY(ALLOCATE_ALIGNED(work->parent, work->n));
    TRY(ALLOCATE_ALIGNED(work->weight, work->n));
    int64_t longest = 0;
    for (int32_t i = 0; i < blocks->rows && !work->is_implausible; i++) {
        const double *diagonal = blocks_find(blocks, i, i);
        const int64_t m = block_extent(blocks, i), first = block_start(blocks, i);
        for (int64_t r = 0; r < m; r++) {
            work->is_implausible |= !diagonal || diagonal[r * (m + 1)] <= 0;
            work->weight[first + r] = work->is_implausible ? 0 : 1 / sqrt(diagonal[r * (m + 1)]);
            work->parent[first + r] = -1;
        }
        longest = m > longest ? m : longest;
    }
    TRY(ALLOCATE_ALIGNED(work->of_row, 2 * longest));
    for (int32_t i = 0; i < blocks->rows && !work->is_implausible; i++)
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1] && blocks->columns[k] < i; k++)
            match_across_face(work, i, blocks->columns[k], blocks_find(blocks, i, blocks->columns[k]));
    return STATUS_OK;
}

/* A root is the first of its copies, so they are listed in descending order after it. */
static int number_nodes(merging *work, int32_t *node_of)
{
    TRY(ALLOCATE_ALIGNED(work->next, work->n));
    for (int32_t i = 0; i < work->n; i++) {
        const int32_t root = root_of(work, i);
        node_of[i] = root == i ? work->count++ : node_of[root];
        work->next[i] = root == i ? -1 : work->next[root];
        if (root == i)
            continue;
        const int32_t last = work->next[root] < 0 ? root : work->next[root];
        work->is_implausible |= blocks_locate(work->blocks, last) == blocks_locate(work->blocks, i);
        work->next[root] = i;
    }
    work->is_implausible |= work->count > most_nodes * work->n;
    return STATUS_OK;
}

/* Add the entries of one unknown's row whose columns the writer's row has already. */
static void add_known_entries(row_writer *writer, const block_rows *blocks, const int32_t *node_of,
                              int32_t row)
{
    const int32_t i = blocks_locate(blocks, row);
    const int64_t m = block_extent(blocks, i), opened = writer->rows->offsets[writer->row];
    const double *entry = blocks->values + block_value_offset(blocks, i) + (row - block_start(blocks, i));
    for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
        const int32_t *nodes = node_of + block_start(blocks, blocks->columns[k]);
        for (int32_t c = 0, n = block_extent(blocks, blocks->columns[k]); c < n; c++, entry += m)
            if (writer->place[nodes[c]] > opened)
                writer->rows->values[writer->place[nodes[c]] - 1] += *entry;
    }
}

static int write_continuous(row_writer *writer, const merging *work, const int32_t *node_of)
{
    const block_rows *blocks = work->blocks;
    for (int32_t root = 0; root < work->n; root++) {
        if (work->parent[root] >= 0)
            continue;
        for (int32_t row = root; row >= 0; row = work->next[row]) {
            const int32_t i = blocks_locate(blocks, row);
            TRY(writer_reserve(writer, block_extent(blocks, i)));
            for (int32_t other = block_start(blocks, i); other < block_start(blocks, i + 1); other++)
                writer_add(writer, node_of[other], 0);
        }
        for (int32_t row = root; row >= 0; row = work->next[row])
            add_known_entries(writer, blocks, node_of, row);
        writer_end_row(writer);
    }
    return STATUS_OK;
}

static int merge_with(merging *work, block_storage *continuous, int32_t *node_of)
{
    TRY(find_copies(work));
    if (!work->is_implausible)
        TRY(number_nodes(work, node_of));
    if (work->is_implausible)
        return STATUS_OK;
    row_writer writer;
    const int64_t expected = (int64_t)work->n * (work->n / work->blocks->rows);
    const int status = writer_start(&writer, continuous, work->count, work->count, expected);
    TRY(writer_finish(&writer, status == STATUS_OK ? write_continuous(&writer, work, node_of) : status));
    sparse_sort_rows(continuous);
    return STATUS_OK;
}

int merge_nodes(block_storage *continuous, int32_t *node_of, const block_rows *blocks)
{
    merging work = {.blocks = blocks, .n = block_start(blocks, blocks->rows)};
    const int status = merge_with(&work, continuous, node_of);
    free(work.parent);
    free(work.next);
    free(work.weight);
    free(work.of_row);
    return status;
}
