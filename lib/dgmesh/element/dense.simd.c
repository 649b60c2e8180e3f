#include "dgmesh/element/dense.h"

#include "dgmesh/element/basis.h"

#include <math.h>
#include <stddef.h>

#define INLINE static inline __attribute__((always_inline))

typedef double pack __attribute__((vector_size(SIMD_WIDTH * sizeof(double)), may_alias));

INLINE pack load(const double *source)
{
    return *(const pack *)source;
}

INLINE void store(double *target, pack value)
{
    *(pack *)target = value;
}

enum {
    TILE_PACKS = 2,
    TILE_COLUMNS = 5
};

typedef struct {
    int stride, depth, factor_stride;
    const double *lines, *factors;
    double *out;
} product;

/* One tile of the result stays in registers; `packs` and `columns` are constants after inlining. */
INLINE void accumulate_tile(const product *p, int row, int column, int packs, int columns)
{
    pack sums[TILE_COLUMNS][TILE_PACKS] = {0};
    const double *line = p->lines + row, *factors = p->factors + column;
    for (int k = 0; k < p->depth; k++, line += p->stride, factors += p->factor_stride)
        for (int j = 0; j < columns; j++)
            for (int i = 0; i < packs; i++)
                sums[j][i] += factors[j] * load(line + i * SIMD_WIDTH);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < packs; i++) {
            double *target = p->out + (ptrdiff_t)(column + j) * p->stride + row + i * SIMD_WIDTH;
            store(target, load(target) + sums[j][i]);
        }
}

INLINE void accumulate_columns(const product *p, int column, int columns)
{
    int row = 0;
    for (; row + TILE_PACKS * SIMD_WIDTH <= p->stride; row += TILE_PACKS * SIMD_WIDTH)
        accumulate_tile(p, row, column, TILE_PACKS, columns);
    if (row < p->stride)
        accumulate_tile(p, row, column, 1, columns);
}

static void accumulate(int stride, int count, int depth, const double *lines, const double *factors,
                       int factor_stride, double *out)
{
    const product p = {stride, depth, factor_stride, lines, factors, out};
    int column = 0;
    for (; column + TILE_COLUMNS <= count; column += TILE_COLUMNS)
        accumulate_columns(&p, column, TILE_COLUMNS);
    for (; column + 3 <= count; column += 3)
        accumulate_columns(&p, column, 3);
    for (; column < count; column++)
        accumulate_columns(&p, column, 1);
}

INLINE void blend_terms(int stride, int count, int terms, const double *lines, const double *factors,
                        double *out)
{
    const ptrdiff_t term_size = (ptrdiff_t)count * stride;
    for (int q = 0; q < count; q++, lines += stride, out += stride)
        for (int i = 0; i < stride; i += SIMD_WIDTH) {
            pack sum = {0};
            for (int c = 0; c < terms; c++)
                sum += factors[c * count + q] * load(lines + c * term_size + i);
            store(out + i, sum);
        }
}

static void blend(int stride, int count, int terms, const double *lines, const double *factors, double *out)
{
    if (terms == 1)
        blend_terms(stride, count, 1, lines, factors, out);
    else if (terms == 2)
        blend_terms(stride, count, 2, lines, factors, out);
    else if (terms == 3)
        blend_terms(stride, count, 3, lines, factors, out);
    else
        blend_terms(stride, count, terms, lines, factors, out);
}

INLINE double sum_of_lanes(pack value)
{
    for (int half = SIMD_WIDTH / 2; half > 0; half /= 2)
        for (int i = 0; i < half; i++)
            value[i] += value[i + half];
    return value[0];
}

static void dots(int stride, int count, int length, const double *lines, const double *vector, double *out)
{
    for (int q = 0; q < count; q++, lines += stride) {
        pack sum = {0};
        for (int i = 0; i < length; i += SIMD_WIDTH)
            sum += load(lines + i) * load(vector + i);
        out[q] = sum_of_lanes(sum);
    }
}

INLINE void exchange(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

static bool factor(int stride, int size, double *matrix, int *pivots)
{
    /* A copy of the multipliers with zeros down to the diagonal, so that updates can use whole packs. */
    _Alignas(64) double multipliers[MAX_BASIS_SIZE];
    for (int i = 0; i < stride; i++)
        multipliers[i] = 0;
    for (int k = 0; k < size; k++) {
        double *column = matrix + k * stride;
        int pivot = k;
        for (int i = k + 1; i < size; i++)
            if (fabs(column[i]) > 8 * fabs(column[pivot]))
                pivot = i;
        pivots[k] = pivot;
        if (column[pivot] == 0 || !isfinite(column[pivot]))
            return false;
        for (int j = 0; pivot != k && j < size; j++)
            exchange(&matrix[j * stride + k], &matrix[j * stride + pivot]);

        const double inverse = column[k] = 1 / column[k];
        multipliers[k] = 0;
        for (int i = k + 1; i < size; i++)
            multipliers[i] = column[i] *= inverse;
        const int first = (k + 1) / SIMD_WIDTH * SIMD_WIDTH;
        for (int j = k + 1; j < size; j++) {
            double *target = matrix + j * stride;
            const double above = target[k];
            for (int i = first; i < size; i += SIMD_WIDTH)
                store(target + i, load(target + i) - above * load(multipliers + i));
        }
    }
    return true;
}

/* The factors hold the inverses of the pivots on their diagonal. */
static void solve(int stride, int size, const double *restrict factors, const int *pivots,
                  double *restrict vector)
{
    for (int k = 0; k < size; k++)
        exchange(&vector[k], &vector[pivots[k]]);
    for (int k = 0; k < size; k++) {
        const double known = vector[k];
        for (int i = k + 1; i < size; i++)
            vector[i] -= factors[k * stride + i] * known;
    }
    for (int k = size; k-- > 0;) {
        const double known = vector[k] *= factors[k * stride + k];
        for (int i = 0; i < k; i++)
            vector[i] -= factors[k * stride + i] * known;
    }
}

static void solve_transposed(int stride, int size, const double *restrict factors, const int *pivots,
                             double *restrict vector)
{
    for (int k = 0; k < size; k++) {
        double sum = vector[k];
        for (int i = 0; i < k; i++)
            sum -= factors[k * stride + i] * vector[i];
        vector[k] = sum * factors[k * stride + k];
    }
    for (int k = size; k-- > 0;) {
        double sum = vector[k];
        for (int i = size - 1; i > k; i--)
            sum -= factors[k * stride + i] * vector[i];
        vector[k] = sum;
    }
    for (int k = size; k-- > 0;)
        exchange(&vector[k], &vector[pivots[k]]);
}

const dense_kernels SIMD_NAME(cell_kernels) = {accumulate, blend, dots, factor, solve, solve_transposed};
