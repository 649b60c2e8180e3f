/* Vector kernels. The order of each sum depends on the length alone, not on the alignment. */
#include "bicgqoi/kernels/kernels.h"
#include "bicgqoi/kernels/lanes.h"

#include <math.h>

enum {
    CHAINS = 4, /* Independent sums, which hide the latency of an addition. */
    STRIDE = CHAINS * SIMD_WIDTH
};

SPECIALISED double sum_of_chains(const lanes chains[CHAINS])
{
    return lanes_sum((chains[0] + chains[1]) + (chains[2] + chains[3]));
}

static void dot(int64_t n, const double *u, const double *v, double sums[2])
{
    lanes plain[CHAINS] = {{0}}, absolute[CHAINS] = {{0}};
    int64_t i = 0;
    for (; i + STRIDE <= n; i += STRIDE) {
        for (int k = 0; k < CHAINS; k++) {
            const lanes product = lanes_load(u + i + k * SIMD_WIDTH) * lanes_load(v + i + k * SIMD_WIDTH);
            plain[k] += product;
            absolute[k] += lanes_abs(product);
        }
    }
    double sum = sum_of_chains(plain), absolute_sum = sum_of_chains(absolute);
    for (; i < n; i++) {
        sum += u[i] * v[i];
        absolute_sum += fabs(u[i] * v[i]);
    }
    sums[0] = sum;
    sums[1] = absolute_sum;
}

static double square(int64_t n, const double *weights, const double *v)
{
    lanes squares[CHAINS] = {{0}};
    int64_t i = 0;
    for (; i + STRIDE <= n; i += STRIDE) {
        for (int k = 0; k < CHAINS; k++) {
            const int64_t at = i + k * SIMD_WIDTH;
            const lanes term = weights ? lanes_load(weights + at) * lanes_load(v + at) : lanes_load(v + at);
            squares[k] += term * term;
        }
    }
    double sum = sum_of_chains(squares);
    for (; i < n; i++) {
        const double term = weights ? weights[i] * v[i] : v[i];
        sum += term * term;
    }
    return sum;
}

static void combine(int64_t n, double a, const double *x, double b, double *y)
{
    int64_t i = 0;
    for (; i + SIMD_WIDTH <= n; i += SIMD_WIDTH)
        lanes_store(y + i, b == 0 ? a * lanes_load(x + i) : a * lanes_load(x + i) + b * lanes_load(y + i));
    for (; i < n; i++)
        y[i] = b == 0 ? a * x[i] : a * x[i] + b * y[i];
}

static double advance(int64_t n, double step, const double *p, const double *w, double *x, double *r)
{
    lanes squares[CHAINS] = {{0}};
    int64_t i = 0;
    for (; i + STRIDE <= n; i += STRIDE) {
        for (int k = 0; k < CHAINS; k++) {
            const int64_t at = i + k * SIMD_WIDTH;
            const lanes residual = lanes_load(r + at) - step * lanes_load(w + at);
            lanes_store(x + at, lanes_load(x + at) + step * lanes_load(p + at));
            lanes_store(r + at, residual);
            squares[k] += residual * residual;
        }
    }
    double sum = sum_of_chains(squares);
    for (; i < n; i++) {
        x[i] += step * p[i];
        r[i] -= step * w[i];
        sum += r[i] * r[i];
    }
    return sum;
}

const vector_kernels SIMD_NAME(vector_kernels) = {
    .dot = dot, .square = square, .combine = combine, .advance = advance};
