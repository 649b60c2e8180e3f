/* The map of patch.h and its derivatives by Horner's rule, for one point in each lane of a register. */
#include "dgmesh/mesh/patch.h"

#include <stddef.h>

#define INLINE static inline __attribute__((always_inline))

typedef double pack __attribute__((vector_size(SIMD_WIDTH * sizeof(double))));

/* A displacement, and its derivatives by the barycentric coordinates. */
typedef struct {
    pack value[3], by[MAX_CORNERS][3];
} jet;

INLINE void add_edge(int d, const map_polynomial *p, const int *corners, const pack *l, jet *sum)
{
    const pack a = l[corners[0]], b = l[corners[1]], u = b - a, bubble = a * b;
    pack value[3] = {{0}}, by_u[3] = {{0}};
    for (int i = p->degree; i >= 0; i--)
        for (int k = 0; k < d; k++) {
            by_u[k] = by_u[k] * u + value[k];
            value[k] = value[k] * u + p->coefficients[3 * i + k];
        }
    for (int k = 0; k < d; k++) {
        sum->value[k] += bubble * value[k];
        sum->by[corners[0]][k] += b * value[k] - bubble * by_u[k];
        sum->by[corners[1]][k] += a * value[k] + bubble * by_u[k];
    }
}

INLINE void add_face(const map_polynomial *p, const int *corners, const pack *l, jet *sum)
{
    const pack a = l[corners[0]], b = l[corners[1]], c = l[corners[2]];
    const pack u = b - a, v = c - (a + b) * 0.5, bubble = a * b * c;
    pack value[3] = {{0}}, by_u[3] = {{0}}, by_v[3] = {{0}};
    const double *coefficient = p->coefficients + 3 * polynomial_size(2, p->degree);
    for (int i = p->degree; i >= 0; i--) {
        pack row[3] = {{0}}, row_by_v[3] = {{0}};
        for (int j = p->degree - i; j >= 0; j--) {
            coefficient -= 3;
            for (int k = 0; k < 3; k++) {
                row_by_v[k] = row_by_v[k] * v + row[k];
                row[k] = row[k] * v + coefficient[k];
            }
        }
        for (int k = 0; k < 3; k++) {
            by_u[k] = by_u[k] * u + value[k];
            by_v[k] = by_v[k] * u + row_by_v[k];
            value[k] = value[k] * u + row[k];
        }
    }
    for (int k = 0; k < 3; k++) {
        sum->value[k] += bubble * value[k];
        sum->by[corners[0]][k] += b * c * value[k] - bubble * (by_u[k] + by_v[k] * 0.5);
        sum->by[corners[1]][k] += a * c * value[k] + bubble * (by_u[k] - by_v[k] * 0.5);
        sum->by[corners[2]][k] += a * b * value[k] + bubble * by_v[k];
    }
}

INLINE void add_terms(int d, const map_patch *patch, const pack *l, jet *sum)
{
    for (int term = 0; term < (d == 2 ? 3 : PATCH_EDGES); term++)
        if (patch->terms[term])
            add_edge(d, patch->terms[term], TERM_CORNERS[term], l, sum);
    for (int term = PATCH_EDGES; d == 3 && term < PATCH_TERMS; term++)
        if (patch->terms[term])
            add_face(patch->terms[term], TERM_CORNERS[term], l, sum);
}

/* s g(l / s). At the apex itself, where F depends on the direction, it is that towards the centroid. */
static void cone_over_terms(const map_patch *patch, const pack *l, jet *sum)
{
    pack base[MAX_CORNERS] = {{0}}, s = {0};
    for (int i = 0; i < MAX_CORNERS; i++)
        for (int lane = 0; i != patch->apex && lane < SIMD_WIDTH; lane++)
            s[lane] += base[i][lane] = l[i][lane] > 1e-100 ? l[i][lane] : 1e-100;
    for (int i = 0; i < MAX_CORNERS; i++)
        base[i] /= s;
    add_terms(3, patch, base, sum);
    for (int k = 0; k < 3; k++) {
        pack radial = sum->value[k];
        for (int i = 0; i < MAX_CORNERS; i++)
            radial -= base[i] * sum->by[i][k];
        for (int i = 0; i < MAX_CORNERS; i++)
            if (i != patch->apex)
                sum->by[i][k] += radial;
        sum->value[k] *= s;
    }
}

INLINE void scatter(pack value, int lanes, int stride, double *target)
{
    for (int lane = 0; lane < lanes; lane++)
        target[lane * stride] = value[lane];
}

INLINE void evaluate_pack(int d, const patch_part *part, int lanes, const double *weights, double *points,
                          double *jacobians)
{
    const map_patch *patch = part->patch;
    pack w[MAX_CORNERS] = {{0}}, l[MAX_CORNERS] = {{0}};
    for (int i = 0; i <= d; i++) {
        for (int lane = 0; lane < lanes; lane++)
            w[i][lane] = weights[lane * (d + 1) + i];
        for (int j = 0; j <= d; j++)
            l[j] += w[i] * part->barycentric[i][j];
    }
    jet sum;
    for (int k = 0; k < d; k++) {
        sum.value[k] = (pack){0};
        for (int i = 0; i <= d; i++)
            sum.by[i][k] = (pack){0};
    }
    if (d == 3 && patch->apex != NO_APEX)
        cone_over_terms(patch, l, &sum);
    else
        add_terms(d, patch, l, &sum);

    for (int k = 0; points && k < d; k++) {
        pack straight = {0};
        for (int i = 0; i <= d; i++) {
            straight += w[i] * part->corners[i][k];
            sum.value[k] += l[i] * patch->shifts[i][k];
        }
        scatter(straight + sum.value[k], lanes, d, points + k);
    }
    for (int k = 0; jacobians && k < d; k++)
        for (int m = 0; m < d; m++) {
            pack entry = {0};
            for (int i = 0; i <= d; i++)
                entry += (sum.by[i][k] + patch->shifts[i][k]) * patch->gradients[i][m];
            scatter(entry + (double)(k == m), lanes, d * d, jacobians + k * d + m);
        }
}

INLINE void evaluate_all(int d, const patch_part *part, int count, const double *weights, double *points,
                         double *jacobians)
{
    ptrdiff_t q = 0;
    for (; q + SIMD_WIDTH <= count; q += SIMD_WIDTH)
        evaluate_pack(d, part, SIMD_WIDTH, weights + q * (d + 1), points ? points + q * d : NULL,
                      jacobians ? jacobians + q * d * d : NULL);
    if (q < count)
        evaluate_pack(d, part, count - (int)q, weights + q * (d + 1), points ? points + q * d : NULL,
                      jacobians ? jacobians + q * d * d : NULL);
}

static void evaluate(const patch_part *part, int count, const double *weights, double *points,
                     double *jacobians)
{
    if (part->patch->dimension == 2)
        evaluate_all(2, part, count, weights, points, jacobians);
    else
        evaluate_all(3, part, count, weights, points, jacobians);
}

const patch_kernels SIMD_NAME(map_kernels) = {evaluate};
