/* Jacobi polynomials P_n^(alpha, 0), in the homogeneous form s^n P_n(t / s), which has no pole at s = 0. */
#ifndef LIB_DGMESH_ELEMENT_JACOBI_H
#define LIB_DGMESH_ELEMENT_JACOBI_H

/* P_n = (slope t + shift s) P_(n-1) - lag s^2 P_(n-2) */
typedef struct {
    double slope, shift, lag;
} jacobi_step;

static inline jacobi_step jacobi_recurrence(int n, int alpha)
{
    if (n == 1)
        return (jacobi_step){0.5 * (alpha + 2), 0.5 * alpha, 0};
    const double sum = 2 * n + alpha;
    const double divisor = 2.0 * n * (n + alpha) * (sum - 2);
    return (jacobi_step){(sum - 1) * sum * (sum - 2) / divisor, (sum - 1) * alpha * alpha / divisor,
                         2.0 * (n + alpha - 1) * (n - 1) * sum / divisor};
}

typedef struct {
    double value, by_t, by_s;
} jacobi_jet;

/* Fill jets[0..degree] with the values and the partial derivatives at (t, s). */
static inline void jacobi_evaluate(int degree, int alpha, double t, double s, jacobi_jet *jets)
{
    jacobi_jet older = {0, 0, 0}, old = {1, 0, 0};
    jets[0] = old;
    for (int n = 1; n <= degree; n++) {
        const jacobi_step step = jacobi_recurrence(n, alpha);
        const double linear = step.slope * t + step.shift * s, square = step.lag * s * s;
        jets[n].value = linear * old.value - square * older.value;
        jets[n].by_t = step.slope * old.value + linear * old.by_t - square * older.by_t;
        jets[n].by_s =
            step.shift * old.value + linear * old.by_s - square * older.by_s - 2 * step.lag * s * older.value;
        older = old;
        old = jets[n];
    }
}

#endif
