/* The loops over the lanes have a fixed length, and become vector instructions. */
#include "bicgqoi/krylov/lockstep.h"

#include <string.h>

/* The processor's own prefetcher stops at each page, which holds only 64 entries. */
static inline __attribute__((always_inline)) void fetch_ahead(const double *entry)
{
    __builtin_prefetch(entry + 48 * LANES);
}

static void dot(int64_t n, const double *u, const double *v, double sums[LANES])
{
    double own[LANES] = {0};
    for (int64_t i = 0; i < n * LANES; i += LANES) {
        fetch_ahead(u + i);
        fetch_ahead(v + i);
        OMP(simd)
        for (int l = 0; l < LANES; l++)
            own[l] += u[i + l] * v[i + l];
    }
    memcpy(sums, own, sizeof own);
}

static void redirect(int64_t n, const double *restrict z, const double beta[restrict LANES],
                     double *restrict p)
{
    for (int64_t i = 0; i < n * LANES; i += LANES) {
        fetch_ahead(z + i);
        fetch_ahead(p + i);
        OMP(simd)
        for (int l = 0; l < LANES; l++)
            p[i + l] = z[i + l] + beta[l] * p[i + l];
    }
}

static void advance(int64_t n, const double step[restrict LANES], const double *restrict p,
                    const double *restrict w, double *restrict x, double *restrict r, double squares[LANES])
{
    double own[LANES] = {0};
    for (int64_t i = 0; i < n * LANES; i += LANES) {
        fetch_ahead(p + i);
        fetch_ahead(w + i);
        fetch_ahead(x + i);
        fetch_ahead(r + i);
        OMP(simd)
        for (int l = 0; l < LANES; l++) {
            x[i + l] += step[l] * p[i + l];
            r[i + l] -= step[l] * w[i + l];
            own[l] += r[i + l] * r[i + l];
        }
    }
    memcpy(squares, own, sizeof own);
}

const lockstep_kernels SIMD_NAME(lockstep_kernels) = {dot, redirect, advance};
