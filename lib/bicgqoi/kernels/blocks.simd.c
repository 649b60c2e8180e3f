/*
 * Block kernels for every size, from one source.
 *
 * A block row is a dense panel, stored by columns. It is worked on in horizontal strips that fit in a few
 * registers. The last register of a strip overlaps the one before it, so no height needs a mask or a
 * remainder loop. Panels lower than one register use scalars.
 */
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/kernels/lanes.h"
#include "bicgqoi/kernels/scalars.h"

#include <math.h>

enum {
    MAX_REGISTERS = 5,
    MAX_STRIP = MAX_REGISTERS * SIMD_WIDTH,
    /*
     * How far ahead to fetch. The hardware's own prefetcher stops at each page and misreads a backward sweep.
     */
    LOOKAHEAD_BYTES = 4096
};

typedef enum {
    GATHER,
    SCATTER,
    SINGLE_GATHER,
    SINGLE_SCATTER,
    DIAGONAL,
    DIAGONAL_TRANSPOSED,
    SINGLE_DIAGONAL,
    SINGLE_DIAGONAL_TRANSPOSED
} operation;

typedef struct {
    block_rows blocks;
    row_range range;
    double sign;
    const double *base, *in;
    double *out;
} sweep;

/*
 * Rows top .. top + height - 1 of a block row. `registers` is a constant, and 0 for scalars of constant
 * height.
 */
typedef struct {
    int registers;
    int32_t top, height;
} strip;

SPECIALISED bool is_single(operation op)
{
    return op == SINGLE_GATHER || op == SINGLE_SCATTER || op == SINGLE_DIAGONAL ||
           op == SINGLE_DIAGONAL_TRANSPOSED;
}

SPECIALISED bool is_diagonal(operation op)
{
    return op >= DIAGONAL;
}

SPECIALISED int32_t register_row(strip part, int index)
{
    return index + 1 < part.registers ? index * SIMD_WIDTH : part.height - SIMD_WIDTH;
}

SPECIALISED double entry(operation op, const sweep *job, int64_t at)
{
    return is_single(op) ? (double)job->blocks.single_values[at] : job->blocks.values[at];
}

SPECIALISED lanes entries(operation op, const sweep *job, int64_t at)
{
    return is_single(op) ? lanes_load_single(job->blocks.single_values + at)
                         : lanes_load(job->blocks.values + at);
}

SPECIALISED void fetch_ahead(operation op, const sweep *job, strip part, int64_t at)
{
    const char *here = is_single(op) ? (const char *)(job->blocks.single_values + at)
                                     : (const char *)(job->blocks.values + at);
    here += job->range.backward ? -LOOKAHEAD_BYTES : LOOKAHEAD_BYTES;
    const int per_line = is_single(op) ? 16 : 8;
    for (int line = 0; line * per_line < (part.registers ? part.registers * SIMD_WIDTH : 1); line++)
        __builtin_prefetch(here + 64 * line);
}

SPECIALISED void add_column(operation op, const sweep *job, strip part, int64_t at, double weight,
                            lanes *sums, double *scalar_sums)
{
    fetch_ahead(op, job, part, at);
    for (int v = 0; v < part.registers; v++)
        sums[v] += entries(op, job, at + register_row(part, v)) * weight;
    for (int r = 0; !part.registers && r < part.height && r < SIMD_WIDTH; r++)
        scalar_sums[r] += entry(op, job, at + r) * weight;
}

/* Odd columns have registers of their own, which halves the chain of additions that wait for each other. */
SPECIALISED void gather_strip(operation op, const sweep *job, int32_t i, strip part)
{
    const block_rows *blocks = &job->blocks;
    const int32_t m = block_extent(blocks, i), first = block_start(blocks, i) + part.top;
    lanes sums[MAX_REGISTERS] = {{0}}, odd_sums[MAX_REGISTERS] = {{0}};
    double scalar_sums[SIMD_WIDTH] = {0};
    int64_t at = block_value_offset(blocks, i) + part.top;
    const int64_t end = is_diagonal(op) ? i + 1 : blocks->offsets[i + 1];
    for (int64_t k = is_diagonal(op) ? i : blocks->offsets[i]; k < end; k++) {
        const int32_t j = is_diagonal(op) ? i : blocks->columns[k], n = block_extent(blocks, j);
        const double *in = job->in + block_start(blocks, j);
        int32_t c = 0;
        for (; part.registers && c + 2 <= n; c += 2, at += 2 * (int64_t)m) {
            add_column(op, job, part, at, in[c], sums, scalar_sums);
            add_column(op, job, part, at + m, in[c + 1], odd_sums, scalar_sums);
        }
        for (; c < n; c++, at += m)
            add_column(op, job, part, at, in[c], sums, scalar_sums);
    }
    /* Every base is read before any result is stored, because registers overlap and base may be out. */
    for (int v = 0; v < part.registers; v++)
        sums[v] = job->sign * (sums[v] + odd_sums[v]) +
                  (job->base ? lanes_load(job->base + first + register_row(part, v)) : (lanes){0});
    for (int v = 0; v < part.registers; v++)
        lanes_store(job->out + first + register_row(part, v), sums[v]);
    for (int r = 0; !part.registers && r < part.height && r < SIMD_WIDTH; r++)
        job->out[first + r] = job->sign * scalar_sums[r] + (job->base ? job->base[first + r] : 0);
}

SPECIALISED lanes column_products(operation op, const sweep *job, strip part, int64_t at,
                                  const lanes *weights)
{
    fetch_ahead(op, job, part, at);
    lanes products = part.registers ? entries(op, job, at) * weights[0] : (lanes){0};
    for (int v = 1; v < part.registers; v++)
        products += entries(op, job, at + register_row(part, v)) * weights[v];
    return products;
}

SPECIALISED void scatter_strip(operation op, const sweep *job, int32_t i, strip part)
{
    const block_rows *blocks = &job->blocks;
    const int32_t m = block_extent(blocks, i);
    const double *in = job->in + block_start(blocks, i) + part.top;
    lanes weights[MAX_REGISTERS] = {{0}};
    double scalar_weights[SIMD_WIDTH] = {0};
    for (int v = 0; v < part.registers; v++)
        weights[v] = job->sign * lanes_drop(lanes_load(in + register_row(part, v)),
                                            v * SIMD_WIDTH - register_row(part, v));
    for (int r = 0; !part.registers && r < part.height && r < SIMD_WIDTH; r++)
        scalar_weights[r] = job->sign * in[r];

    int64_t at = block_value_offset(blocks, i) + part.top;
    const int64_t end = is_diagonal(op) ? i + 1 : blocks->offsets[i + 1];
    for (int64_t k = is_diagonal(op) ? i : blocks->offsets[i]; k < end; k++) {
        const int32_t j = is_diagonal(op) ? i : blocks->columns[k], n = block_extent(blocks, j);
        double *out = job->out + block_start(blocks, j);
        int32_t c = 0;
        for (; part.registers && c + 2 <= n; c += 2, at += 2 * (int64_t)m) {
            two_lanes sums;
            memcpy(&sums, out + c, sizeof sums);
            sums += lanes_sum_two(column_products(op, job, part, at, weights),
                                  column_products(op, job, part, at + m, weights));
            memcpy(out + c, &sums, sizeof sums);
        }
        for (; c < n; c++, at += m) {
            const lanes products = column_products(op, job, part, at, weights);
            double sum = part.registers ? lanes_sum(products) : entry(op, job, at) * scalar_weights[0];
            for (int r = 1; !part.registers && r < part.height && r < SIMD_WIDTH; r++)
                sum += entry(op, job, at + r) * scalar_weights[r];
            out[c] += sum;
        }
    }
}

SPECIALISED void visit_strip(operation op, const sweep *job, int32_t i, int registers, int32_t top,
                             int32_t height)
{
    if (op == GATHER || op == SINGLE_GATHER || op == DIAGONAL || op == SINGLE_DIAGONAL)
        gather_strip(op, job, i, (strip){registers, top, height});
    else
        scatter_strip(op, job, i, (strip){registers, top, height});
}

/* The next strip of `left` rows: as high as fits, yet leaving either nothing or a whole register. */
SPECIALISED int32_t strip_height(int32_t left)
{
    return left <= MAX_STRIP ? left : MAX_STRIP - SIMD_WIDTH;
}

SPECIALISED void visit_row(operation op, const sweep *job, int32_t i)
{
    const int32_t m = block_extent(&job->blocks, i);
#pragma GCC unroll 8
    for (int32_t height = 1; height < SIMD_WIDTH; height++)
        if (m == height)
            visit_strip(op, job, i, 0, 0, height);
    for (int32_t top = 0; m >= SIMD_WIDTH && top < m; top += strip_height(m - top)) {
        const int32_t height = strip_height(m - top);
#pragma GCC unroll 8
        for (int registers = 1; registers <= MAX_REGISTERS; registers++)
            if ((height + SIMD_WIDTH - 1) / SIMD_WIDTH == registers)
                visit_strip(op, job, i, registers, top, height);
    }
}

SPECIALISED void visit_rows_of_size(operation op, sweep job, int32_t size)
{
    job.blocks.size = size;
    const int32_t step = job.range.backward ? -1 : 1;
    int32_t i = job.range.backward ? job.range.end - 1 : job.range.begin;
    for (int32_t left = job.range.end - job.range.begin; left > 0; left--, i += step)
        visit_row(op, &job, i);
}

/* The loops over a small block cost as much as its arithmetic, so the sizes of low-order simplices get none.
 */
SPECIALISED void visit_rows(operation op, sweep job)
{
    if (job.blocks.size == 3)
        visit_rows_of_size(op, job, 3);
    else if (job.blocks.size == 4)
        visit_rows_of_size(op, job, 4);
    else if (job.blocks.size == 6)
        visit_rows_of_size(op, job, 6);
    else if (job.blocks.size == 10)
        visit_rows_of_size(op, job, 10);
    else
        visit_rows_of_size(op, job, job.blocks.size);
}

static void gather(const block_rows *blocks, row_range range, double sign, const double *base,
                   const double *in, double *out)
{
    if (blocks->size == 1)
        SIMD_NAME(gather_scalars)(blocks, range, sign, base, in, out);
    else if (blocks->single_values)
        visit_rows(SINGLE_GATHER, (sweep){*blocks, range, sign, base, in, out});
    else
        visit_rows(GATHER, (sweep){*blocks, range, sign, base, in, out});
}

static void scatter(const block_rows *blocks, row_range range, double sign, const double *in, double *out)
{
    if (blocks->size == 1)
        SIMD_NAME(scatter_scalars)(blocks, range, sign, in, out);
    else if (blocks->single_values)
        visit_rows(SINGLE_SCATTER, (sweep){*blocks, range, sign, NULL, in, out});
    else
        visit_rows(SCATTER, (sweep){*blocks, range, sign, NULL, in, out});
}

static double absolute_form(const block_rows *blocks, const double *left, const double *right)
{
    if (blocks->size == 1)
        return SIMD_NAME(absolute_form_of_scalars)(blocks, left, right);
    const double *column = blocks->values;
    lanes total = {0};
    for (int32_t i = 0; i < blocks->rows; i++) {
        const int32_t m = block_extent(blocks, i);
        const double *weights = left + block_start(blocks, i);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
            const int32_t first = block_start(blocks, blocks->columns[k]),
                          n = block_extent(blocks, blocks->columns[k]);
            for (int32_t c = first; c < first + n; c++, column += m) {
                __builtin_prefetch((const char *)column + LOOKAHEAD_BYTES);
                lanes sums = {0};
                double rest = 0;
                int32_t r = 0;
                for (; r + SIMD_WIDTH <= m; r += SIMD_WIDTH)
                    sums += lanes_abs(lanes_load(weights + r) * lanes_load(column + r));
                for (; r < m; r++)
                    rest += fabs(weights[r] * column[r]);
                total += (sums + (lanes){rest}) * fabs(right[c]);
            }
        }
    }
    return lanes_sum(total);
}

static void diagonal(const block_rows *blocks, row_range range, bool transposed, const double *restrict base,
                     const double *restrict in, double *restrict out)
{
    const sweep job = {*blocks, range, 1, base, in, out};
    const int32_t begin = block_start(blocks, range.begin), end = block_start(blocks, range.end);
    if (blocks->size == 1 && blocks->values) {
        for (int32_t i = begin; i < end; i++)
            out[i] = (base ? base[i] : 0) + blocks->values[i] * in[i];
        return;
    }
    for (int32_t i = begin; transposed && i < end; i++)
        out[i] = base ? base[i] : 0;
    if (blocks->values && !transposed)
        visit_rows(DIAGONAL, job);
    else if (blocks->values)
        visit_rows(DIAGONAL_TRANSPOSED, job);
    else if (!transposed)
        visit_rows(SINGLE_DIAGONAL, job);
    else
        visit_rows(SINGLE_DIAGONAL_TRANSPOSED, job);
}

typedef struct {
    int64_t m, k;
    double sign;
    const double *a, *b, *base;
    double *c;
} dense_product;

/* `width` columns of c from column j on, in one strip; each load of a serves all of them. */
SPECIALISED void multiply_tile(const dense_product *job, strip part, int64_t j, int width)
{
    lanes sums[4][MAX_REGISTERS] = {{{0}}};
    for (int64_t l = 0; l < job->k; l++)
        for (int w = 0; w < width; w++)
            for (int v = 0; v < part.registers; v++)
                sums[w][v] += lanes_load(job->a + l * job->m + part.top + register_row(part, v)) *
                              job->b[l + (j + w) * job->k];
    for (int w = 0; w < width; w++) {
        const int64_t first = (j + w) * job->m + part.top;
        for (int v = 0; v < part.registers; v++)
            sums[w][v] = job->sign * sums[w][v] +
                         (job->base ? lanes_load(job->base + first + register_row(part, v)) : (lanes){0});
        for (int v = 0; v < part.registers; v++)
            lanes_store(job->c + first + register_row(part, v), sums[w][v]);
    }
}

SPECIALISED void multiply_strip(const dense_product *job, strip part, int32_t n)
{
    const int width = SIMD_WIDTH == 8 || part.registers <= 3 ? 4 : 2;
    int32_t j = 0;
    for (; j + width <= n; j += width)
        multiply_tile(job, part, j, width);
    for (; j < n; j++)
        multiply_tile(job, part, j, 1);
}

SPECIALISED void multiply_low(const dense_product *job, int32_t m, int32_t n)
{
    for (int64_t j = 0; j < n; j++) {
        double sums[SIMD_WIDTH] = {0};
        for (int64_t l = 0; l < job->k; l++)
            for (int r = 0; r < m; r++)
                sums[r] += job->a[l * m + r] * job->b[l + j * job->k];
        for (int r = 0; r < m; r++)
            job->c[j * m + r] = job->sign * sums[r] + (job->base ? job->base[j * m + r] : 0);
    }
}

static void multiply(int32_t m, int32_t k, int32_t n, double sign, const double *a, const double *b,
                     const double *base, double *c)
{
    const dense_product job = {m, k, sign, a, b, base, c};
#pragma GCC unroll 8
    for (int32_t height = 1; height < SIMD_WIDTH; height++)
        if (m == height)
            multiply_low(&job, height, n);
    for (int32_t top = 0; m >= SIMD_WIDTH && top < m; top += strip_height(m - top)) {
        const int32_t height = strip_height(m - top);
#pragma GCC unroll 8
        for (int registers = 1; registers <= MAX_REGISTERS; registers++)
            if ((height + SIMD_WIDTH - 1) / SIMD_WIDTH == registers)
                multiply_strip(&job, (strip){registers, top, height}, n);
    }
}

const block_kernels SIMD_NAME(block_kernels) = {.gather = gather,
                                                .scatter = scatter,
                                                .diagonal = diagonal,
                                                .multiply = multiply,
                                                .absolute_form = absolute_form,
                                                .gather_two = SIMD_NAME(gather_two_scalars)};
