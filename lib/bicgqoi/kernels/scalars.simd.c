/*
 * Plain compressed rows. Rows are short, so these loops are bound by latency and by branches, not by
 * arithmetic. Entries are walked in the direction of the sweep: in a triangular solve the unknown just
 * computed then comes last.
 */
#include "bicgqoi/kernels/scalars.h"

#include "bicgqoi/kernels/lanes.h"

#include <math.h>

enum {
    LOOKAHEAD_ENTRIES = 256
};

SPECIALISED void fetch_ahead(const double *values, const int32_t *columns, int64_t k, int direction)
{
    __builtin_prefetch(values + k + direction * LOOKAHEAD_ENTRIES);
    __builtin_prefetch(columns + k + direction * LOOKAHEAD_ENTRIES);
}

/* `direction` and `sign` are constants. */
SPECIALISED void gather(const block_rows *blocks, row_range range, int direction, double sign,
                        const double *base, const double *in, double *out)
{
    const int64_t *ends = blocks->offsets + (direction > 0),
                  last = direction > 0 ? range.end : range.begin - 1;
    const int32_t *columns = blocks->columns;
    const double *values = blocks->values;
    const int back = direction < 0;
    int64_t k = blocks->offsets[direction > 0 ? range.begin : range.end];
    for (int64_t i = direction > 0 ? range.begin : range.end - 1; i != last; i += direction) {
        const int64_t end = ends[i];
        double sum = base ? base[i] : 0, other = 0;
        fetch_ahead(values, columns, k, direction);
        for (; (end - k) * direction > 4; k += 4 * direction) {
            const int64_t a = k - back, b = a + direction, c = b + direction, d = c + direction;
            other += values[a] * in[columns[a]] + values[b] * in[columns[b]] +
                     (values[c] * in[columns[c]] + values[d] * in[columns[d]]);
        }
        sum += sign * other;
#pragma GCC unroll 4
        for (int left = 0; left < 4 && k != end; left++, k += direction)
            sum += sign * values[k - back] * in[columns[k - back]];
        out[i] = sum;
    }
}

void SIMD_NAME(gather_scalars)(const block_rows *blocks, row_range range, double sign, const double *base,
                               const double *in, double *out)
{
    if (range.backward && sign < 0)
        gather(blocks, range, -1, -1, base, in, out);
    else if (range.backward)
        gather(blocks, range, -1, 1, base, in, out);
    else if (sign < 0)
        gather(blocks, range, 1, -1, base, in, out);
    else
        gather(blocks, range, 1, 1, base, in, out);
}

void SIMD_NAME(gather_two_scalars)(const block_rows *blocks, row_range range, const double *const in[2],
                                   double *const out[2])
{
    const int32_t *columns = blocks->columns;
    const double *values = blocks->values, *first = in[0], *second = in[1];
    int64_t k = blocks->offsets[range.begin];
    for (int64_t i = range.begin; i < range.end; i++) {
        const int64_t end = blocks->offsets[i + 1];
        two_lanes sum = {0, 0}, other = {0, 0};
        fetch_ahead(values, columns, k, 1);
        for (; k + 1 < end; k += 2) {
            sum += values[k] * (two_lanes){first[columns[k]], second[columns[k]]};
            other += values[k + 1] * (two_lanes){first[columns[k + 1]], second[columns[k + 1]]};
        }
        if (k < end)
            sum += values[k] * (two_lanes){first[columns[k]], second[columns[k]]};
        k = end;
        sum += other;
        out[0][i] = sum[0];
        out[1][i] = sum[1];
    }
}

SPECIALISED void scatter(const block_rows *blocks, row_range range, int direction, double sign,
                         const double *in, double *out)
{
    const int64_t *ends = blocks->offsets + (direction > 0),
                  last = direction > 0 ? range.end : range.begin - 1;
    const int32_t *columns = blocks->columns;
    const double *values = blocks->values;
    const int back = direction < 0;
    int64_t k = blocks->offsets[direction > 0 ? range.begin : range.end];
    for (int64_t i = direction > 0 ? range.begin : range.end - 1; i != last; i += direction) {
        const int64_t end = ends[i];
        const double weight = sign * in[i];
        fetch_ahead(values, columns, k, direction);
        while ((end - k) * direction > 4) {
#pragma GCC unroll 4
            for (int left = 0; left < 4; left++, k += direction)
                out[columns[k - back]] += values[k - back] * weight;
        }
#pragma GCC unroll 4
        for (int left = 0; left < 4 && k != end; left++, k += direction)
            out[columns[k - back]] += values[k - back] * weight;
    }
}

void SIMD_NAME(scatter_scalars)(const block_rows *blocks, row_range range, double sign, const double *in,
                                double *out)
{
    if (range.backward && sign < 0)
        scatter(blocks, range, -1, -1, in, out);
    else if (range.backward)
        scatter(blocks, range, -1, 1, in, out);
    else if (sign < 0)
        scatter(blocks, range, 1, -1, in, out);
    else
        scatter(blocks, range, 1, 1, in, out);
}

double SIMD_NAME(absolute_form_of_scalars)(const block_rows *blocks, const double *left, const double *right)
{
    double total = 0;
    for (int32_t i = 0; i < blocks->rows; i++) {
        double sum = 0;
        fetch_ahead(blocks->values, blocks->columns, blocks->offsets[i], 1);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++)
            sum += fabs(blocks->values[k] * right[blocks->columns[k]]);
        total += fabs(left[i]) * sum;
    }
    return total;
}
