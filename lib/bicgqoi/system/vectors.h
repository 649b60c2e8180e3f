/*
 * Vector operations on this rank's share, over threads. With two sides and two threads, each keeps its side.
 */
#ifndef BICGQOI_SYSTEM_VECTORS_H
#define BICGQOI_SYSTEM_VECTORS_H

#include <stdint.h>

typedef struct {
    int32_t n;
    int threads;
    int sides; /* 1 if the dual side is the primal one. */
} vector_space;

enum {
    NORM_PARTS = 3
};

/* sums[0] = u'v and sums[1] = |u|'|v|. */
void vector_dot(vector_space space, const double *u, const double *v, double sums[2]);

/* vector_dot() with an error that does not grow with the length. */
void vector_dot_accurately(vector_space space, const double *u, const double *v, double sums[2]);

/* vector_dot() of u and v + tail, rounded once from twice the working precision. */
void vector_dot_twofold(vector_space space, const double *u, const double *v, const double *tail,
                        double sums[2]);

/* y = a x + b y. With b = 0, y is not read. */
void vector_combine(vector_space space, double a, const double *x, double b, double *y);

void vector_copy(vector_space space, const double *x, double *y);
void vector_clear(vector_space space, double *y);

/*
 * The squared norm of v, times `weights` unless they are NULL, in parts that can be summed and cannot
 * overflow.
 */
void vector_norm_parts(vector_space space, const double *weights, const double *v, double parts[NORM_PARTS]);
double norm_from_parts(const double parts[NORM_PARTS]);

/* The squared norm of v times `weights`, which may be NULL, for a vector of moderate size. */
double vector_square(vector_space space, const double *weights, const double *v);

/* On each side, p = z + beta p. */
void sides_redirect(vector_space space, double *const z[2], const double beta[2], double *const p[2]);

/* On each side, x += step p, r -= step w and squares = r'r. */
void sides_advance(vector_space space, const double step[2], double *const p[2], double *const w[2],
                   double *const x[2], double *const r[2], double squares[2]);

#endif
