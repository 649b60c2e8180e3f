/* Symmetric 2 x 2 tensors: metrics and their logarithms. */
#ifndef LIB_DGMESH_REFINE_REMESH_TENSOR_H
#define LIB_DGMESH_REFINE_REMESH_TENSOR_H

#include <stdbool.h>

typedef struct {
    double xx, xy, yy;
} tensor;

static inline tensor tensor_scaled(tensor a, double factor)
{
    return (tensor){factor * a.xx, factor * a.xy, factor * a.yy};
}

static inline tensor tensor_sum(tensor a, tensor b)
{
    return (tensor){a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
}

static inline double tensor_determinant(tensor a)
{
    return a.xx * a.yy - a.xy * a.xy;
}

/* The squared length of the segment from p to q; never negative. */
static inline double tensor_square(tensor a, const double *p, const double *q)
{
    const double x = q[0] - p[0], y = q[1] - p[1];
    const double square = a.xx * x * x + 2 * a.xy * x * y + a.yy * y * y;
    return square > 0 ? square : 0;
}

/* From four entries. Returns false, with a message, if they are no metric. */
bool tensor_from_entries(tensor *metric, const double *entries);

tensor tensor_log(tensor metric);
tensor tensor_exp(tensor logarithm);

/* Lower the eigenvalues to at most `ceiling`, and then raise the lower one to within `gap` of the higher. */
tensor tensor_clamped(tensor a, double ceiling, double gap);

/*
 * Shrink the unit ball of `metric` to the largest ellipse that also lies in that of `bound`, unless it lies
 * there already but for a factor of `slack` in the squared lengths. Returns whether it changed.
 */
bool tensor_intersect(tensor *metric, tensor bound, double slack);

#endif
