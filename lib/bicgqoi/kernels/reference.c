/* Every kernel as its formula reads. */
#include "bicgqoi/kernels/kernels.h"

#include <math.h>

static double value_at(const block_rows *blocks, int64_t at)
{
    return blocks->values ? blocks->values[at] : (double)blocks->single_values[at];
}

static void gather(const block_rows *blocks, row_range range, double sign, const double *base,
                   const double *in, double *out)
{
    for (int32_t step = 0; step < range.end - range.begin; step++) {
        const int32_t i = range.backward ? range.end - 1 - step : range.begin + step;
        const int32_t first = block_start(blocks, i), m = block_extent(blocks, i);
        for (int32_t r = 0; r < m; r++) {
            const int64_t at = block_value_offset(blocks, i) + r;
            double sum = 0;
            int64_t column = 0;
            for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
                for (int32_t c = 0; c < block_extent(blocks, blocks->columns[k]); c++)
                    sum +=
                        value_at(blocks, at + m * column++) * in[block_start(blocks, blocks->columns[k]) + c];
            out[first + r] = (base ? base[first + r] : 0) + sign * sum;
        }
    }
}

static void scatter(const block_rows *blocks, row_range range, double sign, const double *in, double *out)
{
    for (int32_t step = 0; step < range.end - range.begin; step++) {
        const int32_t i = range.backward ? range.end - 1 - step : range.begin + step;
        int64_t at = block_value_offset(blocks, i);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
            for (int32_t c = 0; c < block_extent(blocks, blocks->columns[k]); c++)
                for (int32_t r = 0; r < block_extent(blocks, i); r++)
                    out[block_start(blocks, blocks->columns[k]) + c] +=
                        sign * value_at(blocks, at++) * in[block_start(blocks, i) + r];
    }
}

static void diagonal(const block_rows *blocks, row_range range, bool transposed, const double *base,
                     const double *in, double *out)
{
    for (int32_t i = range.begin; i < range.end; i++) {
        const int32_t first = block_start(blocks, i), m = block_extent(blocks, i);
        for (int32_t r = 0; r < m; r++) {
            double sum = base ? base[first + r] : 0;
            for (int32_t c = 0; c < m; c++) {
                const int64_t at = block_value_offset(blocks, i) + (transposed ? c + r * m : r + c * m);
                sum += value_at(blocks, at) * in[first + c];
            }
            out[first + r] = sum;
        }
    }
}

static void multiply(int32_t m, int32_t k, int32_t n, double sign, const double *a, const double *b,
                     const double *base, double *c)
{
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i < m; i++) {
            double sum = 0;
            for (int64_t l = 0; l < k; l++)
                sum += a[i + l * m] * b[l + j * k];
            c[i + j * m] = (base ? base[i + j * m] : 0) + sign * sum;
        }
    }
}

static double absolute_form(const block_rows *blocks, const double *left, const double *right)
{
    const double *entry = blocks->values;
    double sum = 0;
    for (int32_t i = 0; i < blocks->rows; i++)
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
            for (int32_t c = 0; c < block_extent(blocks, blocks->columns[k]); c++)
                for (int32_t r = 0; r < block_extent(blocks, i); r++)
                    sum += fabs(left[block_start(blocks, i) + r] * *entry++ *
                                right[block_start(blocks, blocks->columns[k]) + c]);
    return sum;
}

const block_kernels block_kernels_reference = {.gather = gather,
                                               .scatter = scatter,
                                               .diagonal = diagonal,
                                               .multiply = multiply,
                                               .absolute_form = absolute_form};

static void dot(int64_t n, const double *u, const double *v, double sums[2])
{
    sums[0] = sums[1] = 0;
    for (int64_t i = 0; i < n; i++) {
        sums[0] += u[i] * v[i];
        sums[1] += fabs(u[i] * v[i]);
    }
}

static double square(int64_t n, const double *weights, const double *v)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += pow((weights ? weights[i] : 1) * v[i], 2);
    return sum;
}

static void combine(int64_t n, double a, const double *x, double b, double *y)
{
    for (int64_t i = 0; i < n; i++)
        y[i] = a * x[i] + (b == 0 ? 0 : b * y[i]);
}

static double advance(int64_t n, double step, const double *p, const double *w, double *x, double *r)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++) {
        x[i] += step * p[i];
        r[i] -= step * w[i];
        sum += r[i] * r[i];
    }
    return sum;
}

const vector_kernels vector_kernels_reference = {
    .dot = dot, .square = square, .combine = combine, .advance = advance};
