/*
 * The row of a node holds the nodes of all its cells. So a node lies in the support of a vertex's hat
 * function just if its row's pattern lies within the vertex's, and the vertices are the nodes whose patterns
 * lie in no other.
 *
 * On those supports, the hats are taken to have the least energy that lets them sum to 1, after Wan, Chan and
 * Smith. A few Gauss-Seidel sweeps find them, since only nodes between two vertices are free.
 */
#include "bicgqoi/multilevel/linear.h"

#include "bicgqoi/multilevel/smoother.h"
#include "bicgqoi/multilevel/sparse.h"

#include <math.h>

enum {
    SAMPLES = 64,
    SWEEPS = 3
};

/* At degree 2 a quarter of the nodes are vertices in 2D, and more only on a small mesh. */
static const double most_vertices = 0.4;

/* With several unknowns at each node, every vertex has a twin. For one unknown, only some on the boundary do.
 */
static const double most_twins = 0.5;

/* The share of the diagonal from which a row sum shows a fixed value nearby, and at the node itself. */
static const double leaking = 0.01, fixed = 0.8;

typedef enum {
    INNER, /* Its hats sum to 1. */
    LOOSE, /* They need not. */
    FIXED  /* They are 0. */
} node_kind;

typedef enum {
    UNMET,
    VERTEX,
    COVERED
} node_role;

typedef struct {
    const block_rows *rows;
    block_storage
        supports; /* A row for each vertex that is not fixed, in the order in which they are found. */
    int32_t *order, *marks;
    unsigned char *kinds, *roles;
    double *energy; /* The symmetric part of the matrix, or NULL if it has no other. */
    double *gradient;
    int32_t count, twins;
} hat_search;

static int64_t row_length(const block_rows *rows, int32_t i)
{
    return rows->offsets[i + 1] - rows->offsets[i];
}

static bool lies_within(const block_rows *rows, int32_t inner, int32_t outer)
{
    int64_t k = rows->offsets[inner];
    while (k < rows->offsets[inner + 1] && blocks_search(rows, outer, rows->columns[k]) >= 0)
        k++;
    return k == rows->offsets[inner + 1];
}

bool may_have_hats(const block_rows *rows)
{
    int nested = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        const int32_t i = (int32_t)(golden_fraction(sample) * rows->rows);
        bool found = false;
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1] && !found; k++)
            found = row_length(rows, rows->columns[k]) > row_length(rows, i) &&
                    lies_within(rows, i, rows->columns[k]);
        nested += found;
    }
    return nested > most_vertices * SAMPLES;
}

/* False if the constants are not what the matrix nearly annihilates, or if it has a hub. */
static bool classify_nodes(hat_search *work)
{
    const block_rows *rows = work->rows;
    int64_t inner = 0;
    for (int32_t i = 0; i < rows->rows; i++) {
        double sum = 0, diagonal = 0;
        for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            sum += rows->values[k];
            diagonal += rows->columns[k] == i ? rows->values[k] : 0;
        }
        if (diagonal <= 0 || is_hub(rows, i))
            return false;
        work->kinds[i] = sum >= fixed * diagonal ? FIXED : fabs(sum) > leaking * diagonal ? LOOSE : INNER;
        inner += work->kinds[i] == INNER;
    }
    return 4 * inner > rows->rows;
}

/* A counting sort, longest first. `marks` is zero before and after. */
static void sort_by_length(hat_search *work)
{
    const int32_t n = work->rows->rows;
    for (int32_t i = 0; i < n; i++)
        work->marks[n - row_length(work->rows, i)]++;
    for (int32_t k = 1; k < n; k++)
        work->marks[k] += work->marks[k - 1];
    for (int32_t i = n - 1; i >= 0; i--)
        work->order[--work->marks[n - row_length(work->rows, i)]] = i;
    for (int32_t k = 0; k < n; k++)
        work->marks[k] = 0;
}

static void claim_support(hat_search *work, row_writer *writer, int32_t vertex)
{
    const block_rows *rows = work->rows;
    bool has_twin = false;
    for (int64_t k = rows->offsets[vertex]; k < rows->offsets[vertex + 1]; k++)
        work->marks[rows->columns[k]] = vertex + 1;
    for (int64_t k = rows->offsets[vertex]; k < rows->offsets[vertex + 1]; k++) {
        const int32_t node = rows->columns[k];
        int64_t e = rows->offsets[node];
        while (e < rows->offsets[node + 1] && work->marks[rows->columns[e]] == vertex + 1)
            e++;
        if (e < rows->offsets[node + 1])
            continue;
        has_twin |= node != vertex && row_length(rows, node) == row_length(rows, vertex);
        work->roles[node] = node == vertex ? VERTEX : COVERED;
        if (work->kinds[vertex] == FIXED && work->kinds[node] == INNER)
            work->kinds[node] = LOOSE;
        if (work->kinds[vertex] != FIXED && work->kinds[node] != FIXED)
            writer_add(writer, node, 1);
    }
    work->twins += has_twin;
    if (work->kinds[vertex] == FIXED)
        return;
    work->order[work->count++] = vertex;
    writer_end_row(writer);
}

/* Afterwards `order` starts with the vertex of each row of the supports. */
static int claim_supports(hat_search *work, row_writer *writer)
{
    for (int32_t k = 0; k < work->rows->rows; k++) {
        const int32_t node = work->order[k];
        if (work->roles[node] != UNMET)
            continue;
        TRY(writer_reserve(writer, row_length(work->rows, node)));
        claim_support(work, writer, node);
    }
    work->supports.view.rows = work->count;
    return STATUS_OK;
}

/* Equal weights to start from. The vertices keep the order of their nodes, which the next smoother follows.
 */
static int lay_out_hats(hat_search *work, block_storage *hats)
{
    const int32_t n = work->rows->rows;
    TRY(sparse_transpose(hats, &work->supports.view, n));
    for (int32_t i = 0, count = 0; i < n; i++)
        work->marks[i] = work->roles[i] == VERTEX && work->kinds[i] != FIXED ? count++ : -1;
    for (int32_t i = 0; i < n; i++) {
        for (int64_t k = hats->offsets[i]; k < hats->offsets[i + 1]; k++) {
            hats->columns[k] = work->marks[work->order[hats->columns[k]]];
            hats->values[k] = 1 / (double)row_length(&hats->view, i);
        }
    }
    sparse_sort_rows(hats);
    return STATUS_OK;
}

static int symmetrise(hat_search *work)
{
    const block_rows *rows = work->rows;
    TRY(DUPLICATE(work->energy, rows->values, rows->offsets[rows->rows]));
    for (int32_t i = 0; i < rows->rows; i++) {
        for (int64_t k = rows->offsets[i]; rows->columns[k] < i; k++) {
            const int64_t mirror = blocks_search(rows, rows->columns[k], i);
            if (mirror >= 0)
                work->energy[k] = work->energy[mirror] = rows->values[k] / 2 + rows->values[mirror] / 2;
        }
    }
    return STATUS_OK;
}

/* False if a weight strays so far that the matrix is no energy. */
static bool relax_node(const hat_search *work, block_storage *hats, int32_t i)
{
    const block_rows *rows = work->rows;
    const double *energy = work->energy ? work->energy : rows->values;
    const int64_t begin = hats->offsets[i], end = hats->offsets[i + 1];
    double *gradient = work->gradient, diagonal = 0, mean = 0;
    for (int64_t e = begin; e < end; e++)
        gradient[hats->columns[e]] = 0;
    for (int64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
        const int32_t j = rows->columns[k];
        diagonal += j == i ? energy[k] : 0;
        for (int64_t e = hats->offsets[j]; e < hats->offsets[j + 1]; e++)
            gradient[hats->columns[e]] += energy[k] * hats->values[e];
    }
    for (int64_t e = begin; work->kinds[i] == INNER && e < end; e++)
        mean += gradient[hats->columns[e]] / (double)(end - begin);
    bool is_sound = true;
    for (int64_t e = begin; e < end; e++) {
        hats->values[e] -= (gradient[hats->columns[e]] - mean) / diagonal;
        is_sound &= islessequal(fabs(hats->values[e]), 4);
    }
    return is_sound;
}

static int search_with(hat_search *work, block_storage *hats, int32_t *count, bool symmetric)
{
    const int32_t n = work->rows->rows;
    TRY(ALLOCATE(work->kinds, 2 * (int64_t)n));
    TRY(ALLOCATE(work->order, 2 * (int64_t)n));
    work->roles = work->kinds + n;
    work->marks = work->order + n;
    if (!classify_nodes(work))
        return STATUS_OK;
    sort_by_length(work);
    row_writer writer;
    const int status = writer_start(&writer, &work->supports, n, n, 3 * (int64_t)n);
    TRY(writer_finish(&writer, status == STATUS_OK ? claim_supports(work, &writer) : status));
    if (work->count > most_vertices * n || work->twins >= most_twins * work->count)
        return STATUS_OK;
    TRY(lay_out_hats(work, hats));
    TRY(ALLOCATE(work->gradient, work->count));
    if (!symmetric)
        TRY(symmetrise(work));
    bool is_sound = true;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int32_t i = 0; i < n && is_sound; i++)
            is_sound = work->roles[i] == VERTEX || relax_node(work, hats, i);
    if (is_sound)
        *count = work->count;
    else
        storage_release(hats);
    return STATUS_OK;
}

int find_hats(block_storage *hats, int32_t *count, const block_rows *rows, bool symmetric)
{
    hat_search work = {.rows = rows};
    const int status = search_with(&work, hats, count, symmetric);
    storage_release(&work.supports);
    free(work.kinds);
    free(work.order);
    free(work.energy);
    free(work.gradient);
    return status;
}
